"""Where to draw each bus, and which feeder it is on."""

from __future__ import annotations

import numpy as np

from .._core import SUPPLY
from .data import Flags, Floats, Indices
from .model import Model

_LOW_VOLTAGE_KV = 1.0
_WIDEST_DEGREES = 5.0


def positions(model: Model) -> Floats:
    """Buses x 2, to be drawn with equal scales and y upwards. The unit is arbitrary."""
    buses = model.data.buses
    known, x = located(model), buses.x.copy()
    if known.any():
        x *= _longitude_scale(x[known], buses.y[known])
    places = np.array(model.core.place_buses(np.where(known, x + 1j * buses.y, np.nan).tolist()))
    return np.column_stack([places.real, places.imag])


def located(model: Model) -> Flags:
    """The buses that are drawn at their own coordinates: none, unless those tell two apart."""
    buses = model.data.buses
    known: Flags = np.isfinite(buses.x) & np.isfinite(buses.y)
    if known.any() and np.ptp(buses.x[known]) + np.ptp(buses.y[known]) > 0:
        return known
    return np.zeros_like(known)


def feeders(model: Model, fed_by: Indices) -> Indices:
    """For each bus, the branch by which its feeder leaves a busbar; -1 for the busbars.

    A dead bus has DEAD.

    A busbar is a supply, the low side of a substation's transformer, or a bus coupled to either.
    A transformer down to low voltage belongs to its feeder, unless it hangs on a supply.
    """
    data = model.data
    branches, kv = data.branches, data.buses.kv
    supply = fed_by < 0
    if supply.all():
        return fed_by.copy()
    bus, feeding = np.arange(len(fed_by), dtype=np.int32), np.maximum(fed_by, 0)
    parent = np.where(supply, bus, branches.from_bus[feeding] + branches.to_bus[feeding] - bus)
    node = np.array(model.core.node_of)
    coupled = (branches.r_ohm[feeding] == 0) & (branches.x_ohm[feeding] == 0) | (
        node == node[parent]
    )
    bar = _topmost(parent, ~supply & coupled & (kv == kv[parent]))
    substation = (kv < kv[parent]) & ((kv > _LOW_VOLTAGE_KV) | supply[bar[parent]])
    busbar = (supply | substation)[bar]
    first = _topmost(parent, ~busbar & ~busbar[parent])
    return np.where(busbar, np.minimum(fed_by, SUPPLY), fed_by[first]).astype(np.int32)


def _topmost(parent: Indices, climbs: Flags) -> Indices:
    """Where each bus ends up if it moves to its parent for as long as `climbs` holds."""
    top = np.where(climbs, parent, np.arange(len(parent))).astype(np.int32)
    for _ in range(len(parent).bit_length()):  # each round doubles the reach
        top = top[top]
    return top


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
