"""The main job."""

from __future__ import annotations

import dataclasses
import time
from collections.abc import Iterable, Sequence
from typing import Any

from .._base.progress import Progress, reporting
from .._model.configurations import BranchNames
from .._model.methods import Exact, Method
from .._model.request import Request
from .._objects.errors import NoFeasibleConfiguration
from .._objects.network import load
from .._objects.result import Interrupted, Outcome, Result
from .._objects.state import State
from .._version import __version__
from .arguments import checked_request, checked_space
from .executors import Resources
from .explanations import idle_objectives, nothing_feasible, why_one_point
from .finding import find
from .no_worse import cures, tolerating
from .proof import find_and_try_proof, find_exactly
from .space import SearchSpace


def run(
    source: object = "baran33",
    *,
    method: str | Method = "auto",
    objectives: str | Sequence[str] = ("losses", "ens"),
    seeds: int | Iterable[int] | None = None,
    threads: int | None = None,
    time_limit_s: float | None = None,
    progress: Progress = None,
    executor: Any = None,
    fixed: BranchNames = (),
    max_switching: int | None = None,
    max_front: int = 5000,
    search_steps: int = 96,
    limits: str = "keep",
) -> Result:
    """Find the Pareto front of a network's radial configurations.

    Args:
        source: Anything that `load` takes.
        method: "local-search", "exact", "exhaustive", "mobpso", "mobpso-base", "mobpso-2013", "ga",
            or an object such as `Mobpso(particles=80)`. "auto" enumerates if that is quick.
            Otherwise it uses local search, and proves the front complete if that is quick too.
        objectives: One to four of "losses", "ens", "saidi", "saifi", "switching", "voltage",
            "loading" and "cost".
        seeds: A count or a sequence. By default 2 for local search, or 1 on a large grid, which it
            spreads over all threads; 8 for the swarms and the GA.
        threads: By default one for each processor.
        time_limit_s: For the whole search. Results then depend on the machine's speed.
        progress: A function to call with the share done, True or False for a bar, or None for a
            bar on a terminal only.
        executor: A `concurrent.futures.Executor` or a Dask `Client` to spread the seeds over.
        fixed: Branches to leave as operated.
        max_switching: The most branches that may differ from the operated state.
        max_front: A larger front is thinned to this size.
        search_steps: A period with more time steps is searched on about this many representative
            ones, and the front then evaluated on all.
        limits: With "no-worse", a limit that the operated state breaks may stay as broken as it is,
            to within 0.1%. `result.network` then has those limits. If that state is meshed or has
            no power flow, the least violating radial one stands in.

    Returns:
        The front, with the operated state and the record of each seed.

    Raises:
        InputError: The network or an argument cannot be used.
        NoFeasibleConfiguration: Every configuration found breaks a limit.
        Interrupted: On Ctrl-C, with the front so far.
    """
    network = load(source)
    space = checked_space(network, objectives, fixed, max_switching, max_front)
    request = checked_request(space, method, seeds, time_limit_s, search_steps, limits)
    with reporting(progress, request.method.name) as report:
        resources = Resources(threads, executor, report)
        if limits == "keep":
            return carry_out(space, request, resources)
        if start := tolerating(network):
            result = _carry_out_from(start, request, resources)
            outcome = result._outcome
            notices = (*outcome.notices, cures(network, outcome.front, threads))
            return Result(result.network, dataclasses.replace(outcome, notices=notices))
        try:
            return carry_out(space, request, resources)
        except NoFeasibleConfiguration as failure:
            return no_worse_after(failure, resources)


def no_worse_after(failure: NoFeasibleConfiguration, resources: Resources) -> Result:
    """The no-worse front for a request that has found no feasible one; else that error again."""
    if failure._request is None or not (start := tolerating(failure.closest.network, failure)):
        raise failure
    request = dataclasses.replace(failure._request, limits="no-worse")
    return _carry_out_from(start, request, resources)


def _carry_out_from(start: State, request: Request, resources: Resources) -> Result:
    """The result for the network of a state that is known to be feasible."""
    return carry_out(SearchSpace(start.network, request.goal), request, resources, start)


def carry_out(
    space: SearchSpace, request: Request, resources: Resources, known: State | None = None
) -> Result:
    """The result of a checked request."""
    started, network = time.perf_counter(), space.network
    notices = idle_objectives(network, request.goal)
    if isinstance(request.method, Exact):
        found = find_exactly(space, request, resources, known, request.method.limit_s)
    else:
        found = (find_and_try_proof if request.proof_work_s else find)(
            space, request, resources, known
        )
    records, interrupted = found.records, found.interrupted
    notices += found.notices
    deciding = [found.proof] if found.proof else records
    if not any(len(record.front) for record in deciding):
        raise KeyboardInterrupt if interrupted else nothing_feasible(network, request, deciding)
    front = space.front_of([record.front for record in deciding])
    if len(front) == 1 and not interrupted:
        notices += why_one_point(space, [*records, *deciding])
    if front.thinned:
        notices.append(f"The front was thinned to {len(front):,} points; its extremes were kept.")
        if found.proof:
            notices.append("It was proven complete before that; a larger max_front keeps it so.")
        if network._data.settings.backfeed_limits and request.time_limit_s is not None:
            notices.append("Points whose restorations were not confirmed in time were dropped.")
    cut_short = any(record.stop_reason in ("time_limit", "work_limit") for record in deciding)
    if cut_short and not isinstance(request.method, Exact):  # which has said why
        notices.append("A limit on time or work ended the search, so the front may still improve.")
    seconds = time.perf_counter() - started
    outcome = Outcome(
        request,
        front,
        records,
        interrupted,
        seconds,
        tuple(notices),
        __version__,
        found.proof is not None,
        found.gap,
    )
    if interrupted:
        raise Interrupted(Result(network, outcome))
    return Result(network, outcome)
