"""The statements of a case file, followed one by one to the tables that it returns."""

from __future__ import annotations

from collections import deque
from dataclasses import dataclass, field

from ...._base.errors import InputError, Problem
from ...._model.data import Floats
from .columns import BRANCH_INPUT, CONSTANTS, INDEX_FUNCTIONS
from .expressions import Parser, Workspace, scalar
from .named_columns import SWITCH_COLUMNS, NamedColumns, by_name, headers, literal_rows
from .tokens import NotUnderstood, Token, statements

REQUIRED_FIELDS = ("baseMVA", "bus", "gen", "branch")
# These change the power flow too, so they must be understood in order to be refused.
EXTENSION_FIELDS = ("dcline", "bus3p", "gen3p", "line3p", "load3p", "xfmr3p", "shunt3p", "buslink")

# A name on its own may be a script, which shares the variables. These are known not to be.
_WITHOUT_EFFECT = {
    *("format", "clc", "tic", "toc", "pause", "break", "continue", "figure", "hold", "grid", "box"),
    *("axis", "legend", "colorbar", "clf", "cla", "close", "drawnow", "shg"),
}
_BLOCK_STARTS = {"if", "for", "parfor", "while", "switch", "try", "do", "unwind_protect"}
_BLOCK_PARTS = {"elseif", "else", "case", "otherwise", "catch", "unwind_protect_cleanup"}
_BLOCK_ENDS = {
    *("end", "endif", "endfor", "endparfor", "endwhile", "endswitch", "until"),
    *("end_try_catch", "end_unwind_protect"),
}
_KEYWORDS = _BLOCK_STARTS | _BLOCK_PARTS | _BLOCK_ENDS
_WITH_A_CONDITION = {"if", "elseif", "while", "until", "switch", "case", "for", "parfor"}
# What these return is not all that they change.
_RUNS_CODE = {"eval", "evalc", "evalin", "feval", "assignin", "builtin"}
# A function cannot change its caller's variables, but as statements these do, or end the file.
_CHANGES_VARIABLES = {
    *("load", "run", "source", "clear", "clearvars", "global", "persistent", "syms"),
    *("return", "exit", "quit", "keyboard", "uiimport", "function"),
}
_MOST_PROBLEMS = 100


@dataclass
class Case:
    fields: dict[str, Floats]
    other_fields: list[str]
    branch_columns: NamedColumns = field(default_factory=dict)  # with a cell for each branch


def interpret(source: str, file: str) -> Case:
    """The case that a file defines. Statements that may change it must be understood."""
    script = _Script()
    faults = []
    waiting = deque(headers(source))
    named: list[tuple[list[str], list[Token]]] = []  # each header's names, and the statement below
    try:
        for position, statement in enumerate(statements(source)):
            word = statement[0].text
            while waiting and waiting[0][0] < statement[0].line:
                named.append((waiting.popleft()[1], statement))
            if word == "function" and position == 0:
                script.read_signature(statement)
            elif word in ("function", "return", "end", "endfunction") and not script.blocks:
                break
            elif (fault := script.follow(statement)) is not None:
                faults.append(fault)
                if len(faults) == _MOST_PROBLEMS:
                    break
        if script.blocks and not faults:
            raise NotUnderstood(
                f"this {script.blocks[-1].text} is never closed", script.blocks[-1].line
            )
    except NotUnderstood as fault:
        faults.append(fault)
    if faults:
        advice = "write the values out, for instance with MATPOWER's savecase"
        raise InputError(
            Problem(f"{fault}; {advice}", file=file, element=f"line {fault.line}")
            for fault in faults
        )
    case = script.case()
    if missing := [script.prefix + name for name in REQUIRED_FIELDS if name not in case.fields]:
        raise InputError(Problem(f"not a MATPOWER case: it lacks {', '.join(missing)}", file=file))
    for names, statement in named:
        table = statement[0].text
        field_name = table.removeprefix(script.prefix)
        if field_name.startswith("branch") or not set(names).isdisjoint(SWITCH_COLUMNS):
            where = Problem("", file, element=table)
            columns = by_name(names, script.rows(statement), len(case.fields["branch"]), where)
            standard = len(BRANCH_INPUT) if field_name == "branch" else 0
            case.branch_columns |= {
                name: cells
                for place, (name, cells) in enumerate(columns.items())
                if place >= standard or name in SWITCH_COLUMNS
            }
            if columns and field_name in case.other_fields:
                case.other_fields.remove(field_name)
    return case


