"""A table's columns as CSV. A list of names is one cell, with spaces between them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from pathlib import Path

from .._base.document import Columns, Document, Table
from .._io.files.csv_file import csv_text, write_csv


def write_tables(document: Document, folder: Path) -> None:
    """Write each table that has a file's name."""
    for table in document.every(Table):
        if table.file and table.columns:
            write_columns(table.columns(), folder / table.file)


def write_columns(columns: Columns, path: Path) -> None:
    write_csv(path, list(columns), _rows(columns))


def columns_as_text(columns: Columns) -> str:
    """What `write_columns` writes, but for a mark of its encoding."""
    return csv_text(list(columns), _rows(columns))


def _rows(columns: Columns) -> Iterator[Iterable[object]]:
    for row in zip(*columns.values(), strict=True):
        yield (" ".join(map(_quoted, cell)) if isinstance(cell, tuple) else cell for cell in row)


def _quoted(name: str) -> str:
    if len(name.split()) == 1 and '"' not in name:
        return name
    return '"' + name.replace('"', '""') + '"'
