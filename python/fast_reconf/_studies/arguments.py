"""From the arguments of `run` and `compare` to a search space and a request."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence

from .._base.arguments import real_number, seed_list, whole_number
from .._base.errors import InputError
from .._base.text import counted, suggestion
from .._model.configurations import BranchNames
from .._model.count import count_configurations
from .._model.methods import Exhaustive, LocalSearch, Method, Proving, as_method
from .._model.objectives import checked_objectives
from .._model.request import LIMITS, Goal, Request
from .._objects.network import Network
from .space import SearchSpace

_QUICK_S = 0.3  # nominal seconds on one core up to which "auto" enumerates
# Those that it gives to a proof, about a tenth of the shortest local search, on a grid with fewer
# configurations than this. Beyond, that is never enough.
_QUICK_PROOF_S, _WORTH_A_TRY = 0.008, 1e10


def checked_space(
    network: Network,
    objectives: str | Sequence[str],
    fixed: BranchNames | None,
    max_switching: int | None,
    max_front: int,
) -> SearchSpace:
    """The user's arguments as a goal that some radial configuration meets."""
    names = checked_objectives(objectives, network._data.settings.priced)
    goal = Goal(
        names,
        tuple(
            sorted(set(network._configurations.numbers(() if fixed is None else fixed).tolist()))
        ),
        None if max_switching is None else whole_number("max_switching", max_switching, 0),
        whole_number("max_front", max_front, len(names), 10_000_000),
    )
    space = SearchSpace(network, goal)
    least = space.core.least_switching()
    if goal.max_switching is not None and goal.max_switching < least:
        raise InputError(
            f"max_switching is {goal.max_switching}, but it takes {counted(least, 'operation')} "
            "just to make the operated state radial"
        )
    return space


def checked_request(
    space: SearchSpace,
    method: str | Method,
    seeds: int | Iterable[int] | None,
    time_limit_s: float | None,
    search_steps: int,
    limits: str = "keep",
) -> Request:
    """The user's arguments as a request, with "auto" decided."""
    if not isinstance(limits, str) or limits not in LIMITS:
        raise InputError(f"unknown limits {limits!r}; {suggestion(limits, LIMITS)}")
    limit = None if time_limit_s is None else real_number("time_limit_s", time_limit_s, 0)
    chosen, proof_work_s = as_method(method), 0.0
    if chosen is None:
        visits, seconds = space.core.enumeration_size()
        quick = seconds <= min(_QUICK_S, math.inf if limit is None else limit)
        chosen = Exhaustive() if quick else LocalSearch()
        if not quick and limit is None and visits < _WORTH_A_TRY:
            proof_work_s = _QUICK_PROOF_S
    elif isinstance(chosen, Exhaustive) and limit is None:
        _refuse_long_enumeration(space, chosen.limit_s)
    chosen._in_core(len(space.goal.objectives))  # its weights must match the objectives
    if seeds is None:
        seeds = 1 if isinstance(chosen, LocalSearch) and space.core.is_large() else chosen._seeds
    listed = seed_list(seeds)
    return Request(
        space.goal,
        chosen,
        listed[:1] if isinstance(chosen, Proving) else listed,
        None if limit == math.inf else limit,
        whole_number("search_steps", search_steps, 8),
        limits,
        proof_work_s,
    )


def _refuse_long_enumeration(space: SearchSpace, limit_s: float) -> None:
    network, goal = space.network, space.goal
    visits, seconds = space.core.enumeration_size()
    if seconds <= limit_s:
        return
    if goal.max_switching is None and visits < 1e100:  # an exact count is quick up to there
        count = f"{count_configurations(network._data, goal.fixed, network._parallel.groups):,}"
    else:
        count = f"up to {visits:.3g}" if visits < math.inf else "more than 1e300"
    raise InputError(
        f"there are {count} radial configurations; trying them would take about {seconds:.3g} s "
        f"on one core, over the limit of {limit_s:g} s. Use exact or local-search, narrow the "
        "choice with fixed or max_switching, or raise the limit: Exhaustive(limit_s=...), or "
        "--set limit_s=..."
    )
