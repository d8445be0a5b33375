"""The profiles that SimBench attaches to a net, applied as the simbench package applies them."""

from __future__ import annotations

import re
from dataclasses import replace
from datetime import datetime
from typing import Any

import numpy as np

from ...._base.errors import Problem
from ...tables.table import Table
from ..draft import Draft, Load
from ..notices import ForeignNotice
from ..records import Record
from .net import Frame

# The tables of net.profiles in which each kind of element finds its shapes.
_SHAPES = {
    "load": ("load",),
    "sgen": ("renewables", "powerplants"),
    "gen": ("powerplants", "renewables"),
    "storage": ("storage",),
}
_DAY_FIRST = re.compile(r"(\d\d)\.(\d\d)\.(\d{4}) (.*)")
_LOCAL_TIME = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d(:\d\d)?")  # numpy would take 7 for a year
_HOUR = np.timedelta64(1, "h")


def add_profiled_loads(
    profiles: dict[str, Frame], loads: list[tuple[str, Record, Load]], draft: Draft
) -> None:
    columns: dict[str, Any] = {}
    used: dict[str, Frame] = {}

    def shape(table: str, record: Record, suffix: str = "") -> str | None:
        column = f"{record.cells['profile']}{suffix}"
        for kind in _SHAPES[table]:
            if kind in profiles and column in profiles[kind].columns:
                used[kind] = profiles[kind]
                # The same name can be a different shape in each table.
                columns[f"{kind}:{column}"] = profiles[kind].columns[column]
                return f"{kind}:{column}"
        record.refuse(
            f"net.profiles has no {column!r}; correct it, or turn profiles off", "profile"
        )
        return None

    constant = []
    for table, record, load in loads:
        draft.loads.append(load)
        if table not in _SHAPES or not record.has("profile"):
            constant.append(record.name)
        elif table == "load":
            load.profile = shape(table, record, "_pload")
            load.q_profile = shape(table, record, "_qload")
        else:
            if load.q_kvar:
                # Only the active power of generators and storage follows a profile.
                draft.loads.append(replace(load, p_kw=0.0, customers=0.0))
                load.q_kvar = 0.0
            load.profile = shape(table, record)
    if not used:
        draft.notices.append(ForeignNotice.UNUSED_PROFILES())
        return
    draft.note(ForeignNotice.ELEMENTS_WITHOUT_PROFILE(elements=constant))
    draft.profiles = Table({**_steps(used, draft), **columns}, "net.profiles")


def _steps(used: dict[str, Frame], draft: Draft) -> dict[str, Any]:
    stamps, *others = (frame.columns.get("time") for frame in used.values())
    if stamps is None or any(other != stamps for other in others):
        cause = f"the tables {', '.join(used)} need one and the same time column"
        draft.problems.append(Problem(cause, element="net.profiles"))
        return {}
    times = [_iso(stamp) for stamp in stamps]
    hours = _regular_hours(times)
    return {"time": times} if hours is None else {"time": times, "hours": [hours] * len(times)}


def _iso(stamp: object) -> object:
    """SimBench's own spelling, and datetimes, as ISO 8601. The validator judges all others."""
    if isinstance(stamp, datetime):
        return stamp.isoformat()
    parts = _DAY_FIRST.fullmatch(stamp) if isinstance(stamp, str) else None
    return f"{parts[3]}-{parts[2]}-{parts[1]}T{parts[4]}" if parts else stamp


def _regular_hours(times: list[object]) -> float | None:
    """The length of all steps, if it is the same but for the jumps of local clock time."""
    if len(times) < 2 or not all(isinstance(t, str) and _LOCAL_TIME.fullmatch(t) for t in times):
        return None
    try:
        moments = np.array(times, dtype="datetime64[s]")
    except ValueError:
        return None
    gaps = np.diff(moments)
    step = np.sort(gaps)[len(gaps) // 2]
    odd = gaps != step
    days = moments[1:][odd].astype("datetime64[D]")
    # Clocks change by an hour, on a Sunday.
    if np.isnat(moments).any() or np.is_busday(days, weekmask="1111110").any():
        return None
    regular = step > np.timedelta64(0, "s") and (abs(gaps[odd] - step) == _HOUR).all()
    return float(step / _HOUR) if regular else None
