"""Turning rows of cells into columns, in little memory."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

_BLOCK_CELLS = 20_000  # few enough to be still in the processor's cache when they are packed
_BLOCK_ROWS = 64
_SEPARATOR = "\0"  # a text file that holds one is refused


class Transposer:
    """Collects rows of one width.

    Cells that are all `text` are packed as they come, into one string for each column of a block
    of rows. That takes a tenth of the memory, and a wide table is read several times as fast.
    """

    def __init__(self, width: int, *, text: bool) -> None:
        self._width = width
        self._block = max(_BLOCK_CELLS, _BLOCK_ROWS * width) if text else float("inf")
        self._cells: list[Any] = []
        self._packed: list[list[str]] = [[] for _ in range(width)]

    def add(self, row: Sequence[Any]) -> None:
        """Append a row."""
        self._cells += row
        if len(self._cells) >= self._block:
            for place, blocks in enumerate(self._packed):
                blocks.append(_SEPARATOR.join(self._cells[place :: self._width]))
            self._cells = []

    def columns(self) -> Iterator[list[Any]]:
        """Each column in turn, unpacked only when its turn comes."""
        for place, blocks in enumerate(self._packed):
            earlier = _SEPARATOR.join(blocks).split(_SEPARATOR) if blocks else []
            blocks.clear()
            yield earlier + self._cells[place :: self._width]
