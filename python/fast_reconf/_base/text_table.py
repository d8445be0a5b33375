"""Small tables for a terminal or a notebook."""

from __future__ import annotations

import html
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from .text import printable


@dataclass(frozen=True)
class TextTable:
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    left: Collection[int] = (0,)  # the columns of words; the others hold numbers

    def __str__(self) -> str:
        lines = [[printable(cell) for cell in row] for row in (self.header, *self.rows)]
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        return "\n".join(
            "  ".join(
                cell.ljust(width) if k in self.left else cell.rjust(width)
                for k, (cell, width) in enumerate(zip(line, widths, strict=True))
            ).rstrip()
            for line in lines
        )

    def html(self, caption: str) -> str:
        def row(cells: Sequence[str], tag: str) -> str:
            sides = ["left" if k in self.left else "right" for k in range(len(cells))]
            return "".join(
                f'<{tag} style="text-align:{side}">{html.escape(cell)}</{tag}>'
                for cell, side in zip(cells, sides, strict=True)
            )

        body = "".join(f"<tr>{row(cells, 'td')}</tr>" for cells in self.rows)
        # The classes keep MathJax from reading dollar signs in a name as a formula.
        return (
            f'<table class="tex2jax_ignore mathjax_ignore">'
            f"<caption>{html.escape(caption)}</caption>"
            f"<thead><tr>{row(self.header, 'th')}</tr></thead><tbody>{body}</tbody></table>"
        )
