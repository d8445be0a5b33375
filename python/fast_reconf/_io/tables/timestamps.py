"""Timestamps in the spellings of spreadsheets and meter exports."""

from __future__ import annotations

import functools
import re
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta, timezone
from itertools import pairwise

from ..._base.identifiers import is_empty, trimmed
from .cells import BadCell, shown
from .columns import Columns
from .notices import TableNotice
from .numerals import is_number

_MONTHS = "january february march april may june july august september october november december"
_MONTH_NUMBERS = {"sept": 9} | {
    spelling: number
    for number, month in enumerate(_MONTHS.split(), start=1)
    for spelling in (month, month[:3])
}
_ZONE_HOURS = {"z": 0, "utc": 0, "gmt": 0, "cet": 1, "cest": 2, "eet": 2, "eest": 3}
_WEEKDAY = re.compile(r"(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")
_CLOCK = re.compile(
    r"(?:^|(?<=[ t_]))(\d{1,2}):(\d\d)(?::(\d\d(?:[.,]\d+)?))? ?(?:([ap])\.?m\.?)? ?"
    rf"({'|'.join(_ZONE_HOURS)})? ?(?:([+-])(\d\d?):?(\d\d)?)?$"
)
_DAY = re.compile(
    r"(\d{1,4}|[a-z]+)(?:st|nd|rd|th)?([-/., ]+)(\d\d?|[a-z]+)(?:st|nd|rd|th)?[-/., ]+(\d{1,4})\.?"
)
_ISO_START = re.compile(r"\d{4}-\d\d-\d\d(?:$|[T ]\d\d:)|\d{8}(?:$|T)")
_NO_DAY = datetime(1900, 1, 1)
_ADVICE = "write it like 2024-01-31 13:45"


@dataclass(frozen=True)
class _Reading:
    """What a cell means with the day first and with the month first; None where it cannot."""

    day_first: datetime | None
    month_first: datetime | None
    dated: bool = True


def read_timestamps(columns: Columns) -> tuple[list[datetime] | None, tuple[str, ...] | None]:
    """The column `time` as moments (None after a problem) and, if its days are known, as text."""
    readings = columns.each("time", _read, _Reading(None, None))
    if "time" in columns.failed:
        return None, None
    orders = [
        [moment for reading in readings if (moment := getattr(reading, order))]
        for order in ("day_first", "month_first")
    ]
    whole = [moments for moments in orders if len(moments) == len(readings)]
    if not whole:
        columns.report_column(
            "time", f"some dates have the day first and some the month; {_ADVICE}"
        )
        return None, None
    kinds = [
        (reading.dated, moment.tzinfo is None)
        for reading, moment in zip(readings, whole[0], strict=True)
    ]
    if len(set(kinds)) > 1:
        row = next(row for row, kind in enumerate(kinds) if kind != kinds[0])
        part = "a date" if kinds[row][0] != kinds[0][0] else "a UTC offset"
        columns.report(row, "time", f"some timestamps have {part} and some do not")
        return None, None
    if not readings[0].dated:
        return _past_midnight(whole[0]), None
    if whole[0] != whole[-1]:
        return _settle_order(columns, *whole)
    return whole[0], _labels(whole[0])


def _labels(moments: list[datetime]) -> tuple[str, ...]:
    return tuple(moment.isoformat() for moment in moments)


def _settle_order(
    columns: Columns, day_first: list[datetime], month_first: list[datetime]
) -> tuple[list[datetime] | None, tuple[str, ...] | None]:
    """Every date is like 01/02/2024. The order is known if only one lets the clock run on."""
    row = next(row for row, moment in enumerate(day_first) if moment != month_first[row])
    cell = str(columns.cells["time"][row])
    gaps = [[b - a for a, b in pairwise(moments)] for moments in (day_first, month_first)]
    if gaps[0] == gaps[1]:
        columns.notice(TableNotice.AMBIGUOUS_DATES(file=columns.file, cell=cell))
        return day_first, None
    for moments, steps, part in zip((day_first, month_first), gaps, ("day", "month"), strict=True):
        if max(map(abs, steps)) < timedelta(days=1):
            columns.notice(TableNotice.DATE_ORDER(file=columns.file, first=part))
            return moments, _labels(moments)
    columns.report(row, "time", f"{shown(cell)} may have the day or the month first; {_ADVICE}")
    return None, None


