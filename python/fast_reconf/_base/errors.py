"""What the package raises and warns about its input."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from .text import printable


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
    """The input cannot be used. `problems` holds every finding."""

    _MOST_SHOWN = 50

    def __init__(self, problems: str | Problem | Iterable[Problem]) -> None:
        if isinstance(problems, str):
            problems = Problem(problems)
        self.problems = (problems,) if isinstance(problems, Problem) else tuple(problems)
        lines = [str(problem) for problem in self.problems[: self._MOST_SHOWN]]
        if (hidden := len(self.problems) - len(lines)) > 0:
            lines.append(f"... and {hidden} more")
        if len(lines) > 1:
            lines.insert(0, f"{len(self.problems)} problems:")
        super().__init__("\n  ".join(lines))

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.problems,)


class NetworkNotice(UserWarning):
    """Something was assumed or left out while reading a network."""
