"""A few weighted steps that stand for a long period."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from .._model.data import Floats, NetworkData

_DIRECTIONS = 6  # of the profiles' variation that are clustered
_MATCHED = 3  # of those, the ones whose means and covariances the weights reproduce
_MOST_SHAPES = 256


def representative_steps(data: NetworkData, most: int) -> tuple[NDArray[np.intp], Floats]:
    """Up to `most` steps, and the hours that each stands for.

    Two thirds are the centres of clusters of similar steps. The rest are extremes, which are there
    for the limits and stand only for themselves.
    """
    hours = data.profiles.hours
    coordinates = _coordinates(data)
    extremes = _extremes(data, most // 3)
    centres, member_of = _clusters(coordinates, hours, most - len(extremes))
    stands_for = centres[member_of]
    stands_for[extremes] = extremes
    steps, inverse = np.unique(stands_for, return_inverse=True)
    weights = np.bincount(inverse, hours).astype(float)
    return steps, _matched(coordinates[:, :_MATCHED], hours, steps, weights)


def _power_by_profile(data: NetworkData, powers: Floats, profile: NDArray[np.int32]) -> Floats:
    """The power that follows each profile; the constant power comes first."""
    return np.bincount(profile + 1, powers, len(data.profiles.names) + 1).astype(float)


def _importance(data: NetworkData) -> Floats:
    loads = data.loads
    active = _power_by_profile(data, abs(loads.p_kw), loads.profile)
    return (active + _power_by_profile(data, abs(loads.q_kvar), loads.q_profile))[1:]


def _coordinates(data: NetworkData) -> Floats:
    """Each step along the principal directions of the profiles, scaled by their power."""
    importance = _importance(data)
    largest = np.argsort(-importance, kind="stable")[:_MOST_SHAPES]
    shapes = data.profiles.values[largest] * importance[largest, None]
    shapes -= shapes.mean(axis=1, keepdims=True)
    shapes /= abs(shapes).max(initial=0) or 1
    _, directions = np.linalg.eigh(shapes @ shapes.T)
    return np.asarray(shapes.T @ directions[:, ::-1][:, :_DIRECTIONS])


def _extremes(data: NetworkData, most: int) -> NDArray[np.intp]:
    """The steps at which the whole demand, then each large profile, is highest or lowest."""
    values, loads = data.profiles.values, data.loads
    p = _power_by_profile(data, loads.p_kw, loads.profile)
    q = _power_by_profile(data, loads.q_kvar, loads.q_profile)
    active, reactive = p[0] + p[1:] @ values, q[0] + q[1:] @ values
    totals = (active, -active, np.hypot(active, reactive), reactive, -reactive)
    steps = [int(total.argmax()) for total in totals]
    steps += [int(abs(values[k]).argmax()) for k in np.argsort(-_importance(data))[:most]]
    return np.array(list(dict.fromkeys(steps))[:most], dtype=np.intp)


def _clusters(
    coordinates: Floats, hours: Floats, count: int
) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Halve the widest cluster until there are `count`. Gives their centres and each step's."""

    def spread(members: NDArray[np.intp]) -> tuple[Floats, Floats]:
        offsets = coordinates[members] - coordinates[members].mean(axis=0)
        return offsets, hours[members] @ offsets**2

    clusters = [np.arange(len(hours))]
    widths = [spread(clusters[0])[1].sum()]
    while len(clusters) < count and max(widths) > 1e-18:
        widest = int(np.argmax(widths))
        members = clusters.pop(widest)
        widths.pop(widest)
        offsets, variances = spread(members)
        above = offsets[:, variances.argmax()] > 0
        for half in (members[above], members[~above]):
            clusters.append(half)
            widths.append(spread(half)[1].sum())
    member_of = np.empty(len(hours), np.intp)
    centres = []
    for k, members in enumerate(clusters):
        member_of[members] = k
        centres.append(members[(spread(members)[0] ** 2).sum(axis=1).argmin()])
    return np.array(centres), member_of


def _matched(
    coordinates: Floats, hours: Floats, steps: NDArray[np.intp], weights: Floats
) -> Floats:
    """Weights tilted so that quadratic functions of the profiles, as losses are, sum correctly."""
    linear = np.column_stack([np.ones(len(hours)), coordinates])
    first, second = np.triu_indices(linear.shape[1])
    moments = linear[:, first] * linear[:, second]
    wanted, chosen = hours @ moments, moments[steps]
    tilted = weights
    for _ in range(20):
        curvature = chosen.T @ (chosen * tilted[:, None])
        change = chosen @ np.linalg.lstsq(curvature, wanted - tilted @ chosen, rcond=1e-10)[0]
        tilted = tilted * np.exp(np.clip(change, -1, 1))
    closer = np.linalg.norm(wanted - tilted @ chosen) < np.linalg.norm(wanted - weights @ chosen)
    return tilted if closer else weights
