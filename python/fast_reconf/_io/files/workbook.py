"""A network as an .xlsx workbook with a sheet for each table."""

from __future__ import annotations

import contextlib
import io
import warnings
import zipfile
from collections.abc import Iterator
from itertools import chain
from pathlib import Path

from ..._base.errors import InputError, Problem
from ..._base.extras import require
from ..._base.notice import Notice
from ..._model.data import NetworkData
from ..tables import limits
from ..tables.export import to_columns
from ..tables.table import Table, Tables
from .atomic import atomic_write
from .decode import read_bytes
from .notices import FileNotice
from .sheet import Row, lists_lines, table_from_rows
from .table_names import kind_named, match_tables


class Workbook:
    """The sheets of a file. Formulas count as their saved results."""

    def __init__(self, path: Path) -> None:
        openpyxl = require("openpyxl", purpose="Reading a workbook")
        raw = read_bytes(path)
        if raw.startswith(b"\xd0\xcf\x11\xe0"):
            cause = "is in the older .xls format or has a password; save it as .xlsx without one"
            raise InputError(Problem(cause, file=path.name))
        with _parsing(path.name):
            _check_archive(raw, path.name)
            self._book = openpyxl.load_workbook(io.BytesIO(raw), read_only=True, keep_links=False)
        self.path = path
        self.titles: list[str] = [sheet.title for sheet in self._book.worksheets]
        self.notices: list[Notice] = []

    def place(self, title: str) -> str:
        """A sheet, for messages."""
        return f"{self.path.name}, sheet {title}"

    def rows(self, title: str, kind: str) -> list[Row]:
        """The rows of a sheet that are not blank, within the limits for this kind of table."""
        from .worksheet import read_rows

        with _parsing(self.place(title)):
            return read_rows(self._book[title], kind, self.place(title), self.notices)


def read_workbook(book: Workbook) -> Tables:
    """The tables in a workbook, unchecked."""
    tables = {}
    for kind, title in (
        _one_sheet(book) or match_tables(book.titles, "", book.path.name, book.notices)
    ).items():
        file = book.place(title)
        try:
            rows = book.rows(title, kind)
            tables[kind] = table_from_rows(rows, kind, file, book.notices, delimited=False)
        except InputError as error:
            tables[kind] = Table({}, file, problems=error.problems)
    return Tables.of(book.path.stem, tables, book.notices)


def _one_sheet(book: Workbook) -> dict[str, str]:
    """Without a sheet of buses, the only other one that lists lines holds the branches."""
    named = {kind: title for title in book.titles if (kind := kind_named(title, ""))}
    others = [title for title in book.titles if kind_named(title, "") in (None, "branches")]
    if "buses" in named:
        return {}
    if len(others) > 1:
        others = [title for title in others if lists_lines(book.rows(title, "branches"))]
        if len(others) == 1:
            book.notices.append(
                FileNotice.SHEET_OF_LINES(file=book.place(others[0]), sheet=others[0])
            )
    return named | {"branches": others[0]} if len(others) == 1 else {}


def write_workbook(data: NetworkData, path: Path) -> None:
    """Save a network atomically, with every digit and with no text as a formula."""
    openpyxl = require("openpyxl", purpose="Writing a workbook")
    from .worksheet import MAX_COLUMNS, MAX_ROWS, exact_cells

    tables = {kind: table for kind, table in to_columns(data).items() if table}
    too_large = Problem("the network is too large for a workbook; save it as a folder", str(path))
    for table in tables.values():
        if len(table) > MAX_COLUMNS or any(len(cells) >= MAX_ROWS for cells in table.values()):
            raise InputError(too_large)

    book = openpyxl.Workbook(write_only=True)
    for kind, table in tables.items():
        sheet = book.create_sheet(kind)
        sheet.freeze_panes = "A2"
        for place, heading in enumerate(table, start=1):
            width = 20 if heading == "time" else min(max(len(heading) + 2, 12), 40)
            sheet.column_dimensions[openpyxl.utils.get_column_letter(place)].width = width
        for row in chain([table], zip(*table.values(), strict=True)):
            sheet.append(list(exact_cells(sheet, row)))
    packed = io.BytesIO()
    book.save(packed)
    with zipfile.ZipFile(packed) as archive:
        if _unpacked_size(archive) > limits.MAX_UNPACKED_BYTES:  # it could not be read again
            raise InputError(too_large)
    with atomic_write(path) as file:
        file.write(packed.getbuffer())


def _unpacked_size(archive: zipfile.ZipFile) -> int:
    return sum(part.file_size for part in archive.infolist())


def _check_archive(raw: bytes, file: str) -> None:
    with zipfile.ZipFile(io.BytesIO(raw)) as archive:
        limits.check(_unpacked_size(archive), limits.MAX_UNPACKED_BYTES, "bytes unpacked", file)
        # Only these methods are unpacked piece by piece, and so held to their declared size.
        methods = {part.compress_type for part in archive.infolist()}
        if not methods <= {zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED}:
            raise zipfile.BadZipFile("unusual compression")
        if damaged := archive.testzip():
            raise zipfile.BadZipFile(f"{damaged} is damaged")


@contextlib.contextmanager
def _parsing(file: str) -> Iterator[None]:
    """A damaged workbook makes the zip and XML libraries raise almost anything."""
    try:
        with warnings.catch_warnings():
            # They are about styles and extensions that would be lost on saving.
            warnings.filterwarnings("ignore", module="openpyxl")
            yield
    except (InputError, MemoryError):
        raise
    except Exception as error:
        reason = str(error.__cause__ or error)[:200] or type(error).__name__
        raise InputError(Problem(f"is not a readable .xlsx workbook: {reason}", file)) from error
