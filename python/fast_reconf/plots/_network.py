"""The network, with its open branches dashed."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from .._base.text import counted
from .._model.configuration import Configuration
from .._model.data import Flags, Floats
from .._model.layout import positions
from .._model.model import Model
from .._objects.network import load, model_of
from .._objects.state import State, configuration_of
from ._canvas import axes, finish, plain
from ._style import COLOURS, GREY

NETWORK_SIZE = (7.5, 7.5)
_MOST_NAMED = 70  # buses


def network(source: object, *, ax: Axes | None = None, names: bool | None = None) -> Axes:
    """Draw a configuration with its open branches dashed (Figs. 2, 7).

    Colours tell feeders apart, and marks show the branches that differ from the operated state.
    Buses without coordinates are placed automatically.

    Args:
        source: A state or solution; or anything that `load` takes, for the operated state.
        names: Whether to write the names of buses and open branches; by default up to 70
            buses.

    Returns:
        The Axes drawn on: `ax`, or those of a new figure.
    """
    grid = source.network if isinstance(source, State) else load(source)
    model = model_of(grid)
    branches, supply = model.data.branches, np.isfinite(model.data.buses.source_pu)
    closed = configuration_of(source).closed if isinstance(source, State) else branches.closed
    radial = isinstance(source, State) or not model.operated_fault
    places = positions(model)
    segments = np.stack([places[branches.from_bus], places[branches.to_bus]], axis=1)
    arcs = _bowed(segments[~closed])
    middles = segments.mean(axis=1)
    middles[~closed] = arcs[:, arcs.shape[1] // 2]
    changed = closed != branches.closed
    scale = float(np.clip((40 / len(places)) ** 0.3, 0.25, 1))

    ax = axes(ax, NETWORK_SIZE)
    colours = _feeder_colours(model, closed, places) if radial else GREY
    solid = LineCollection(list(segments[closed]), colors=colours, linewidths=2.2 * scale)
    solid.set_label("Closed branch")
    ax.add_collection(solid)

    def draw(points: Floats, label: str, marker: str, size: float, **style: Any) -> None:
        if len(points):
            ax.plot(*points.T, marker, color="black", markersize=size, label=label, **style)

    if not closed.all():
        dashed = LineCollection(list(arcs), colors="black", label="Open branch")
        dashed.set(linestyle=(0, (3, 2)), linewidth=1.3 * scale**0.5, zorder=3)
        ax.add_collection(dashed)
    draw(places[~supply], "Bus", "o", 4.5 * scale**1.3, markeredgewidth=0)
    draw(places[supply], "Supply", "s", 10 * scale**0.4, zorder=4)
    marks = {"markerfacecolor": "white", "zorder": 5}
    draw(middles[changed & ~closed], "To open", "X", 11 * scale**0.4, **marks)
    draw(middles[changed & closed], "To close", "o", 9 * scale**0.4, **marks)

    if names or (names is None and len(places) <= _MOST_NAMED):
        _write(ax, grid.bus_ids, places, _clear_sides(model, places) * (9 + 3 * supply[:, None]))
        box = {"boxstyle": "round,pad=0.15", "facecolor": "white", "linewidth": 0.4}
        across = np.arctan2(*(middles - segments.mean(axis=1))[~closed].T)
        beside_marks = 15 * (changed[~closed] * np.array([np.sin(across), np.cos(across)])).T
        _write(ax, model.branches.names(~closed), middles[~closed], beside_marks, bbox=box)

    ax.update_datalim([_headroom(places)])
    ax.autoscale_view()
    ax.set_aspect("equal", adjustable="datalim")
    ax.set(xticks=[], yticks=[])
    changes = int(changed.sum())
    title = f"after {counted(changes, 'operation')}" if changes else "as operated"
    title += f", {counted(int((~closed).sum()), 'open branch', 'open branches')}"
    title += "" if radial else ", not radial"
    return finish(ax, grid, title, loc="upper center", ncols=6, handlelength=2, columnspacing=1)


def _feeder_colours(model: Model, closed: Flags, places: Floats) -> list[str]:
    """One for each closed branch. Feeders take turns in the order in which they lie."""
    head = Configuration(model, closed).feeders.head
    heads = np.unique(head[head >= 0])
    centres = np.array([places[head == k].mean(axis=0) for k in heads]).reshape(-1, 2)
    around = np.arctan2(*(centres - places[head < 0].mean(axis=0)).T).argsort()
    colour = {k: COLOURS[turn % len(COLOURS)] for turn, k in enumerate(heads[around].tolist())}
    branches = model.data.branches
    # The end on a busbar has -1, so the larger number is the feeder's.
    owners = np.maximum(head[branches.from_bus], head[branches.to_bus])[closed]
    return [colour.get(k, GREY) for k in owners.tolist()]


def _bowed(segments: Floats) -> Floats:
    """Branches x points x 2: slight arcs, which no straight branch can hide."""
    along = np.linspace(0, 1, 13)[:, None]
    start, span = segments[:, :1], segments[:, 1:] - segments[:, :1]
    arcs: Floats = start + along * span + 0.4 * along * (1 - along) * span[..., ::-1] * (-1, 1)
    return arcs


def _clear_sides(model: Model, places: Floats) -> Floats:
    """For each bus, the unit vector that points furthest from its branches."""
    ends = model.data.branches.from_bus, model.data.branches.to_bus
    here, there = np.concatenate(ends), np.concatenate(ends[::-1])
    run, rise = (places[there] - places[here]).T
    sides = np.radians(np.arange(45, 405, 22.5))
    nearness = np.full((len(places), len(sides)), -1.0)
    np.maximum.at(nearness, here, np.cos(np.arctan2(rise, run)[:, None] - sides))
    best = sides[nearness.argmin(axis=1)]
    return np.column_stack([np.cos(best), np.sin(best)])


def _headroom(places: Floats) -> tuple[float, float]:
    """A point above the drawing, up to which the legend has room."""
    width, height = np.ptp(places, axis=0)
    return places[0, 0], places[:, 1].max() + 0.07 * max(height, 0.7 * width)


def _write(ax: Axes, names: Iterable[str], places: Floats, offsets: Floats, **style: Any) -> None:
    """Names at their places, moved by offsets in points."""
    for name, place, offset in zip(names, places, offsets, strict=True):
        text = ax.annotate(plain(name, 20), place, offset, textcoords="offset points", **style)
        text.set(size=7, ha="center", va="center", zorder=6, in_layout=False)
