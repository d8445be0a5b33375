"""What the package raises and warns about its input."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from .text import listing, printable


@dataclass(frozen=True)
class Problem:
    """One thing wrong with the input, and where it is. Places that do not apply are None."""

    cause: str
    file: str | None = None
    row: int | None = None
    column: str | None = None
    element: str | None = None

    def __str__(self) -> str:
        row = None if self.row is None else f"row {self.row}"
        column = None if self.column is None else f"column {self.column}"
        place = ", ".join(part for part in (self.file, row, column, self.element) if part)
        return printable(f"{place}: {self.cause}" if place else self.cause)


class InputError(ValueError):
    """The input cannot be used. `problems` holds every finding; the text folds repeats."""

    _MOST_SHOWN, _MOST_IN_A_COLUMN = 50, 10

    def __init__(self, problems: str | Problem | Iterable[Problem]) -> None:
        if isinstance(problems, str):
            problems = Problem(problems)
        self.problems = (problems,) if isinstance(problems, Problem) else tuple(problems)
        repeats: dict[object, list[Problem]] = {}
        for place, each in enumerate(self.problems):
            key = place if each.row is None else (each.file, each.column, each.cause)
            repeats.setdefault(key, []).append(each)
        lines: list[str] = []
        hidden = 0
        met: Counter[object] = Counter()  # so that one faulty column does not hide the other tables
        for first, *others in repeats.values():
            met[first.file, first.column] += first.column is not None
            if (
                met[first.file, first.column] > self._MOST_IN_A_COLUMN
                or len(lines) == self._MOST_SHOWN
            ):
                hidden += 1 + len(others)
                continue
            rows = listing([str(each.row) for each in others], most=5)
            lines.append(f"{first} (also in row {rows})" if others else str(first))
        if hidden:
            lines.append(f"... and {hidden} more")
        if len(lines) > 1:
            lines.insert(0, f"{len(self.problems)} problems:")
        super().__init__("\n  ".join(lines))

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.problems,)


class NetworkNotice(UserWarning):
    """Something was assumed or left out while reading a network."""
