"""The N-1 list: what follows each single fault."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, overload

import numpy as np

from .._base.extras import data_frame
from .._base.text import counted, listing, printable
from .._base.text_table import TextTable
from .._model.data import Flags, Floats
from .network import Network
from .violations import Violation

if TYPE_CHECKING:
    import pandas as pd

    from .._core import _Breach, _Zone

_KINDS = ("undervoltage", "overvoltage", "overcurrent", "diverged")  # in the core's order
_MOST_ROWS = 30  # that are printed


class Contingency:
    """One branch's fault, and the restoration within limits once manual switching is done."""

    def __init__(
        self, network: Network, closed: Flags, branch: int, ens: float, zone: _Zone
    ) -> None:
        self._network, self._closed, self._branch, self._ens = network, closed, branch, ens
        self._opened, self._ties, self._waiting, self._unreachable, self._limited = zone[:5]
        self._breach, self._broken = zone[5:]

    @property
    def branch(self) -> str:
        """The identifier of the branch that fails."""
        return self._network.branch_ids[self._branch]

    @property
    def open(self) -> tuple[str, ...]:
        """The branches to open, which isolate the fault and split the rest among the ties."""
        return tuple(self._network.branch_ids[k] for k in self._opened)

    @property
    def close(self) -> tuple[str, ...]:
        """The ties to close then."""
        return tuple(self._network.branch_ids[k] for k in self._ties)

    @property
    def open_branches(self) -> tuple[str, ...]:
        """Every branch that is open afterwards, the faulted one included, in input order."""
        closed = self._closed.copy()
        closed[self._ties] = True
        closed[[self._branch, *self._opened]] = False
        return self._network._configurations.names(~closed)

    @property
    def waiting_buses(self) -> tuple[str, ...]:
        """The buses that stay without supply until the repair, in input order."""
        return tuple(self._network.bus_ids[bus] for bus in self._waiting.tolist())

    @property
    def unreachable_kw(self) -> float:
        """The waiting load that is isolated with the fault, or that no tie reaches."""
        return self._unreachable

    @property
    def limited_kw(self) -> float:
        """The waiting load that a tie reaches, but that limits keep out."""
        return self._limited

    @property
    def limit(self) -> Violation | None:
        """The limit that back-feeding one more section would break; None if none is left out."""
        return self._breach and _violation(self._network, self._breach)

    @property
    def violation(self) -> Violation | None:
        """The worst limit that the fault breaks, by taking load or generation off its feeder.

        Back-feed does not cause it, and the restoration does not mend it.
        """
        return self._broken and _violation(self._network, self._broken)

    @property
    def ens_kwh(self) -> float:
        """This branch's part of the state's `limited_ens_kwh`, a year."""
        return self._ens

    @property
    def _waiting_kw(self) -> float:
        return self._unreachable + self._limited

    @property
    def _waits(self) -> bool:
        """Whether any load or customer does."""
        return self._waiting_kw > 0 or bool(self._network._customers[self._waiting].any())

    def _remark(self) -> str:
        remarks = {"the fault takes": self._broken, "more back-feed would take": self._breach}
        return "; ".join(
            f"{start} {_violation(self._network, breach, named=True)._brief()}"
            for start, breach in remarks.items()
            if breach
        )

    def __repr__(self) -> str:
        text = (
            f"<Contingency of branch {self.branch}: open {listing(self.open) or 'none'}; "
            f"close {listing(self.close) or 'none'}; {self._waiting_kw:,.1f} kW wait>"
        )
        return printable(text)


