"""One configuration in depth."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from .._base.cached import without_cached
from .._base.extras import data_frame
from .._base.text import listing, printable
from .._model.configurations import BranchNames
from .._model.data import Flags, Floats
from .._model.objectives import OBJECTIVES
from .batch import measure
from .contingency import Contingencies, list_contingencies
from .envelope import Envelope, envelope
from .network import Network, load
from .plan import SwitchingPlan
from .steps_of_plan import plan_switching, with_checked_stops
from .violations import Violation, find_violations, in_brief

if TYPE_CHECKING:
    import pandas as pd


class State:
    """A radial configuration of a network. Each result is worked out when first asked for."""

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
        return self._network._configurations.names(~self._closed)

    @property
    def losses_kwh(self) -> float:
        """The energy lost in all branches over the period. NaN if the power flow diverges."""
        return self._measures["losses"]

    @property
    def ens_kwh(self) -> float:
        """The energy not supplied in a year, in kWh."""
        return self._measures["ens"]

    @cached_property
    def limited_ens_kwh(self) -> float:
        """The same with back-feed held within limits, whatever `backfeed_limits` says."""
        values, _ = measure(self._network, self._closed[None], ["ens"], 1, within_limits=True)
        return float(values.item())

    @property
    def cost(self) -> float | None:
        """A year's cost of losses, ENS and switching; None without prices."""
        return self._measures["cost"] if self._network._data.settings.priced else None

    @property
    def saifi(self) -> float:
        """The number of interruptions of the mean customer in a year."""
        return self._measures["saifi"]

    @property
    def saidi_h(self) -> float:
        """The hours that the mean customer is without supply in a year."""
        return self._measures["saidi"]

    @property
    def switching(self) -> int:
        """The number of branches that differ from the operated state."""
        return int((self._closed != self._network._data.branches.closed).sum())

    @property
    def feasible(self) -> bool:
        """True if the power flow converges and keeps every limit at every time step."""
        return self._measures["violation"] == 0

    @cached_property
    def violations(self) -> tuple[Violation, ...]:
        """A `Violation` for each limit that is broken, at its worst time step; the worst first."""
        return () if self.feasible else find_violations(self._network, self._closed, self._envelope)

    @property
    def voltage_pu(self) -> Floats:
        """The voltage magnitudes in per unit, as buses x time steps. NaN at a dead bus."""
        return self._flows[0]

    @property
    def current_a(self) -> Floats:
        """The currents in A, as an array of branches x time steps.

        Each is the larger of those at the branch's two ends, referred to the to-bus side.
        """
        return self._flows[1]

    def bus_dataframe(self) -> pd.DataFrame:
        """Return a DataFrame of each bus's feeding branch and extreme voltages. Needs pandas."""
        found, ids = self._envelope, self._network.branch_ids
        columns = {
            "fed_by": [ids[branch] if branch >= 0 else None for branch in found.fed_by],
            "lowest_pu": found.lowest_voltage.value,
            "lowest_step": found.lowest_voltage.step,
            "highest_pu": found.highest_voltage.value,
            "highest_step": found.highest_voltage.step,
        }
        return data_frame(columns, "bus", self._network.bus_ids)

    def branch_dataframe(self) -> pd.DataFrame:
        """Return a DataFrame of each branch's state, current, loading and losses. Needs pandas."""
        found, branches = self._envelope, self._network._data.branches
        columns = {
            "from_bus": [self._network.bus_ids[bus] for bus in branches.from_bus],
            "to_bus": [self._network.bus_ids[bus] for bus in branches.to_bus],
            "closed": self._closed,
            "highest_a": found.highest_current.value,
            "highest_step": found.highest_current.step,
            "loading": np.where(branches.rated, found.highest_loading.value, np.nan),
            "losses_kwh": found.losses_kwh,
        }
        return data_frame(columns, "branch", branches.ids)

    def contingencies(self) -> Contingencies:
        """Return the N-1 list: for each fault, its restoration within limits. Worst first."""
        return list_contingencies(self._network, self._closed)

    def switching_plan(self, *, effort: int = 20_000) -> SwitchingPlan:
        """Return the plan that leads here from the operated state in the fewest operations.

        `effort` is the most power flows spent on finding an order that keeps every limit. Among
        such orders it prefers those whose closed loops are safe, and takes the most gain first.
        """
        return with_checked_stops(self._network, self._quick_plan(effort))

    def to_pandapower(self, net: Any) -> Any:
        """Return a copy of `net`, the pandapower net that was loaded, with its switches set so."""
        from .._io.foreign.pandapower import set_switches

        return set_switches(net, self._network._data, self._closed)

    def __eq__(self, other: object) -> bool:
        """Whether both are the same configuration of the same `Network` object."""
        if not isinstance(other, State):
            return NotImplemented
        return self._network is other._network and np.array_equal(self._closed, other._closed)

    def __setstate__(self, fields: dict[str, Any]) -> None:
        # What an earlier release had worked out may have another form, and is worked out again.
        vars(self).update(without_cached(type(self), fields))

    def __hash__(self) -> int:
        return hash(self._closed.tobytes())

    def __repr__(self) -> str:
        kinds = self._network._objectives
        values = ", ".join(
            f"{name} {kinds[name].format(value)} {kinds[name].unit}"
            for name, value in self._shown().items()
        )
        opened = printable(listing(self.open_branches)) or "none"
        return f"<{type(self).__name__}: {values}{self._caveat()}; open {opened}>"

    def _quick_plan(self, effort: int) -> SwitchingPlan:
        return plan_switching(self._network, self._closed, self._shown(), effort)

    def _shown(self) -> dict[str, float]:
        return {"losses": self.losses_kwh, "ens": self.ens_kwh}

    def _broken_limits(self, most: int) -> list[Violation]:
        """The worst violations, with the owner's names."""
        return [each._named(self._network) for each in self.violations[:most]]

    def _caveat(self) -> str:
        return (
            ""
            if self.feasible
            else f", infeasible: {printable(in_brief(self._network, self.violations))}"
        )

    @cached_property
    def _measures(self) -> dict[str, float]:
        values, violations = measure(self._network, self._closed[None], OBJECTIVES, threads=1)
        measures = dict(zip(OBJECTIVES, values[0].tolist(), strict=True))
        return measures | {"violation": float(violations[0])}

    @cached_property
    def _envelope(self) -> Envelope:
        return envelope(self._network, self._closed)

    @cached_property
    def _flows(self) -> tuple[Floats, Floats]:
        voltage, current, *_ = self._network._parallel.core_for(self._closed).detail(self._closed)
        voltage.flags.writeable = current.flags.writeable = False
        return voltage, current


def evaluate(source: object, open_branches: BranchNames | None = None) -> State:
    """Return the `State` of one radial configuration: its losses, reliability and flows.

    Args:
        source: Anything that `load` takes.
        open_branches: Every open branch; None for the operated state.
    """
    network = load(source)
    if open_branches is None:
        closed, what = network._data.branches.closed, "the operated state"
    else:
        names = [network.branch_ids[k] for k in network._configurations.numbers(open_branches)]
        closed, what = network._configurations.closed_rows([names])[0], "the configuration"
    network._require_radial(closed, what)
    return State(network, closed)
