"""Power flows, switching plans and N-1 lists for the points that can be picked, within a budget.

Budgets count work rather than seconds, so that a result always gives the same page.
"""

from __future__ import annotations

import contextlib
import dataclasses
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np

from ..._base.arguments import thread_count
from ..._base.progress import reporting
from ..._model.configuration import Configuration
from ..._model.data import Floats, Indices
from ..._objects.contingency import Contingencies
from ..._objects.front import Front, values_of
from ..._objects.plan import SwitchingPlan
from ..._objects.plan_making import make_plan
from ..._objects.state import configuration_of

_MOST_VALUES = 1_000_000  # buses and plan steps, over all points: bounds the size
_MOST_WORK = 1_000_000_000  # bus-steps of power flow: bounds the time
_SMALL_FRONT, _MORE_FOR_SMALL = 64, 12  # so many points may take this many times that work
_MOST_RESTORED = 200_000  # buses times plan steps, over all points
_MOST_FAULTS = 10_000  # in the N-1 lists of all points but the recommendation
_MOST_THREADS = 4  # more would only wait for the interpreter, and hold memory
_FULL_EFFORT = 20_000
_FLOWS_FOR_VOLTAGES = 20  # every voltage and current costs about this many checks of limits


@dataclass(frozen=True)
class Flow:
    """By bus."""

    lowest_pu: Floats
    highest_pu: Floats
    feeder: Indices


@dataclass(frozen=True)
class Detail:
    flow: Flow
    plan: SwitchingPlan
    measures: dict[str, float]
    faults: Contingencies | None


def flow_of(state: Configuration) -> Flow:
    """What the drawing and the voltage profile show of a configuration."""
    found = state.envelope
    lowest, highest = found.lowest_voltage.value.copy(), found.highest_voltage.value.copy()
    return Flow(lowest, highest, state.feeders.head)


def details_of(front: Front, best: int, shown: int) -> dict[int, Detail]:
    """By point: the recommendation, the one shown, the extremes, and as many others as fit."""
    model, threads = values_of(front).model, values_of(front).threads
    buses = len(model.data.buses.ids)
    flows = _MOST_WORK // (buses * max(model.steps, 8))  # the kernel sweeps steps in blocks
    key = sorted({best, shown, *front.objectives.argmin(axis=0).tolist()})
    steps = max(front[k].switching for k in key) // 2 + 1
    affordable = flows / (steps + _FLOWS_FOR_VOLTAGES)
    affordable = max(affordable, min(_SMALL_FRONT, _MORE_FOR_SMALL * affordable))
    if model.data.settings.backfeed_limits:  # every state of a plan is then restored too
        affordable = min(affordable, _MOST_RESTORED / (buses * steps))
    room = min(_MOST_VALUES // (buses + steps), int(affordable))
    chosen = _spread(len(front), key, room)
    lists = _MOST_FAULTS // max(len(model.data.branches.ids), 1)
    first = [chosen.index(point) for point in (key if lists >= len(key) else [best, shown])]
    listed = {chosen[k] for k in _spread(len(chosen), first, lists)}
    # Most plans meet no limit and take one power flow a step. The others get a second try.
    first_effort = min(2 * steps, _FULL_EFFORT)

    def plan_to(point: int, effort: int) -> SwitchingPlan:
        state = configuration_of(front[point])
        return make_plan(state, front.objective_names, effort, check_stops=point in listed)

    def detail(point: int) -> Detail:
        state = front[point]
        faults = state.contingencies() if point in listed else None
        inner = configuration_of(state)
        return Detail(flow_of(inner), plan_to(point, first_effort), inner.measures, faults)

    def replanned(point: int, effort: int) -> Detail:
        return dataclasses.replace(details[point], plan=plan_to(point, effort))

    details: dict[int, Detail] = {}
    pool = ThreadPoolExecutor(min(thread_count(threads), _MOST_THREADS))
    with reporting(None, "report") as report, contextlib.ExitStack() as stack:
        stack.callback(pool.shutdown, wait=False, cancel_futures=True)  # or Ctrl-C would wait
        for point, found in zip(chosen, pool.map(detail, chosen), strict=True):
            details[point] = found
            if report:
                report(len(details) / len(chosen))
        for group in (key, [point for point in chosen if point not in key]):
            unproven = [point for point in group if not details[point].plan.proven]
            effort = min(_FULL_EFFORT, flows // (2 * len(unproven) or 1))
            if effort > first_effort:
                better = pool.map(replanned, unproven, [effort] * len(unproven))
                details |= dict(zip(unproven, better, strict=True))
    return details


def _spread(count: int, key: list[int], room: int) -> list[int]:
    """The key points, and evenly spread others up to `room` in all."""
    if count <= room:
        return list(range(count))
    between = np.linspace(0, count - 1, max(room - len(key), 0) + 2)[1:-1]
    return sorted({*key, *between.round().astype(int).tolist()})
