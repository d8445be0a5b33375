"""A Pareto front."""

from __future__ import annotations

import operator
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, overload

import numpy as np

from .._base.stored import Stored
from .._base.text import counted
from .._model.data import Floats
from .._model.front_values import FrontValues
from .._model.records import Points
from .network import Network, model_of
from .solution import Solution

if TYPE_CHECKING:
    import pandas as pd


class Front(Stored, Sequence[Solution]):
    """Feasible, non-dominated solutions, sorted by the first objective."""

    _kept = ("_network", "_names", "_points")
    _threads: int | None = None

    def __init__(
        self, network: Network, names: tuple[str, ...], points: Points, threads: int | None = None
    ) -> None:
        self._network, self._names, self._points, self._threads = network, names, points, threads
        points.values.flags.writeable = False

    @property
    def objective_names(self) -> tuple[str, ...]:
        """The names of the columns of `objectives`."""
        return self._names

    @property
    def objectives(self) -> Floats:
        """The values, as a read-only array of points x objectives."""
        return self._points.values

    @property
    def gains(self) -> Floats | None:
        """How much lower each of `objectives` is than as operated; None if that is not radial."""
        if self._baseline is None:
            return None
        operated: Floats = np.array(list(self._baseline.objectives.values()))
        return operated - self.objectives

    def to_dataframe(self) -> pd.DataFrame:
        """Return a DataFrame of each point's objectives, gains and switching. Needs pandas."""
        from .._documents.front import front_columns
        from .._render.frames import data_frame

        return data_frame(front_columns(self))

    def __len__(self) -> int:
        return len(self._points)

    @overload
    def __getitem__(self, index: int) -> Solution: ...
    @overload
    def __getitem__(self, index: slice) -> Front: ...
    def __getitem__(self, index: int | slice) -> Solution | Front:
        if isinstance(index, slice):
            return Front(self._network, self._names, self._points.take(index), self._threads)
        if not -len(self) <= operator.index(index) < len(self):
            raise IndexError(f"no point {index} on a front of {counted(len(self), 'point')}")
        point = self._points.take([index])
        return Solution(
            self._network,
            self._values.model.points.with_open(point.opened)[0],
            dict(zip(self._names, point.values[0].tolist(), strict=True)),
            None if self._baseline is None else self._baseline.objectives,
        )

    def __iter__(self) -> Iterator[Solution]:
        return (self[k] for k in range(len(self)))

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Floats:
        return np.array(self.objectives, dtype=dtype)

    def __repr__(self) -> str:
        kinds = self._values.model.objectives
        ranges = [
            f"; {name} {kinds[name].format(column.min())} to "
            f"{kinds[name].format(column.max())} {kinds[name].unit}"
            for name, column in zip(self._names, self.objectives.T, strict=True)
            if len(column)
        ]
        return f"<Front of {counted(len(self), 'point')}{''.join(ranges)}>"

    @cached_property
    def _baseline(self) -> Solution | None:
        model = self._values.model
        if model.operated_fault:
            return None
        closed = model.points.operated
        values = model.measure(closed[None], self._names, threads=1).values[0].tolist()
        objectives = dict(zip(self._names, values, strict=True))
        return Solution(self._network, closed, objectives, objectives)

    @cached_property
    def _values(self) -> FrontValues:
        return FrontValues(model_of(self._network), self._names, self._points, self._threads)


def values_of(front: Front) -> FrontValues:
    return front._values  # noqa: SLF001


def network_of(front: Front) -> Network:
    return front._network  # noqa: SLF001


def baseline_of(front: Front) -> Solution | None:
    return front._baseline  # noqa: SLF001
