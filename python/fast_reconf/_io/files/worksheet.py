"""The cells of one worksheet, read and written exactly. Importing this needs openpyxl."""

from __future__ import annotations

import re
from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import TYPE_CHECKING, Any

from openpyxl.cell import WriteOnlyCell

from ..._base.identifiers import is_empty
from ..._base.notice import Notice
from ..tables import limits
from ..tables.cells import Unreadable
from .csv_file import looks_like_formula
from .notices import FileNotice
from .sheet import Row

if TYPE_CHECKING:
    WorkSheetParser = Any
else:
    # The public streaming interface hides merged cells and missing formula results.
    from openpyxl.worksheet._reader import WorkSheetParser

MAX_ROWS, MAX_COLUMNS = 1_048_576, 16_384  # of the file format

_NAMESPACE = "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}"
_FORMULA_TAG, _TEXT_TAG = f"{_NAMESPACE}f", f"{_NAMESPACE}t"
_NOT_CALCULATED = Unreadable(
    "holds a formula without a saved result; open the workbook in a spreadsheet and save it"
)
# XML cannot hold most control characters, so the format spells them _x001B_.
_ESCAPED = re.compile("_x([0-9A-Fa-f]{4})_")
_NEEDS_ESCAPE = re.compile("[\0-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4})")


class _Parser(WorkSheetParser):  # type: ignore[misc]
    """Gives plain values, with `Unreadable` where a cell has none."""

    formulas = zero_results = 0

    def parse_cell(self, element: Any) -> tuple[int, object]:
        # openpyxl builds a tree of objects for each text, which is most of its time.
        is_plain = element.get("t") == "inlineStr" and len(element) == 1 and len(element[0]) == 1
        if text := element[0].findtext(_TEXT_TAG) if is_plain else None:
            element.remove(element[0])
        cell = super().parse_cell(element)
        value = text or cell["value"]
        if element.find(_FORMULA_TAG) is not None:
            self.formulas += 1
            self.zero_results += value == 0
            if value is None and cell["data_type"] != "str":  # which is a result of ""
                value = _NOT_CALCULATED
        if cell["data_type"] == "e":
            value = Unreadable(f"holds the spreadsheet error {value}")
        elif isinstance(value, str) and "_x" in value:
            value = _ESCAPED.sub(lambda match: chr(int(match[1], 16)), value)
        elif isinstance(value, datetime) and value.microsecond:
            # Times are fractions of a day, and drift when filled down by adding a step.
            value = (value + timedelta(seconds=0.5)).replace(microsecond=0)
        return cell["column"], value


def read_rows(sheet: Any, kind: str, file: str, notices: list[Notice]) -> list[Row]:
    """The rows of a sheet in a read-only workbook. Merged cells all show their common value."""
    book = sheet.parent
    rows: list[Row] = []
    size = 0
    # openpyxl has no public way to what its parser needs.
    with sheet._get_source() as source:  # noqa: SLF001
        parser = _Parser(
            source,
            sheet._shared_strings,  # noqa: SLF001
            data_only=True,
            epoch=book.epoch,
            date_formats=book._date_formats,  # noqa: SLF001
            timedelta_formats=book._timedelta_formats,  # noqa: SLF001
        )
        for number, cells in parser.parse():
            # Formatting alone makes a cell appear, often all the way to the last column.
            if values := {column: value for column, value in cells if not is_empty(value)}:
                size += max(values)
                limits.check(size, limits.MAX_CELLS, "cells", file)
                limits.check(len(rows), 2 * limits.MAX_ROWS[kind], "rows", file)
                row: list[object] = [None] * max(values)
                for column, value in values.items():
                    row[column - 1] = value
                rows.append((number, row))
    if parser.merged_cells:
        _fill_merged(dict(rows), parser.merged_cells.mergeCell, size, file)
    if parser.formulas and parser.zero_results == parser.formulas:
        notices.append(FileNotice.ZERO_FORMULAS(file=file))
    return rows


def _fill_merged(rows: dict[int, Any], areas: Any, size: int, file: str) -> None:
    for area in areas:
        left, top, right, bottom = area.bounds
        first = rows.get(top, ())
        if len(first) < left or (value := first[left - 1]) is None:
            continue
        if top == bottom and sum(cell is not None for cell in first) == 1:
            continue  # a title or a remark
        size += (bottom - top + 1) * right
        limits.check(size, limits.MAX_CELLS, "cells", file)
        for number in range(top, bottom + 1):
            if row := rows.get(number):
                row += [None] * (right - len(row))
                row[left - 1 : right] = [value] * (right - left + 1)


def exact_cells(sheet: Any, values: Any) -> Iterator[object]:
    """Cells for a write-only sheet that give back `values` exactly, and never run as formulas."""
    for value in values:
        if isinstance(value, str):
            cell = WriteOnlyCell(sheet, _NEEDS_ESCAPE.sub(_escape, value))
            cell.data_type = "s"
            if looks_like_formula(value):
                cell.quotePrefix = True  # so that it stays text when edited, too
            yield cell
        elif isinstance(value, float) and float(f"{value:.16g}") != value:
            cell = WriteOnlyCell(sheet, repr(value))  # openpyxl would drop the 17th digit
            cell.data_type = "n"
            yield cell
        else:
            yield value


def _escape(match: re.Match[str]) -> str:
    return f"_x{ord(match[0]):04X}_"
