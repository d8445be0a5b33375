"""The tables that every reader produces and the one validator consumes."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._base.errors import InputError, Problem
from ..._base.identifiers import identifier
from ..._base.notice import Notice
from .numerals import Notation
from .schema import COLUMNS, column_named

Cells = list[Any] | NDArray[Any]


@dataclass
class Table:
    """Columns of unchecked cells, each a list or an array. None or "" means the default."""

    columns: Mapping[str, Any]
    file: str | None = None  # for messages
    rows: list[int] | None = None  # each row's number in that file
    notation: Notation = field(default_factory=Notation)  # of the files saved along with it
    point_by_default: bool = True  # False where 1.234 may well mean 1234
    problems: tuple[Problem, ...] | None = None  # set if it could not be read, and is empty


@dataclass
class Tables:
    """A network as read, before validation."""

    name: str
    buses: Table | None  # None where the branches stand for the whole network
    branches: Table
    loads: Table | None = None
    profiles: Table | None = None
    settings: dict[str, Any] = field(default_factory=dict)
    notices: list[Notice] = field(default_factory=list)
    settings_table: Table | None = None  # columns key and value, as in a file; `settings` wins

    @classmethod
    def of(cls, name: str, tables: Mapping[str, Table], notices: list[Notice]) -> Tables:
        """A network from its tables by kind, as a folder or a workbook holds them."""
        return cls(
            name,
            buses=tables.get("buses"),
            branches=tables["branches"],
            loads=tables.get("loads"),
            profiles=tables.get("profiles"),
            settings_table=tables.get("settings"),
            notices=notices,
        )


def table_from(obj: object, name: str) -> Table:
    """The table called `name` ("buses", ...) from a DataFrame or a mapping of columns."""
    if not isinstance(obj, Mapping) and not (hasattr(obj, "columns") and hasattr(obj, "items")):
        cause = f"must be a DataFrame or a dict of columns, not {type(obj).__name__}"
        raise InputError(Problem(cause, file=name))
    source: Any = obj
    columns: dict[str, Cells] = {}
    problems = []
    for key, column in source.items():
        heading = identifier(key)
        if heading in columns:
            problems.append(Problem("appears twice", file=name, column=heading))
        elif (cells := cells_of(column)) is None:
            cause = "must be a list or a one-dimensional array, with a cell for each row"
            problems.append(Problem(cause, file=name, column=heading))
        else:
            columns[heading] = cells
    if not isinstance(obj, Mapping):
        columns = _index_columns(source.index, name, columns) | columns
    problems += uneven_columns(columns, name)
    if problems:
        raise InputError(problems)
    return Table(columns, file=name)


def cells_of(column: Any) -> Cells | None:
    """A column as an array of numbers or else a list; None if it is not a column."""
    if isinstance(column, list):
        return column
    if isinstance(column, tuple | range):
        return list(column)
    if not hasattr(column, "__array__") or getattr(column, "ndim", 1) != 1:
        return None
    # Masks, time zones and nullable integers would be lost in a plain array.
    plain = isinstance(getattr(column, "dtype", None), np.dtype) and not hasattr(column, "filled")
    if not plain and hasattr(column, "tolist"):
        return list(column.tolist())
    array = np.asarray(column)
    if array.dtype.kind in "Mm":
        array = array.astype(f"{array.dtype.kind}8[us]")  # in nanoseconds, tolist() gives integers
    return array if array.dtype.kind in "fiu" else list(array.tolist())


def uneven_columns(columns: Mapping[str, Cells], file: str) -> list[Problem]:
    """A problem for each column that is not as long as the first."""
    lengths = {heading: len(cells) for heading, cells in columns.items()}
    first = next(iter(lengths), "")
    return [
        Problem(f"has {length} cells, but {first} has {lengths[first]}", file=file, column=heading)
        for heading, length in lengths.items()
        if length != lengths[first]
    ]


def _index_columns(index: Any, kind: str, columns: Mapping[str, Cells]) -> dict[str, Cells]:
    """The levels of a DataFrame's index that are columns of ours, by name or as timestamps."""
    if kind not in COLUMNS:
        return {}
    present = {column_named(heading, kind) for heading in columns}
    found = {}
    for level, label in enumerate(index.names):
        values = index.get_level_values(level)
        timed = kind == "profiles" and values.dtype.kind in "Mm"
        name = "time" if timed else column_named(identifier(label), kind)
        if name and name not in present and (cells := cells_of(values)) is not None:
            found[name] = cells
    return found
