"""A finding that users are told of: a sentence, with the kind and the facts that it is made of."""

from __future__ import annotations

import enum
import string
from collections.abc import Mapping
from typing import Any

from .text import listing, printable


class Notice(str):
    """A sentence on what was assumed, left out or found. It serves wherever a string does."""

    kind: str
    """A name for all notices that differ only in their facts, such as "zero_limit"."""
    facts: dict[str, Any]
    """The names and numbers that it is about, with lists whole where the sentence cuts them."""

    def __new__(cls, text: str, kind: str, facts: Mapping[str, Any]) -> Notice:
        notice = super().__new__(cls, text)
        notice.kind, notice.facts = kind, dict(facts)
        return notice

    def __reduce__(self) -> tuple[Any, ...]:
        return Notice, (str(self), self.kind, self.facts)


class Wording(enum.Enum):
    """A catalogue of findings. Each member is a kind, and its value the sentence for it.

    A sentence is a format string over the facts, with two additions. A list is cut after ten
    items, or after 40 with `{names:40}`. `{count:bus|buses}` gives the first words for 1, True or
    a list of one, and else the second.
    """

    def __call__(self, **facts: Any) -> Notice:
        """The notice of this kind. Its facts are text, numbers, and lists or dicts of those."""
        return Notice(printable(_Formatter(self).vformat(self.value, (), facts)), self.kind, facts)

    @property
    def kind(self) -> str:
        return self.name.lower()

    def phrase(self, fact: Any, spec: str) -> str:
        """A fact as the sentence has it. A catalogue may add formats of its own."""
        is_list = isinstance(fact, list | tuple)
        if "|" in spec:
            one, other = spec.split("|")
            return one if (len(fact) if is_list else fact) == 1 else other
        if is_list:
            return listing(list(map(str, fact)), int(spec or 10))
        return format(fact, spec)


class _Formatter(string.Formatter):
    def __init__(self, wording: Wording) -> None:
        self._wording = wording

    def format_field(self, value: Any, format_spec: str) -> str:
        return self._wording.phrase(value, format_spec)
