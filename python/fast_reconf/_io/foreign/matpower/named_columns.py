"""Branch data in columns that a `%column_names%` line names, as PowerModels writes them."""

from __future__ import annotations

import re
from collections.abc import Iterator

from ...._base.errors import InputError, Problem
from .tokens import Token

SWITCH_COLUMNS = ("is_switch", "z_branch_start")

_HEADER = re.compile(r"\s*%+\s*column_names\s*%(.*)", re.IGNORECASE)
_WORDS = {"true": 1.0, "false": 0.0}

NamedColumns = dict[str, list[object]]


def headers(source: str) -> Iterator[tuple[int, list[str]]]:
    """The number of each line that names columns, and the names in lower case."""
    for number, line in enumerate(re.split(r"\r\n|\r|\n", source), start=1):
        if header := _HEADER.match(line):
            yield number, header[1].lower().replace(",", " ").replace(";", " ").split()


def literal_rows(tokens: list[Token]) -> list[list[object]] | None:
    """The rows of a cell array of numbers and texts; None if it holds anything else."""
    if len(tokens) < 2 or (tokens[0].text, tokens[-1].text) not in (("{", "}"), ("[", "]")):
        return None
    rows: list[list[object]] = [[]]
    sign = 1
    for token in tokens[1:-1]:
        if token.kind == "row":
            rows[-1] += token.values
        elif token.kind == "number":
            rows[-1].append(sign * float(token.text.lower().replace("d", "e")))
        elif token.kind == "text" or token.text in _WORDS:
            rows[-1].append(_WORDS.get(token.text, token.text))
        elif token.text == ";":
            rows.append([])
        elif token.text not in (",", "-"):
            return None
        sign = -1 if token.text == "-" else 1
    return [row for row in rows if row]


def by_name(
    names: list[str], rows: list[list[object]] | None, branches: int, where: Problem
) -> NamedColumns:
    """A table's columns. One with switch data cannot be passed over, so it must fit."""
    if rows is None:
        cause = "is not a table of plain values"
    elif len(rows) != branches:
        cause = f"has {len(rows)} rows, but there are {branches} branches"
    elif widths := {len(row) for row in rows} - {len(names)}:
        cause = f"has a row of {min(widths)} cells, but its %column_names% line names {len(names)}"
    else:
        return {name: [row[place] for row in rows] for place, name in enumerate(names)}
    if set(names).isdisjoint(SWITCH_COLUMNS):
        return {}
    raise InputError(Problem(f"marks switches, but {cause}", where.file, element=where.element))
