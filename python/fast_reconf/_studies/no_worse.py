"""Limits that are broken already, and that may stay as broken as they are."""

from __future__ import annotations

import dataclasses

import numpy as np

from .._base.text import counted, printable
from .._model.records import Points, closed_states
from .._model.what_if import TOLERATED
from .._objects.batch import measure
from .._objects.errors import NoFeasibleConfiguration
from .._objects.network import Network
from .._objects.state import State
from .space import SearchSpace

# Switching in one feeder moves the voltage of its busbar, and so the other feeders, a little.
_MARGIN = 1e-3
_MOST_NAMED = 3


def tolerating(network: Network, failure: NoFeasibleConfiguration | None = None) -> State | None:
    """The state whose broken limits are tolerated, in a network that tolerates them.

    It is the operated state, or else the closest of a search that has failed. None if there is no
    such state with a power flow, or if it breaks nothing.
    """
    state, where = State(network, network._data.branches.closed), "As operated"
    if network._operated_fault or np.isnan(state.losses_kwh):
        if failure is None:
            return None
        state, where = failure.closest, "In the least violating radial state"
    if state.feasible or np.isnan(state.losses_kwh):
        return None

    data, count = network._data, len(state.violations)
    low, high = data.buses.v_min_pu.copy(), data.buses.v_max_pu.copy()
    allowed = data.branches.allowed_loading.copy()
    bus_at = {name: k for k, name in enumerate(network.bus_ids)}
    for each in state.violations:
        if each.kind == "undervoltage":
            low[bus_at[each.element]] = each.value * (1 - _MARGIN)
        elif each.kind == "overvoltage":
            high[bus_at[each.element]] = each.value * (1 + _MARGIN)
        else:
            allowed[network._configurations.index[each.element]] *= (
                each.value / each.limit * (1 + _MARGIN)
            )
    broken = "; ".join(map(str, state._broken_limits(_MOST_NAMED)))
    if count > _MOST_NAMED:
        broken += f"; and {counted(count - _MOST_NAMED, 'more limit is', 'more limits are')} broken"
    notice = (
        f"{TOLERATED}{where}, {broken}. {_cure(state, failure)}Each broken limit may stay as "
        f"broken as that, to within {_MARGIN:.1%}, and all others hold."
    )
    for column in (low, high, allowed):
        column.setflags(write=False)
    relaxed = dataclasses.replace(
        data,
        buses=dataclasses.replace(data.buses, v_min_pu=low, v_max_pu=high),
        branches=dataclasses.replace(data.branches, allowed_loading=allowed),
        notices=(*data.notices, printable(notice)),
    )
    return State(Network(relaxed), state._closed)


def _cure(state: State, failure: NoFeasibleConfiguration | None) -> str:
    if failure is None:
        return ""
    verdict = str(failure).partition(". In the closest")[0]
    start = "No switching cures it all" if verdict.startswith("no ") else "No cure was found"
    left = {(each.kind, each.element) for each in failure.violations}
    cured = sum((each.kind, each.element) not in left for each in state.violations)
    partly = f", though the closest cures {cured:,} of these" * bool(cured)
    return f"{start}: {verdict}{partly}. "


def as_point(space: SearchSpace, state: State, width: int) -> Points:
    """A state as a set of one point, or of none if the goal rules it out."""
    network, goal = space.network, space.goal
    values, violation = measure(network, state._closed[None], goal.objectives, 1)
    opened = np.flatnonzero(network._data.branches.switchable & ~state._closed).astype(np.int32)
    rows = np.pad(opened, (0, width - len(opened)), constant_values=-1)[None]
    too_far = goal.max_switching is not None and state.switching > goal.max_switching
    kept = slice(0 if violation.item() or too_far else 1)
    return Points(values[kept], rows[kept], thinned=False)


def cures(strict: Network, front: Points, threads: int | None) -> str:
    """Which points of a no-worse front keep the limits as they were given."""
    _, violations = measure(strict, closed_states(strict._data, front.opened), ["losses"], threads)
    if kept := int((violations == 0).sum()):
        return (
            f"{TOLERATED}Switching can cure that: {kept:,} of the front's "
            f"{counted(len(front), 'point')} "
            f"keep{'s' * (kept == 1)} every limit. "
            'With limits="keep" the front has only such points.'
        )
    return (
        f'{TOLERATED}No point of this front cures it all; limits="keep" searches for one that does.'
    )
