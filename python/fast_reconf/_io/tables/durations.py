"""The duration of each time step, from timestamps that may pass through clock changes."""

from __future__ import annotations

from datetime import datetime
from itertools import pairwise

import numpy as np

from ..._model.data import Floats
from .cells import shown
from .columns import Columns, marked
from .notices import TableNotice

_HOUR = 3600.0
_SUNDAY = 6
_CHANGE_MONTHS = (3, 4, 9, 10, 11)  # in either hemisphere


def durations(moments: list[datetime], columns: Columns) -> Floats:
    """Hours from each moment to the next. The last step lasts as long as the one before it."""
    if len(moments) == 1:
        columns.notice(TableNotice.SINGLE_TIMESTAMP(file=columns.file))
        return np.ones(1)
    newest_first = moments[0] > moments[-1]
    if newest_first:
        moments = moments[::-1]
    rows = range(len(moments))[:: -1 if newest_first else 1]
    gaps = np.array([(after - before).total_seconds() for before, after in pairwise(moments)])
    lengths, counts = np.unique(gaps, return_counts=True)
    usual = float(lengths[np.argmax(np.where(lengths > 0, counts, 0))])

    if moments[0].tzinfo is None and 0 < usual <= _HOUR:
        # A clock changes at most once a day; a second jump that night is a fault in the data.
        changes: dict[str, int] = {}
        for step in marked(np.abs(gaps - usual) == _HOUR):
            if _is_night_of_change(moments[step + 1]):
                changes.setdefault(moments[step + 1].date().isoformat(), step)
        if changes:
            gaps[list(changes.values())] = usual
            columns.notice(TableNotice.CLOCK_CHANGE(file=columns.file, dates=list(changes)))

    for step in marked(gaps <= 0):
        row, other = rows[step + 1], columns.row_number(rows[step])
        fault = "repeats" if gaps[step] == 0 else "is out of order with"
        columns.report(
            row,
            "time",
            f"{shown(columns.cells['time'][row])} {fault} the time in row {other}; sort the rows, "
            "and if the clock changed here, add UTC offsets or a column hours",
        )
    if uneven := marked(gaps != usual):
        columns.notice(
            TableNotice.UNEVEN_TIME_STEPS(
                usual_h=usual / _HOUR,
                first_h=float(gaps[uneven[0]]) / _HOUR,
                **columns.place([rows[step] for step in uneven]),
            )
        )
    hours: Floats = np.append(gaps, gaps[-1]) / _HOUR
    return hours[::-1].copy() if newest_first else hours


def _is_night_of_change(moment: datetime) -> bool:
    return moment.month in _CHANGE_MONTHS and moment.weekday() == _SUNDAY and moment.hour <= 4
