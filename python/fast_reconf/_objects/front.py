"""A Pareto front."""

from __future__ import annotations

import operator
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, overload

import numpy as np

from .._base.cached import without_cached
from .._base.extras import data_frame
from .._base.text import counted
from .._model.data import Floats
from .._model.objectives import OBJECTIVES
from .._model.records import Points, closed_states
from .batch import measure
from .network import Network
from .solution import Solution

if TYPE_CHECKING:
    import pandas as pd


class Front(Sequence[Solution]):
    """Feasible, non-dominated solutions, sorted by the first objective."""

    def __init__(self, network: Network, names: tuple[str, ...], points: Points) -> None:
        self._network = network
        self._names = names
        self._points = points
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
        return data_frame(self._columns(), "point", range(len(self)))

    def __setstate__(self, fields: dict[str, Any]) -> None:
        vars(self).update(without_cached(type(self), fields))

    def __len__(self) -> int:
        return len(self._points)

    @overload
    def __getitem__(self, index: int) -> Solution: ...
    @overload
    def __getitem__(self, index: slice) -> Front: ...
    def __getitem__(self, index: int | slice) -> Solution | Front:
        if isinstance(index, slice):
            return Front(self._network, self._names, self._points.take(index))
        if not -len(self) <= operator.index(index) < len(self):
            raise IndexError(f"no point {index} on a front of {counted(len(self), 'point')}")
        point = self._points.take([index])
        return Solution(
            self._network,
            closed_states(self._network._data, point.opened)[0],
            dict(zip(self._names, point.values[0].tolist(), strict=True)),
            None if self._baseline is None else self._baseline.objectives,
        )

    def __iter__(self) -> Iterator[Solution]:
        return (self[k] for k in range(len(self)))

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Floats:
        return np.array(self.objectives, dtype=dtype)

    def __repr__(self) -> str:
        kinds = self._network._objectives
        ranges = [
            f"; {name} {kinds[name].format(column.min())} to "
            f"{kinds[name].format(column.max())} {kinds[name].unit}"
            for name, column in zip(self._names, self.objectives.T, strict=True)
            if len(column)
        ]
        return f"<Front of {counted(len(self), 'point')}{''.join(ranges)}>"

    @cached_property
    def _baseline(self) -> Solution | None:
        network = self._network
        if network._operated_fault:
            return None
        closed = network._data.branches.closed
        values, _ = measure(network, closed[None], self._names, threads=1)
        objectives = dict(zip(self._names, values[0].tolist(), strict=True))
        return Solution(network, closed, objectives, objectives)

    @cached_property
    def _switching(self) -> Floats:
        data = self._network._data
        rows = np.array_split(self._points.opened, len(self) * len(data.branches.ids) // 10**7 + 1)
        counts = [(closed_states(data, part) != data.branches.closed).sum(axis=1) for part in rows]
        return np.concatenate(counts).astype(float)

    @cached_property
    def _costs(self) -> Floats:
        """Each point's cost, without a power flow if the objectives hold all that has a price."""
        known: dict[str, Floats] = dict(zip(self._names, self.objectives.T, strict=True))
        if "cost" in known:
            return known["cost"]
        if "losses" not in known or "ens" not in known:
            closed = closed_states(self._network._data, self._points.opened)
            return measure(self._network, closed, ["cost"], None)[0][:, 0]
        loss, ens, switching = self._network._data.prices
        costs: Floats = loss * known["losses"] + ens * known["ens"] + switching * self._switching
        return costs

    def _columns(self) -> dict[str, list[Any]]:
        """The table behind `to_dataframe` and front.csv."""
        columns: dict[str, list[Any]] = {}
        for prefix, values in (("", self.objectives), ("gain_", self.gains)):
            for k, name in enumerate(self._names):
                if values is not None and name != "switching":
                    columns[prefix + OBJECTIVES[name].column] = values[:, k].tolist()
        columns["switching"] = self._switching.astype(int).tolist()
        if self._network._data.settings.priced:
            columns["cost"] = self._costs.tolist()
        columns["open_branches"] = [solution.open_branches for solution in self]
        return columns
