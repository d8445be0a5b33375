"""From the user's ways of naming configurations to rows of branch states."""

from __future__ import annotations

import itertools
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._data import Flags
from ._errors import InputError, Problem
from ._io.cells import identifier
from ._network import Network
from ._text import listing
from ._topology import topology_problems

BranchNames = Iterable[str | int]


def branch_numbers(network: Network, names: BranchNames | str | int) -> NDArray[np.intp]:
    """The positions of these branches. A lone name stands for a list of one."""
    listed = list(names) if isinstance(names, Iterable) and not isinstance(names, str) else [names]
    index = network._branch_index
    kinds = set(map(type, listed))
    if kinds & {bool, np.bool_}:
        raise InputError("name branches by their identifiers, not by True and False")
    if kinds - {str, int, np.int64, np.str_}:
        listed = [identifier(name) for name in listed]
    texts = {name: name if name in index else identifier(name) for name in dict.fromkeys(listed)}
    if unknown := [text for text in texts.values() if text not in index]:
        cause = f"no such branch; give a list of names such as {list(network.branch_ids[:2])}"
        raise InputError(Problem(cause, element=f"branch {name}") for name in unknown)
    numbers = {name: index[str(text)] for name, text in texts.items()}
    return np.fromiter(map(numbers.__getitem__, listed), np.intp, len(listed))


def closed_rows(network: Network, configurations: Iterable[Any]) -> Flags:
    """One row for each configuration, True where a branch is closed."""
    branches = network._data.branches
    if not hasattr(configurations, "__iter__"):
        raise InputError(f"configurations must be a list or an array, not {configurations!r}")
    rows = configurations if isinstance(configurations, np.ndarray) else list(configurations)
    if _holds_states(rows):
        closed = np.asarray(rows if isinstance(rows, np.ndarray) else _even(rows))
        if closed.ndim != 2 or closed.shape[1] != len(branches.ids) or closed.dtype != np.bool_:
            raise InputError(
                f"an array of states needs a row for each configuration and {len(branches.ids)} "
                f"columns, one for each branch, not the shape {closed.shape}"
            )
    else:
        if isinstance(rows, np.ndarray) and rows.shape[1:] == (len(branches.ids),):
            raise InputError(f"an array of states must have the dtype bool, not {rows.dtype}")
        if any(isinstance(row, str) or not hasattr(row, "__iter__") for row in rows):
            raise InputError("each configuration must be a list of open branches")
        lists = [row if isinstance(row, list | tuple) else list(row) for row in rows]
        opened = branch_numbers(network, itertools.chain.from_iterable(lists))
        # A branch that is out of service need not be listed: it can never be closed.
        closed = np.tile(branches.closed | branches.switchable, (len(lists), 1))
        closed[np.repeat(np.arange(len(lists)), list(map(len, lists))), opened] = False

    fixed = np.flatnonzero(~branches.switchable)
    changed = (closed[:, fixed] != branches.closed[fixed]).any(axis=0)
    if names := [branches.ids[k] for k in fixed[changed]]:
        raise InputError(f"these branches cannot be switched: {listing(names)}")
    return closed


def require_radial(network: Network, closed: Flags, what: str) -> None:
    """Name the loop or the island of a configuration that is not radial."""
    try:
        network._core.require_radial(closed)
    except _core.TopologyError as error:
        problems = topology_problems(network._data, error)
        raise InputError(Problem(f"{what} is not radial: {p.cause}") for p in problems) from None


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
