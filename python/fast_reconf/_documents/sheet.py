"""A plan as a switching sheet: one numbered line for each switch, in the order to operate them."""

from __future__ import annotations

from typing import NamedTuple

from .._base.document import Columns, Table
from .._model.model import Model
from .._objects.plan import SwitchingPlan
from .plan import remarks_on


class Line(NamedTuple):
    step: int
    action: str
    switch: str
    branch: int
    bus: int
    remark: str


def sheet_lines(model: Model, plan: SwitchingPlan) -> list[Line]:
    lines, points = [], model.points
    for number, step in enumerate(plan, 1):
        both = [("Close", step.close), ("Open", step.open)]
        remark = "; ".join(remarks_on(step))
        for action, name in reversed(both) if step.open_first else both:
            for point in [] if name is None else points.numbers([name]).tolist():
                branch = int(points.branch[point])
                for bus, switch in model.labels.each_switch(branch, int(points.ends[point])):
                    lines.append(Line(number, action, switch, branch, bus, remark))
                    remark = ""
    return lines


def sheet_table(model: Model, lines: list[Line], most: int) -> Table:
    def columns() -> Columns:
        return {
            "number": range(1, len(lines) + 1),
            "step": [line.step for line in lines],
            "action": [line.action.lower() for line in lines],
            "switch": [line.switch for line in lines],
            "branch": [model.labels.branches[line.branch] for line in lines],
            "bus": [model.labels.buses[line.bus] for line in lines],
            "remark": [line.remark for line in lines],
        }

    titles = ("No.", "Step", "Action", "Switch", "Branch", "At bus", "Remark")
    given = dict(zip(titles, columns().values(), strict=True))
    given["Action"] = [line.action for line in lines]
    shown = {title: cells[:most] for title, cells in given.items() if any(cells[:most])}
    rows = [list(map(str, row)) for row in zip(*shown.values(), strict=True)]
    left_out = len(lines) - most
    more = f"... and {left_out:,} more, which the report lists." if left_out > 0 else ""
    return Table(list(shown), rows, range(2, len(shown)), more, file="sheet.csv", columns=columns)
