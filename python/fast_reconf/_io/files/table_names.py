"""Which file of a folder, or which sheet of a workbook, holds which table."""

from __future__ import annotations

from collections.abc import Sequence

from ..._base.errors import InputError, Problem
from ..._base.notice import Notice
from ..tables import schema
from ..tables.cells import shown
from .notices import FileNotice

_MOST_COMPARED = 200  # a spelling match is slow, and a folder may hold thousands of files


def kind_named(name: str, suffix: str) -> str | None:
    """The kind of table that a file or sheet called `name` holds, in any letter case."""
    name = name.casefold()
    kind = name.removesuffix(suffix).strip()
    return kind if name.endswith(suffix) and kind in schema.COLUMNS else None


def match_tables(
    names: Sequence[str], suffix: str, place: str, notices: list[Notice]
) -> dict[str, str]:
    """The name that holds each kind of table. Files have a `suffix`; sheets have none."""
    found: dict[str, str] = {}
    problems = []
    for name in names:
        if (kind := kind_named(name, suffix)) and found.setdefault(kind, name) != name:
            cause = f"both {shown(found[kind])} and {shown(name)} hold the {kind}; keep one"
            problems.append(Problem(cause, file=place))
    absent = [kind for kind in schema.COLUMNS if kind not in found]
    others = [name for name in names if name not in found.values() and not name.startswith(".")]
    slips = {_kind_meant(name, absent): name for name in others[:_MOST_COMPARED] if absent}
    for kind in absent:
        if kind in schema.REQUIRED_TABLES:
            wanted = kind + suffix if suffix else f"sheet {kind}"
            hint = f" (is {shown(slips[kind])} meant to be that?)" if kind in slips else ""
            if kind == "buses" and kind not in slips:
                hint = "; a network in one table must be a file or a workbook of its own"
            problems.append(Problem(f"has no {wanted}{hint}", file=place))
        elif kind in slips and suffix:
            notices.append(FileNotice.MISNAMED_FILE(file=slips[kind], suggestion=kind + suffix))
        elif kind in slips:
            notices.append(FileNotice.MISNAMED_SHEET(sheet=slips[kind], suggestion=kind))
    if problems:
        raise InputError(problems)
    return {kind: found[kind] for kind in schema.COLUMNS if kind in found}


def _kind_meant(name: str, kinds: list[str]) -> str | None:
    within = (kind for kind in kinds if kind in name.casefold())
    return next(within, None) or schema.closest(name.partition(".")[0], kinds)
