"""A result at other prices, without searching again."""

from __future__ import annotations

import dataclasses
from typing import Any

from .._model.notices import Finding
from .._model.records import Points
from .._objects.network import load, model_of
from .._objects.result import Result, outcome_of


def repriced(result: Result, prices: dict[str, Any]) -> Result:
    network, outcome = load(result.network, **prices), outcome_of(result)
    model, goal, opened = model_of(network), outcome.request.goal, outcome.front.opened
    if "cost" not in goal.objectives or model.data.prices == model_of(result.network).data.prices:
        return Result(network, outcome)
    found = model.measure(model.points.with_open(opened), goal.objectives, outcome.threads)
    front = Points(found.values, opened, thinned=True)
    if not outcome.request.is_review:  # which has a point for each number of operations
        front = model.search_space(goal).front_of([front])
    notices = (*outcome.notices, Finding.OTHER_PRICES())
    return Result(network, dataclasses.replace(outcome, front=front, notices=notices))
