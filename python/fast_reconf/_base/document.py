"""What a study says, apart from how it is shown.

A part has words for readers, values for programs, or both. A renderer takes what it can show: a
terminal or a page the words, JSON the facts that have a key, and CSV the tables that have columns.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, TypeVar

Columns = Mapping[str, Any]  # by heading, a sequence of values; the first names the rows


@dataclass(frozen=True)
class Note:
    """A paragraph, and perhaps a list after it. One without either is left out."""

    text: str
    tone: Literal["plain", "quiet", "code"] = "plain"
    items: Sequence[str] = ()
    lead: str = ""  # its first words, which stand out
    name: str = ""  # by which a page can be linked into


@dataclass(frozen=True)
class Fact:
    title: str = ""
    text: str = ""
    key: str = ""
    value: object = None  # or a function that gives it, if it takes work
    unit: str = ""
    change: str = ""
    remark: str = ""


@dataclass(frozen=True)
class Facts:
    facts: Sequence[Fact]
    prominent: bool = False


def values(**by_key: object) -> Facts:
    """Facts for programs alone."""
    return Facts([Fact(key=key, value=value) for key, value in by_key.items()])


@dataclass(frozen=True)
class Table:
    header: Sequence[str] = ()
    rows: Sequence[Sequence[str]] = ()
    words: Collection[int] = (0,)  # the columns that hold no numbers
    more: str = ""  # on the rows that are left out
    title: str = ""  # on a page
    picks: Collection[str] = ()  # the first cells of the rows that a figure can show
    file: str = ""
    columns: Callable[[], Columns] | None = None  # in full, for that file


@dataclass(frozen=True)
class Figure:
    """A drawing that only a page can show."""

    name: str  # of its template and scripts
    fields: Mapping[str, object]  # for the template
    data: object = None  # for its scripts, if it has any


Part = Note | Facts | Table | Figure
_Kind = TypeVar("_Kind", bound=Part)


@dataclass(frozen=True)
class Section:
    parts: Sequence[Part]
    title: str = ""
    name: str = ""
    is_appendix: bool = False  # a page has it after the other sections


@dataclass(frozen=True)
class Document:
    headline: Sequence[str]
    sections: Sequence[Section]
    warnings: Sequence[Note] = ()  # to be read before all else
    notices: Sequence[str] = ()
    title: str = ""  # of a page
    verdict: str = ""  # the answer, which stands before everything

    def every(self, kind: type[_Kind]) -> Iterator[_Kind]:
        return (part for each in self.sections for part in each.parts if isinstance(part, kind))
