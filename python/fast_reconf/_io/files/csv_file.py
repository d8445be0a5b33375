"""One CSV file: reading it with any usual delimiter, and writing it safely for spreadsheets."""

from __future__ import annotations

import codecs
import contextlib
import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from pathlib import Path

import numpy as np

from ..._base.errors import InputError, Problem
from ..._base.notice import Notice
from ..tables import limits
from ..tables.table import Table
from .atomic import atomic_write
from .decode import read_text
from .sheet import HEADER_WITHIN, Row, filled, header_score, table_from_rows

_DELIMITERS = ",;\t|"
_DECLARED = re.compile(r'"?sep=([^"\r\n])"?[,;\t]*(?=[\r\n])', re.IGNORECASE)  # Excel's hint
_LINE = re.compile(r"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+")
_FILLED_LINE = re.compile(r"[^\s,;|][^\r\n]*")

# A spreadsheet runs text that starts like a formula, unless an apostrophe comes first. Text that
# already has such apostrophes gets one more, so that reading can always take one away.
_FORMULA = re.compile(r"'*\s*[=+\-@]|'*[\t\r]")
_NEGATIVE = re.compile(r"-[0-9]+(?:\.[0-9]+)?")
_KEPT_AS_TEXT = re.compile(r'="([^"]*)"')  # how exports keep the zeros of 007


def read_csv(path: Path, kind: str, notices: list[Notice]) -> tuple[Table, str]:
    """The table of this kind in a file, and the delimiter that the file uses."""
    text, about_encoding = read_text(path)
    notices += about_encoding
    if declared := _DECLARED.match(text):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        delimiter = _delimiter(text, kind)
    _check_size(text, delimiter, kind, path.name)

    rows = _rows(text, delimiter, path.name)
    if "'" in text or '="' in text:
        rows = ((number, list(map(_unguarded, cells))) for number, cells in rows)
    table = table_from_rows(rows, kind, path.name, notices, delimited=True)
    # Semicolons are what spreadsheets write where the comma is the decimal mark.
    table.point_by_default = delimiter != ";"
    return table, delimiter


def _check_size(text: str, delimiter: str, kind: str, file: str) -> None:
    """Refuse by counting, which takes a fraction of the time and memory that parsing does."""
    lines = max(text.count("\n"), text.count("\r"))
    limits.check(text.count(delimiter) + lines, limits.MAX_CELLS, "cells", file)
    if lines > (most := limits.MAX_ROWS[kind]):
        rows = sum(1 for _ in islice(_FILLED_LINE.finditer(text), most + HEADER_WITHIN + 1))
        limits.check(rows - HEADER_WITHIN, most, "rows", file)


def _delimiter(text: str, kind: str) -> str:
    """The delimiter that brings out the best header."""
    head = text[: 1 << 20]
    present = [delimiter for delimiter in _DELIMITERS if delimiter in head]
    if len(present) < 2:
        return present[0] if present else ","

    def score(delimiter: str) -> int:
        best = 0
        with contextlib.suppress(InputError):
            for _, cells in islice(filled(_rows(head, delimiter, "")), HEADER_WITHIN):
                best = max(best, header_score(cells, kind))
        return best

    return max(present, key=score)


def _rows(text: str, delimiter: str, file: str) -> Iterator[Row]:
    ended = False

    def lines() -> Iterator[str]:
        nonlocal ended
        for match in _LINE.finditer(text):
            line = match[0]
            if len(line) > limits.MAX_COLUMNS:
                limits.check(line.count(delimiter), limits.MAX_COLUMNS, "columns", file)
            yield line
        ended = True

    # The strict dialect would also refuse a harmless space after a closing quote.
    reader = csv.reader(lines(), delimiter=delimiter, skipinitialspace=True)
    number = 1
    unclosed = "a quote opens here and is not closed"
    try:
        for cells in reader:
            if ended:
                raise InputError(Problem(unclosed, file, number))
            if reader.line_num > number and _swallows_rows(cells, delimiter):
                raise InputError(Problem(f"{unclosed} until row {reader.line_num}", file, number))
            yield number, cells
            number = reader.line_num + 1
    except csv.Error as error:
        cause = f"cannot be read as CSV ({error}); is a quote left open?"
        raise InputError(Problem(cause, file, number)) from None


def _swallows_rows(cells: list[str], delimiter: str) -> bool:
    """Whether a cell of several lines is rather whole rows between two stray quotes."""
    broken = (cell for cell in cells if "\n" in cell or "\r" in cell)
    return any(cell.count(delimiter) >= max(len(cells) - 1, 1) for cell in broken)


def _unguarded(cell: str) -> str:
    if cell.startswith("'") and _FORMULA.match(cell):
        return cell[1:]
    kept = _KEPT_AS_TEXT.fullmatch(cell)
    return kept[1] if kept else cell


def csv_text(header: Sequence[str], rows: Iterable[Iterable[object]]) -> str:
    """Floats keep every digit, and no text is a formula."""
    buffer = io.StringIO()
    csv.writer(buffer).writerows(map(_text, row) for row in chain([header], rows))
    return buffer.getvalue()


def write_csv(path: Path, header: Sequence[str], rows: Iterable[Iterable[object]]) -> None:
    """Write that text to a file, atomically."""
    text = csv_text(header, rows)
    with atomic_write(path) as file:
        if not text.isascii():
            file.write(codecs.BOM_UTF8)  # without it, Excel assumes the local code page
        file.write(text.encode())


def _text(cell: object) -> str:
    if type(cell) is str:
        return _guarded(cell)
    if isinstance(cell, float | np.floating):
        return repr(float(cell)).removesuffix(".0") if cell == cell else ""
    if isinstance(cell, bool | np.bool_):
        return str(int(cell))
    return "" if cell is None else _guarded(str(cell))


def _guarded(text: str) -> str:
    return f"'{text}" if looks_like_formula(text) else text


def looks_like_formula(text: str) -> bool:
    """Whether a spreadsheet must be told that `text` is only text."""
    return bool(_FORMULA.match(text)) and not _NEGATIVE.fullmatch(text)
