"""Typed access to the columns of a table, which records every cell that cannot be read."""

from __future__ import annotations

import functools
import math
import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import TypedDict, TypeVar

import numpy as np

from ..._base.errors import Problem
from ..._base.identifiers import identifier, is_empty, is_nan
from ..._base.notice import Notice
from ..._model.data import Flags, Floats, Indices
from . import headings, limits, schema
from .cells import BadCell, Unreadable, checked_identifier, shown
from .notices import TableNotice
from .numerals import Notation, NumberReader, is_number, notation_of
from .phrases import MOST_HEADINGS
from .table import Cells, Table, table_from

_Value = TypeVar("_Value")
_NONZERO = re.compile("[1-9]")
_BIT = re.compile(r"([01])(?:[.,]0*)?(?:e\+?0+)?")  # in any number format

EMPTY = -1  # the code of an empty cell
BAD = -2  # and of one that has been reported


@dataclass
class Findings:
    """What validation has to say so far."""

    problems: list[Problem] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)


@dataclass(frozen=True)
class Given:
    """What the settings or the caller say about how to read the tables."""

    kv: float | None = None
    base_mva: float | None = None
    versioned: bool = False  # they state their format_version, as all that were saved do


_NOTHING = Given()


class Place(TypedDict):
    """The facts of a notice that say which rows it is about."""

    file: str
    rows: list[int]
    elements: list[str]


