"""From the rows of a CSV file or a worksheet to a table, leaving out what is not data."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import Any

import numpy as np

from ..._base.errors import InputError, Problem
from ..._base.identifiers import identifier, is_empty
from ..._base.notice import Notice
from ..._base.text import listing
from ..tables import headings, limits, schema
from ..tables.cells import shown
from ..tables.numerals import NumberReader, is_number, notation_of
from ..tables.table import Cells, Table
from .notices import FileNotice
from .transpose import Transposer

Row = tuple[int, Sequence[Any]]  # its number in the file, and its cells

HEADER_WITHIN = 50  # rows, not counting blank ones
_TIES_FOLLOW = re.compile(r"\s*tie[ -](?:lines|switches|branches)\W*", re.IGNORECASE)


def filled(rows: Iterable[Row]) -> Iterator[Row]:
    """The rows that are not blank."""
    return (row for row in rows if not all(map(is_empty, row[1])))


def header_score(cells: Sequence[Any], kind: str) -> int:
    """How much a row looks like the header of this kind of table; 0 for not at all."""
    texts = {cell for cell in cells[: limits.MAX_COLUMNS] if _may_be_heading(cell)}
    known = {schema.column_named(text, kind) for text in texts} - {None}
    if kind != "profiles":  # our own names count twice
        return len(known) + len({_column(text, kind) for text in texts} - {None})
    # One known heading is all that profiles need, and a title block may have it too ("Date").
    if known or any(schema.plain(text) in schema.TIME_ALIASES for text in texts):
        return sum(not is_empty(cell) for cell in cells) + len(known)
    return 0


def lists_lines(rows: Iterable[Row]) -> bool:
    """Whether a row near the top has headings for both ends of a branch."""
    return any(
        {"from_bus", "to_bus"}
        <= {_column(cell, "branches") for cell in cells if _may_be_heading(cell)}
        for _, cells in islice(rows, HEADER_WITHIN)
    )


def _column(heading: str, kind: str) -> str | None:
    return reading.column if (reading := headings.reading_of(heading, kind)) else None


def _may_be_heading(cell: object) -> bool:
    return isinstance(cell, str) and 0 < len(cell) < 60 and not cell[0].isdigit()


def table_from_rows(
    rows: Iterable[Row], kind: str, file: str, notices: list[Notice], *, delimited: bool
) -> Table:
    """The table in `rows`. If they are `delimited` text, a stray delimiter can shift cells."""
    body = filled(rows)
    top = list(islice(body, HEADER_WITHIN))
    if not top:
        return Table({}, file=file)
    scores = [header_score(cells, kind) for _, cells in top]
    start = scores.index(max(scores))
    header = top[start][1]
    _check_header(top[: start + 1], scores[start], kind, file, notices)

    data = top[start + 1 :]
    named = top[start]
    if data and _is_units(data[0][1]):
        named = named[0], _with_units(header, data[0], kind, file)
        notices.append(FileNotice.ROW_OF_UNITS(file=file, rows=[data.pop(0)[0]]))

    width = len(header)
    most = min(limits.MAX_ROWS[kind], limits.MAX_CELLS // width)
    transposer = Transposer(width, text=delimited)
    left_off = 0
    numbers: list[int] = []
    skipped: list[int] = []
    short: list[int] = []
    long: list[Row] = []
    for part in (data, body):
        for number, cells in part:
            if cells[0] == header[0] and cells == header:
                continue  # files that were joined, or printed in pages
            if _is_remark(cells):
                skipped.append(number)
                continue
            numbers.append(number)
            if len(numbers) > most:
                limits.check_shape(kind, len(numbers), width, file)
            if len(cells) == width:
                transposer.add(cells)
            elif len(cells) > width:
                long.append((number, cells))
                transposer.add(cells[:width])
            else:
                short.append(number)
                left_off += width - len(cells)
                limits.check(left_off, limits.MAX_CELLS_LEFT_OFF, "cells left off the rows", file)
                transposer.add([*cells, *[""] * (width - len(cells))])

    if skipped:
        notices.append(FileNotice.REMARK_ROWS(file=file, rows=skipped))
    if delimited:
        _check_long_rows(long, header, len(long) == len(numbers) > 1, file)
        if short:
            notices.append(FileNotice.SHORT_ROWS(file=file, rows=short))
    elif long:
        notices.append(FileNotice.LONG_ROWS(file=file, rows=[number for number, _ in long]))
    table = Table({}, file=file, rows=numbers)
    columns = {}
    for heading, cells in _by_heading(named, transposer.columns(), kind, file, notices):
        is_shape = delimited and kind == "profiles" and headings.is_numeric(heading, kind)
        columns[heading] = _converted_early(cells, table) if is_shape else cells
    table.columns = columns
    return table


def _converted_early(cells: list[str], table: Table) -> Cells:
    """Long profiles are too large to keep as text, so those that leave no doubt become arrays."""
    own = notation_of(cells)
    values = NumberReader(own, point_by_default=False, percent=False).all_at_once(cells)
    if values is None or np.isnan(values).any():
        return cells
    table.notation |= own
    return values


def _is_units(cells: Sequence[Any]) -> bool:
    texts = [identifier(cell) for cell in cells if not is_empty(cell)]
    return len(texts) > 1 and all(map(headings.is_unit, texts))


def _with_units(header: Sequence[Any], units: Row, kind: str, file: str) -> list[Any]:
    joined, problems = list(header), []
    for place, (cell, unit) in enumerate(zip(header, map(identifier, units[1]), strict=False)):
        if heading := identifier(cell):
            joined[place] = headings.with_unit(heading, unit, kind)
        if heading and joined[place] is None:
            cause = f"the unit {shown(unit)} is not that of the heading; correct one of them"
            problems.append(Problem(cause, file, units[0], heading))
    if problems:
        raise InputError(problems)
    return joined


def _is_remark(cells: Sequence[Any]) -> bool:
    first = cells[0]
    marked = isinstance(first, str) and (first.startswith("#") or _TIES_FOLLOW.fullmatch(first))
    if not marked or not all(map(is_empty, cells[1:])):
        return False
    return not first.startswith(("##", "#N/A")) and not first.endswith(("!", "?"))  # failed cells


def _check_header(top: list[Row], score: int, kind: str, file: str, notices: list[Notice]) -> None:
    *above, (number, header) = top
    limits.check(len(header), limits.MAX_COLUMNS, "columns", file)
    if not score:
        needed = ", ".join(schema.REQUIRED[kind]) or "hours or time"
        found = listing([shown(cell) for cell in header], most=6)
        cause = f"no header row with the columns {needed} was found; the first row holds {found}"
        raise InputError(Problem(cause, file, number))
    # Sorting a sheet can move the header into the data. Lost buses show anyway, as unknown.
    numeric = [
        place
        for place, cell in enumerate(header)
        if _column(identifier(cell), kind) in ("r_ohm", "x_ohm", "p_kw", "hours")
    ]
    for row, cells in above if numeric and kind != "buses" else ():
        mostly_filled = 2 * sum(not is_empty(cell) for cell in cells) > len(header)
        if mostly_filled and all(
            place < len(cells) and is_number(cells[place]) for place in numeric
        ):
            cause = f"looks like data, but is above the header in row {number}"
            raise InputError(Problem(cause, file, row))
    if above:
        notices.append(FileNotice.ROWS_ABOVE_HEADER(file=file, rows=[row for row, _ in above]))


def _check_long_rows(long: list[Row], header: Sequence[Any], every: bool, file: str) -> None:
    """Refuse rows with more cells than headings, unless the extra ones are plainly just padding."""
    named = max(place for place, cell in enumerate(header, start=1) if not is_empty(cell))
    padded_alike = every and len({len(cells) for _, cells in long}) == 1
    problems = [
        Problem(
            f"has {len(cells)} cells, but the header has {len(header)}; remove the stray "
            "delimiter, or put quotes around the name or number that holds it",
            file,
            number,
        )
        for number, cells in long
        if not padded_alike or not all(map(is_empty, cells[named:]))
    ]
    if problems:
        raise InputError(problems)


def _by_heading(
    header: Row, columns: Iterable[list[Any]], kind: str, file: str, notices: list[Notice]
) -> Iterator[tuple[str, list[Any]]]:
    found = set()
    unnamed, problems = [], []
    for place, (cell, cells) in enumerate(zip(header[1], columns, strict=True), start=1):
        heading = identifier(cell)
        if not heading:
            if not all(map(is_empty, cells)):
                unnamed.append(place)
        elif heading not in found:
            found.add(heading)
            yield heading, cells
        elif kind == "profiles" or _column(heading, kind) not in (None, "branch"):
            problems.append(Problem("appears twice", file, header[0], heading))
    if problems:
        raise InputError(problems)
    if unnamed:
        notices.append(FileNotice.COLUMNS_WITHOUT_HEADING(file=file, positions=unnamed))
