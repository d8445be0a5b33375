"""A pandapower net as tables."""

from __future__ import annotations

from collections.abc import Collection
from typing import Any

from ...files.workbook import Workbook
from ...tables.table import Tables
from ..draft import Draft, Freed
from ..fitting import finish
from .branches import add_branches
from .buses import add_buses
from .loads import read_loads
from .net import Net, from_json, from_object
from .scope import check_scope, check_version
from .simbench import add_profiled_loads
from .taps import add_controllers
from .workbook import from_workbook


def read_pandapower(net: Any, *, profiles: bool = True, free: Collection[str] = ()) -> Tables:
    """Read a net object, which is left unchanged.

    `profiles` picks up SimBench profiles. `free` makes "transformers", "couplers" or single
    ones of them switchable.
    """
    plain = from_object(net, profiles=profiles)
    return _read(plain, str(net.get("name") or "pandapower net"), free)


def read_pandapower_json(
    text: str, name: str, *, profiles: bool = True, free: Collection[str] = ()
) -> Tables:
    """Read what `pandapower.to_json` wrote, without running anything that the file names."""
    return _read(from_json(text, name, profiles=profiles), name, free)


def read_pandapower_workbook(
    book: Workbook, *, profiles: bool = True, free: Collection[str] = ()
) -> Tables:
    """Read what `pandapower.to_excel` wrote."""
    tables = _read(from_workbook(book, profiles=profiles), book.path.stem, free)
    tables.notices[:0] = book.notices
    return tables


def _read(net: Net, name: str, free: Collection[str]) -> Tables:
    draft = Draft(name, problems=net.problems)
    check_version(net, draft)
    check_scope(net, draft)
    add_buses(net, draft)
    add_branches(net, draft, Freed(free))
    add_controllers(net, draft)
    loads = read_loads(net, draft)
    if net.profiles:
        add_profiled_loads(net.profiles, loads, draft)
    else:
        draft.loads = [load for _, _, load in loads]
    return finish(draft)
