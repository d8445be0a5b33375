"""The point to put forward: the first by some rule that is no less reliable than today."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from .. import metrics
from .._base.arguments import thread_count
from .._base.progress import reporting
from .._model.data import Floats
from .._model.objectives import RELIABILITY
from .front import Front, baseline_of, values_of
from .plan_making import SAME_ENS
from .state import configuration_of

Rule = Literal["cost", "operations", "topsis"]

_MOST_TRIED = 64  # besides the first; each costs up to one N-1 list
_MOST_THREADS = 8  # more would mostly try points that are not needed
ENOUGH_GAIN = 0.8  # of the front's, for the fewest operations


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
    first, values, baseline = order[0], values_of(front), baseline_of(front)
    weighed = {n for k, n in enumerate(values.names) if weights is None or weights[k] > 0}
    priced = "cost" in weighed and values.model.data.settings.ens_price
    matters = priced or not weighed.isdisjoint(RELIABILITY)
    if not matters or baseline is None or math.isnan(baseline.limited_ens_kwh):
        return Recommendation(first, first, rule)
    spread = np.linspace(0, len(front) - 1, min(len(front), _MOST_TRIED)).round().astype(int)
    chosen = {first, *spread.tolist(), *front.objectives.argmin(axis=0).tolist()}
    candidates = [point for point in order if point in chosen]
    with reporting(None, "recommending") as report:
        found = values.model.points.core.first_as_reliable(
            [row[row >= 0].tolist() for row in values.points.opened[candidates]],
            baseline.limited_ens_kwh * SAME_ENS,
            min(thread_count(values.threads), _MOST_THREADS),
            report,
        )
    if found is None:
        return Recommendation(first, first, rule, len(chosen))
    return Recommendation(candidates[found], first, rule)


def _ranking(front: Front, weights: Sequence[float] | None) -> tuple[Rule, list[int]]:
    """Weights ask for TOPSIS. Prices ask for the cheapest, unless they leave operations out."""
    values = values_of(front)
    settings, names = values.model.data.settings, values.names
    weighs_operations = "switching" in names and len(names) > 1 and not settings.switching_price
    if weights is None and weighs_operations:
        gain = _gains(front)
        enough = gain >= min(ENOUGH_GAIN * gain.max(), gain.max())
        operations = np.where(enough, values.switching, 0)
        return "operations", np.lexsort((-gain, operations, ~enough)).tolist()
    if weights is None and settings.priced:
        return "cost", np.argsort(values.costs, kind="stable").tolist()
    closeness = metrics.topsis(front.objectives, weights=weights)
    return "topsis", np.argsort(-closeness, kind="stable").tolist()


def _gains(front: Front) -> Floats:
    """Each point's gain as a plan counts it, from the operated state or else the nearest point."""
    values, baseline = values_of(front), baseline_of(front)
    start = baseline if baseline and baseline.feasible else front[int(values.switching.argmin())]
    if start.cost is not None:
        return start.cost - values.costs
    others = [k for k, name in enumerate(values.names) if name != "switching"]
    before = np.array([configuration_of(start).measures[values.names[k]] for k in others])
    shares = (before - front.objectives[:, others]) / np.where(before, before, 1)
    return np.asarray(shares.sum(axis=1))
