"""A document as plain text, in which no name can steer a terminal."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator
from itertools import zip_longest

from .._base.document import Document, Facts, Note, Part, Section, Table
from .._base.text import joined, printable

WIDTH = 100
_TITLE_WIDTH = 17
_ROOMY, _NARROWEST = 18, 8  # to which a column of words is wrapped at first, and at most


def text(document: Document, width: int = WIDTH) -> str:
    """All of it, wrapped, but for its notices, which are left to the caller."""
    warnings = [line for each in document.warnings for line in _note(each, width, "Warning:")]
    sections = (_section(each, width) for each in document.sections)
    headline = [line for each in document.headline for line in wrapped(each, width)]
    blocks = [wrapped(document.verdict, width), warnings, headline, *sections]
    return "\n\n".join("\n".join(lines) for lines in blocks if lines)


def _section(section: Section, width: int) -> list[str]:
    parts, lines = list(section.parts), []
    if section.title and parts and isinstance(parts[0], Note) and parts[0].text:
        lines = list(_note(parts[0], width, f"{section.title}."))  # it runs into the text
        del parts[0]
    elif section.title:
        lines = [printable(f"{section.title}:")]
    return lines + [line for part in parts for line in _lines(part, width)]


def _lines(part: Part, width: int) -> Iterator[str]:
    if isinstance(part, Note):
        yield from _note(part, width)
    elif isinstance(part, Facts):
        for fact in (each for each in part.facts if each.title):
            said = joined(fact.text, fact.unit, fact.change, fact.remark)
            yield from wrapped(said, width, f"{fact.title} ".ljust(_TITLE_WIDTH))
    elif isinstance(part, Table) and part.rows:
        yield from _table(part, width)
        yield from wrapped(part.more, width)


def _note(note: Note, width: int, start: str = "") -> Iterator[str]:
    yield from wrapped(joined(start, note.lead, note.text), width)
    for item in note.items:
        yield from wrapped(item, width, "- ")


def wrapped(paragraph: str, width: int, start: str = "") -> list[str]:
    return textwrap.wrap(
        printable(paragraph),
        width,
        initial_indent=printable(start),
        subsequent_indent=" " * len(start),
        break_on_hyphens=False,
        break_long_words=False,
    )


def _table(table: Table, width: int) -> Iterator[str]:
    """If it is too wide, the widest columns of words are wrapped, and the headings of numbers."""
    header, *rows = ([printable(cell) for cell in row] for row in (table.header, *table.rows))
    widths = [max(map(len, column)) for column in zip(header, *rows, strict=True)]
    least = [
        max(
            [
                *map(len, title.split()),
                _NARROWEST if k in table.words else max(len(row[k]) for row in rows),
            ]
        )
        for k, title in enumerate(header)
    ]
    for _ in range(sum(widths) + 2 * len(widths) - 2 - width):
        if loose := [k for k, each in enumerate(widths) if each > least[k]]:
            widths[max(loose, key=lambda k: widths[k] if k in table.words else _ROOMY)] -= 1
    for row in (header, *rows):
        cells = (
            [cell] if len(cell) <= own else textwrap.wrap(cell, own, break_on_hyphens=False)
            for cell, own in zip(row, widths, strict=True)
        )
        for line in zip_longest(*cells, fillvalue=""):
            yield "  ".join(
                cell.ljust(own) if k in table.words else cell.rjust(own)
                for k, (cell, own) in enumerate(zip(line, widths, strict=True))
            ).rstrip()
