"""A front: what is known of it, the short table that stands for it, and the whole one."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Collection
from decimal import Decimal

import numpy as np

from .._base.document import Columns, Table
from .._base.text import counted
from .._model.methods import Proving
from .._model.objectives import OBJECTIVES
from .._model.violations import in_brief
from .._objects.front import Front, values_of
from .._objects.network import model_of
from .._objects.result import Result, Weights, outcome_of, recommendation_of
from .._objects.solution import Solution
from .._objects.state import configuration_of
from .state import open_fields

_MOST_POINTS = 12


def status(result: Result, scope: str = "") -> str:
    said = [f"the complete front{scope}" if result.complete else "the best front found"]
    said += [word for word in ("thinned", "interrupted") if getattr(result, word)]
    return ", ".join(said)


def method_and_seeds(result: Result) -> str:
    if isinstance(result.method, Proving):
        return result.method.name
    return f"{result.method.name}, {counted(len(result.runs), 'seed')}"


def headline(result: Result) -> str:
    return (
        f"{counted(len(result.front), 'point')}, {status(result, scope(result))} "
        f"({method_and_seeds(result)}, {result.seconds:.2f} s)"
    )


def scope(result: Result) -> str:
    """For a complete front, words such as " of 50,751 configurations"."""
    goal, model = outcome_of(result).request.goal, model_of(result.network)
    # There is no count for a grid with a spare part that nothing can feed.
    if not result.complete or not (count := model.count_configurations(goal.fixed)):
        return ""
    bound = "at most " if goal.max_switching is not None or model.core.spare_buses else ""
    if count < 1e9:
        return f" of {bound}{counted(count, 'configuration')}"
    return f" of {bound}{Decimal(count):.1e} configurations".replace("e+", "e")


def brief(result: Result, weights: Weights | None = None, picks: Collection[int] = ()) -> Table:
    """The operated state, each extreme, the recommendation, and some points between."""
    front, baseline, model = result.front, result.baseline, model_of(result.network)
    names = [name for name in front.objective_names if name != "switching"]
    if model.data.settings.priced and "cost" not in names:
        names.append("cost")
    roles: dict[int, list[str]] = defaultdict(list)
    found = recommendation_of(result, weights)
    roles[found.point].append("recommended")
    if found.first != found.point:
        roles[found.first].append("passed over")
    for name, column in zip(front.objective_names, front.objectives.T, strict=True):
        if column.min() < column.max():
            roles[int(column.argmin())].append(f"least {OBJECTIVES[name].word}")
    count = len(front) if len(front) <= _MOST_POINTS else _MOST_POINTS - 3
    between = np.linspace(0, len(front) - 1, count).round().astype(int).tolist()

    def cells(solution: Solution) -> list[str]:
        row = []
        for name in names:
            value = _value(solution, name)
            row.append(OBJECTIVES[name].format(value))
            if baseline:
                row.append("" if solution is baseline else change(value, _value(baseline, name)))
        return [*row, str(solution.switching)]

    rows = [[str(k), *cells(front[k]), ", ".join(roles[k])] for k in sorted({*roles, *between})]
    header = ["Point"]
    for name in names:
        header += [model.objectives[name].label, *(["Change"] if baseline else [])]
    if baseline:
        broken = in_brief(model, baseline.violations)
        role = f"as operated, breaks limits: {broken}" if broken else "as operated"
        rows.insert(0, ["-", *cells(baseline), role])
    return Table(
        [*header, "Operations", ""],
        rows,
        words=(len(header) + 1,),
        title="The front in brief",
        picks=set(map(str, picks)),
    )


def front_columns(front: Front) -> Columns:
    values = values_of(front)
    columns: dict[str, object] = {"point": range(len(front))}
    for prefix, array in (("", front.objectives), ("gain_", front.gains)):
        for k, name in enumerate(front.objective_names):
            if array is not None and name != "switching":
                columns[prefix + OBJECTIVES[name].column] = array[:, k].tolist()
    lists: dict[str, list[object]] = defaultdict(list, open_branches=[])
    columns["switching"] = values.switching.astype(int).tolist()
    if values.model.data.settings.priced:
        columns["cost"] = values.costs.tolist()
    for fields in map(open_fields, front):
        for name, opened in fields.items():
            lists[name].append(opened)
    return columns | lists


def change(value: float, before: float) -> str:
    """A relative change such as `-12.3%`, or nothing where there is none to give."""
    return f"{value / before - 1:+.1%}" if before > 0 and math.isfinite(value) else ""


def points(percent: float, before: float) -> str:
    """The change of a percentage, between the figures as they are shown."""
    return f"{round(percent, 1) - round(before, 1):+z.1f} points" if math.isfinite(percent) else ""


def _value(solution: Solution, name: str) -> float:
    known = solution.objectives
    return known[name] if name in known else configuration_of(solution).measures[name]
