"""The places at which a configuration can be open.

Each branch is one, and has its own number. With `choose_ends`, the other switch of each line that
may open at either end is one too, and those follow the branches. A *row* has a flag for each, True
where it is closed. Searches, batches and plans work on rows, and all else on branches.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from typing import Any

import numpy as np

from .. import _core
from .branch_names import BranchLookup
from .data import Codes, Flags, Indices, NetworkData

_BOTH_ENDS = 3


class AtOtherEnd(str):
    """A line's identifier, which remembers that it is open at the other end than its usual one."""

    __slots__ = ()


class OpenPoints:
    def __init__(self, data: NetworkData, lookup: BranchLookup, core: _core.NetworkModel) -> None:
        self._data, self._lookup, branches = data, lookup, data.branches
        self.lines = np.array(core.lines_with_a_choice if data.settings.choose_ends else [], int)
        self.core = core.with_split_lines() if len(self.lines) else core
        self._count = len(branches.ids)
        self.branch = np.append(np.arange(self._count), self.lines)
        self.ends: Codes = np.append(branches.opens_at, _BOTH_ENDS - branches.opens_at[self.lines])
        self.switchable: Flags = branches.switchable[self.branch]
        self.operated = self.widened(branches.closed)

    def widened(self, closed: Flags) -> Flags:
        """A row or several, from the states of branches that open at their usual ends."""
        if closed.shape[-1] == len(self.branch):
            return closed
        return np.concatenate([closed, np.ones((*closed.shape[:-1], len(self.lines)), bool)], -1)

    def with_open(self, opened: Indices) -> Flags:
        """A row for each row of open points, in which -1 stands for none."""
        closed = np.tile(self.operated | self.switchable, (len(opened), 1))
        rows, places = np.nonzero(opened >= 0)
        closed[rows, opened[rows, places]] = False
        return closed

    def turned(self, row: Flags) -> list[int]:
        """The lines that are open at their other end."""
        return list(self.lines[~row[self._count :]].tolist())

    def by_branch(self, row: Flags) -> Flags:
        if not len(self.lines):
            return row
        closed = row[: self._count].copy()
        closed[self.turned(row)] = False
        return closed

    def open_ends(self, row: Flags) -> Codes:
        """By branch, as in OPENS_AT."""
        ends = np.zeros(self._count, np.uint8)
        ends[self.branch[~row]] = self.ends[~row]
        return ends

    def of_branches(self, branches: Iterable[int]) -> list[int]:
        """All the open points of these."""
        return list(np.flatnonzero(np.isin(self.branch, list(branches))).tolist())

    def opened(self, row: Flags) -> list[int]:
        """The open ones, in the order of their branches."""
        found = np.flatnonzero(~row)
        return list(found[np.argsort(self.branch[found], kind="stable")].tolist())

    def identifier(self, point: int) -> str:
        """That of its branch."""
        name = self._data.branches.ids[self.branch[point]]
        return name if point < self._count else AtOtherEnd(name)

    def spelling(self, point: int) -> str:
        """The same as plain text: `line@bus` for a line that may open at either end."""
        return self._spellings.get(point) or self._data.branches.ids[point]

    def numbers(self, names: Iterable[Any]) -> Indices:
        """The open points of these names. A line's own stands for its usual end."""
        listed = list(names)
        if not len(self.lines):
            return self._lookup.numbers(listed).astype(np.int32)
        found = np.array([self._named(name) for name in listed], np.int32)
        found[found < 0] = self._lookup.numbers([listed[k] for k in np.flatnonzero(found < 0)])
        return found

    def rows(self, configurations: Iterable[Any]) -> Flags:
        """One for each of the user's configurations."""
        if not len(self.lines):
            return self._lookup.closed_rows(configurations)
        return self.widened(self._lookup.closed_rows(configurations, self._by_names))

    def closed_switches(self, names: Iterable[Any], row: Flags) -> list[str]:
        """Those of these names that stand for an end at which the row leaves a line closed."""
        listed = [
            name for name in names if isinstance(name, str) and name not in self._lookup.index
        ]
        if not listed:
            return []
        each, buses, is_open = self._data.branches, self._data.buses.ids, self.open_ends(row)

        def ends(name: str, k: int) -> int:
            at_from = (
                each.from_switch[k],
                each.from_switch_name[k],
                f"{each.ids[k]}@{buses[each.from_bus[k]]}",
            )
            at_to = (
                each.to_switch[k],
                each.to_switch_name[k],
                f"{each.ids[k]}@{buses[each.to_bus[k]]}",
            )
            return (
                _BOTH_ENDS
                if name == each.names[k]
                else (name in at_from) + 2 * (name in at_to) or _BOTH_ENDS
            )

        pairs = zip(listed, self.branch[self.numbers(listed)].tolist(), strict=True)
        return [name for name, k in pairs if each.switchable[k] and not ends(name, k) & is_open[k]]

    def _by_names(self, lists: list[Any]) -> Flags:
        closed = np.tile(self.operated | self.switchable, (len(lists), 1))
        for row, names in zip(closed, lists, strict=True):
            row[self.numbers(names)] = False
            row[self._count :] |= ~row[self.lines]  # named at both ends, it opens at its usual one
        return closed

    def _named(self, name: object) -> int:
        if isinstance(name, AtOtherEnd):
            return self._other_end.get(name, -1)
        return self._by_text.get(name, -1) if isinstance(name, str) else -1

    @cached_property
    def _other_end(self) -> dict[str, int]:
        return {self.identifier(point): point for point in range(self._count, len(self.branch))}

    @cached_property
    def _spellings(self) -> dict[int, str]:
        branches, buses = self._data.branches, self._data.buses.ids
        return {
            point: f"{branches.ids[k]}@"
            + buses[(branches.from_bus if self.ends[point] == 1 else branches.to_bus)[k]]
            for point in self.of_branches(self.lines)
            for k in [self.branch[point]]
        }

    @cached_property
    def _by_text(self) -> dict[str, int]:
        """Those spellings, and the switches' own names where they name no other branch."""
        each, found = self._data.branches, {}
        for point in range(self._count, len(self.branch)):
            k = int(self.branch[point])
            at_from = each.from_switch[k], each.from_switch_name[k]
            at_to = each.to_switch[k], each.to_switch_name[k]
            own, usual = (at_from, at_to) if self.ends[point] == 1 else (at_to, at_from)
            for name in set(own) - {*usual, each.names[k], ""}:
                if self._lookup.named(name) == [k]:
                    found[name] = point
        found |= {text: point for point, text in self._spellings.items()}
        return {text: point for text, point in found.items() if text not in self._lookup.index}
