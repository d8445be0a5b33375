"""Numbers written as text, with either decimal mark and with or without thousands separators."""

from __future__ import annotations

import decimal
import math
import numbers
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any, SupportsFloat, TypeGuard

import numpy as np

from ..._base.identifiers import is_empty, trimmed
from ..._model.data import Floats
from .cells import BadCell, Unreadable, shown

# Minus signs, narrow spaces, the curly apostrophe, and the wide forms of East Asian keyboards.
_TYPOGRAPHY = str.maketrans("\u2212\u2013\xa0\u202f\u2009\u2019\uff0d\uff0e\uff0c", "--   '-.,")
_PLAIN = re.compile(r"[+-]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eE][+-]?\d+)?")
_GROUPED = re.compile(r"([+-]?[1-9]\d{0,2}([ '.,])\d{3}(?:\2\d{3})*)(?:(?!\2)([.,])(\d*))?")
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")  # 1,234 is about one, or about a thousand
_PLACEHOLDERS = ("nan", "na", "n/a", "null", "none", "-", "--", "?")
_OTHER = {".": ",", ",": "."}


@dataclass(frozen=True)
class Notation:
    """What some cells prove about the way their numbers are written."""

    decimal: frozenset[str] = frozenset()
    thousands: frozenset[str] = frozenset()

    def __or__(self, other: Notation) -> Notation:
        return Notation(self.decimal | other.decimal, self.thousands | other.thousands)


def notation_of(cells: Collection[Any], known: Notation | None = None) -> Notation:
    """The marks that the text among `cells` uses beyond doubt, added to those `known`."""
    known = known or Notation()
    decimals, thousands = set(known.decimal), set(known.thousands)
    try:
        joined = "".join(cells)
    except TypeError:
        joined = "".join(cell for cell in cells if isinstance(cell, str))
    unexplained = {mark for mark in _OTHER if mark in joined} - decimals
    for cell in cells:
        if not unexplained:
            break
        if not isinstance(cell, str) or unexplained.isdisjoint(cell):
            continue
        text = _tidy(cell).removesuffix("%").rstrip()
        if _EITHER.fullmatch(text):
            continue
        if _PLAIN.fullmatch(text):
            decimals.add("," if "," in text else ".")
        elif grouped := _GROUPED.fullmatch(text):
            if grouped[2] in _OTHER:
                thousands.add(grouped[2])
            decimals.add(grouped[3] or _OTHER[grouped[2]])
        unexplained -= decimals
    return Notation(frozenset(decimals), frozenset(thousands))


class NumberReader:
    """Reads the cells of one column. The notation settles those like 1,234, or they are refused.

    `point_by_default` says that 1.234 is about one when the notation proves nothing.
    """

    def __init__(self, notation: Notation, *, point_by_default: bool, percent: bool) -> None:
        self._notation = notation
        self._percent = percent
        self._marks = notation.decimal or frozenset("." if point_by_default else "")
        self.assumed_thousands: str | None = None  # a cell read so without proof

    def all_at_once(self, cells: Sequence[str]) -> Floats | None:
        """The column, if it holds only plain numbers and empty cells (NaN)."""
        if len(self._marks) != 1:
            return None
        (mark,) = self._marks
        joined = "".join(cells)
        if not joined.isascii() or joined.encode().translate(
            None, f"0123456789eE+- {mark}".encode()
        ):
            return None
        if mark == ",":
            cells = [cell.replace(",", ".") for cell in cells]
        try:
            return np.array([float(cell) if cell else math.nan for cell in cells])
        except ValueError:
            return None

    def read(self, cell: object) -> float:
        """One cell; NaN if it is empty."""
        if is_empty(cell):
            return math.nan
        if isinstance(cell, str):
            return self._from_text(cell)
        if isinstance(cell, Unreadable):
            raise BadCell(cell.cause)
        if _is_real(cell):
            try:
                return float(cell)
            except (OverflowError, ValueError):
                raise BadCell(f"{shown(cell)} is out of range") from None
        raise BadCell(f"{shown(cell)} is not a number")

    def _from_text(self, cell: str) -> float:
        text = _tidy(cell)
        if self._percent and text.endswith("%"):
            digits = self._digits(text[:-1].rstrip(), cell)
            # Moving the point in the text keeps 23.6% exactly equal to 0.236.
            return float(digits) / 100 if "e" in digits.lower() else float(f"{digits}e-2")
        if text.lower() in ("inf", "+inf", "-inf", "infinity"):
            return float(text)
        return float(self._digits(text, cell))

    def _digits(self, text: str, cell: str) -> str:
        if either := _EITHER.fullmatch(text):
            return self._settle(text, either[1])
        if _PLAIN.fullmatch(text):
            return text.replace(",", ".")
        if grouped := _GROUPED.fullmatch(text):
            return f"{grouped[1].replace(grouped[2], '')}.{grouped[4] or 0}"
        advice = ""
        if text.casefold() in _PLACEHOLDERS:
            advice = "; a cell without a value must be empty"
        elif text.endswith((")", "-")):
            advice = "; a negative number starts with a minus sign"
        raise BadCell(f"{shown(cell)} is not a number{advice}")

    def _settle(self, text: str, mark: str) -> str:
        small, large = text.replace(mark, "."), text.replace(mark, "")
        if self._marks == {mark}:
            return small
        if self._notation.decimal == {_OTHER[mark]}:
            if mark in self._notation.thousands:
                return large
            # Among decimal commas, a stray point is as likely typed by hand as a separator.
            if mark == ",":
                self.assumed_thousands = text
                return large
        raise BadCell(
            f"{shown(text)} is ambiguous: its {'comma' if mark == ',' else 'point'} may be a "
            f"decimal mark or a thousands separator; write {text}0 or {large}"
        )


def is_number(cell: object) -> bool:
    """Whether a cell holds a number, in whichever notation."""
    if isinstance(cell, str):
        text = _tidy(cell).removesuffix("%").rstrip()
        return bool(_PLAIN.fullmatch(text) or _GROUPED.fullmatch(text))
    return _is_real(cell) and not is_empty(cell)


def _is_real(cell: object) -> TypeGuard[SupportsFloat]:
    return isinstance(cell, numbers.Real | decimal.Decimal) and not isinstance(
        cell, bool | np.timedelta64
    )


def _tidy(cell: str) -> str:
    text = trimmed(cell)
    if not text.isascii():
        text = text.translate(_TYPOGRAPHY)
    return text.removeprefix("'")  # a spreadsheet's mark for a number kept as text
