"""Sets of points over one or two of their objectives."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from .._model.data import Floats
from .._model.objectives import OBJECTIVES
from ._canvas import label_axes
from ._style import Style


class Plane:
    """A scatter plot. With one objective, each set has a row of its own."""

    def __init__(self, ax: Axes, names: tuple[str, ...], shown: tuple[str, ...]) -> None:
        self._ax = ax
        self._columns = [names.index(name) for name in shown]
        self._first = OBJECTIVES[shown[0]]
        self._rows = 0
        labels = [OBJECTIVES[name].label for name in shown]
        label_axes(ax, labels[0], labels[1] if len(shown) == 2 else "")
        ax.margins(0.07)
        ax.ticklabel_format(useOffset=False, scilimits=(-5, 9))
        for axis, name in zip((ax.xaxis, ax.yaxis), shown, strict=False):
            bins = 6 if axis is ax.xaxis else 8
            axis.set_major_locator(
                MaxNLocator(bins, steps=[1, 2, 5, 10], integer=name == "switching", min_n_ticks=1)
            )
        if len(shown) == 1:
            ax.set_yticks([])

    def draw(self, points: Floats, label: str, style: Style) -> None:
        """Add points x all objectives."""
        values = points[:, self._columns].T
        if len(self._columns) == 2:
            self._ax.plot(*values, label=label, **style)
            return
        self._ax.plot(values[0], [self._rows] * len(points), label=label, **style)
        if len(points) == 1 and np.isfinite(value := values.item()):
            self._ax.annotate(
                self._first.format(value),
                (value, self._rows),
                (0, 11),
                textcoords="offset points",
                ha="center",
                size="small",
            )
        self._rows += 1
        self._ax.set_ylim(self._rows - 0.5, -0.5 - self._rows / 2)  # with room for the legend
