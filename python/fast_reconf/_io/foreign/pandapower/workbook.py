"""A pandapower net from the workbook that `pandapower.to_excel` writes: a sheet for each table."""

from __future__ import annotations

import json
from collections.abc import Sequence
from typing import Any

from ...._base.errors import InputError, Problem
from ...files.workbook import Workbook
from ...tables.limits import MAX_CELLS, MAX_CELLS_LEFT_OFF, check
from .net import Frame, Net, is_input

_PROFILES = "_profiles"


def is_pandapower(titles: Sequence[str]) -> bool:
    """Whether these are the sheets of such a workbook."""
    return {"bus", "parameters"} <= set(titles) and "branches" not in map(str.casefold, titles)


def from_workbook(book: Workbook, *, profiles: bool) -> Net:
    """The tables, the profiles if they are wanted, and the values that stand in no table."""
    net = Net({}, {}, {})
    for title in book.titles:
        if title.endswith(_PROFILES):
            if profiles:
                net.profiles[title.removesuffix(_PROFILES)] = _frame(book, title, "profiles")
        elif is_input(title) and title != "dtypes" and not title.endswith("_std_types"):
            net.frames[title] = _frame(book, title, "loads")
    options = _first_row(net.frames.pop("user_pf_options", Frame([], {})))
    parameters = net.frames.pop("parameters")
    if list(parameters.columns) == ["parameter"]:  # early releases wrote them as a column
        values = dict(zip(map(str, parameters.index), parameters.columns["parameter"], strict=True))
    else:
        values = _first_row(parameters)
    net.values = values | {"user_pf_options": options}
    if positions := net.frames["bus"].columns.get("geo"):
        positions[:] = map(_unquoted, positions)
    return net


def _frame(book: Workbook, title: str, kind: str) -> Frame:
    rows = [cells for _, cells in book.rows(title, kind)]
    if not rows:
        return Frame([], {})
    (_, *names), *body = rows
    place = book.place(title)
    check(len(body) * len(names), MAX_CELLS, "cells", place)
    check(
        len(body) * len(names) - sum(map(len, body)),
        MAX_CELLS_LEFT_OFF,
        "cells left off the rows",
        place,
    )
    named = [str(name) for name in names if name is not None]
    if len(set(named)) < len(named):
        raise InputError(Problem("has two columns with the same heading", place))
    columns = {
        str(name): [row[k] if k < len(row) else None for row in body]
        for k, name in enumerate(names, start=1)
        if name is not None
    }
    for cells in columns.values():  # pandas writes an infinite number as text
        cells[:] = [float(cell) if cell in ("inf", "-inf") else cell for cell in cells]
    return Frame([row[0] for row in body], columns)


def _first_row(frame: Frame) -> dict[str, Any]:
    return {name: cells[0] for name, cells in frame.columns.items() if cells}


def _unquoted(cell: object) -> object:
    """A position is JSON text, which `to_excel` encodes once more."""
    try:
        return json.loads(cell) if isinstance(cell, str) else cell
    except (ValueError, RecursionError):
        return None
