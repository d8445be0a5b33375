"""One configuration in depth."""

from __future__ import annotations

import warnings
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from .. import _core
from .._base.errors import NetworkNotice
from .._base.stored import Stored
from .._model.branch_names import BranchNames, as_list
from .._model.configuration import Configuration
from .._model.data import Flags, Floats
from .._model.feeders import feeder_columns
from .._model.notices import Finding
from .._model.violations import Violation
from .contingency import Contingencies, list_contingencies
from .network import Network, load, model_of
from .plan import SwitchingPlan
from .plan_making import make_plan

if TYPE_CHECKING:
    import pandas as pd


class State(Stored):
    """A radial configuration of a network. Each result is worked out when first asked for."""

    _kept: ClassVar[tuple[str, ...]] = ("_network", "_closed")

    def __init__(self, network: Network, closed: Flags) -> None:
        self._network = network
        self._closed = closed

    @property
    def network(self) -> Network:
        """The network that this is a configuration of."""
        return self._network

    @property
    def open_branches(self) -> tuple[str, ...]:
        """The identifiers of the open branches in input order, with those out of service."""
        points = self._inner.model.points
        return tuple(map(points.identifier, points.opened(self._inner.row)))

    @property
    def open_points(self) -> tuple[str, ...]:
        """The same, but as `line@bus` for each line whose end `choose_ends` lets the search pick.

        `evaluate` takes both. Only these keep their ends once they are written out as text.
        """
        points = self._inner.model.points
        return tuple(map(points.spelling, points.opened(self._inner.row)))

    @property
    def losses_kwh(self) -> float:
        """The energy lost in all branches over the period. NaN if the power flow diverges."""
        return self._inner.measures["losses"]

    @property
    def ens_kwh(self) -> float:
        """The energy not supplied in a year, in kWh."""
        return self._inner.measures["ens"]

    @property
    def limited_ens_kwh(self) -> float:
        """The same with back-feed held within limits, whatever `backfeed_limits` says."""
        return self._inner.limited_ens_kwh

    @property
    def cost(self) -> float | None:
        """A year's cost of losses, ENS and switching; None without prices."""
        return self._inner.measures["cost"] if self._inner.model.data.settings.priced else None

    @property
    def saifi(self) -> float:
        """The number of interruptions of the mean customer in a year."""
        return self._inner.measures["saifi"]

    @property
    def saidi_h(self) -> float:
        """The hours that the mean customer is without supply in a year."""
        return self._inner.measures["saidi"]

    @property
    def switching(self) -> int:
        """The number of branches that differ from the operated state; 2 for a change of end."""
        return int((self._inner.row != self._inner.model.points.operated).sum())

    @property
    def feasible(self) -> bool:
        """True if the power flow converges and keeps every limit at every time step."""
        return self._inner.measures["violation"] == 0

    @property
    def violations(self) -> tuple[Violation, ...]:
        """A `Violation` for each limit that is broken, at its worst time step; the worst first."""
        return self._inner.violations

    @property
    def voltage_pu(self) -> Floats:
        """The voltage magnitudes in per unit, as buses x time steps. NaN at a dead bus."""
        return self._flows.voltage_pu

    @property
    def current_a(self) -> Floats:
        """The currents in A, as an array of branches x time steps.

        Each is the larger of those at the branch's two ends, referred to the to-bus side.
        """
        return self._flows.current_a

    @property
    def tap_positions(self) -> dict[str, Floats]:
        """With `tap_control`, the position at each time step of each tap that can move."""
        return {self._network.branch_ids[k]: at for k, at in self._inner.taps.items()}

    def bus_dataframe(self) -> pd.DataFrame:
        """Return a DataFrame of each bus's feeding branch and extreme voltages. Needs pandas."""
        from .._documents.state import bus_columns
        from .._render.frames import data_frame

        return data_frame(bus_columns(self._inner))

    def branch_dataframe(self) -> pd.DataFrame:
        """Return a DataFrame of each branch's state, current, loading and losses. Needs pandas."""
        from .._documents.state import branch_columns
        from .._render.frames import data_frame

        return data_frame(branch_columns(self._inner))

    def feeder_dataframe(self) -> pd.DataFrame:
        """Return a DataFrame of each feeder's load, length, loading and reliability. Needs pandas.

        A feeder is named by the branch with which it leaves a busbar. Its load is the rated one.
        """
        from .._render.frames import data_frame

        return data_frame(feeder_columns(self._inner))

    def contingencies(self) -> Contingencies:
        """Return the N-1 list: for each fault, its restoration within limits. Worst first."""
        return list_contingencies(self._network, self._inner)

    def switching_plan(self, *, effort: int = 20_000) -> SwitchingPlan:
        """Return the plan that leads here from the operated state in the fewest operations.

        `effort` is the most power flows spent on finding an order that keeps every limit. Among
        such orders it prefers those whose closed loops are safe, and takes the most gain first.
        """
        return make_plan(self._inner, self._shown(), effort)

    def to_pandapower(self, net: Any) -> Any:
        """Return a copy of `net`, the pandapower net that was loaded, with its switches set so.

        With `tap_control`, its taps stand as at the time step of highest consumption.
        """
        from .._io.foreign.pandapower import set_switches

        model = self._inner.model
        taps = {k: float(at[model.core.peak_step]) for k, at in self._inner.taps.items()}
        solved = {k: position for k, position in taps.items() if not np.isnan(position)}
        return set_switches(net, model.data, model.points.open_ends(self._inner.row), solved)

    def __eq__(self, other: object) -> bool:
        """Whether both are the same configuration of the same `Network` object."""
        if not isinstance(other, State):
            return NotImplemented
        return self._network is other._network and np.array_equal(self._inner.row, other._inner.row)

    def __hash__(self) -> int:
        return hash(self._inner.row.tobytes())

    def __repr__(self) -> str:
        from .._documents.state import one_line

        return f"<{type(self).__name__}: {one_line(self, self._shown())}>"

    def _shown(self) -> dict[str, float]:
        return {"losses": self.losses_kwh, "ens": self.ens_kwh}

    @cached_property
    def _inner(self) -> Configuration:
        return Configuration(model_of(self._network), self._closed)

    @cached_property
    def _flows(self) -> _core.Flows:
        return self._inner.core.flows()


def configuration_of(state: State) -> Configuration:
    return state._inner  # noqa: SLF001


def evaluate(source: object, open_branches: BranchNames | None = None) -> State:
    """Return the `State` of one radial configuration: its losses, reliability and flows.

    Args:
        source: Anything that `load` takes.
        open_branches: Every open branch, or its `open_points`; None for the operated state.
    """
    network = load(source)
    model = model_of(network)
    if open_branches is None:
        closed, what = model.points.operated, "the operated state"
    else:
        given = as_list(open_branches)
        names = map(model.points.spelling, model.points.numbers(given).tolist())
        closed, what = model.points.rows([list(names)])[0], "the configuration"
        if still_closed := model.points.closed_switches(given, closed):
            warnings.warn(Finding.OTHER_END_OPENED(elements=still_closed), NetworkNotice, 2)
    model.radial(closed, what)
    return State(network, closed)
