"""The data behind the page's drawings, packed for its script."""

from __future__ import annotations

import base64
import json
import math
import zlib
from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ..._base.text import printable
from ..._model.data import DEAD, Floats, Indices
from ..._objects.network import Network
from ..._objects.result import Result
from ..._objects.state import State
from ..layout import feeders, positions
from .details import Detail, Flow, flow_of
from .faults import fault_list
from .gains import Side, comparison

_PER_UNIT = 10_000  # voltages travel as whole numbers; load.js divides
_GRID = 1_000_000  # and so do positions
_COLOURS = 10  # as in report.css


def packed(result: Result, best: int, shown: int, details: Mapping[int, Detail], side: Side) -> str:
    """Deflated JSON as base64, which no name in it can break out of."""
    network, baseline = result.network, result.baseline
    reference = result.front[best] if baseline is None else baseline
    flows = [detail.flow for detail in details.values()]
    payload = {
        "buses": _buses(network, reference),
        "branches": _branches(network),
        "colours": _colours(network, reference, flows),
        "front": _front(result, best),
        "operated": None if baseline is None else _operated(baseline),
        "points": _points(result, details, side),
        "shown": shown,
        "planHeadings": details[shown].plan._figures()[0],
        "lowest": _differences(flow.lowest_pu * _PER_UNIT for flow in flows),
        "highest": _differences(flow.highest_pu * _PER_UNIT for flow in flows),
        "feeder": _differences(flow.feeder for flow in flows),
        "dead": DEAD,
        "perUnit": _PER_UNIT,
        "steps": network.steps,
    }
    text = json.dumps(payload, separators=(",", ":"), allow_nan=False)
    return base64.b64encode(zlib.compress(text.encode(), 4)).decode()


def _buses(network: Network, reference: State) -> dict[str, object]:
    buses = network._data.buses
    places = positions(network)
    places -= places.min(axis=0)
    x, y = (places / (places.max() or 1) * _GRID).round().astype(int).T.tolist()
    return {
        "ids": [printable(name) for name in network._labels.buses],
        "x": x,
        "y": y,
        "supplies": np.flatnonzero(np.isfinite(buses.source_pu)).tolist(),
        "order": _along_feeders(network, reference._envelope.fed_by),
        "least": _numbers(buses.v_min_pu),
        "most": _numbers(buses.v_max_pu),
    }


def _branches(network: Network) -> dict[str, object]:
    data = network._data
    return {
        "ids": [printable(name) for name in network._labels.branches],
        "from": data.branches.from_bus.tolist(),
        "to": data.branches.to_bus.tolist(),
        "closed": data.branches.closed.astype(int).tolist(),
        "places": [
            printable(network._labels.place(k, True)) for k in range(len(data.branches.ids))
        ],
    }


def _front(result: Result, best: int) -> dict[str, object]:
    front, baseline = result.front, result.baseline
    axes = [
        {
            "label": result.network._objectives[name].label,
            "whole": name == "switching",
            "values": column.tolist(),
            "operated": baseline and _numbers([baseline.objectives[name]])[0],
        }
        for name, column in zip(front.objective_names, front.objectives.T, strict=True)
    ]
    if len(axes) == 1 and front.objective_names != ("switching",):
        values = [solution.switching for solution in front]
        label = result.network._objectives["switching"].label
        axes.insert(
            0, {"label": label, "whole": True, "values": values, "operated": baseline and 0}
        )
    return {"axes": axes, "best": best}


def _operated(baseline: State) -> dict[str, object]:
    flow = flow_of(baseline)
    return {
        "lowest": _numbers(flow.lowest_pu.round(4)),
        "highest": _numbers(flow.highest_pu.round(4)),
        "feeder": flow.feeder.tolist(),
        "faults": fault_list(baseline.contingencies()),
    }


def _points(result: Result, details: Mapping[int, Detail], side: Side) -> list[dict[str, object]]:
    index = result.network._configurations.index
    return [
        {
            "number": point,
            "cells": [[row.value, row.change] for row in comparison(result, detail, side)],
            "verdict": detail.plan._verdict(),
            "faults": fault_list(detail.faults),
            "steps": [
                [
                    index.get(step.close or ""),
                    index.get(step.open or ""),
                    step.feasible,
                    printable("; ".join(remarks)),
                    cells,
                    step.open_first,
                    step.gain_share and round(step.gain_share, 3),
                ]
                for step, remarks, cells in zip(
                    detail.plan, detail.plan._remarks(), detail.plan._figures()[1], strict=True
                )
            ],
        }
        for point, detail in details.items()
    ]


def _differences(rows: Iterable[Floats | Indices]) -> Any:
    """Each row less the one before. Neighbours on a front are alike, so most of it is zeros."""
    return np.diff(np.rint(np.nan_to_num(list(rows))).astype(int), axis=0, prepend=0).tolist()


def _numbers(values: Iterable[float]) -> list[float | None]:
    return [float(value) if math.isfinite(value) else None for value in values]


def _along_feeders(network: Network, fed_by: Indices) -> list[int]:
    """The buses depth first, so that each follows the one that feeds it where it can."""
    branches = network._data.branches
    far_ends = (branches.from_bus + branches.to_bus).tolist()
    children: dict[int, list[int]] = {}
    for bus, branch in reversed(list(enumerate(fed_by.tolist()))):
        children.setdefault(far_ends[branch] - bus if branch >= 0 else -1, []).append(bus)
    order, waiting = [], children[-1]
    while waiting:
        order.append(waiting.pop())
        waiting += children.get(order[-1], [])
    return order


def _colours(network: Network, reference: State, flows: list[Flow]) -> dict[int, int]:
    """A colour for each feeder at every point, unlike those of the feeders that it has ties to."""
    branches = network._data.branches
    feeder = feeders(network, reference._envelope.fed_by)
    touching: dict[int, set[int]] = {}
    for a, b in feeder[np.column_stack([branches.from_bus, branches.to_bus])].tolist():
        touching.setdefault(a, set()).add(b)
        touching.setdefault(b, set()).add(a)
    largest_first = [head for head, _ in Counter(feeder.tolist()).most_common()]
    colours: dict[int, int] = {}
    uses = [0] * _COLOURS
    for head in largest_first + np.unique([flow.feeder for flow in flows]).tolist():
        if head >= 0 and head not in colours:
            taken = {colours.get(other) for other in touching.get(head, ())}
            colours[head] = min((k in taken, uses[k], k) for k in range(_COLOURS))[2]
            uses[colours[head]] += 1
    return colours
