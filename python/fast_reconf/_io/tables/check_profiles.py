"""The table of profiles."""

from __future__ import annotations

import dataclasses
import re

import numpy as np

from ..._base.identifiers import is_empty
from ..._model.data import Floats, Profiles
from . import schema
from .cells import BadCell, Unreadable, checked_identifier
from .columns import Columns, marked
from .durations import durations
from .notices import TableNotice
from .numerals import is_number
from .timestamps import read_timestamps

_DURATION = schema.RANGES["hours"]
_MOST_RISING = 7
_CLOCK_ONLY = re.compile(r"\s*\d\d?:\d\d")


def check_profiles(columns: Columns | None) -> Profiles:
    """The profiles and the duration of each step; without any, one step of one hour."""
    if columns is None or not columns.size:
        return Profiles(names=(), values=np.empty((0, 1)), hours=np.ones(1), times=None)
    hours, times = _steps(columns)
    names = _profile_names(columns)
    values = np.empty((len(names), columns.size))
    for name, shape in zip(names, values, strict=True):
        shape[:] = columns.numbers(name, required=True, within=schema.MULTIPLIER)
    if names and columns.size > 3 and all(map(_ends_in_total, (hours, *values))):
        last = columns.row_number(columns.size - 1)
        columns.notice(TableNotice.TOTAL_AS_TIME_STEP(file=columns.file, rows=[last]))
    return Profiles(names=names, values=values, hours=hours, times=times)


def _ends_in_total(column: Floats) -> bool:
    return bool(np.isclose(column[-1], column[:-1].sum(), rtol=1e-3))


def _steps(columns: Columns) -> tuple[Floats, tuple[str, ...] | None]:
    """Given both, `hours` are the durations and the timestamps only label the steps."""
    if "hours" in columns.cells:
        return _hours(columns), _labels(columns)
    _gather_time_column(columns)
    if "time" not in columns.cells:
        hint = columns.misspelling_of("hours") or columns.misspelling_of("time")
        cause = f"needs a column hours (each step's duration) or time (timestamps){hint}"
        columns.report_column(None, cause)
        return np.ones(columns.size), None
    moments, times = read_timestamps(columns)
    return (np.ones(columns.size) if moments is None else durations(moments, columns)), times


def _labels(columns: Columns) -> tuple[str, ...] | None:
    """No result depends on labels, so those that cannot be read are no reason to refuse."""
    if all(map(is_empty, columns.cells.get("time", ()))):
        return None
    problems = columns.findings.problems
    before = len(problems)
    _, times = read_timestamps(columns)
    if len(problems) > before:
        columns.notice(
            TableNotice.UNREADABLE_TIMES(file=columns.file, cause=problems[before].cause)
        )
        del problems[before:]
    return times


def _hours(columns: Columns) -> Floats:
    hours = columns.numbers(
        "hours", required=True, within=dataclasses.replace(_DURATION, low=-_DURATION.high)
    )
    step = hours[-1] - hours[max(columns.size - 2, 0)]
    counts_up = step > 0 and hours[0] in (0, step) and np.allclose(np.diff(hours), step)
    # A few rising durations may be meant, and saved tables mean what they say.
    like_a_day = columns.size > _MOST_RISING or (columns.size > 2 and hours[-1] == 24)
    if counts_up and (hours[0] == 0 or (like_a_day and not columns.given.versioned)):
        columns.report_column(
            "hours",
            f"counts up from {hours[0]:g} to {hours[-1]:g}, so it reads as a clock, but must hold "
            f"the duration of each time step; write {step:g} in every row",
        )
        return hours
    for row in marked(hours < _DURATION.low):
        columns.report(row, "hours", _DURATION.complaint(hours[row]))
    if columns.size > 3 and np.allclose(np.diff(hours), hours[0]):
        columns.notice(
            TableNotice.RISING_HOURS(
                file=columns.file, first_h=float(hours[0]), last_h=float(hours[-1])
            )
        )
    return hours


def _gather_time_column(columns: Columns) -> None:
    """Take the timestamps from a column with another usual name, or from a date and a time."""
    for heading in columns.others:
        alias, cells = schema.plain(heading), columns.cells[heading]
        if alias in schema.TIME_ALIASES and "time" not in columns.cells:
            columns.cells["time"] = cells
        elif alias == "date" and _CLOCK_ONLY.match(str(columns.cells["time"][0])):
            pairs = zip(cells, columns.cells["time"], strict=True)
            columns.cells["time"] = [
                f"{str(day).removesuffix(' 00:00:00')} {time}" for day, time in pairs
            ]
        else:
            continue
        del columns.cells[heading]
        columns.others.remove(heading)
        return


def _profile_names(columns: Columns) -> tuple[str, ...]:
    """Every other column is a profile, except remarks: columns without a single number."""
    names, remarks = [], []
    for heading in columns.others:
        try:
            checked_identifier(heading)
        except BadCell as error:
            columns.report_column(None, str(error))
        if heading and any(map(_may_be_number, columns.cells[heading])):
            names.append(heading)
        else:
            remarks.append(heading)
    if remarks:
        columns.notice(TableNotice.NOT_A_PROFILE(file=columns.file, headings=remarks))
    return tuple(names)


def _may_be_number(cell: object) -> bool:
    return isinstance(cell, Unreadable) or is_number(cell)
