"""One recommendation: what to switch, and what it saves."""

from __future__ import annotations

import dataclasses
import time
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np

from .._base.arguments import real_number
from .._base.progress import Progress, part_of, reporting
from .._model.branch_names import BranchNames
from .._model.configuration import Configuration
from .._model.no_worse import relaxed
from .._model.notices import Finding
from .._model.records import Points
from .._model.request import REVIEWED
from .._model.violations import Violation, in_full
from .._objects.errors import NoFeasibleConfiguration, failure_of
from .._objects.network import Network
from .._objects.result import Interrupted, Result, outcome_of
from .no_worse import solved_as_operated
from .operated import load_as_operated
from .run import run


def review(
    source: object,
    *,
    fixed: BranchNames = (),
    max_switching: int | None = None,
    seeds: int | Iterable[int] | None = None,
    threads: int | None = None,
    time_limit_s: float | None = None,
    progress: Progress = None,
    executor: Any = None,
    search_steps: int = 96,
    **loading: Any,
) -> Result:
    """Find what to switch in a grid as it is operated, and what that saves in a year.

    The front has the cheapest configuration for 0, 2, 4, ... operations, and `recommended` is the
    cheapest of all. No limit is made worse. Where switching cures limits that are broken today,
    every point but the first does so, and the recommendation is the cheapest of those.

    Args:
        source: Anything that `load` takes.
        loading: The keywords of `load`. Unless they say otherwise, `backfeed_limits`, `tap_control`
            and `choose_ends` are on, and `ens_load` is "mean". A price that neither they nor the
            source give gets a typical value, and so does `hours_per_year` for one time step.

    The other arguments, and the errors, are those of `run`.
    """
    network = load_as_operated(source, loading)
    limit = None if time_limit_s is None else real_number("time_limit_s", time_limit_s, 0)
    arguments: dict[str, Any] = {"fixed": fixed, "max_switching": max_switching, "seeds": seeds}
    arguments |= {"threads": threads, "executor": executor, "search_steps": search_steps}
    started = time.perf_counter()

    def search(grid: Network, limits: str, start: float, stop: float) -> Result:
        left = limit and max(stop * limit - (time.perf_counter() - started), 0)
        shared: dict[str, Any] = {"time_limit_s": left, "progress": part_of(report, start, stop)}
        return run(grid, objectives=REVIEWED, limits=limits, **shared | arguments)

    with reporting(progress, "review") as report:
        cure = _Cure(network)
        try:
            return cure.as_review(cure.search(search), time.perf_counter() - started)
        except Interrupted as stopped:
            raise Interrupted(
                cure.as_review(stopped.result, time.perf_counter() - started)
            ) from None


class _Cure:
    """Curing the limits that are broken today comes before money."""

    def __init__(self, network: Network) -> None:
        self.network, self.today = network, solved_as_operated(network)
        self.broken = self.today.violations if self.today else ()
        self.left: Sequence[Violation] = ()  # that the search at hand lets stay
        self.proven = False  # that no switching cures them all

    def search(self, search: Callable[[Network, str, float, float], Result]) -> Result:
        """It tries to cure all, then those that the closest try cured, and then none."""
        grid, done = self.network, 0.0
        while self.today and len(self.left) < len(self.broken):
            if self.left:
                grid = Network(relaxed(self.today, operated=True, only=self.left))
            try:
                return search(grid, "keep", done, done + 0.35)
            except NoFeasibleConfiguration as error:
                failure, still = failure_of(error), {(v.kind, v.element) for v in error.violations}
                left = [each for each in self.broken if (each.kind, each.element) in still]
                self.proven |= bool(failure and failure.verdict.facts["proven"])
                self.left, done = self.broken if done or not left else left, done + 0.35
        return search(self.network, "no-worse", done, 1)

    def as_review(self, found: Result, seconds: float) -> Result:
        outcome, network = outcome_of(found), found.network
        idle = ("one_point", Finding.NO_WORSE.kind)
        notices = [each for each in outcome.notices if not each.kind.startswith(idle)]
        front, cured = outcome.front, len(self.broken) - len(self.left)
        if self.today and self.broken:
            worst = "; ".join(in_full(self.today.model, self.broken, 3))
            count = len(self.broken)
            notices.append(Finding.CURE(worst=worst, broken=count, cured=cured, proven=self.proven))
        if self.today and cured:  # within the limits of today, which the plan and its start keep
            network, front = Network(relaxed(self.today, operated=True)), _from(self.today, front)
        request = dataclasses.replace(outcome.request, is_review=True, limits="no-worse")
        changes: dict[str, Any] = {"front": front, "notices": tuple(notices), "seconds": seconds}
        return Result(network, dataclasses.replace(outcome, request=request, **changes))


def _from(today: Configuration, front: Points) -> Points:
    """The front with the operated state before it."""
    opened = np.flatnonzero(today.model.points.switchable & ~today.row)
    rows = np.full((len(front) + 1, max(len(opened), front.opened.shape[1])), -1, np.int32)
    rows[0, : len(opened)], rows[1:, : front.opened.shape[1]] = opened, front.opened
    return Points(np.vstack([[0, today.measures["cost"]], front.values]), rows, front.thinned)
