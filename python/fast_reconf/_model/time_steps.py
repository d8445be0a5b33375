"""The same network over other time steps."""

from __future__ import annotations

import dataclasses
import numbers
from datetime import date, datetime

import numpy as np
from numpy.typing import ArrayLike

from .._base.errors import InputError
from .data import NetworkData, Profiles
from .notices import Finding

Moment = int | str | date | None
Period = tuple[Moment, Moment]


def at_steps(data: NetworkData, steps: ArrayLike, hours: ArrayLike) -> NetworkData:
    """Only these time steps, with these durations."""
    old, chosen = data.profiles, np.asarray(steps)
    times = old.times and tuple(old.times[step] for step in chosen.tolist())
    values = np.ascontiguousarray(old.values[:, chosen])
    return dataclasses.replace(data, profiles=Profiles(old.names, values, np.asarray(hours), times))


def without_profiles(data: NetworkData) -> NetworkData:
    """One step of one hour at the rated loads."""
    constant = np.full_like(data.loads.profile, -1)
    return dataclasses.replace(
        data,
        loads=dataclasses.replace(data.loads, profile=constant, q_profile=constant),
        profiles=Profiles((), np.empty((0, 1)), np.ones(1), None),
    )


def select_period(data: NetworkData, period: Period) -> NetworkData:
    """The steps from `period[0]` up to, but without, `period[1]`."""
    if not isinstance(period, tuple | list) or len(period) != 2:
        raise InputError(f"period must be (start, stop), not {period!r}")
    count, times = len(data.profiles.hours), data.profiles.times
    start, stop = (
        default if moment is None else _step_at(moment, data.profiles)
        for moment, default in zip(period, (0, count), strict=True)
    )
    span = f"0 to {count - 1:,}" + (f" ({times[0]} to {times[-1]})" if times else "")
    if not 0 <= start < stop <= count:
        raise InputError(
            f"the period {period[0]} to {period[1]} is empty or outside time steps {span}"
        )
    selected = at_steps(data, np.arange(start, stop), data.profiles.hours[start:stop])
    notice = Finding.PERIOD(first=start, last=stop - 1, span=span)
    return dataclasses.replace(selected, notices=(*data.notices, notice))


def _step_at(moment: Moment, profiles: Profiles) -> int:
    """The first step at or after a moment. One without a time zone is read on the local clock."""
    if isinstance(moment, numbers.Integral):
        return int(moment)
    if profiles.times is None:
        raise InputError(f"the profiles have no times, so give numbers, not {moment!r}")
    try:
        wanted = datetime.fromisoformat(str(moment))
    except ValueError:
        raise InputError(
            f"{moment!r} is neither a number nor a time like 2016-03-01T06:00"
        ) from None
    for step, text in enumerate(profiles.times):
        time = datetime.fromisoformat(text)
        if time.tzinfo is None or wanted.tzinfo is None:
            time = time.replace(tzinfo=wanted.tzinfo)
        if time >= wanted:
            return step
    return len(profiles.times)
