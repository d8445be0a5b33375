"""The areas behind the mismatch."""

from __future__ import annotations

from typing import Literal

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from .. import metrics
from .._base.errors import InputError
from .._base.text import suggestion
from .._model.data import Floats
from .._objects.front import Front, network_of
from ._canvas import axes, finish, label_axes
from ._plane import Plane
from ._style import BLUE, GREY, RED, dots, markers

Area = Literal["reference", "solution", "difference"]
AREAS: tuple[Area, ...] = ("reference", "solution", "difference")


def mismatch_areas(
    points: ArrayLike, reference: ArrayLike, *, ax: Axes | None = None, area: Area | None = None
) -> Axes:
    """Draw the areas whose ratio is the mismatch of `points` (Fig. 1).

    The reference area is the solution area and the difference together.

    Args:
        points, reference: Fronts, or arrays of points x 2 objectives. The reference needs at
            least three points to enclose an area.
        area: Fill only this one; by default the solution area and the difference.

    Returns:
        The Axes drawn on: `ax`, or those of a new figure.
    """
    if area is not None and area not in AREAS:
        raise InputError(f"unknown area {area!r}; {suggestion(area, AREAS)}")
    metrics.mismatch(points, reference)  # refuses what cannot be compared
    wanted = np.array(reference, dtype=float)
    found = np.array(points, dtype=float).reshape(-1, wanted.shape[1])
    if wanted.shape[1] != 2:
        raise InputError(f"areas can be drawn for 2 objectives, not {wanted.shape[1]}")
    found, wanted = metrics.best_known_front([found]), metrics.best_known_front([wanted])
    if len(wanted) < 3:
        raise InputError("a reference front of one or two points encloses no area")

    ax = axes(ax)
    source = next((each for each in (reference, points) if isinstance(each, Front)), None)
    if source is None:
        label_axes(ax, "First objective", "Second objective")
    else:
        Plane(ax, source.objective_names, source.objective_names)
    corner = wanted.max(axis=0)
    _fill(ax, found, wanted, area)
    ax.plot(*wanted.T, label="Reference front", **dots(len(wanted)))
    if area != "reference":
        ax.plot(*found.T, label="Front measured", **markers(0, len(found)))
    ax.plot(*corner, "k+", markersize=10, label="Worst on the reference")

    # Points far beyond the corner add nothing, and would shrink the areas out of sight.
    low = np.vstack([wanted, found]).min(axis=0)
    span = corner - low
    ax.set_xlim(low[0] - 0.06 * span[0], corner[0] + 0.06 * span[0])
    ax.set_ylim(low[1] - 0.06 * span[1], corner[1] + 0.36 * span[1])  # with room for the legend
    title = f"mismatch {metrics.mismatch(found, wanted):.3f}"
    network = None if source is None else network_of(source)
    return finish(ax, network, title, loc="upper right", ncols=2, handlelength=2, columnspacing=1)


def _fill(ax: Axes, found: Floats, wanted: Floats, area: Area | None) -> None:
    right, top = wanted.max(axis=0)
    x = np.unique(np.minimum(np.concatenate([found[:, 0], wanted[:, 0]]), right))
    ours, theirs = _staircase(found, x, top), _staircase(wanted, x, top)

    def fill(low: Floats, high: Floats | float, label: str, colour: str, hatch: str) -> None:
        ax.fill_between(
            x,
            low,
            high,
            step="post",
            label=label,
            facecolor=(colour, 0.15),
            edgecolor=colour,
            hatch=hatch,
            linewidth=0.6,
        )

    if area == "reference":
        fill(theirs, top, "Reference area", GREY, "\\\\")
    if area in (None, "solution"):
        fill(ours, top, "Solution area", BLUE, "//")
    if area in (None, "difference"):
        fill(theirs, np.maximum(ours, theirs), "Difference", RED, "xxxx")
        if (ours < theirs - 1e-9 * abs(theirs)).any():
            fill(np.minimum(ours, theirs), theirs, "Negative difference", GREY, "..")


def _staircase(front: Floats, x: Floats, top: float) -> Floats:
    """The lower edge, from each `x` on, of what a sorted front dominates below `top`."""
    heights = np.minimum(np.append(top, front[:, 1]), top)
    edge: Floats = heights[np.searchsorted(front[:, 0], x, "right")]
    return edge
