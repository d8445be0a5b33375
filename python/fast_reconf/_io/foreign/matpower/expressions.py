"""The arithmetic that case files use, evaluated with MATLAB's rules on real matrices."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ...._model.data import Floats
from .tokens import NotUnderstood, Token

# Over a whole file, so that neither one statement nor many can exhaust time or memory.
MAX_COMPUTED_CELLS = 50_000_000

_CONSTANTS = {"pi": math.pi, "Inf": math.inf, "inf": math.inf, "NaN": math.nan, "nan": math.nan}
_CONSTANTS |= {"true": 1.0, "false": 0.0}
_FUNCTIONS: dict[str, Callable[[Floats], Floats]] = {
    **{name: getattr(np, name) for name in ("sqrt", "abs", "exp", "log", "log10")},
    **{name: getattr(np, name) for name in ("sin", "cos", "tan")},
    **{f"a{name}": getattr(np, f"arc{name}") for name in ("sin", "cos", "tan")},
}
_OPERATORS = {"+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide, "^": np.power}


@dataclass
class Workspace:
    """Variables by their full names, such as `mpc.bus`. Every value has two dimensions."""

    values: dict[str, Floats] = field(default_factory=dict)
    unknown: dict[str, int] = field(default_factory=dict)  # the line that set each one
    computed_cells: int = 0


def scalar(value: float) -> Floats:
    return np.array([[value]], dtype=float)


class Parser:
    """Evaluates the tokens of one statement as it reads them."""

    def __init__(self, tokens: list[Token], workspace: Workspace) -> None:
        self._tokens = [*tokens, *[Token("symbol", "", tokens[-1].line)] * 2]
        self._at = 0
        self._workspace = workspace
        self._in_matrix = False
        self._end: int | None = None  # what `end` means in the subscript being read

    def whole_expression(self) -> Floats:
        value = self._range()
        if self._at < len(self._tokens) - 2:
            raise self._unexpected()
        return value

    def subscripts(self, matrix: Floats) -> tuple[Any, ...]:
        """Read `(rows, columns)` as an index of `matrix`."""
        outer = self._in_matrix, self._end
        self._in_matrix = False
        picks = []
        self.expect("(")
        for size, closer in zip(matrix.shape, ",)", strict=True):
            self._end = size
            pick = np.arange(1.0, size + 1) if self._take(":") else self._range().ravel(order="F")
            self.expect(closer)
            self.spend(pick.size)
            if not ((pick >= 1) & (pick <= size) & (pick == np.floor(pick))).all():
                raise self.error(f"a subscript is not a whole number from 1 to {size}")
            picks.append(pick.astype(np.intp) - 1)
        self._in_matrix, self._end = outer
        self.spend(len(picks[0]) * len(picks[1]))
        return np.ix_(*picks)

    def expect(self, symbol: str) -> None:
        if not self._take(symbol):
            raise self._unexpected()

    def spend(self, cells: float) -> None:
        if not self._workspace.computed_cells + cells <= MAX_COMPUTED_CELLS:
            raise self.error(f"the file computes more than {MAX_COMPUTED_CELLS:,} numbers")
        self._workspace.computed_cells += int(cells)

    def error(self, cause: str) -> NotUnderstood:
        return NotUnderstood(cause, self._next.line)

    @property
    def _next(self) -> Token:
        return self._tokens[self._at]

    def _take(self, *symbols: str) -> str | None:
        token = self._next
        if token.kind != "symbol" or token.text not in symbols:
            return None
        self._at += 1
        return token.text

    def _unexpected(self) -> NotUnderstood:
        text = self._next.text
        return self.error(f"{text!r:.40} is not understood here" if text else "it ends too soon")

    def _range(self) -> Floats:
        parts = [self._sum()]
        while len(parts) < 3 and self._take(":"):
            parts.append(self._sum())
        if len(parts) == 1:
            return parts[0]
        if any(part.size != 1 or not part.item().is_integer() for part in parts):
            raise self.error("a range needs whole numbers")
        first, last = parts[0].item(), parts[-1].item()
        step = parts[1].item() if len(parts) == 3 else 1.0
        count = max((last - first) // step + 1, 0) if step else 0
        self.spend(count)
        values: Floats = first + step * np.arange(count, dtype=float).reshape(1, int(count))
        return values

    def _sum(self) -> Floats:
        value = self._product()
        while not self._sign_starts_cell() and (operator := self._take("+", "-")):
            value = self._apply(operator, value, self._product())
        return value

    def _sign_starts_cell(self) -> bool:
        """`[1 -2]` has two cells, but `[1 - 2]` and `[1-2]` have one."""
        return self._in_matrix and self._next.spaced and not self._tokens[self._at + 1].spaced

    def _product(self) -> Floats:
        value = self._signed(self._power)
        while operator := self._take("*", "/", ".*", "./"):
            value = self._apply(operator, value, self._signed(self._power))
        return value

    def _signed(self, operand: Callable[[], Floats]) -> Floats:
        negative = False
        while sign := self._take("+", "-"):
            negative ^= sign == "-"
        return self._apply("*", scalar(-1), operand()) if negative else operand()

    def _power(self) -> Floats:
        value = self._atom()
        while operator := self._take("^", ".^", "'", ".'"):
            if operator.endswith("'"):
                value = value.T
            else:
                value = self._apply(operator, value, self._signed(self._atom))
        return value

    def _apply(self, operator: str, left: Floats, right: Floats) -> Floats:
        by_cell = {
            "*": left.size == 1 or right.size == 1,
            "/": right.size == 1,
            "^": left.size == right.size == 1,
        }
        if not by_cell.get(operator, True):
            raise self.error(f"matrix algebra is not understood; is .{operator} meant?")
        try:
            self.spend(math.prod(np.broadcast_shapes(left.shape, right.shape)))
        except ValueError:
            raise self.error(f"the two sides of {operator} differ in size") from None
        return self._real(_OPERATORS[operator[-1]], left, right)

    def _real(self, function: Callable[..., Floats], *arguments: Floats) -> Floats:
        try:
            with np.errstate(all="ignore", invalid="raise"):
                return function(*arguments)
        except FloatingPointError:
            raise self.error("the result is not a real number") from None

    def _atom(self) -> Floats:
        token = self._next
        if token.kind == "number":
            self._at += 1
            return scalar(float(token.text.lower().replace("d", "e")))
        if token.kind == "name":
            return self._named(token.text)
        return self._matrix() if self._take("[") else self._parenthesised()

    def _parenthesised(self) -> Floats:
        self.expect("(")
        outer, self._in_matrix = self._in_matrix, False
        value = self._range()
        self.expect(")")
        self._in_matrix = outer
        return value

    def _named(self, name: str) -> Floats:
        if name in self._workspace.unknown:
            line = self._workspace.unknown[name]
            raise self.error(f"{name:.40} comes from line {line}, which is not understood")
        self._at += 1
        called = self._next.text == "(" and not (self._in_matrix and self._next.spaced)
        if (value := self._workspace.values.get(name)) is not None:
            return value[self.subscripts(value)] if called else value
        if name in _FUNCTIONS and called:
            argument = self._parenthesised()
            self.spend(argument.size)
            return self._real(_FUNCTIONS[name], argument)
        if name in _CONSTANTS and not called:
            return scalar(_CONSTANTS[name])
        if name == "end" and self._end is not None:
            return scalar(self._end)
        self._at -= 1
        raise self.error(f"{name:.40} is not a known variable or function")

    def _matrix(self) -> Floats:
        outer, self._in_matrix = self._in_matrix, True
        rows: list[Any] = []
        width = 0
        while not self._take("]"):
            if self._take(";"):
                continue
            start = self._next
            if start.kind == "row":
                self._at += 1
                block: Any = (start.values,)
            elif not (block := self._row()).size:
                continue
            if rows and len(block[0]) != width:
                cause = f"this row has {len(block[0])} cells, but those above have {width}"
                raise NotUnderstood(cause, start.line)
            width = len(block[0])
            rows.append(block)
        self._in_matrix = outer
        return np.concatenate(rows, dtype=float) if rows else np.empty((0, 0))

    def _row(self) -> Floats:
        cells = []
        while self._next.text not in (";", "]"):
            if (cell := self._range()).size:
                self.spend(cell.size)
                cells.append(cell)
            if not (self._take(",") or self._next.spaced or self._next.text in (";", "]")):
                raise self._unexpected()
        if len({len(cell) for cell in cells}) > 1:
            raise self.error("the parts of a row differ in height")
        return np.hstack(cells) if cells else np.empty((0, 0))
