"""The parts of the readers' sentences that a format string alone cannot make of a fact."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

from ..._base.notice import Wording
from ..._base.text import counted, listing
from .cells import shown

MOST_HEADINGS = 100  # that one sentence names


class ReaderWording(Wording):
    """A catalogue whose sentences may name one of `_PHRASES` as a format: `{heading:quoted}`."""

    def phrase(self, fact: Any, spec: str) -> str:
        return _PHRASES[spec](fact) if spec in _PHRASES else super().phrase(fact, spec)


def as_question(suggestion: str | None) -> str:
    """A remark to append to a message about an unknown name; empty if nothing is close."""
    return f" (did you mean {suggestion}?)" if suggestion else ""


def _each_quoted(names: list[str]) -> str:
    return listing([shown(name) for name in names])


def _each_with_question(suggestions: Mapping[str, str | None]) -> str:
    names = [shown(heading) + as_question(column) for heading, column in suggestions.items()]
    return listing(names, MOST_HEADINGS)


def _each_as_column(readings: list[dict[str, Any]]) -> str:
    said = [f"{shown(each['heading'])} as {each['column']}{_about_unit(each)}" for each in readings]
    return listing(said, MOST_HEADINGS)


def _about_unit(reading: Mapping[str, Any]) -> str:
    if not reading["converted"]:
        return " (it states no unit)" if reading["unit_assumed"] else ""
    return (
        " (converted from the unit of its partner)" if reading["unit_assumed"] else " (converted)"
    )


def _branches_without(counts: Mapping[str, int]) -> str:
    return " and ".join(
        f"{counted(count, 'branch', 'branches')} without {column}"
        for column, count in counts.items()
        if count
    )


_PHRASES: dict[str, Callable[[Any], str]] = {
    "quoted": shown,
    "as_question": as_question,
    "each_quoted": _each_quoted,
    "each_with_question": _each_with_question,
    "each_as_column": _each_as_column,
    "branches_without": _branches_without,
}
