"""The point of a front to put forward: TOPSIS's, unless that is less reliable than today."""

from __future__ import annotations

import math
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np

from . import metrics
from ._base.arguments import thread_count
from ._front import Front

_RELIABILITY = ("ens", "saidi", "saifi")
_MOST_TRIED = 64  # besides TOPSIS's own point; each costs up to one N-1 list
_MOST_THREADS = 8  # more would mostly try points that are not needed
_SAME = 1e-9  # relative


@dataclass(frozen=True)
class Recommendation:
    point: int
    first: int  # by TOPSIS alone
    all_worse: int = 0  # the number of points tried, if each has more ENS within limits than today


def recommend(front: Front, weights: Sequence[float] | None) -> Recommendation:
    """The first point by TOPSIS whose ENS within limits is no higher than as operated.

    That condition holds only if a measure of reliability has some weight.
    """
    order = np.argsort(-metrics.topsis(front.objectives, weights=weights), kind="stable").tolist()
    names, first = front.objective_names, order[0]
    matters = any(
        name in _RELIABILITY and (weights is None or weights[k] > 0) for k, name in enumerate(names)
    )
    if not matters or front._baseline is None or math.isnan(front._baseline.limited_ens_kwh):
        return Recommendation(first, first)
    ceiling = front._baseline.limited_ens_kwh * (1 + _SAME)
    spread = np.linspace(0, len(front) - 1, min(len(front), _MOST_TRIED)).round().astype(int)
    chosen = {first, *spread.tolist(), *front.objectives.argmin(axis=0).tolist()}
    candidates = [point for point in order if point in chosen]

    def is_worse(point: int) -> bool:
        closed = front[point]._closed
        return front._network._parallel.core_for(closed).limited_ens_exceeds(closed, ceiling)

    if not is_worse(first):
        return Recommendation(first, first)
    pool = ThreadPoolExecutor(min(thread_count(None), _MOST_THREADS))
    try:
        for point, worse in zip(candidates[1:], pool.map(is_worse, candidates[1:]), strict=True):
            if not worse:
                return Recommendation(point, first)
    finally:
        pool.shutdown(cancel_futures=True)
    return Recommendation(first, first, len(chosen))
