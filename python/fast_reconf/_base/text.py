"""Users' text and numbers, made fit to show."""

from __future__ import annotations

import difflib
from collections.abc import Collection, Sequence


def printable(text: str) -> str:
    """Spell out control characters, so that a name cannot steer a terminal."""
    if text.isprintable():
        return text
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


def listing(names: Sequence[str], most: int = 10) -> str:
    """The first `most` names, and how many are left out."""
    shown = ", ".join(names[:most])
    return shown if len(names) <= most else f"{shown} and {len(names) - most} more"


def counted(number: int, noun: str, plural: str | None = None) -> str:
    """`1 bus`, `1,200 buses`."""
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def suggestion(given: object, choices: Collection[str]) -> str:
    """The nearest of `choices` as a question, or else all of them."""
    close = difflib.get_close_matches(str(given).lower(), choices, n=1)
    return f"did you mean {close[0]!r}?" if close else f"choose from {', '.join(choices)}"


def joined(*sentences: str | None) -> str:
    """Those of them that are not empty, as one paragraph."""
    return " ".join(filter(None, sentences))
