"""Measures of Pareto fronts, after Mazza, Chicco, Russo and Virjoghe (2016).

Each takes a `Front` or an array of points x objectives, all to be minimised.
"""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from ._base.arguments import checked_weights, real_number
from ._base.errors import InputError
from ._model.data import Flags, Floats

__all__ = ["best_known_front", "hypervolume", "mismatch", "quality_factor", "topsis"]


def quality_factor(points: ArrayLike, reference: ArrayLike, *, tolerance: float = 1e-6) -> float:
    """Return the per cent of the reference front's points that are among `points` (eq. 5).

    Two points match if each objective agrees within `tolerance`, relative.

    >>> quality_factor([[1, 4], [3, 3]], [[1, 4], [2, 2]])
    50.0
    """
    found, wanted = _pair(points, reference)
    return 100 * float(_matched(found, wanted, tolerance).mean())


def mismatch(points: ArrayLike, reference: ArrayLike, *, tolerance: float = 1e-6) -> float:
    """Return the share of the reference front's hypervolume that `points` lack (eq. 6). 0 is best.

    Both are measured up to the worst value of each objective on the reference front; points beyond
    that add nothing. It is negative if `points` beat the reference. A reference with no volume,
    such as one or two points, gives the share of its points that `points` neither match within
    `tolerance` nor beat.

    >>> mismatch([[1, 4], [3, 3], [4, 1]], [[1, 4], [2, 2], [4, 1]])
    0.75
    """
    found, wanted = _pair(points, reference)
    wanted = best_known_front([wanted])
    corner = wanted.max(axis=0)
    whole = hypervolume(wanted, corner)
    if whole > 0:
        return (whole - hypervolume(found, corner)) / whole
    slack = wanted + real_number("tolerance", tolerance, 0) * abs(wanted)
    return float(np.mean([not (found <= row).all(axis=1).any() for row in slack]))


def hypervolume(points: ArrayLike, corner: ArrayLike) -> float:
    """Return the volume that `points` dominate, up to `corner`.

    Takes O(n log n) time for up to three objectives.

    >>> hypervolume([[1, 2], [2, 1]], [3, 3])
    3.0
    """
    import moocore

    found, limit = _pair(points, np.atleast_1d(corner)[None])
    inside = found[(found < limit).all(axis=1)]
    if len(inside) == 0:
        return 0.0
    if inside.shape[1] == 1:
        return float(limit.item() - inside.min())
    return float(moocore.hypervolume(inside, ref=limit[0]))


def best_known_front(fronts: Iterable[ArrayLike]) -> Floats:
    """Return the generalised best-known front: the non-dominated points of all `fronts`.

    Values that agree within 1e-9, relative, count as equal.

    >>> best_known_front([[[1, 4], [3, 3]], [[2, 2]]]).tolist()
    [[1.0, 4.0], [2.0, 2.0]]
    """
    import moocore

    fronts = list(fronts)
    _require_same_objectives(fronts)
    sets = [_points(front, "a front") for front in fronts]
    filled = [points for points in sets if len(points)]
    if not filled:
        return sets[0] if sets else np.empty((0, 0))
    if len({points.shape[1] for points in filled}) > 1:
        raise InputError("the fronts differ in their number of objectives")
    points = np.unique(np.concatenate(filled), axis=0)
    if points.shape[1] == 1:
        return points[:1]
    ranks = np.column_stack([_ranks(column) for column in points.T])
    kept: Flags = moocore.is_nondominated(ranks)
    return points[kept]


def topsis(points: ArrayLike, *, weights: Iterable[float] | None = None) -> Floats:
    """Return each point's closeness to the ideal, from 0 to 1; the highest is best (eq. 27 to 33).

    Weights are equal by default. Points that do not differ in any weighted objective all get 1.

    >>> topsis([[1, 4], [2, 2], [4, 1]]).argmax().item()
    1
    """
    matrix = _points(points, "points")
    if len(matrix) == 0:
        return np.empty(0)
    count = matrix.shape[1]
    scale = np.array(checked_weights([1] * count if weights is None else weights, count))
    norms = np.linalg.norm(matrix, axis=0)
    weighted = matrix / np.where(norms > 0, norms, 1) * scale / scale.sum()
    to_best = np.linalg.norm(weighted - weighted.min(axis=0), axis=1)
    to_worst = np.linalg.norm(weighted - weighted.max(axis=0), axis=1)
    span = to_best + to_worst
    closeness: Floats = np.divide(to_worst, span, out=np.ones(len(span)), where=span > 0)
    return closeness


def _points(points: ArrayLike, name: str) -> Floats:
    try:
        array = np.array(points, dtype=float)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must be a front or an array of numbers: {error}") from None
    if array.size == 0 and array.ndim < 2:
        return array.reshape(0, 0)
    if array.ndim != 2:
        raise InputError(f"{name} must be points x objectives, not the shape {array.shape}")
    if not np.isfinite(array).all():
        raise InputError(
            f"{name} must be finite, but row {np.argwhere(~np.isfinite(array))[0, 0]} is not"
        )
    return array


def _require_same_objectives(fronts: Iterable[object]) -> None:
    names = {getattr(front, "objective_names", None) for front in fronts} - {None}
    if len(names) > 1:
        kinds = " and ".join(sorted(map(str, names)))
        raise InputError(f"the fronts must have the same objectives in one order, not {kinds}")


def _pair(points: ArrayLike, reference: ArrayLike) -> tuple[Floats, Floats]:
    _require_same_objectives([points, reference])
    found, wanted = _points(points, "points"), _points(reference, "the reference")
    if wanted.size == 0:
        raise InputError("the reference is empty")
    if len(found) and found.shape[1] != wanted.shape[1]:
        raise InputError(
            f"the points have {found.shape[1]} objectives, but the reference has {wanted.shape[1]}"
        )
    return found.reshape(len(found), wanted.shape[1]), wanted


def _matched(found: Floats, wanted: Floats, tolerance: float) -> Flags:
    """For each wanted point, whether a found one agrees with it."""
    found = found[found[:, 0].argsort()]
    slack = real_number("tolerance", tolerance, 0) * abs(wanted)
    starts = np.searchsorted(found[:, 0], wanted[:, 0] - slack[:, 0], "left")
    stops = np.searchsorted(found[:, 0], wanted[:, 0] + slack[:, 0], "right")
    matched = np.zeros(len(wanted), bool)
    for k in np.flatnonzero(stops > starts):
        matched[k] = (abs(found[starts[k] : stops[k]] - wanted[k]) <= slack[k]).all(axis=1).any()
    return matched


def _ranks(column: Floats) -> Floats:
    """Each value's rank, shared by those that agree with their neighbour within 1e-9."""
    values, inverse = np.unique(column, return_inverse=True)
    rises = np.diff(values, prepend=values[0]) > 1e-9 * abs(values)
    ranks: Floats = np.cumsum(rises, dtype=float)[inverse]
    return ranks
