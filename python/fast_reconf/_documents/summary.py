"""The short table that stands for a whole front."""

from __future__ import annotations

import math
from collections import defaultdict

import numpy as np

from .._base.text_table import TextTable
from .._objects.result import Result, Weights
from .._objects.solution import Solution
from .._objects.violations import in_brief

_MOST_POINTS = 12


def summary_table(result: Result, weights: Weights | None = None) -> TextTable:
    """The operated state, each extreme, the recommendation, and some points between."""
    front, baseline = result.front, result.baseline
    names = [name for name in front.objective_names if name != "switching"]
    kinds = result.network._objectives
    if result.network._data.settings.priced and "cost" not in names:
        names.append("cost")
    roles: dict[int, list[str]] = defaultdict(list)
    found = result._recommendation(weights)
    roles[found.point].append("recommended")
    if found.first != found.point:
        roles[found.first].append("passed over")
    for name, column in zip(front.objective_names, front.objectives.T, strict=True):
        if column.min() < column.max():
            roles[int(column.argmin())].append(f"least {kinds[name].word}")
    count = len(front) if len(front) <= _MOST_POINTS else _MOST_POINTS - 3
    between = np.linspace(0, len(front) - 1, count).round().astype(int).tolist()

    def cells(solution: Solution, operated: Solution | None) -> list[str]:
        row = []
        for name in names:
            value = _value(solution, name)
            row.append(kinds[name].format(value))
            if baseline is not None:
                row.append(change(value, _value(operated, name)) if operated else "")
        return [*row, str(solution.switching)]

    rows = [
        [str(k), *cells(front[k], baseline), ", ".join(roles[k])]
        for k in sorted({*roles, *between})
    ]
    header = ["Point"]
    for name in names:
        header += [kinds[name].label] + ["Change"] * (baseline is not None)
    if baseline is not None:
        broken = in_brief(result.network, baseline.violations)
        role = "as operated" + f", breaks limits: {broken}" * bool(broken)
        rows.insert(0, ["-", *cells(baseline, None), role])
    return TextTable([*header, "Operations", ""], rows, left=(len(header) + 1,))


def _value(solution: Solution, name: str) -> float:
    return solution._objectives[name] if name in solution._objectives else solution._measures[name]


def change(value: float, before: float) -> str:
    """A relative change such as `-12.3%`, or nothing where there is none to give."""
    return f"{value / before - 1:+.1%}" if before > 0 and math.isfinite(value) else ""