class Columns:
    """One table, with its headings matched to the columns of its kind.

    A cell that cannot be read is reported and then counts as empty, so that checking goes on.
    """

    def __init__(
        self, table: Table, kind: str, findings: Findings, given: Given = _NOTHING
    ) -> None:
        self.file = table.file or kind
        self.findings = findings
        self.element: Callable[[int], str | None] = lambda _row: None
        self.failed: set[str | None] = set()  # columns with a problem
        self.cells: dict[str, Cells] = {}
        self.others: list[str] = []  # headings that spell no column of this kind
        self.readings: dict[str, headings.Reading] = {}  # of the columns under other headings
        self.bases: dict[str, Floats] = {}  # "km" and "kv" of each row, for units that need them
        self.given = given
        self._headings: dict[str | None, str] = {}
        self._table = table
        self._kind = kind

        found = self._found = table_from(table.columns, self.file).columns
        self.size = len(next(iter(found.values()), ()))
        limits.check_shape(kind, self.size, len(found), self.file)
        self._match(found)
        if table.problems is not None:
            self.failed.add(None)
            findings.problems += table.problems
        elif not self.size and kind in schema.REQUIRED_TABLES:
            self.report_column(None, "has no rows")
        elif not self.size and table.file not in (None, kind):  # a file that an export left empty
            self.notice(TableNotice.EMPTY_TABLE(file=self.file))
        instead = {"kv": given.kv is not None, "p_kw": "s_kva" in self.cells}
        for name in schema.REQUIRED[kind] if self.size else ():
            if name not in self.cells and not instead.get(name):
                advice = "; add it, or give kv (--kv) for all buses" if name == "kv" else ""
                self.report_column(name, f"is missing{self.misspelling_of(name)}{advice}")

    def _match(self, found: Mapping[str, Cells]) -> None:
        readings = headings.read_headings(found, self._kind)
        for heading, cells in found.items():
            if (reading := readings.get(heading)) is None:
                self.others.append(heading)
                if self._kind == "profiles":  # where they are the data
                    self.cells[heading] = cells
            elif reading.column in self._headings:
                self.report_column(
                    reading.column, f"appears twice, the second time as {shown(heading)}"
                )
            else:
                self.cells[reading.column] = cells
                self._headings[reading.column] = heading if reading.rank >= 0 else reading.column
                if reading.rank >= 0:
                    self.readings[reading.column] = reading

    def with_figures(self) -> list[str]:
        """The unknown headings under which there is a number other than 0."""
        return [
            heading
            for heading in self.others
            if any(is_number(cell) and _NONZERO.search(str(cell)) for cell in self._found[heading])
        ]

    def fills_gaps(self, heading: str, *names: str) -> bool:
        """Whether an unread heading stands for one of these, and has cells where that has none."""
        reading = headings.reading_of(heading, self._kind)
        if reading is None or reading.column not in names or reading.column not in self.cells:
            return False
        pairs = zip(self.cells[reading.column], self._found[heading], strict=True)
        return any(is_empty(own) and not is_empty(other) for own, other in pairs)

    def heading(self, name: str | None) -> str | None:
        """What the user calls a column."""
        return self._headings.get(name, name)

    def ignore(self, *names: str) -> None:
        """Count these columns among the unknown ones after all."""
        for name in filter(self.readings.__contains__, names):
            self.others.append(self._headings.pop(name))
            del self.readings[name], self.cells[name]

    def slip_for(self, name: str) -> str | None:
        """A heading that may be a slip for the absent column `name`."""
        absent = self._absent()
        slips = (other for other in self.others[:100] if schema.closest(other, absent) == name)
        return next(slips, None)

    def misspelling_of(self, name: str) -> str:
        """A remark about that heading, or nothing."""
        slip = self.slip_for(name)
        return "" if slip is None else f" (is {shown(slip)} meant to be {name}?)"

    def report_column(self, column: str | None, cause: str) -> None:
        """Record a problem with a whole column, or with the table if that is None."""
        self.failed.add(column)
        self.findings.problems.append(Problem(cause, file=self.file, column=self.heading(column)))

    def report(self, row: int, column: str | None, cause: str) -> None:
        """Record a problem with one cell. `row` counts from 0."""
        self.failed.add(column)
        problems = self.findings.problems
        if len(problems) < limits.MAX_PROBLEMS:
            problems.append(
                Problem(
                    cause, self.file, self.row_number(row), self.heading(column), self.element(row)
                )
            )
        elif len(problems) == limits.MAX_PROBLEMS:
            problems.append(Problem("there are more problems, which are not listed"))

    def report_all(self, rows: Flags, column: str | None, cause: str) -> None:
        """Record the same problem for each marked row."""
        for row in marked(rows):
            self.report(row, column, cause)

    def notice(self, notice: Notice) -> None:
        """Record something that was assumed."""
        self.findings.notices.append(notice)

    def row_number(self, row: int) -> int:
        """The number by which the user knows a row."""
        return self._table.rows[row] if self._table.rows else row + 1

    def place(self, rows: list[int]) -> Place:
        """These rows as the user knows them: by number, and by element where they have one."""
        return Place(
            file=self.file,
            rows=[self.row_number(row) for row in rows],
            elements=[self.element(row) or f"row {self.row_number(row)}" for row in rows],
        )

    def notice_other_columns(self) -> None:
        """Say how other headings are read, and which are not, since one may be a slip for ours."""
        readings = [
            {
                "heading": self._headings[name],
                "column": name,
                "converted": reading.unit != headings.Unit(),
                "unit_assumed": reading.assumed,
            }
            for name, reading in self.readings.items()
            if self._headings[name] != name
        ]
        if readings:
            self.notice(TableNotice.HEADINGS_READ(file=self.file, readings=readings))
        if unknown := list(self.others):
            absent = self._absent()
            suggestions: dict[str, str | None] = dict.fromkeys(unknown)
            for heading in unknown[:MOST_HEADINGS]:  # a spelling match is slow
                suggestions[heading] = schema.closest(heading, absent)
            self.notice(
                TableNotice.UNKNOWN_COLUMNS(
                    file=self.file, headings=unknown, suggestions=suggestions
                )
            )

    def nan_rows(self, name: str) -> list[int]:
        """Where NaN is taken for an empty cell, though it may come from a failed formula."""
        cells = self.cells.get(name, [])
        if isinstance(cells, np.ndarray):
            return marked(np.isnan(cells))
        return [row for row, cell in enumerate(cells) if type(cell) is not str and is_nan(cell)]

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
        if name in self.readings:
            values = self._converted(name, values)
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

    def _absent(self) -> list[str]:
        """The columns that the table lacks, and that would be read."""
        others = self.cells.keys() | schema.unread_columns(self._found, self._kind)
        return [name for name in schema.COLUMNS[self._kind] if name not in others]

    def _converted(self, name: str, values: Floats) -> Floats:
        """In the column's own unit. Where a base is lacking, that is reported, or has been."""
        reading = self.readings[name]
        per, mva = reading.unit.per, reading.base_mva or self.given.base_mva
        base: float | Floats = 1.0
        if per == "km":
            base = self.bases["km"]
        elif per and mva:
            ohms = self.bases.get("kv", math.nan) ** 2 / mva
            base = 1e3 * mva if per == "power" else ohms if per == "impedance" else 1 / ohms
        elif per and "base_mva" not in self.failed:
            self.failed.add("base_mva")
            cause = "is in per unit, so it needs the base power: give base_mva (--base-mva)"
            self.report_column(name, cause)
        with np.errstate(all="ignore"):  # what overflows is out of range
            return values * reading.unit.factor * np.where(np.isnan(base), 1, base)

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
            self.notice(
                TableNotice.THOUSANDS_SEPARATOR(
                    file=self.file, column=name, cell=text, read_as=text.replace(",", "")
                )
            )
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
        return table_notation(self._found, self._kind)

    def _report_empty(self, name: str, rows: Iterable[int]) -> None:
        """Report those of `rows` that are empty; the others were refused for another cause."""
        for row in rows:
            cell = self.cells[name][row]
            if is_empty(cell):
                self.report(row, name, f"is {'NaN' if is_nan(cell) else 'empty'}, but is required")


def table_notation(columns: Mapping[str, Cells], kind: str) -> Notation:
    """How the numbers in a table are written."""
    notation, unread = Notation(), schema.unread_columns(columns, kind)
    for heading, cells in columns.items():
        if unread and schema.column_named(heading, kind) in unread:
            continue
        if isinstance(cells, list) and headings.is_numeric(heading, kind):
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
