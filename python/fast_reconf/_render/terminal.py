"""A document as plain text, in which no name can steer a terminal."""

from __future__ import annotations

import sys
import textwrap
from collections.abc import Iterator

from .._base.document import Document, Facts, Note, Part, Section, Table
from .._base.text import joined, printable

_TITLE_WIDTH = 17


def text(document: Document, width: int = sys.maxsize) -> str:
    """Its warnings, headline and sections, with prose wrapped. Notices are left to the caller."""
    warnings = [line for each in document.warnings for line in _note(each, width, "Warning:")]
    sections = (_section(each, width) for each in document.sections)
    blocks = [warnings, list(map(printable, document.headline)), *sections]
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
            yield from _wrapped(said, width, f"{fact.title} ".ljust(_TITLE_WIDTH))
    elif isinstance(part, Table) and part.rows:
        yield from _table(part)
        yield from _wrapped(part.more, width)


def _note(note: Note, width: int, start: str = "") -> Iterator[str]:
    yield from _wrapped(joined(start, note.lead, note.text), width)
    for item in note.items:
        yield from _wrapped(item, width, "- ")


def _wrapped(paragraph: str, width: int, start: str = "") -> list[str]:
    return textwrap.wrap(
        printable(paragraph),
        width,
        initial_indent=printable(start),
        subsequent_indent=" " * len(start),
        break_on_hyphens=False,
        break_long_words=False,
    )


def _table(table: Table) -> Iterator[str]:
    rows = [[printable(cell) for cell in row] for row in (table.header, *table.rows)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        yield "  ".join(
            cell.ljust(width) if k in table.words else cell.rjust(width)
            for k, (cell, width) in enumerate(zip(row, widths, strict=True))
        ).rstrip()
