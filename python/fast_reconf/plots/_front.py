"""A result: its front, the operated state and the recommendation."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes

from .._base.errors import InputError
from .._base.text import counted
from .._documents.front import status
from .._objects.network import model_of
from .._objects.result import Result, Weights, recommendation_of
from ._canvas import axes, finish
from ._choices import Names, chosen_objectives
from ._parallel import Parallel
from ._plane import Plane
from ._style import BLUE, RED, Style, markers


def front(
    result: Result,
    *,
    ax: Axes | None = None,
    weights: Weights | None = None,
    objectives: Names = None,
) -> Axes:
    """Draw the front, the operated state and the recommendation.

    Three or four objectives are drawn as parallel coordinates, with a line for each point.

    Args:
        weights: Those of `Result.best`, for the recommendation.
        objectives: Those to show, in order; all by default.

    Returns:
        The Axes drawn on: `ax`, or those of a new figure.
    """
    if not hasattr(result, "front"):
        raise InputError(f"give the result of a run, not a {type(result).__name__}")
    names, points = result.front.objective_names, result.front.objectives
    shown = chosen_objectives(names, objectives, 4)
    best = points[[recommendation_of(result, weights).point]] if len(points) else points
    baseline = result.baseline
    operated = np.array([[*baseline.objectives.values()]]) if baseline else points[:0]

    ax = axes(ax)
    many = markers(0, len(points)) | {"markerfacecolor": BLUE, "markeredgewidth": 0}
    star: Style = {"color": RED, "marker": "*", "markersize": 17, "markeredgecolor": "black"}
    square: Style = {"color": "black", "marker": "s", "markersize": 10, "fillstyle": "none"}
    view: Plane | Parallel
    if len(shown) <= 2:
        view = Plane(ax, names, shown)
        star["linestyle"] = square["linestyle"] = "none"
    else:
        view = Parallel(
            ax, model_of(result.network).objectives, names, shown, np.vstack([points, operated])
        )
        many = {"color": BLUE, "alpha": 0.45, "linewidth": min(1, 6 / (len(points) + 1) ** 0.5)}
        star |= {"linewidth": 2.5, "markersize": 14}
        square |= {"linestyle": "--", "linewidth": 1.8}

    view.draw(points, f"Front, {counted(len(points), 'point')}", many)
    if len(best):
        view.draw(best, "Recommended", star)
    if baseline:
        label = "As operated"
        if not baseline.feasible:
            label += " (infeasible)" if np.isfinite(operated).all() else " (diverges)"
            square["marker"] = "X"
        view.draw(operated, label, square)

    title = status(result)
    if isinstance(view, Parallel):
        return finish(ax, result.network, title, loc="upper center", ncols=3, frameon=False)
    return finish(ax, result.network, title, labelspacing=0.9, borderpad=0.7)
