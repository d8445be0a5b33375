"""Typed access to the columns of a table, which records every cell that cannot be read."""

from __future__ import annotations

import functools
import math
import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import TypeVar

import numpy as np

from ..._base.errors import Problem
from ..._base.identifiers import identifier, is_empty, is_nan
from ..._base.text import listing
from ..._data import Flags, Floats, Indices
from . import limits, schema
from .cells import BadCell, Unreadable, checked_identifier, shown
from .numerals import Notation, NumberReader, notation_of
from .table import Cells, Table, table_from

_Value = TypeVar("_Value")
_BIT = re.compile(r"([01])(?:[.,]0*)?(?:e\+?0+)?")  # in any number format

EMPTY = -1  # the code of an empty cell
BAD = -2  # and of one that has been reported


@dataclass
class Findings:
    """What validation has to say so far."""

    problems: list[Problem] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)


class Columns:
    """One table, with its headings matched to the columns of its kind.

    A cell that cannot be read is reported and then counts as empty, so that checking goes on.
    """

    def __init__(self, table: Table, kind: str, findings: Findings) -> None:
        self.file = table.file or kind
        self.findings = findings
        self.element: Callable[[int], str | None] = lambda _row: None
        self.failed: set[str | None] = set()  # columns with a problem
        self.cells: dict[str, Cells] = {}
        self.others: list[str] = []  # headings that spell no column of this kind
        self._table = table
        self._kind = kind

        given = table_from(table.columns, self.file).columns
        self.size = len(next(iter(given.values()), ()))
        limits.check_shape(kind, self.size, len(given), self.file)
        for heading, cells in given.items():
            name = schema.column_named(heading, kind)
            if name in self.cells:
                self.report_column(name, f"appears twice, the second time as {shown(heading)}")
                continue
            self.cells[name or heading] = cells
            if name is None:
                self.others.append(heading)
        if not self.size and kind in schema.REQUIRED_TABLES:
            self.report_column(None, "has no rows")
        elif not self.size and table.file not in (None, kind):  # a file that an export left empty
            self.notice("has no rows, so it is ignored.")
        for name in schema.REQUIRED[kind] if self.size else ():
            if name not in self.cells:
                self.report_column(name, f"is missing{self.misspelling_of(name)}")

    def misspelling_of(self, name: str) -> str:
        """A remark about a heading that may be a slip for the absent column `name`."""
        absent = [known for known in schema.COLUMNS[self._kind] if known not in self.cells]
        slips = (other for other in self.others[:100] if schema.closest(other, absent) == name)
        return next((f" (is {shown(slip)} meant to be {name}?)" for slip in slips), "")

    def report_column(self, column: str | None, cause: str) -> None:
        """Record a problem with a whole column, or with the table if that is None."""
        self.failed.add(column)
        self.findings.problems.append(Problem(cause, file=self.file, column=column))

    def report(self, row: int, column: str | None, cause: str) -> None:
        """Record a problem with one cell. `row` counts from 0."""
        self.failed.add(column)
        problems = self.findings.problems
        if len(problems) < limits.MAX_PROBLEMS:
            problems.append(
                Problem(cause, self.file, self.row_number(row), column, self.element(row))
            )
        elif len(problems) == limits.MAX_PROBLEMS:
            problems.append(Problem("there are more problems, which are not listed"))

    def report_all(self, rows: Flags, column: str | None, cause: str) -> None:
        """Record the same problem for each marked row."""
        for row in marked(rows):
            self.report(row, column, cause)

    def notice(self, sentence: str) -> None:
        """Record something that was assumed about this table."""
        self.findings.notices.append(f"{self.file}: {sentence}")

    def row_number(self, row: int) -> int:
        """The number by which the user knows a row."""
        return self._table.rows[row] if self._table.rows else row + 1

    def describe(self, rows: list[int]) -> str:
        """The first few of `rows`, by element."""
        names = [self.element(row) or f"row {self.row_number(row)}" for row in rows[:5]]
        return listing(names + [""] * (len(rows) - len(names)), most=5)

    def notice_other_columns(self) -> None:
        """Say which columns are not read, since one may be a slip for a column of ours."""
        absent = [name for name in schema.COLUMNS[self._kind] if name not in self.cells]
        names = [shown(name) + schema.did_you_mean(name, absent) for name in self.others[:100]]
        if names:
            rest = [""] * (len(self.others) - len(names))
            subject = "this column is" if len(names) == 1 else "these columns are"
            self.notice(f"{subject} unknown and ignored: {listing(names + rest, most=100)}.")

    def notice_nan(self, name: str, default: str, among: Flags | None = None) -> None:
        """Say where NaN was taken for an empty cell, since it may come from a failed formula."""
        cells = self.cells.get(name, [])
        if isinstance(cells, np.ndarray):
            rows = marked(np.isnan(cells))
        else:
            rows = [row for row, cell in enumerate(cells) if type(cell) is not str and is_nan(cell)]
        if rows := [row for row in rows if among is None or among[row]]:
            self.notice(f"{name} is NaN, taken as {default}, at {self.describe(rows)}.")

    def each(self, name: str, read: Callable[[object], _Value], bad: _Value) -> list[_Value]:
        """`read` applied to each cell of a column, with `bad` where it refuses."""
        values = []
        for row, cell in enumerate(self.cells[name]):
            try:
                if isinstance(cell, Unreadable):
                    raise BadCell(cell.cause)
                values.append(read(cell))
            except BadCell as error:
                self.report(row, name, str(error))
                values.append(bad)
        return values

    def numbers(
        self,
        name: str,
        default: float | Floats = math.nan,
        *,
        required: bool = False,
        within: schema.Range | None = None,
    ) -> Floats:
        """A numeric column as a new array, with `default` in its empty cells."""
        if name not in self.cells:
            return np.full(self.size, default, dtype=np.float64)
        within = within or schema.RANGES[name]
        values = self._floats(name, within)
        usable = (values >= within.low) & (values <= within.high)
        if usable.all():
            return values
        for row in marked(~usable & ~np.isnan(values)):
            self.report(row, name, within.complaint(float(values[row])))
        if required:
            self._report_empty(name, marked(np.isnan(values)))
        return np.where(usable, values, default)

    def names(self, name: str, *, required: bool = False) -> list[str]:
        """A column of identifiers, with "" in its empty cells."""
        cells = self.cells.get(name)
        if cells is None:
            return [""] * self.size
        if isinstance(cells, np.ndarray) and cells.dtype.kind in "iu":
            return list(map(str, cells.tolist()))
        if _is_tidy_text(cells):
            names = list(map(str.strip, cells))
        else:
            names = self.each(name, checked_identifier, "")
        if required and not all(names):
            self._report_empty(name, [row for row, text in enumerate(names) if not text])
        return names

    def labels(self, name: str) -> tuple[str, ...]:
        """A column of free text, in which no cell is a mistake."""
        return tuple(map(identifier, self.cells.get(name, [""] * self.size)))

    def codes(self, name: str, words: Mapping[str, int], expected: str) -> Indices:
        """A column of words, in any case, as their codes; or as EMPTY or BAD."""
        if name not in self.cells:
            return np.full(self.size, EMPTY, dtype=np.int32)

        def read(cell: object) -> int:
            if type(cell) is str and cell in words:
                return words[cell]
            if is_empty(cell):
                return EMPTY
            if isinstance(cell, str | bytes | float | np.generic) or _is_bit(cell):
                word = identifier(cell).casefold()
                if bit := _BIT.fullmatch(word):
                    word = bit[1]
                if word in words:
                    return words[word]
            raise BadCell(f"{shown(cell)} is not {expected}")

        cells = self.cells[name]
        if isinstance(cells, np.ndarray) and "1" in words and ((cells == 0) | (cells == 1)).all():
            return cells.astype(np.int32)
        return np.array(self.each(name, read, BAD), dtype=np.int32)

    def _floats(self, name: str, within: schema.Range) -> Floats:
        cells = self.cells[name]
        if isinstance(cells, np.ndarray):
            return cells.astype(np.float64)
        types = set(map(type, cells))
        if types <= {float, int, np.float64, type(None)}:
            try:
                return np.array(cells, dtype=np.float64)
            except OverflowError:
                pass  # the slow way names the cell
        reader = NumberReader(
            self._notation(cells),
            point_by_default=self._table.point_by_default,
            percent=within.percent,
        )
        if types == {str} and (values := reader.all_at_once(cells)) is not None:
            return values
        values = np.array(self.each(name, reader.read, math.nan), dtype=np.float64)
        if text := reader.assumed_thousands:
            self.notice(f"in column {name}, {text} was read as {text.replace(',', '')}.")
        return values

    def _notation(self, cells: Cells) -> Notation:
        """The nearest evidence decides: the table, then the column, then the other files."""
        table = self._table_notation
        if len(table.decimal) > 1:
            own = notation_of(cells)
            return own if own.decimal else table
        return table if table.decimal else self._table.notation

    @functools.cached_property
    def _table_notation(self) -> Notation:
        return table_notation(self.cells, self._kind)

    def _report_empty(self, name: str, rows: Iterable[int]) -> None:
        """Report those of `rows` that are empty; the others were refused for another cause."""
        for row in rows:
            cell = self.cells[name][row]
            if is_empty(cell):
                self.report(row, name, f"is {'NaN' if is_nan(cell) else 'empty'}, but is required")


def table_notation(columns: Mapping[str, Cells], kind: str) -> Notation:
    """How the numbers in a table are written."""
    notation = Notation()
    for heading, cells in columns.items():
        if isinstance(cells, list) and schema.is_numeric(heading, kind):
            notation |= notation_of(cells, known=notation)
    return notation


def marked(flags: Flags) -> list[int]:
    """The positions where `flags` is true."""
    rows: list[int] = np.flatnonzero(flags).tolist()
    return rows


def _is_bit(cell: object) -> bool:
    return isinstance(cell, int) and cell in (0, 1)


def _is_tidy_text(cells: Cells) -> bool:
    if set(map(type, cells)) != {str} or max(map(len, cells)) > limits.MAX_NAME_LENGTH:
        return False
    joined = " ".join(cells)
    return joined.isprintable() and unicodedata.is_normalized("NFC", joined)
