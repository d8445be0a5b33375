"""The N-1 list: what follows each single fault."""

from __future__ import annotations

from collections.abc import Sequence
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any, overload

from .. import _core
from .._base.document import Document
from .._base.text import listing, printable
from .._model.configuration import Configuration
from .._model.data import Flags, Floats
from .._model.violations import Violation, violation_of
from .network import Network, model_of
from .shown import Shown

if TYPE_CHECKING:
    import pandas as pd

MOST_ROWS = 30  # of a list that are printed
_KINDS_IN_0_1 = ("undervoltage", "overvoltage", "overcurrent", "diverged")


class Contingency:
    """One branch's fault, and the restoration within limits once manual switching is done."""

    def __init__(
        self, network: Network, closed: Flags, fault: _core.Fault, zone: _core.Contingency
    ) -> None:
        self._network, self._closed, model = network, closed, model_of(network)
        self._branch, self._ens = fault.branch, fault.ens_kwh
        self._opened, self._ties, self._waiting = zone.opened, zone.closed, zone.waiting
        self._unreachable, self._limited = zone.unreachable_kw, zone.limited_kw
        self._survivors = zone.survivors_loading
        self._breach = violation_of(model, zone.limit) if zone.limit else None
        self._broken = violation_of(model, zone.broken) if zone.broken else None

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
        points, row = model_of(self._network).points, self._closed.copy()
        row[points.of_branches([*self._ties, self._branch, *self._opened])] = True
        row[[self._branch, *self._opened]] = False
        return tuple(map(points.identifier, points.opened(row)))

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
        return self._breach

    @property
    def violation(self) -> Violation | None:
        """The worst limit that the fault breaks, by taking load, generation or a unit away.

        Back-feed does not cause it, and the restoration does not mend it.
        """
        return self._broken

    @property
    def survivors_loading(self) -> float | None:
        """For one of parallel units: the highest loading of the others, with all of its load.

        None for any other branch, and for a unit that no devices can cut off from the others.
        """
        return self._survivors

    @property
    def ens_kwh(self) -> float:
        """This branch's part of the state's `limited_ens_kwh`, a year."""
        return self._ens

    def __setstate__(self, fields: dict[str, Any]) -> None:
        vars(self).update({"_survivors": None} | fields)
        for name in ("_breach", "_broken"):
            if isinstance(fields[name], tuple):  # as in release 0.1.0
                kind, bus, branch, value, limit = fields[name]
                kind = _core.LimitKind[_KINDS_IN_0_1[kind]]
                model = model_of(self._network)
                step = model.core.peak_step
                found: Any = SimpleNamespace(
                    kind=kind, bus=bus, branch=branch, step=step, value=value, limit=limit
                )
                setattr(self, name, violation_of(model, found))

    def __repr__(self) -> str:
        text = (
            f"<Contingency of branch {self.branch}: open {listing(self.open) or 'none'}; "
            f"close {listing(self.close) or 'none'}; "
            f"{self._unreachable + self._limited:,.1f} kW wait>"
        )
        return printable(text)


class Contingencies(Shown, Sequence[Contingency]):
    """A `Contingency` for each energised branch that can fail, by falling waiting load."""

    def __init__(
        self, network: Network, cases: Sequence[Contingency], outage_h: Floats, count: int
    ) -> None:
        self._network, self._cases = network, tuple(cases)
        self._outage_h, self._count = outage_h, count

    @property
    def outage_h(self) -> Floats:
        """For each bus, the hours a year that all faults together leave it without supply."""
        return self._outage_h

    def to_dataframe(self) -> pd.DataFrame:
        """Return a DataFrame with a row for each fault, worst first. Needs pandas."""
        from .._documents.faults import fault_columns
        from .._render.frames import data_frame

        return data_frame(fault_columns(model_of(self._network), self))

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

    def _document(self, most: int = MOST_ROWS) -> Document:
        from .._documents.faults import list_document

        return list_document(model_of(self._network), self, len(self) < self._count, most)

    def _repr_html_(self) -> str:
        from .._render.notebook import html

        return html(self._document(len(self)))


def list_contingencies(network: Network, state: Configuration) -> Contingencies:
    found = state.faults
    zones = found.contingencies
    cases = [
        Contingency(network, state.row, fault, zones[fault.contingency]) for fault in found.faults
    ]
    return Contingencies(network, cases, found.outage_h, len(cases))