def _past_midnight(moments: list[datetime]) -> list[datetime]:
    """Times of day, where a large step back is the start of the next day."""
    days = timedelta()
    running = moments[:1]
    for before, after in pairwise(moments):
        if before - after >= timedelta(hours=12):
            days += timedelta(days=1)
        running.append(after + days)
    return running


def _read(cell: object) -> _Reading:
    if is_empty(cell):
        raise BadCell("is empty, but is required")
    try:
        if isinstance(cell, date | time):
            cell = cell.isoformat()  # also fixes the offset, which arithmetic within a zone ignores
        if isinstance(cell, timedelta):
            return _Reading(_NO_DAY + cell, _NO_DAY + cell, dated=False)
        if isinstance(cell, str) and len(cell) < 100 and (reading := _from_text(trimmed(cell))):
            return reading
    except (ValueError, OverflowError):
        pass
    if is_number(cell):
        raise BadCell(
            f"{shown(cell)} is a plain number; format the column as dates, or if these are "
            "durations, call it hours"
        )
    raise BadCell(f"{shown(cell)} is not a timestamp; {_ADVICE}, or give durations as hours")


def _from_text(text: str) -> _Reading | None:
    if _ISO_START.match(text):
        try:
            moment = datetime.fromisoformat(text)
            return _Reading(moment, moment)
        except ValueError:
            pass  # such as 24:00, or a zone by name
    text = " ".join(text.lower().split())
    since_midnight, zone = timedelta(), None
    if clock := _CLOCK.search(text):
        since_midnight, zone = _clock(clock)
        text = text[: clock.start()].removesuffix(" at ").rstrip(" ,t_")
    days = _days(text) if text else (_NO_DAY, _NO_DAY)
    first, second = (day and day.replace(tzinfo=zone) + since_midnight for day in days)
    return _Reading(first, second, dated=bool(text)) if first or second else None


def _clock(match: re.Match[str]) -> tuple[timedelta, timezone | None]:
    hour, minute, second = int(match[1]), int(match[2]), float((match[3] or "0").replace(",", "."))
    half, name, sign, offset_hours, offset_minutes = match.groups()[3:]
    if minute > 59 or second >= 60 or (hour, minute, second) > ((12, 60) if half else (24, 0, 0)):
        raise ValueError(match[0])
    if half:
        hour = hour % 12 + (12 if half == "p" else 0)
    zone = None
    if sign:
        offset = timedelta(hours=int(offset_hours), minutes=int(offset_minutes or 0))
        zone = timezone(-offset if sign == "-" else offset)
    elif name:
        zone = timezone(timedelta(hours=_ZONE_HOURS[name]))
    return timedelta(hours=hour, minutes=minute, seconds=second), zone


@functools.lru_cache(maxsize=16)
def _days(text: str) -> tuple[datetime | None, datetime | None]:
    """A date, read with the day first and with the month first."""
    if weekday := _WEEKDAY.match(text):
        text = text[weekday.end() :]
    if not (match := _DAY.fullmatch(text)):
        return None, None
    first, separator, second, third = match.groups()
    if first.isalpha():
        only = _day(third, first, second)
    elif len(first) == 4:
        only = _day(first, second, third)
    elif second.isalpha() or separator.startswith("."):  # points go with the day first
        only = _day(third, second, first)
    else:
        return _day(third, second, first), _day(third, first, second)
    return only, only


def _day(year: str, month: str, day: str) -> datetime | None:
    if len(year) not in (2, 4):
        return None
    century = 0 if len(year) == 4 else 2000 if int(year) < 69 else 1900
    try:
        return datetime(century + int(year), _MONTH_NUMBERS.get(month) or int(month), int(day))
    except ValueError:
        return None
