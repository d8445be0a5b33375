"""Where to draw each bus."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from .._core import colour_feeders, place_buses
from .data import Flags, Floats, Indices
from .model import Model

_WIDEST_DEGREES = 5.0
_COLOURS = 10  # as in page.css


def positions(model: Model) -> Floats:
    """Buses x 2, to be drawn with equal scales and y upwards. The unit is arbitrary."""
    buses = model.data.buses
    known, x = located(model), buses.x.copy()
    if known.any():
        x *= _longitude_scale(x[known], buses.y[known])
    places = np.array(place_buses(model.core, np.where(known, x + 1j * buses.y, np.nan).tolist()))
    return np.column_stack([places.real, places.imag])


def feeder_colours(model: Model, maps: Iterable[Indices], places: Floats) -> list[int]:
    """By branch, for the feeder that it may head. The first two of these maps count the most."""
    spots = (places[:, 0] + 1j * places[:, 1]).tolist()
    return colour_feeders(model.core, [each.tolist() for each in maps], spots, _COLOURS)


def located(model: Model) -> Flags:
    """The buses that are drawn at their own coordinates: none, unless those tell two apart."""
    buses = model.data.buses
    known: Flags = np.isfinite(buses.x) & np.isfinite(buses.y)
    if known.any() and np.ptp(buses.x[known]) + np.ptp(buses.y[known]) > 0:
        return known
    return np.zeros_like(known)


def _longitude_scale(x: Floats, y: Floats) -> float:
    """What shrinks longitude to the scale of latitude, or 1 if these are no degrees.

    No input says which it has. Degrees span little, far from the equator compared with that span,
    and are not the round numbers of a diagram.
    """
    span = max(np.ptp(x), np.ptp(y))
    in_range = np.abs(x).max() <= 180 and span < np.abs(y).min() and np.abs(y).max() < 85
    if in_range and span < _WIDEST_DEGREES and (y * 4 % 1).any():
        return float(np.cos(np.radians(y.mean())))
    return 1
