"""One element of another tool's data, read cell by cell with every fault noted."""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..._base.errors import Problem
from ..._base.identifiers import identifier as plain_name

# Within these sizes no product that a reader forms can overflow or vanish.
_LARGEST = 1e30
_SMALLEST = 1e-30
_FLOAT = (float, np.floating)
_NUMBER = (*_FLOAT, int, np.integer)


def is_empty(cell: object) -> bool:
    """None, NaN or no text."""
    if isinstance(cell, _FLOAT):
        return math.isnan(cell)
    return cell is None or (isinstance(cell, str) and not cell)


def identifier(cell: Any) -> str | None:
    """A whole number as text, or None for anything else."""
    if isinstance(cell, _FLOAT) and cell.is_integer():
        cell = int(cell)
    whole = isinstance(cell, _NUMBER) and not isinstance(cell, (bool, *_FLOAT))
    return str(cell) if whole and abs(cell) < _LARGEST else None


@dataclass
class Record:
    """A faulty cell is added to `problems` and read as a harmless value, so reading goes on."""

    name: str
    cells: Mapping[str, Any]
    problems: list[Problem]
    sound: bool = True

    def refuse(self, cause: str, column: str | None = None) -> None:
        self.sound = False
        self.problems.append(Problem(cause, column=column, element=self.name))

    @property
    def label(self) -> str:
        """The owner's name for the element, or nothing."""
        return plain_name(self.cells.get("name"))

    def has(self, column: str) -> bool:
        return not is_empty(self.cells.get(column))

    def number(self, column: str, *, absent: float | None = None) -> float:
        """A cell that must be filled, unless its whole column is missing and `absent` given."""
        if absent is not None and column not in self.cells:
            return absent
        cell: Any = self.cells.get(column)
        if is_empty(cell):
            self.refuse("needs a number", column)
        elif not isinstance(cell, _NUMBER) or not -_LARGEST <= cell <= _LARGEST:
            self._reject(column, "a finite number")
        else:
            return float(cell)
        return 1.0

    def positive(self, column: str, *, absent: float | None = None) -> float:
        value = self.number(column, absent=absent)
        if value >= _SMALLEST:
            return value
        self._reject(column, "above zero")
        return 1.0

    def number_or(self, column: str, default: float) -> float:
        return self.number(column) if self.has(column) else default

    def optional(self, column: str) -> float | None:
        return self.number(column) if self.has(column) else None

    def limit(self, column: str) -> float:
        """An upper limit, infinite where there is none."""
        cell = self.cells.get(column)
        if is_empty(cell) or (isinstance(cell, float) and cell > _LARGEST):
            return math.inf
        return self.positive(column)

    def rating(self, column: str) -> float:
        """The same, but a 0 is kept, for the validator to take as none and say so."""
        return 0.0 if self.cells.get(column) == 0 else self.limit(column)

    def bound(self, column: str, none: float) -> float:
        """A bound of either sign; `none`, which is infinite, where there is none."""
        return self.number(column) if self.has(column) and self.cells[column] != none else none

    def flag(self, column: str, default: bool | None = None) -> bool:
        if default is not None and not self.has(column):
            return default
        cell = self.cells.get(column)
        if isinstance(cell, (*_NUMBER, np.bool_)) and cell in (0, 1):
            return bool(cell)
        self._reject(column, "true or false (1 or 0)")
        return False

    def choice(self, column: str, options: Collection[str]) -> str | None:
        """One of `options`, or None for an empty cell."""
        if not self.has(column):
            return None
        word = str(self.cells[column]).strip().lower()
        if word in options:
            return word
        self._reject(column, f"one of {', '.join(options)}")
        return None

    def reference(self, column: str, known: Collection[str], noun: str = "bus") -> str | None:
        """The identifier of the element that a cell points to, or None if there is none such."""
        target = identifier(self.cells.get(column))
        if target is not None and target in known:
            return target
        self._reject(column, f"an existing {noun}")
        return None

    def _reject(self, column: str, wanted: str) -> None:
        found = f"{self.cells[column]!r:.40}" if self.has(column) else "empty"
        self.refuse(f"must be {wanted}, but is {found}", column)
