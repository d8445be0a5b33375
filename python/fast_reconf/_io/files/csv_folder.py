"""A network as a folder with a CSV file for each table."""

from __future__ import annotations

from pathlib import Path

from ..._base.errors import InputError, Problem
from ..._base.notice import Notice
from ..._model.data import NetworkData
from ..tables.columns import table_notation
from ..tables.export import to_columns
from ..tables.numerals import Notation
from ..tables.table import Table, Tables
from .csv_file import read_csv, write_csv
from .decode import unreadable
from .file_set import BACKUP, replacing_files
from .notices import FileNotice
from .table_names import kind_named, match_tables


def read_csv_folder(path: Path) -> Tables:
    """The tables in a folder, unchecked."""
    notices = []
    folder = path
    try:
        if (path / BACKUP).is_dir():
            folder = path / BACKUP
            notices.append(FileNotice.UNFINISHED_SAVE(folder=str(path), backup=BACKUP))
        names = sorted(entry.name for entry in folder.iterdir())
    except OSError as error:
        raise unreadable(path, error) from error

    tables: dict[str, Table] = {}
    saved_alike: dict[str, list[str]] = {}
    for kind, name in match_tables(names, ".csv", str(folder), notices).items():
        try:
            tables[kind], delimiter = read_csv(folder / name, kind, notices)
            saved_alike.setdefault(delimiter, []).append(kind)
        except InputError as error:
            tables[kind] = Table({}, name, problems=error.problems)

    # Files with the same delimiter can vouch for each other's decimal mark.
    for kinds in saved_alike.values():
        notation = Notation()
        for kind in kinds:
            notation |= tables[kind].notation | table_notation(tables[kind].columns, kind)
        for kind in kinds:
            tables[kind].notation = notation
    return Tables.of(path.resolve().name, tables, notices)


def read_csv_table(path: Path) -> Tables:
    """A network in one file of branches, unchecked."""
    beside = (kind_named(entry.name, ".csv") for entry in path.parent.glob("*"))
    if kind_named(path.name, ".csv") and "buses" in beside:
        cause = "is one of several tables; give the folder that holds it"
        raise InputError(Problem(cause, file=str(path)))
    notices: list[Notice] = []
    return Tables(path.stem, None, read_csv(path, "branches", notices)[0], notices=notices)


def write_csv_folder(data: NetworkData, path: Path) -> None:
    """Save a network. It replaces the tables in `path`, all or none, and no other file."""
    with replacing_files(path, lambda entry: bool(kind_named(entry.name, ".csv"))) as new:
        for kind, table in to_columns(data).items():
            if table:
                write_csv(new / f"{kind}.csv", list(table), zip(*table.values(), strict=True))
