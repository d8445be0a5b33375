"""The largest input that is read. Past these comes a refusal, not an exhausted machine."""

from __future__ import annotations

from ..._base.errors import InputError, Problem

MAX_BUSES = 2_000_000
MAX_BRANCHES = 3_000_000
MAX_LOADS = 4_000_000
MAX_STEPS = 1_100_000
MAX_COLUMNS = 100_000
MAX_CELLS = 100_000_000  # in one table, so also profiles x steps
MAX_CELLS_LEFT_OFF = 20_000_000  # at the ends of rows, where they take no room in the file
MAX_NAME_LENGTH = 1_000
MAX_PROBLEMS = 100_000  # listed in one error
MAX_FILE_BYTES = 2 << 30
MAX_UNPACKED_BYTES = 512 << 20  # all parts of a workbook together

MAX_ROWS = {
    "buses": MAX_BUSES,
    "branches": MAX_BRANCHES,
    "loads": MAX_LOADS,
    "profiles": MAX_STEPS,
    "settings": 10_000,
}


def check(count: int, limit: int, what: str, file: str | None) -> None:
    """Refuse `count` of `what` if that is past `limit`."""
    if count > limit:
        raise InputError(Problem(f"has more than the limit of {limit:,} {what}", file=file))


def check_shape(kind: str, rows: int, columns: int, file: str | None) -> None:
    """Refuse a table of this kind that is too long, too wide or too large."""
    check(rows, MAX_ROWS[kind], "rows", file)
    check(columns, MAX_COLUMNS, "columns", file)
    check(rows * columns, MAX_CELLS, "cells", file)
