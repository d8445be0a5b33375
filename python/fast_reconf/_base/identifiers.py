"""From whatever a cell or an argument holds to the text that names a bus or a branch."""

from __future__ import annotations

import unicodedata
from collections.abc import Sequence

import numpy as np

# Text pasted from a web page or a PDF brings zero-width characters, which strip() leaves.
_INVISIBLE = "\u200b\u200e\u200f\u2060\ufeff"
_SPACE_CODES = (*range(0xA1), 0x1680, *range(0x2000, 0x2060), 0x3000)
_BLANKS = _INVISIBLE + "".join(filter(str.isspace, map(chr, _SPACE_CODES)))


def trimmed(text: str) -> str:
    """`text` without blanks, visible or not, at its ends."""
    return text.strip() if text.isascii() else text.strip(_BLANKS)


def is_nan(value: object) -> bool:
    """Whether `value` is a floating-point NaN, as opposed to any other kind of empty cell."""
    return isinstance(value, float | np.floating) and bool(value != value)


def is_empty(value: object) -> bool:
    """Whether a cell holds nothing: None, blank text, or the missing value of numpy or pandas."""
    if isinstance(value, str):
        return not trimmed(value)
    return value is None or is_nan(value) or type(value).__name__ in ("NAType", "NaTType")


def identifier(value: object) -> str:
    """The text that names a bus or a branch: 7, 7.0 and " 7 " all give "7"; an empty cell, "".

    Text is only trimmed and has its accents composed, as a keyboard types them. So "007" and "7",
    or "1.1" and "1.10", stay different names.
    """
    if isinstance(value, str):
        return unicodedata.normalize("NFC", trimmed(str.__str__(value)))
    if is_empty(value):
        return ""
    if isinstance(value, float | np.floating) and float(value).is_integer():
        return str(int(value))
    if isinstance(value, bytes):
        return identifier(value.decode(errors="backslashreplace"))
    return identifier(str(value))


def positions_by_name(*columns: Sequence[str]) -> dict[str, list[int]]:
    """The rows in which each name stands, in any of these columns."""
    found: dict[str, list[int]] = {}
    for row, names in enumerate(zip(*columns, strict=True)):
        for name in filter(None, dict.fromkeys(names)):
            found.setdefault(name, []).append(row)
    return found