class Contingencies(Sequence[Contingency]):
    """A `Contingency` for each energised branch that can fail, by falling waiting load."""

    def __init__(
        self, network: Network, cases: Sequence[Contingency], outage_h: Floats, count: int
    ) -> None:
        self._network, self._cases, self._outage_h, self._count = (
            network,
            tuple(cases),
            outage_h,
            count,
        )

    @property
    def outage_h(self) -> Floats:
        """For each bus, the hours a year that all faults together leave it without supply."""
        return self._outage_h

    def to_dataframe(self) -> pd.DataFrame:
        """Return a DataFrame with a row for each fault, worst first. Needs pandas."""
        return data_frame(self._columns(), "branch", [case.branch for case in self])

    def __len__(self) -> int:
        return len(self._cases)

    @overload
    def __getitem__(self, index: int) -> Contingency: ...
    @overload
    def __getitem__(self, index: slice) -> Contingencies: ...
    def __getitem__(self, index: int | slice) -> Contingency | Contingencies:
        if isinstance(index, slice):
            return Contingencies(self._network, self._cases[index], self._outage_h, self._count)
        return self._cases[index]

    def __repr__(self) -> str:
        more = f"\n... and {len(self) - _MOST_ROWS:,} more" * (len(self) > _MOST_ROWS)
        verdict = printable(f"{self._verdict()} {caveats(self._network)}".rstrip())
        return f"{verdict}\n{self._table(_MOST_ROWS)}{more}"

    def _repr_html_(self) -> str:
        return self._table(len(self)).html(f"{self._verdict()} {caveats(self._network)}")

    def _verdict(self) -> str:
        waiting = [case for case in self if case._waits]
        limited = sum(
            bool(case.limited_kw or (case.limit and not case._waiting_kw)) for case in waiting
        )
        faults = "these " * (len(self) < self._count) + counted(len(self), "fault")
        text = (
            f"{len(waiting):,} of {faults} leave{'s' * (len(waiting) == 1)} customers waiting for "
            f"the repair, {limited:,} because of limits."
        )
        if broken := sum(case._broken is not None for case in self):
            text += f" After {broken:,}, what is left of the faulted feeder breaks a limit"
            first = next(case for case in self if case._broken)
            assert first._broken
            limit = _violation(first._network, first._broken, named=True)._brief()
            text += printable(f": fault {first.branch} takes {limit}.")
        return text

    def _columns(self) -> dict[str, list[Any]]:
        names = ("unreachable_kw", "limited_kw", "ens_kwh", "open", "close", "waiting_buses")
        columns = {name: [getattr(case, name) for case in self] for name in names}
        limits = [case.limit for case in self]
        for title, name in (("kind",) * 2, ("element",) * 2, ("value",) * 2, ("allowed", "limit")):
            columns[f"limit_{title}"] = [limit and getattr(limit, name) for limit in limits]
        names_of = self._network._labels.branches
        if any(self._network.branch_names):
            columns = {"name": [names_of[case._branch] for case in self]} | columns
        return columns | {"violation": [case.violation and str(case.violation) for case in self]}

    def _table(self, most: int) -> TextTable:
        labels = self._network._labels

        def named(names: Sequence[str], chosen: Sequence[int]) -> str:
            return listing([names[k] for k in chosen], most=3)

        rows = [
            [
                labels.branches[case._branch],
                f"{case.unreachable_kw:,.1f}",
                f"{case.limited_kw:,.1f}",
                named(labels.branches, case._opened),
                named(labels.branches, case._ties),
                named(labels.buses, case._waiting.tolist()),
                case._remark(),
            ]
            for case in self._cases[:most]
        ]
        header = ["Fault", "No tie (kW)", "Limits (kW)", "Open", "Close", "Buses that wait"]
        return TextTable([*header, "Limit"], rows, left=(0, 3, 4, 5, 6))


def list_contingencies(network: Network, closed: Flags) -> Contingencies:
    """The N-1 list of a radial configuration."""
    faults, zones, outage_h = network._parallel.core_for(closed).contingencies(closed)
    cases = [
        Contingency(network, closed, branch, ens, zones[zone] if zone >= 0 else _alone(branch))
        for branch, zone, ens in faults
    ]
    cases.sort(key=lambda case: (-case._waiting_kw, -case.ens_kwh))
    outage_h.flags.writeable = False
    return Contingencies(network, cases, outage_h, len(cases))


def only_voltages(network: Network) -> str:
    """The caveat on every figure within limits, for a network without ratings; or nothing."""
    if network._data.branches.rated.any() or not network._data.settings.backfeed:
        return ""
    return "No branch has a rating, so only voltages were checked."


def caveats(network: Network) -> str:
    """Where an N-1 list of this network checks less, or expects worse, than a planner would."""
    branches, edge = network._data.branches, np.array(network._core.edge_of)
    names = network._configurations.names
    sentences = [only_voltages(network)]
    if parallel := names((edge >= 0) & (np.bincount(edge + 1)[edge + 1] > 1)):
        sentences.append(
            "Parallel branches are taken to fail together, which overstates the faults of "
            f"{listing(parallel)}."
        )
    if idle := names(~branches.switchable & ~branches.closed):
        sentences.append(
            f"Open branches that cannot be switched give no back-feed (see free): {listing(idle)}."
        )
    return " ".join(filter(None, sentences))


def _alone(branch: int) -> _Zone:
    """The zone of a branch that is open at one end, and is isolated by opening the other."""
    return [branch], [], np.empty(0, dtype=np.int32), 0.0, 0.0, None, None


def _violation(network: Network, breach: _Breach, *, named: bool = False) -> Violation:
    labels = network._labels
    buses = labels.buses if named else network.bus_ids
    branches = labels.branches if named else network.branch_ids
    kind, bus, branch, value, limit = breach
    if _KINDS[kind] == "diverged":
        return Violation("diverged", buses[bus], None, math.nan, math.nan)
    step, times = network._core.peak_step, network._data.profiles.times
    element = branches[branch] if branch >= 0 else buses[bus]
    return Violation(_KINDS[kind], element, step, value, limit, times[step] if times else None)
