"""The short table that stands for a whole front, and the words on its recommendation."""

from __future__ import annotations

import math
from collections import defaultdict

import numpy as np

from .._base.text_table import TextTable
from .._model.objectives import OBJECTIVES
from .._result import Result, Weights
from .._solution import Solution

_MOST_POINTS = 12


def summary_table(result: Result, weights: Weights | None = None) -> TextTable:
    """The operated state, each extreme, the recommendation, and some points between."""
    front, baseline = result.front, result.baseline
    names = [name for name in front.objective_names if name != "switching"]
    roles: dict[int, list[str]] = defaultdict(list)
    roles[result._recommendation(weights).point].append("recommended")
    for name, column in zip(front.objective_names, front.objectives.T, strict=True):
        if column.min() < column.max():
            roles[int(column.argmin())].append(f"least {OBJECTIVES[name].word}")
    count = len(front) if len(front) <= _MOST_POINTS else _MOST_POINTS - 3
    between = np.linspace(0, len(front) - 1, count).round().astype(int).tolist()

    def cells(solution: Solution, operated: Solution | None) -> list[str]:
        row = []
        for name in names:
            value = solution.objectives[name]
            row.append(OBJECTIVES[name].format(value))
            if baseline is not None:
                row.append(change(value, operated.objectives[name]) if operated else "")
        return [*row, str(solution.switching)]

    rows = [
        [str(k), *cells(front[k], baseline), ", ".join(roles[k])]
        for k in sorted({*roles, *between})
    ]
    header = ["Point"]
    for name in names:
        header += [OBJECTIVES[name].label] + ["Change"] * (baseline is not None)
    if baseline is not None:
        role = "as operated" + ", breaks limits" * (not baseline.feasible)
        rows.insert(0, ["-", *cells(baseline, None), role])
    return TextTable([*header, "Operations", ""], rows, left=(len(header) + 1,))


def warning(result: Result, weights: Weights | None) -> str:
    """What to say first if no point is as reliable as the operated state; otherwise nothing."""
    if not (tried := result._recommendation(weights).all_worse):
        return ""
    count = len(result.front)
    which = (
        f"each of the {tried:,} points tried along the front"
        if tried < count
        else f"{'every' if count > 1 else 'the one'} point of the front"
    )
    text = f"With back-feed held within limits, {which} has more ENS than the operated state."
    return text + _remedy(result)


def passed_over(result: Result, weights: Weights | None) -> str:
    """Why the recommendation is not the point that TOPSIS ranks first; nothing if it is."""
    found = result._recommendation(weights)
    if found.point == found.first:
        return ""
    return (
        f"TOPSIS ranks point {found.first} first, but its ENS within limits is higher than as "
        f"operated.{_remedy(result)}"
    )


def _remedy(result: Result) -> str:
    settings = result.network._data.settings
    if settings.backfeed_limits or not settings.backfeed:
        return ""
    return " Set backfeed_limits (--backfeed-limits) to search with those limits."


def change(value: float, before: float) -> str:
    """A relative change such as `-12.3%`, or nothing where there is none to give."""
    return f"{value / before - 1:+.1%}" if before > 0 and math.isfinite(value) else ""
