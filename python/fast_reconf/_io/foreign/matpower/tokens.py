"""MATLAB text split into statements, and each statement into tokens."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

MAX_NESTING = 50

_TOKEN = re.compile(
    r"""(?P<space>\s+)
      | (?P<comment>[%\#].*)
      | (?P<continuation>\.\.\..*)
      | (?P<number>(?:\d+(?:\.(?![*/^']|\.\.)\d*)?|\.\d+)(?:[eEdD][-+]?\d+)?)
      | (?P<name>[A-Za-z]\w*(?:\.[A-Za-z]\w*)*)
      | (?P<symbol>\.[*/^']|[=~<>!]=|.)""",
    re.VERBOSE | re.ASCII,
)
_TEXT = re.compile(r"""'(?:[^']|'')*+'|"(?:[^"]|"")*+\"""")
_PLAIN_ROW = re.compile(r"([-+.\deE \t]++);?[ \t]*+(?:%.*)?", re.ASCII)
_CLOSERS = {"(": ")", "[": "]", "{": "}"}


class NotUnderstood(Exception):
    """A statement that the reader cannot follow."""

    def __init__(self, cause: str, line: int) -> None:
        super().__init__(cause)
        self.line = line


class Token(NamedTuple):
    kind: str  # number, name, text, symbol, or row: a whole line of plain numbers
    text: str
    line: int
    spaced: bool = False  # inside brackets, a space before a token can start a new cell
    values: tuple[float, ...] = ()


def statements(source: str) -> Iterator[list[Token]]:
    """Inside brackets the end of a line is given as a semicolon, which means the same."""
    statement: list[Token] = []
    brackets: list[Token] = []
    for number, line in _code_lines(source):
        starts_row = brackets and brackets[-1].text == "[" and statement[-1].text in ("[", ";")
        if starts_row and (values := _plain_row(line)):
            statement += Token("row", "", number, values=values), Token("symbol", ";", number)
            continue
        for token in _tokens(line, number):
            if token.kind == "symbol":
                _track(brackets, token)
                if not brackets and token.text in (";", ","):
                    if statement:
                        yield statement
                    statement = []
                    continue
            statement.append(token)
    if brackets:
        raise NotUnderstood(f"this {brackets[-1].text} is never closed", brackets[-1].line)
    if statement:
        yield statement


def _code_lines(source: str) -> Iterator[tuple[int, str]]:
    comment_depth = 0
    for number, line in enumerate(re.split(r"\r\n|\r|\n", source), start=1):
        bare = line.strip()
        if bare in ("%{", "#{"):
            comment_depth += 1
        elif comment_depth:
            comment_depth -= bare in ("%}", "#}")
        elif not bare.startswith(("%", "#")):
            yield number, line


def _plain_row(line: str) -> tuple[float, ...]:
    """Nearly all of a case is such rows, and this reads them many times faster than tokens."""
    row = _PLAIN_ROW.fullmatch(line)
    try:
        return tuple(map(float, row[1].split())) if row else ()
    except ValueError:
        return ()


def _tokens(line: str, number: int) -> Iterator[Token]:
    position, spaced, after_value = 0, True, False
    while match := _TOKEN.match(line, position):
        kind, text = str(match.lastgroup), match[0]
        if kind == "continuation":
            return
        if text == '"' or (text == "'" and (spaced or not after_value)):
            if not (match := _TEXT.match(line, position)):
                raise NotUnderstood("a quote is never closed", number)
            kind, text = "text", match[0]
        position = match.end()
        if kind not in ("space", "comment"):
            yield Token(kind, text, number, spaced)
            after_value = kind != "symbol" or text in (")", "]", "}", "'", ".'")
        spaced = kind == "space"
    yield Token("symbol", ";", number)


def _track(brackets: list[Token], token: Token) -> None:
    if token.text in _CLOSERS:
        brackets.append(token)
        if len(brackets) > MAX_NESTING:
            raise NotUnderstood(f"brackets are nested more than {MAX_NESTING} deep", token.line)
    elif token.text in _CLOSERS.values() and (
        not brackets or _CLOSERS[brackets.pop().text] != token.text
    ):
        raise NotUnderstood(f"this {token.text} closes nothing", token.line)
