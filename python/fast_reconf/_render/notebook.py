"""A document's headline, notes and tables as HTML for a notebook's cell."""

from __future__ import annotations

from collections.abc import Sequence
from html import escape

from .._base.document import Document, Note, Table
from .._base.text import joined


def html(document: Document) -> str:
    said = joined(
        document.verdict,
        *(note.text for note in document.warnings),
        *document.headline,
        *(note.text for note in document.every(Note)),
    )
    tables = "".join(_table(table) for table in document.every(Table) if table.rows)
    # The classes keep MathJax from reading dollar signs in a name as a formula.
    return f'<div class="tex2jax_ignore mathjax_ignore"><p>{escape(said)}</p>{tables}</div>'


def _table(table: Table) -> str:
    def row(cells: Sequence[str], tag: str) -> str:
        sides = ["left" if k in table.words else "right" for k in range(len(cells))]
        return "".join(
            f'<{tag} style="text-align:{side}">{escape(cell)}</{tag}>'
            for cell, side in zip(cells, sides, strict=True)
        )

    body = "".join(f"<tr>{row(cells, 'td')}</tr>" for cells in table.rows)
    return f"<table><thead><tr>{row(table.header, 'th')}</tr></thead><tbody>{body}</tbody></table>"