class _Script:
    def __init__(self) -> None:
        self.prefix = "mpc."
        self.blocks: list[Token] = []  # the loops and conditions that are open
        self._workspace = Workspace()

    def read_signature(self, statement: list[Token]) -> None:
        """Version 2 of the format returns a struct, and version 1 each table by itself."""
        outputs = [
            token.text for token in statement[1 : _equals(statement)] if token.kind == "name"
        ]
        if len(outputs) == 1:
            self.prefix = f"{outputs[0]}."
        elif tuple(outputs[:4]) == REQUIRED_FIELDS:
            self.prefix = ""
        else:
            cause = "a case returns one struct, or [baseMVA, bus, gen, branch]"
            raise NotUnderstood(cause, statement[0].line)

    def case(self) -> Case:
        values, prefix = self._workspace.values, self.prefix
        names = [name for name in (*values, *self._workspace.unknown) if name.startswith(prefix)]
        return Case(
            {name.removeprefix(prefix): values[name] for name in values if self._matters(name)},
            [name.removeprefix(prefix) for name in names if prefix and not self._matters(name)],
        )

    def rows(self, statement: list[Token]) -> list[list[object]] | None:
        """The final rows of the table that a statement assigns to, if they are known."""
        if (matrix := self._workspace.values.get(statement[0].text)) is not None:
            rows: list[list[object]] = matrix.tolist()
            return rows
        changed_since = self._workspace.unknown.get(statement[0].text) != statement[0].line
        return None if changed_since else literal_rows(statement[2:])

    def follow(self, statement: list[Token]) -> NotUnderstood | None:
        """Carry out a statement, or say why the case cannot be known without it."""
        if any(token.text in _RUNS_CODE for token in statement):
            return NotUnderstood("this statement runs other code", statement[0].line)
        while statement and (word := statement[0].text) in _KEYWORDS:
            if word in _BLOCK_STARTS:
                self.blocks.append(statement[0])
            elif word in _BLOCK_ENDS and self.blocks:
                self.blocks.pop()
            if word in _WITH_A_CONDITION:
                return self._pass_condition(statement)
            statement = statement[1:] if word != "catch" or len(statement) != 2 else []
        if not statement:
            return None
        first, equals = statement[0], _equals(statement)
        if not equals:
            return self._pass_call(statement)

        several = first.text == "["
        targets = [t.text for t in statement[: equals if several else 1] if t.kind == "name"]
        try:
            if self.blocks:
                cause = (
                    f"{self.blocks[0].text} blocks are not followed, and this may change the case"
                )
                raise NotUnderstood(cause, first.line)
            if several:
                self._unpack(statement[1 : equals - 1], statement[equals + 1 :], first.line)
            else:
                self._assign(statement, equals)
        except NotUnderstood as fault:
            # A helper variable that is not understood does no harm until the case uses it.
            self._forget(targets, first.line)
            if not targets or any(self._matters(name) for name in targets):
                return fault
        return None

    def _pass_condition(self, statement: list[Token]) -> NotUnderstood | None:
        """The head of a block, which sets at most the variable of a loop."""
        first, counters = statement[0], []
        if first.text in ("for", "parfor"):
            counters = [token.text for token in statement[1:3] if token.kind == "name"]
            self._forget(counters, first.line)
        assignments = sum(token.text == "=" for token in statement)
        plain = _CHANGES_VARIABLES.isdisjoint(
            t.text for t in statement if not self._is_variable(t.text)
        )
        if plain and assignments <= len(counters) and not any(map(self._matters, counters)):
            return None
        return NotUnderstood(
            f"this {first.text} is not followed, and may change the case", first.line
        )

    def _pass_call(self, statement: list[Token]) -> NotUnderstood | None:
        """A statement without an assignment: a plot, a message, or a variable to be shown."""
        first, *rest = statement
        values, unknown = self._workspace.values, self._workspace.unknown
        if first.text == "define_constants":
            for name, number in CONSTANTS.items():
                self._set(name, scalar(number))
            return None
        if first.text in ("clear", "clearvars"):
            names = [token.text for token in rest]
            named = names and all(self._is_variable(n) and not self._matters(n) for n in names)
            if named or not (values or unknown):
                self._forget([name for name in names if self._is_variable(name)], first.line)
                return None
        has_arguments = bool(rest) and (rest[0].text == "(" or rest[0].kind != "symbol")
        is_shown = self._is_variable(first.text) or f"{first.text}." == self.prefix
        counts_up = rest[-1:] and rest[-1].text in ("+", "-")  # Octave's x++
        is_function = first.kind == "name" and first.text not in _CHANGES_VARIABLES
        if (
            is_function
            and not counts_up
            and (has_arguments or is_shown or first.text in _WITHOUT_EFFECT)
        ):
            return None
        return NotUnderstood("this statement is not understood", first.line)

    def _is_variable(self, name: str) -> bool:
        return name in self._workspace.values or name in self._workspace.unknown

    def _forget(self, names: list[str], line: int) -> None:
        for name in names:
            self._workspace.values.pop(name, None)
            self._workspace.unknown[name] = line

    def _matters(self, name: str) -> bool:
        table = name.removeprefix(self.prefix).partition(".")[0]
        in_case = name.startswith(self.prefix) and table in REQUIRED_FIELDS + EXTENSION_FIELDS
        return in_case or f"{name}." == self.prefix

    def _set(self, name: str, value: Floats) -> None:
        self._workspace.values[name] = value
        self._workspace.unknown.pop(name, None)

    def _unpack(self, targets: list[Token], call: list[Token], line: int) -> None:
        outputs = INDEX_FUNCTIONS.get("".join(token.text for token in call).removesuffix("()"), ())
        targets = [token for token in targets if token.text != ","]
        plain = all(
            t.text == "~" or (t.kind == "name" and not self._matters(t.text)) for t in targets
        )
        if not plain or len(targets) > len(outputs):
            raise NotUnderstood("this assignment is not understood", line)
        for target, constant in zip(targets, outputs, strict=False):
            self._set(target.text, scalar(CONSTANTS[constant]))

    def _assign(self, statement: list[Token], equals: int) -> None:
        first, *rest = statement
        name, values = first.text, self._workspace.values
        is_case = f"{name}." == self.prefix
        is_blank = is_case and "".join(t.text for t in rest) in ("=struct", "=struct()", "=[]")
        if is_blank and not any(self.prefix + table in values for table in REQUIRED_FIELDS):
            return
        parser = Parser(rest, self._workspace)
        # Of structs only the case is followed, so that no other can be replaced unseen.
        if first.kind != "name" or is_case or "." in name.removeprefix(self.prefix):
            raise parser.error("this assignment is not understood")
        if equals == 1:
            parser.expect("=")
            value = parser.whole_expression()
            parser.spend(value.size)
            self._set(name, value.copy())
            return
        if name not in values:
            raise parser.error(f"{name:.40} is changed before it is known")
        where = parser.subscripts(values[name])
        parser.expect("=")
        value = parser.whole_expression()
        shape = where[0].size, where[1].size
        if value.size != 1 and value.shape != shape:
            if 1 not in shape or value.shape != shape[::-1]:
                raise parser.error("the two sides of = differ in size")
            value = value.T
        values[name][where] = value


def _equals(statement: list[Token]) -> int:
    """The position of a statement's own equals sign, or 0."""
    depth = 0
    for position, token in enumerate(statement):
        depth += (token.text in ("(", "[", "{")) - (token.text in (")", "]", "}"))
        if token.text == "=" and not depth:
            return position
    return 0
