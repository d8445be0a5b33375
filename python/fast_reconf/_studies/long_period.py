"""Searching a long period on a few time steps, and checking the front on all of them."""

from __future__ import annotations

import dataclasses
import math
import time

import numpy as np

from .._base.arguments import thread_count
from .._model.data import Flags, Floats, Indices
from .._model.records import Points, Record, closed_states
from .._model.request import Request
from .._model.time_steps import at_steps
from .._objects.batch import measure
from .._objects.network import Network
from .breaking_steps import breaking_steps
from .executors import Resources, search
from .representative import representative_steps
from .space import SearchSpace

_MOST_SEARCHES = 12  # most periods take one or two
_AFTER_INTERRUPT_S = 0.3


def search_long_period(
    space: SearchSpace, request: Request, resources: Resources
) -> tuple[list[Record], bool, list[str]]:
    """Like `search`, with notices. Every value on the fronts is exact for the whole period."""
    deadline = time.monotonic() + (
        math.inf if request.time_limit_s is None else request.time_limit_s
    )
    network = space.network
    steps, hours = representative_steps(network._data, request.search_steps)
    if network._data.settings.backfeed_limits and network._core.peak_step not in steps:
        steps, hours = np.append(steps, network._core.peak_step), np.append(hours, 0)
    checker = _Checker(space)
    records: list[Record] = []
    notices = []
    for turn in range(_MOST_SEARCHES):
        left = max(deadline - time.monotonic(), 0)
        start, stop = 1 - 0.25**turn, 1 - 0.25 ** (turn + 1)
        middle = (2 * start + stop) / 3
        found, interrupted = search(
            SearchSpace(Network(at_steps(network._data, steps, hours)), space.goal),
            dataclasses.replace(request, time_limit_s=left / 2 if left < math.inf else None),
            resources.within(start, middle),
        )
        interrupted = checker.check(found, deadline, interrupted, resources.within(middle, stop))
        earlier = {record.seed: record for record in records}
        records = [checker.exact(record, earlier.get(record.seed)) for record in found] or records
        if interrupted or time.monotonic() > deadline:
            break
        missed = breaking_steps(network, checker.infeasible(found), steps, deadline)
        if len(missed) == 0:
            break
        if turn + 1 == _MOST_SEARCHES:
            records = [dataclasses.replace(record, stop_reason="work_limit") for record in records]
            notices.append(
                f"After {_MOST_SEARCHES} rounds the search still met time steps at which its best "
                "points break limits. Those points were dropped; a larger search_steps may find "
                "better ones than are left."
            )
            break
        steps, hours = np.append(steps, missed), np.append(hours, np.zeros(len(missed)))
    notices.append(
        f"The search used {len(steps)} representative time steps; the front's values and limits "
        f"were then worked out on all {network.steps:,}."
    )
    return records, interrupted, notices


class _Checker:
    """Evaluates configurations on every step, each once."""

    def __init__(self, space: SearchSpace) -> None:
        self._space = space
        self._network = space.network
        self._objectives = space.goal.objectives
        self._known: dict[bytes, tuple[Floats, float]] = {}

    def check(
        self, records: list[Record], deadline: float, interrupted: bool, resources: Resources
    ) -> bool:
        """Evaluate the records' points, spread over the fronts first in case time runs out."""
        candidates = [self._operated(len(record.closest)) for record in records[:1]]
        for points in [r.front for r in records] + [r.initial for r in records]:
            candidates.append(points.opened[_spread(len(points))])
        waiting = {row.tobytes(): row for rows in candidates for row in rows}
        rows = [row for key, row in waiting.items() if key not in self._known]
        if interrupted:
            deadline = time.monotonic() + _AFTER_INTERRUPT_S
        done, chunk = 0, thread_count(resources.threads)
        while done < len(rows) and (done == 0 or time.monotonic() < deadline):
            started = time.monotonic()
            try:
                self._evaluate(np.array(rows[done : done + chunk]), resources.threads)
                done += chunk
                if resources.progress and not interrupted:
                    resources.progress(min(done / len(rows), 1))
            except KeyboardInterrupt:
                if done or interrupted:
                    return True
                interrupted, deadline = True, 0
            chunk *= 2 if time.monotonic() - started < 0.05 else 1
        return interrupted

    def exact(self, record: Record, earlier: Record | None) -> Record:
        """The record with exact values and only feasible points, joined to an earlier search's."""
        initial = self._feasible(record.initial.opened, record.initial.thinned)
        fronts = [
            self._feasible(record.front.opened, record.front.thinned),
            self._feasible(self._operated(len(record.closest)), thinned=False),
            dataclasses.replace(initial, thinned=False),
        ]
        front = self._space.front_of(fronts + ([earlier.front] if earlier else []))
        checked = [row for row in record.front.opened if row.tobytes() in self._known]
        closest = min(checked, key=self._violation, default=record.closest)
        cut_short = len(checked) < len(record.front) and record.stop_reason != "interrupted"
        return dataclasses.replace(
            record,
            front=front,
            initial=self._space.front_of([initial]),
            closest=closest,
            violation=self._violation(closest) if checked else record.violation,
            evaluations=record.evaluations + (earlier.evaluations if earlier else 0),
            seconds=record.seconds + (earlier.seconds if earlier else 0),
            stop_reason="time_limit" if cut_short else record.stop_reason,
        )

    def infeasible(self, records: list[Record]) -> Flags:
        """The states of the points on these fronts that break limits, the worst first."""
        rows = {row.tobytes(): row for record in records for row in record.front.opened}
        broken = sorted(filter(self._violation, rows.values()), key=self._violation, reverse=True)
        opened = np.array(broken, dtype=np.int32).reshape(len(broken), len(records[0].closest))
        return closed_states(self._network._data, opened)

    def _operated(self, width: int) -> Indices:
        """The operated state as a row of open points, or no row if it is not radial."""
        branches = self._network._data.branches
        if self._network._operated_fault:
            return np.empty((0, width), dtype=np.int32)
        opened = np.flatnonzero(branches.switchable & ~branches.closed).astype(np.int32)
        return np.pad(opened, (0, width - len(opened)), constant_values=-1)[None]

    def _evaluate(self, opened: Indices, threads: int | None) -> None:
        closed = closed_states(self._network._data, opened)
        values, violations = measure(self._network, closed, self._objectives, threads)
        for row, value, violation in zip(opened, values, violations.tolist(), strict=True):
            self._known[row.tobytes()] = value, violation

    def _violation(self, row: Indices) -> float:
        return self._known[row.tobytes()][1]

    def _feasible(self, opened: Indices, thinned: bool) -> Points:
        known = [self._known.get(row.tobytes()) for row in opened]
        kept = {k: entry[0] for k, entry in enumerate(known) if entry and entry[1] == 0}
        values = np.array(list(kept.values())).reshape(len(kept), len(self._objectives))
        return Points(values, opened[list(kept)], thinned or None in known)


def _spread(count: int) -> list[int]:
    """0 to count - 1 in an order of which every beginning covers the range, ends first."""
    return sorted(range(count), key=lambda k: -count if k in (0, count - 1) else -(k & -k))
