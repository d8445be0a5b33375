"""A front as a CSV file."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from .csv_file import write_csv

if TYPE_CHECKING:
    from .._front import Front


def write_front_csv(front: Front, path: Path) -> None:
    """A row for each point. Open branches are separated by spaces, and quoted if they hold one."""
    columns = {"point": list(range(len(front))), **front._columns()}
    columns["open_branches"] = [" ".join(map(_quoted, names)) for names in columns["open_branches"]]
    write_csv(path, list(columns), zip(*columns.values(), strict=True))


def _quoted(name: str) -> str:
    if len(name.split()) == 1 and '"' not in name:
        return name
    return '"' + name.replace('"', '""') + '"'
