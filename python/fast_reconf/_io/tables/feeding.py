"""Which rows of a table of lines feed their To bus, and which buses are then the supplies."""

from __future__ import annotations

from collections import Counter

import numpy as np

from ..._base.errors import Problem
from ..._base.groups import Groups
from ..._model.data import Flags, Floats
from .cells import shown
from .columns import Columns, marked
from .names import likeness
from .notices import TableNotice

_SECOND_FEED = (
    "has a load, but closes a loop or feeds a bus that another row feeds; put each load at its To "
    "bus and none on a tie, or add a column Status with 0 for the ties"
)
_REVERSED = (
    "may be a tie from a second supply, or have From and To swapped; swap them, or add a column "
    "Status"
)


class Feeding:
    """`stated` is the rows' own state as operated, if they have one. `p_kw` is NaN where empty."""

    def __init__(
        self, ends: list[tuple[str, str]], p_kw: Floats, q_kvar: Floats, stated: Flags | None
    ) -> None:
        self._ends, self._p_kw, self._has_status = ends, np.nan_to_num(p_kw), stated is not None
        self._loaded = (self._p_kw != 0) | (q_kvar != 0)
        self.buses = [bus for bus in dict.fromkeys(bus for pair in ends for bus in pair) if bus]
        closed = np.ones(len(ends), dtype=bool) if stated is None else stated
        # Given a choice, a loaded row feeds its bus, then one whose load is written as 0.
        self._feeds = self._first_to_feed(
            np.lexsort((np.isnan(p_kw), ~closed, ~self._loaded)).tolist()
        )
        self.closed = self._feeds if stated is None else stated
        self.supplies = self._find_supplies(weakly=self._feeds & ~closed & ~self._loaded)

    def _first_to_feed(self, order: list[int]) -> Flags:
        feeds, fed, groups = np.zeros(len(order), dtype=bool), set(), Groups()
        for row in order:
            if self._ends[row][1] not in fed and groups.join(*self._ends[row]):
                feeds[row] = True
                fed.add(self._ends[row][1])
        return feeds

    def _find_supplies(self, weakly: Flags) -> list[str]:
        """Those that no row feeds; and the head of a feeder to which only an open tie leads."""
        fed = {self._ends[row][1] for row in marked(self._feeds)}
        supplies = [bus for bus in self.buses if bus not in fed]
        groups, heads = Groups(), set()
        for row in marked(self.closed):
            groups.join(*self._ends[row])
            heads.add(self._ends[row][0])
        supplied = set(map(groups.find, supplies))
        for bus in (self._ends[row][1] for row in marked(weakly)):
            if bus in heads and groups.find(bus) not in supplied:
                supplies.append(bus)
                supplied.add(groups.find(bus))
        return supplies

    def check(self, columns: Columns) -> None:
        """A slip makes a bus that no line feeds, which must not pass as a supply."""
        if not self._has_status and not self._feeds[self._loaded].all():
            columns.report_all(self._loaded & ~self._feeds, None, _SECOND_FEED)
            return
        alike = Counter(map(likeness, self.buses))
        connected = {bus for row in marked(self.closed) for bus in self._ends[row]}
        for bus in self.supplies:
            if alike[likeness(bus)] > 1:
                twin = next(b for b in self.buses if b != bus and likeness(b) == likeness(bus))
                cause = f"no line feeds it (did you mean {shown(twin)}?)"
            elif bus not in connected and len(self.supplies) > 1:
                cause = "no line feeds it, and it feeds none; check the name, or swap From and To"
            else:
                continue
            columns.findings.problems.append(Problem(cause, columns.file, element=f"bus {bus}"))
        further = connected.intersection(self.supplies[1:])
        from_further = np.array([start in further for start, _ in self._ends])
        if not self._has_status:
            columns.report_all(from_further & ~self._feeds, None, _REVERSED)
        *others, last = self._p_kw.tolist()
        if len(others) > 1 and last and from_further[-1] and np.isclose(last, sum(others), 1e-3):
            columns.report(len(others), None, "looks like a row of totals; delete it")

    def explain(self, columns: Columns) -> None:
        """Say what was taken for a tie, and for a supply."""
        ties = marked(~self._feeds)
        if ties and not self._has_status:
            rows = [columns.row_number(row) for row in ties]
            ends = [" to ".join(self._ends[row]) for row in ties]
            columns.notice(TableNotice.INFERRED_TIES(file=columns.file, rows=rows, elements=ends))
        notice_supplies(columns, self.supplies)


def notice_supplies(columns: Columns, supplies: list[str]) -> None:
    """Say which buses are taken for the supplies that no column marks."""
    if len(supplies) > 1:
        columns.notice(
            TableNotice.INFERRED_SUPPLIES(file=columns.file, count=len(supplies), elements=supplies)
        )
    else:
        columns.notice(TableNotice.INFERRED_SUPPLY(file=columns.file, elements=supplies))
