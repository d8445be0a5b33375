"""The N-1 list: what follows each single fault."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, overload

import numpy as np

from ._base.extras import data_frame
from ._base.text import counted, listing, printable
from ._base.text_table import TextTable
from ._data import Flags
from ._network import Network
from ._violations import Violation

if TYPE_CHECKING:
    import pandas as pd

    from ._core import _Breach, _Zone

_KINDS = ("undervoltage", "overvoltage", "overcurrent", "diverged")  # in the core's order
_MOST_ROWS = 30  # that are printed


class Contingency:
    """One branch's fault, and the restoration within limits once manual switching is done."""

    def __init__(
        self, network: Network, closed: Flags, branch: int, ens: float, zone: _Zone
    ) -> None:
        self._network, self._closed, self._branch, self._ens = network, closed, branch, ens
        self._opened, self._ties, self._waiting, self._unreachable, self._limited, self._breach = (
            zone
        )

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
    def ens_kwh(self) -> float:
        """This branch's part of the state's `limited_ens_kwh`, a year."""
        return self._ens

    @property
    def _waiting_kw(self) -> float:
        return self._unreachable + self._limited

    def __repr__(self) -> str:
        text = (
            f"<Contingency of branch {self.branch}: open {listing(self.open) or 'none'}; "
            f"close {listing(self.close) or 'none'}; {self._waiting_kw:,.1f} kW wait>"
        )
        return printable(text)


class Contingencies(Sequence[Contingency]):
    """A `Contingency` for each energised branch that can fail, by falling waiting load."""

    def __init__(self, network: Network, cases: Sequence[Contingency]) -> None:
        self._network, self._cases = network, tuple(cases)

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
            return Contingencies(self._network, self._cases[index])
        return self._cases[index]

    def __repr__(self) -> str:
        more = f"\n... and {len(self) - _MOST_ROWS:,} more" * (len(self) > _MOST_ROWS)
        return f"{self._verdict()}\n{self._table(_MOST_ROWS)}{more}"

    def _repr_html_(self) -> str:
        return self._table(len(self)).html(self._verdict())

    def _verdict(self) -> str:
        waiting = sum(case._waiting_kw > 0 for case in self)
        limited = sum(case.limited_kw > 0 for case in self)
        return (
            f"{waiting:,} of {counted(len(self), 'fault')} leave{'s' * (waiting == 1)} load "
            f"waiting for the repair, {limited:,} because of limits. {only_voltages(self._network)}"
        ).rstrip()

    def _columns(self) -> dict[str, list[Any]]:
        names = ("unreachable_kw", "limited_kw", "ens_kwh", "open", "close", "waiting_buses")
        columns = {name: [getattr(case, name) for case in self] for name in names}
        limits = [case.limit for case in self]
        for title, name in (("kind",) * 2, ("element",) * 2, ("value",) * 2, ("allowed", "limit")):
            columns[f"limit_{title}"] = [limit and getattr(limit, name) for limit in limits]
        return columns

    def _table(self, most: int) -> TextTable:
        rows = [
            [
                case.branch,
                f"{case.unreachable_kw:,.1f}",
                f"{case.limited_kw:,.1f}",
                *(listing(names, most=3) for names in (case.open, case.close, case.waiting_buses)),
                case.limit._brief() if case.limit else "",
            ]
            for case in self._cases[:most]
        ]
        header = ["Fault", "No tie (kW)", "Limits (kW)", "Open", "Close", "Buses that wait"]
        return TextTable([*header, "More would take"], rows, left=(0, 3, 4, 5, 6))


def list_contingencies(network: Network, closed: Flags) -> Contingencies:
    """The N-1 list of a radial configuration."""
    faults, zones = network._parallel.core_for(closed).contingencies(closed)
    cases = [
        Contingency(network, closed, branch, ens, zones[zone] if zone >= 0 else _alone(branch))
        for branch, zone, ens in faults
    ]
    cases.sort(key=lambda case: (-case._waiting_kw, -case.ens_kwh))
    return Contingencies(network, cases)


def only_voltages(network: Network) -> str:
    """The caveat on every figure within limits, for a network without ratings; or nothing."""
    if network._data.branches.rated.any() or not network._data.settings.backfeed:
        return ""
    return "No branch has a rating, so only voltages were checked."


def _alone(branch: int) -> _Zone:
    """The zone of a branch that is open at one end, and is isolated by opening the other."""
    return [branch], [], np.empty(0, dtype=np.int32), 0.0, 0.0, None


def _violation(network: Network, breach: _Breach) -> Violation:
    kind, bus, branch, value, limit = breach
    if _KINDS[kind] == "diverged":
        return Violation("diverged", network.bus_ids[bus], None, math.nan, math.nan)
    step, times = network._core.peak_step, network._data.profiles.times
    element = network.branch_ids[branch] if branch >= 0 else network.bus_ids[bus]
    return Violation(_KINDS[kind], element, step, value, limit, times[step] if times else None)
