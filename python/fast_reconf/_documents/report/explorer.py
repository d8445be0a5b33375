"""The figure in which a point is picked, and its map, voltages, plan and faults are shown."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from functools import partial
from typing import Any

import numpy as np

from ..._base.document import Figure, Table
from ..._base.text import printable
from ..._core import DEAD
from ..._model.configuration import Configuration
from ..._model.data import Floats, Indices
from ..._model.layout import feeder_colours, located, positions
from ..._model.model import Model
from ..._model.no_worse import given_voltage_limits, is_relaxed
from ..._objects.front import values_of
from ..._objects.plan import SwitchingPlan
from ..._objects.state import State, configuration_of
from .. import plan
from ..advice import Advice
from ..faults import caveats
from .details import Detail, flow_of
from .faults import fault_list
from .gains import Side, comparison

_PER_UNIT = 10_000  # voltages travel as whole numbers; load.js divides
_GRID = 1_000_000  # and so do positions


def explorer(advice: Advice, details: Mapping[int, Detail], side: Side) -> Figure:
    model, front, baseline = advice.model, advice.result.front, advice.baseline
    reference = configuration_of(baseline or advice.recommended)
    flows, shown = [detail.flow for detail in details.values()], details[advice.point]
    given = [given_voltage_limits(model, column) for column in ("v_min_pu", "v_max_pu")]
    kept = (model.data.buses.v_min_pu, model.data.buses.v_max_pu)
    tolerated = [np.where(a == b, np.nan, b) for a, b in zip(given, kept, strict=True)]
    limits = {"limits": list(map(_numbers, given)), "tolerated": list(map(_numbers, tolerated))}
    maps = [reference.feeders.head, shown.flow.feeder, *(flow.feeder for flow in flows)]
    places = positions(model)
    heads, colours = np.unique(maps).tolist(), feeder_colours(model, maps, places)
    relative = "the sum of the objectives, each relative to the operated state"
    fields = {
        "points": len(front),
        "pickable": len(details),
        "objectives": len(front.objective_names),
        "best": advice.found.point,
        "has_operated": baseline is not None,
        "steps": model.steps,
        "buses": len(model.data.buses.ids),
        "located": int(located(model).sum()),
        "tolerates_voltage": not np.isnan(tolerated).all(),
        "measures": [
            (f"{g.title} ({g.unit})", g.operated) for g in comparison(advice, shown, side)
        ],
        "gain": "cost" if advice.settings.priced else relative,
        "plan_headings": plan.headings(shown.plan),
        "caveats": caveats(model),
    }
    data = {
        "buses": _buses(reference, places) | limits,
        "branches": _branches(model),
        "colours": {head: colours[head] for head in heads if head >= 0},
        "front": _front(advice),
        "operated": baseline and _operated(baseline),
        "points": [_point(advice, point, detail, side) for point, detail in details.items()],
        # Side by side, where they compress well.
        "steps": [_steps(model, detail.plan) for detail in details.values()],
        "plans": [Table(columns=partial(plan.plan_columns, d.plan)) for d in details.values()],
        "shown": advice.point,
        "planHeadings": fields["plan_headings"],
        "lowest": _differences(flow.lowest_pu * _PER_UNIT for flow in flows),
        "highest": _differences(flow.highest_pu * _PER_UNIT for flow in flows),
        "feeder": _differences(flow.feeder for flow in flows),
        "dead": DEAD,
        "perUnit": _PER_UNIT,
        "timeSteps": model.steps,
    }
    return Figure("explorer", fields, data)


def _buses(reference: Configuration, places: Floats) -> dict[str, object]:
    model = reference.model
    places = places - places.min(axis=0)
    x, y = (places / (places.max() or 1) * _GRID).round().astype(int).T.tolist()
    return {
        "ids": list(map(printable, model.labels.buses)),
        "x": x,
        "y": y,
        "supplies": np.flatnonzero(np.isfinite(model.data.buses.source_pu)).tolist(),
        "order": reference.feeders.order,
    }


def _branches(model: Model) -> dict[str, object]:
    branches, labels, points = model.data.branches, model.labels, model.points
    return {
        "ids": list(map(printable, labels.branches)),
        "from": branches.from_bus.tolist(),
        "to": branches.to_bus.tolist(),
        "closed": branches.closed.astype(int).tolist(),
        "places": [  # by open point
            printable(labels.place(k, ends, True))
            for k, ends in zip(points.branch.tolist(), points.ends.tolist(), strict=True)
        ],
        "withOtherEnd": points.lines.tolist(),
    }


def _front(advice: Advice) -> dict[str, object]:
    front, baseline = advice.result.front, advice.baseline
    columns = dict(zip(front.objective_names, front.objectives.T, strict=True))
    if len(columns) == 1:
        columns = {"switching": values_of(front).switching} | columns
    axes = [
        {
            "label": advice.model.objectives[name].label,
            "whole": name == "switching",
            "values": column.tolist(),
            "operated": baseline and _numbers([baseline.objectives.get(name, 0)])[0],
        }
        for name, column in columns.items()
    ]
    return {"axes": axes, "best": advice.found.point}


def _operated(baseline: State) -> dict[str, object]:
    inner = configuration_of(baseline)
    flow = flow_of(inner)
    return {
        "lowest": _numbers(flow.lowest_pu.round(4)),
        "highest": _numbers(flow.highest_pu.round(4)),
        "feeder": flow.feeder.tolist(),
        "faults": fault_list(inner.model, baseline.contingencies()),
    }


def _point(advice: Advice, number: int, detail: Detail, side: Side) -> dict[str, object]:
    return {
        "number": number,
        "cells": [[gain.value, gain.change] for gain in comparison(advice, detail, side)],
        "verdict": printable(plan.verdict(detail.plan)),
        "faults": None if detail.faults is None else fault_list(advice.model, detail.faults),
    }


def _steps(model: Model, steps: SwitchingPlan) -> dict[str, list[Any]]:
    """Field by field; load.js makes an object of each step."""
    passed = "no limit made worse" if is_relaxed(model) else "within limits"
    said = zip(steps, plan.remarks(steps), strict=True)

    def point(name: str | None) -> int | None:
        return None if name is None else int(model.points.numbers([name])[0])

    return {
        "closeAt": [point(step.close) for step in steps],
        "openAt": [point(step.open) for step in steps],
        "openFirst": [step.open_first for step in steps],
        "fails": [step.feasible is False or step.open_first for step in steps],
        "check": [printable("; ".join([passed, *r] if step.feasible else r)) for step, r in said],
        "cells": list(plan.figures(steps)),
        "gain": [step.gain_share and round(step.gain_share, 3) for step in steps],
    }


def _differences(rows: Iterable[Floats | Indices]) -> Any:
    """Each row less the one before. Neighbours on a front are alike, so most of it is zeros."""
    return np.diff(np.rint(np.nan_to_num(list(rows))).astype(int), axis=0, prepend=0).tolist()


def _numbers(values: Iterable[float]) -> list[float | None]:
    return [float(value) if math.isfinite(value) else None for value in values]
