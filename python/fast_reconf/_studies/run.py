"""The main job."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from .._base.progress import Progress, reporting
from .._model.branch_names import BranchNames
from .._model.methods import Method
from .._model.request import checked_goal
from .._objects.network import load, model_of
from .._objects.result import Result
from .executors import Resources
from .no_worse import no_worse
from .search import Search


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
        seeds: A count or a sequence. By default 2 for local search, or 1 on a large grid or with
            `backfeed_limits`, which it spreads over threads; 8 for the swarms and the GA.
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
    goal = checked_goal(model_of(network).data, objectives, fixed, max_switching, max_front)
    search = Search(network, goal)
    request = search.request(method, seeds, time_limit_s, search_steps, limits)
    with reporting(progress, request.method.name) as report:
        resources = Resources(threads, executor, report)
        if limits == "keep":
            return search.result(request, resources)
        return no_worse(search, request, resources)
