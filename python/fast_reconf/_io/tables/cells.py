"""Single cells: those that cannot be read, and how a cell is quoted in a message."""

from __future__ import annotations

import datetime
import re
from dataclasses import dataclass

import numpy as np

from ..._base.identifiers import identifier, is_empty
from .limits import MAX_NAME_LENGTH

_UNWRITABLE = re.compile("[\0\ud800-\udfff]")


class BadCell(ValueError):
    """A cell cannot be read. The message is the cause; the catcher knows the place."""


@dataclass(frozen=True)
class Unreadable:
    """Stands for a cell that has no value, and is an error only in a column that is used."""

    cause: str


def shown(value: object) -> str:
    """A cell as a message quotes it."""
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, int) and value.bit_length() > 128:
        return "a very long number"  # past 4,300 digits repr() refuses
    if not isinstance(value, str | int | float | datetime.date | datetime.time | None):
        return f"a value of type {type(value).__name__}"
    text = repr(value) if isinstance(value, str) else str(value)
    return text if len(text) <= 60 else text[:57] + "..."


def checked_identifier(value: object) -> str:
    """`identifier`, for a cell that may hold something that cannot be a name."""
    if isinstance(value, Unreadable):
        raise BadCell(value.cause)
    if is_empty(value):
        return ""
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        raise BadCell(
            f"{shown(value)} is a date or time, not a name; spreadsheets turn names such as "
            "1-2 into dates unless the column is formatted as text"
        )
    if isinstance(value, float | np.floating):
        if not abs(float(value)) < 2.0 ** (np.finfo(type(value)).nmant + 1):
            raise BadCell(f"the number {shown(value)} has lost digits; give names as text")
    elif isinstance(value, bool) or not isinstance(value, str | bytes | int | np.integer):
        raise BadCell(f"{shown(value)} is not a name; give text or a whole number")
    too_long = isinstance(value, int) and value.bit_length() > 3 * MAX_NAME_LENGTH
    if too_long or len(name := identifier(value)) > MAX_NAME_LENGTH:
        raise BadCell(f"the name is longer than the limit of {MAX_NAME_LENGTH:,} characters")
    if _UNWRITABLE.search(name):
        raise BadCell(f"{shown(name)} holds a character that a text file cannot store")
    return name
