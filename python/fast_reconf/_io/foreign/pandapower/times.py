"""Times as pandas writes them to JSON: milliseconds since 1970, in UTC if they have a zone."""

from __future__ import annotations

import re
from datetime import UTC, datetime, timedelta, tzinfo
from typing import Any
from zoneinfo import ZoneInfo

from ...._base.errors import InputError, Problem

_DTYPE = re.compile(r"(datetime64|timedelta64)\[(\w+)(?:, *(.+))?\]")
_MARCH_1973_MS = 1e11


def decoded_times(cells: list[Any], dtype: str) -> list[Any]:
    """A column's numbers as datetimes or durations, if its dtype says that they are."""
    if not (match := _DTYPE.fullmatch(dtype)):
        return cells
    kind, unit, zone = match.groups()
    numbers = [cell for cell in cells if type(cell) in (int, float)]
    scale = 1
    # pandas 2 takes any unit for nanoseconds here, which gives seconds at best.
    if unit != "ns" and not zone and numbers and max(numbers) < _MARCH_1973_MS:
        if (kind, unit) != ("datetime64", "us"):
            cause = (
                f"pandas does not save times of type {dtype} reliably; convert them with "
                ".dt.as_unit('ns') and save the net again"
            )
            raise InputError(Problem(cause, column="time", element="net.profiles"))
        scale = 1000

    def decoded(number: float) -> datetime | timedelta:
        elapsed = timedelta(milliseconds=number * scale)
        if kind == "timedelta64":
            return elapsed
        moment = datetime(1970, 1, 1) + elapsed
        return moment.replace(tzinfo=UTC).astimezone(local) if zone else moment

    local = _time_zone(zone or "UTC")
    return [decoded(cell) if type(cell) in (int, float) else cell for cell in cells]


def _time_zone(name: str) -> tzinfo:
    """Only the labels of the time steps depend on it, so UTC serves for one that is not known."""
    try:
        return ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        return UTC
