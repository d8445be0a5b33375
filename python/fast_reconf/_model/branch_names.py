"""From the user's ways of naming configurations to rows of branch states."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterable
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.errors import InputError, Problem
from .._base.identifiers import identifier, positions_by_name
from .._base.text import listing
from .data import Flags, NetworkData

BranchNames = Iterable[str | int]


def as_list(names: BranchNames | str | int) -> list[Any]:
    """Several names, or a lone one."""
    return list(names) if isinstance(names, Iterable) and not isinstance(names, str) else [names]


class BranchLookup:
    """Translates between the names of a network's branches and their positions and states."""

    def __init__(self, data: NetworkData) -> None:
        self._branches, self._buses = data.branches, data.buses.ids

    @cached_property
    def index(self) -> dict[str, int]:
        """The position of each branch, by its name."""
        return {name: k for k, name in enumerate(self._branches.ids)}

    @cached_property
    def _named(self) -> dict[str, list[int]]:
        """The branches by the owner's names, and else by those of their switches."""
        each = self._branches
        switches = each.from_switch, each.to_switch, each.from_switch_name, each.to_switch_name
        return positions_by_name(*switches) | positions_by_name(each.names)

    def named(self, name: str) -> list[int]:
        """The branches that a name stands for, if it is no identifier."""
        line, at, _ = name.partition("@")
        if name in self._named or not at:
            return self._named.get(name, [])
        return [self.index[line]] if line in self.index and name in self._ends(line) else []

    def _ends(self, line: str) -> list[str]:
        each, k = self._branches, self.index[line]
        return [f"{line}@{self._buses[bus]}" for bus in (each.from_bus[k], each.to_bus[k])]

    def names(self, chosen: Flags) -> tuple[str, ...]:
        """The names of the marked branches, in input order."""
        return tuple(self._branches.ids[k] for k in np.flatnonzero(chosen).tolist())

    def numbers(self, names: BranchNames | str | int) -> NDArray[np.intp]:
        """The positions of these branches, or of a lone one, by identifier or else by name."""
        listed = as_list(names)
        index = self.index
        kinds = set(map(type, listed))
        if kinds & {bool, np.bool_}:
            raise InputError("name branches by their identifiers, not by True and False")
        if kinds - {str, int, np.int64, np.str_}:
            listed = [identifier(name) for name in listed]
        texts = {
            name: name if name in index else identifier(name) for name in dict.fromkeys(listed)
        }
        numbers, problems = {}, []
        for name, text in texts.items():
            found = [index[str(text)]] if text in index else self.named(str(text))
            if len(found) == 1:
                numbers[name] = found[0]
                continue
            ids = self._branches.ids
            cause = (
                f"is the name of several branches; give one of {listing([ids[k] for k in found])}"
                if found
                else f"no such branch; give a list of names such as {list(ids[:2])}"
            )
            if not found and (line := str(text).partition("@")[0]) in index:
                cause = f"its ends are {' and '.join(self._ends(line))}"
            problems.append(Problem(cause, element=f"branch {text}"))
        if problems:
            raise InputError(problems)
        return np.fromiter(map(numbers.__getitem__, listed), np.intp, len(listed))

    def closed_rows(
        self, configurations: Iterable[Any], by_names: Callable[[list[Any]], Flags] | None = None
    ) -> Flags:
        """One row for each configuration, True where a branch is closed.

        `by_names` makes the rows of lists of names instead, and may add columns.
        """
        branches = self._branches
        if not hasattr(configurations, "__iter__"):
            raise InputError(f"configurations must be a list or an array, not {configurations!r}")
        rows = configurations if isinstance(configurations, np.ndarray) else list(configurations)
        if _holds_states(rows):
            closed = np.asarray(rows if isinstance(rows, np.ndarray) else _even(rows))
            if closed.ndim != 2 or closed.shape[1] != len(branches.ids) or closed.dtype != np.bool_:
                raise InputError(
                    f"an array of states needs a row for each configuration and "
                    f"{len(branches.ids)} columns, one for each branch, "
                    f"not the shape {closed.shape}"
                )
        else:
            if isinstance(rows, np.ndarray) and rows.shape[1:] == (len(branches.ids),):
                raise InputError(f"an array of states must have the dtype bool, not {rows.dtype}")
            if any(isinstance(row, str) or not hasattr(row, "__iter__") for row in rows):
                raise InputError("each configuration must be a list of open branches")
            lists = [row if isinstance(row, list | tuple) else list(row) for row in rows]
            closed = (by_names or self._by_names)(lists)

        fixed = np.flatnonzero(~branches.switchable)
        changed = (closed[:, fixed] != branches.closed[fixed]).any(axis=0)
        if names := [branches.ids[k] for k in fixed[changed]]:
            raise InputError(f"these branches cannot be switched: {listing(names)}")
        return closed

    def _by_names(self, lists: list[Any]) -> Flags:
        opened = self.numbers(itertools.chain.from_iterable(lists))
        # A branch that is out of service need not be listed: it can never be closed.
        closed = np.tile(self._branches.closed | self._branches.switchable, (len(lists), 1))
        closed[np.repeat(np.arange(len(lists)), list(map(len, lists))), opened] = False
        return closed


def _holds_states(rows: Any) -> bool:
    if isinstance(rows, np.ndarray):
        return bool(rows.dtype == np.bool_)
    first = rows[0] if rows else []
    indexed = isinstance(first, list | tuple | np.ndarray) and len(first) > 0
    return indexed and isinstance(first[0], bool | np.bool_)


def _even(rows: list[Any]) -> list[Any]:
    if len(set(map(np.shape, rows))) > 1:
        raise InputError("the rows of states differ in length")
    return rows
