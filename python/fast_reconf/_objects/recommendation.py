"""The point to put forward: the first by some rule that is no less reliable than today."""

from __future__ import annotations

import math
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Literal

import numpy as np

from .. import metrics
from .._base.arguments import thread_count
from .._model.data import Floats
from .front import Front
from .state import State

Rule = Literal["cost", "operations", "topsis"]

_RELIABILITY = ("ens", "saidi", "saifi")
_MOST_TRIED = 64  # besides the first; each costs up to one N-1 list
_MOST_THREADS = 8  # more would mostly try points that are not needed
ENOUGH_GAIN = 0.8  # of the front's, for the fewest operations
_SAME = 1e-9  # relative


@dataclass(frozen=True)
class Recommendation:
    point: int
    first: int  # by the rule alone
    rule: Rule
    all_worse: int = 0  # the number of points tried, if each has more ENS within limits than today


def recommend(front: Front, weights: Sequence[float] | None) -> Recommendation:
    """The first point by its rule whose ENS within limits is no higher than as operated.

    That condition holds only if a measure of reliability has some weight or price.
    """
    rule, order = _ranking(front, weights)
    first, settings = order[0], front._network._data.settings
    counted = {n for k, n in enumerate(front.objective_names) if weights is None or weights[k] > 0}
    matters = not counted.isdisjoint(_RELIABILITY) or ("cost" in counted and settings.ens_price)
    if not matters or front._baseline is None or math.isnan(front._baseline.limited_ens_kwh):
        return Recommendation(first, first, rule)
    ceiling = front._baseline.limited_ens_kwh * (1 + _SAME)
    spread = np.linspace(0, len(front) - 1, min(len(front), _MOST_TRIED)).round().astype(int)
    chosen = {first, *spread.tolist(), *front.objectives.argmin(axis=0).tolist()}
    candidates = [point for point in order if point in chosen]

    def is_worse(point: int) -> bool:
        closed = front[point]._closed
        return front._network._parallel.core_for(closed).limited_ens_exceeds(closed, ceiling)

    if not is_worse(first):
        return Recommendation(first, first, rule)
    pool = ThreadPoolExecutor(min(thread_count(None), _MOST_THREADS))
    try:
        for point, worse in zip(candidates[1:], pool.map(is_worse, candidates[1:]), strict=True):
            if not worse:
                return Recommendation(point, first, rule)
    finally:
        pool.shutdown(cancel_futures=True)
    return Recommendation(first, first, rule, len(chosen))


def _ranking(front: Front, weights: Sequence[float] | None) -> tuple[Rule, list[int]]:
    """Weights ask for TOPSIS. Prices ask for the cheapest, unless they leave operations out."""
    settings, names = front._network._data.settings, front.objective_names
    weighs_operations = "switching" in names and len(names) > 1 and not settings.switching_price
    if weights is None and weighs_operations:
        gain = _gains(front)
        enough = gain >= min(ENOUGH_GAIN * gain.max(), gain.max())
        return "operations", np.lexsort((-gain, front._switching * enough, ~enough)).tolist()
    if weights is None and settings.priced:
        return "cost", np.argsort(front._costs, kind="stable").tolist()
    closeness = metrics.topsis(front.objectives, weights=weights)
    return "topsis", np.argsort(-closeness, kind="stable").tolist()


def _gains(front: Front) -> Floats:
    """Each point's gain as a plan counts it, from the operated state or else the nearest point."""
    others = [k for k, name in enumerate(front.objective_names) if name != "switching"]
    start: State = front[int(front._switching.argmin())]
    if front._baseline is not None and front._baseline.feasible:
        start = front._baseline
    if start.cost is not None:
        return start.cost - front._costs
    before = np.array([start._measures[front.objective_names[k]] for k in others])
    gains: Floats = ((before - front.objectives[:, others]) / np.where(before, before, 1)).sum(
        axis=1
    )
    return gains
