"""Sets of points over three or four objectives, as parallel coordinates."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes

from .._model.data import Floats
from .._model.objectives import Objective
from ._style import Style


class Parallel:
    """A scale for each objective, from its least to its most in `extent`, and a line a point."""

    def __init__(
        self,
        ax: Axes,
        kinds: dict[str, Objective],
        names: tuple[str, ...],
        shown: tuple[str, ...],
        extent: Floats,
    ) -> None:
        self._ax = ax
        self._columns = [names.index(name) for name in shown]
        self._low = np.fmin.reduce(extent[:, self._columns], initial=np.nan)
        self._high = np.fmax.reduce(extent[:, self._columns], initial=np.nan)
        objectives = [kinds[name] for name in shown]
        for k, objective in enumerate(objectives):
            ax.plot([k, k], [0, 1], color="black", linewidth=0.8, zorder=1)
            for value, y in ((self._low[k], -0.07), (self._high[k], 1.07)):
                if np.isfinite(value):
                    ax.text(k, y, objective.format(value), ha="center", va="center", size="small")
        ax.set_xticks(range(len(shown)), [f"{each.title}\n({each.unit})" for each in objectives])
        ax.set_yticks([0, 1], ["least", "most"])
        ax.set_xlim(-0.3, len(shown) - 0.7)
        ax.set_ylim(-0.13, 1.3)  # with room for the legend

    def draw(self, points: Floats, label: str, style: Style) -> None:
        """Add points x all objectives."""
        span = self._high - self._low
        heights = (points[:, self._columns] - self._low) / np.where(span > 0, span, 1)
        # One artist for all points, with a gap after each.
        y = np.column_stack([heights, np.full(len(points), np.nan)])
        x = np.tile(np.arange(y.shape[1]), len(points))
        self._ax.plot(x, y.ravel(), label=label, **style)
