"""From the user's arguments to a request, and from that to a result.

The core decides what to search, and in which order: see `cpp/solve/strategy.hpp`.
"""

from __future__ import annotations

import math
import time
from collections.abc import Iterable
from functools import partial

import numpy as np

from .. import _core
from .._base.arguments import real_number, seed_list, thread_count, whole_number
from .._base.errors import InputError
from .._base.text import suggestion
from .._model.data import Flags
from .._model.methods import Exact, Exhaustive, LocalSearch, Method, Proving, as_method, in_core
from .._model.representative import representative_steps
from .._model.request import LIMITS, Goal, Outcome, Request
from .._model.time_steps import at_steps
from .._objects.network import Network, model_of
from .._objects.result import Interrupted, Result
from .._version import __version__
from .executors import Resources, run_elsewhere
from .explanations import nothing_feasible, notices_on


class Search:
    """A goal on a network, which some radial configuration meets."""

    def __init__(self, network: Network, goal: Goal) -> None:
        self.network, self.goal, self.model = network, goal, model_of(network)
        self.space = self.model.search_space(goal)

    def request(
        self,
        method: str | Method | _core.MethodChoice,
        seeds: int | Iterable[int] | None,
        time_limit_s: float | None,
        search_steps: int,
        limits: str = "keep",
    ) -> Request:
        """The user's arguments, checked and with "auto" decided."""
        if not isinstance(limits, str) or limits not in LIMITS:
            raise InputError(f"unknown limits {limits!r}; {suggestion(limits, LIMITS)}")
        limit = math.inf if time_limit_s is None else real_number("time_limit_s", time_limit_s, 0)
        chosen = method if isinstance(method, _core.MethodChoice) else as_method(method)
        chosen, proof_work_s = chosen or self.space.choose_method(limit), 0.0
        if isinstance(chosen, _core.MethodChoice):
            proof_work_s = chosen.proof_work_s if time_limit_s is None else 0
            chosen = Exhaustive() if chosen.enumerate else LocalSearch()
        elif isinstance(chosen, Exhaustive) and time_limit_s is None:
            self._refuse_long_enumeration(chosen.limit_s)
        usual = self.space.default_seeds(in_core(chosen, len(self.goal.objectives)))
        listed = seed_list(usual if seeds is None else seeds)
        return Request(
            self.goal,
            chosen,
            listed[:1] if isinstance(chosen, Proving) else listed,
            None if limit == math.inf else limit,
            whole_number("search_steps", search_steps, 8),
            limits,
            proof_work_s,
        )

    def result(self, request: Request, resources: Resources, known: Flags | None = None) -> Result:
        """`known` is the row of a feasible configuration, which the front must cover."""
        started = time.perf_counter()
        found = self.find(request, resources, known)
        whole = found.whole
        if whole is None or (found.interrupted and not len(whole.front)):
            raise KeyboardInterrupt
        if not len(whole.front):
            raise nothing_feasible(self.network, request, whole)
        outcome = Outcome(
            request,
            whole.front,
            found.searched.records,
            found.interrupted,
            time.perf_counter() - started,
            tuple(notices_on(self.model, self.space, request, found, whole)),
            __version__,
            found.proven,
            found.proof.gap if found.proof else None,
            resources.threads,
        )
        if found.interrupted:
            raise Interrupted(Result(self.network, outcome))
        return Result(self.network, outcome)

    def find(self, request: Request, resources: Resources, known: Flags | None) -> _core.Found:
        method, data, sample = request.method, self.model.data, None
        if self.model.steps > request.search_steps and not isinstance(method, Exhaustive):
            steps, hours = representative_steps(data, request.search_steps)
            loss_cost = at_steps(data, steps, hours).prices.losses
            sample = _core.Sample(steps.tolist(), hours.tolist(), loss_cost)
        elsewhere = partial(run_elsewhere, self.network, request, resources)
        return self.space.find(
            _core.Request(
                in_core(method, len(self.goal.objectives)),
                request.seeds,
                request.limit_s,
                sample,
                None
                if known is None
                else np.flatnonzero(self.model.points.switchable & ~known).tolist(),
                None if resources.executor is None else elsewhere,
            ),
            exact_limit_s=method.limit_s if isinstance(method, Exact) else None,
            proof_work_s=request.proof_work_s,
            threads=thread_count(resources.threads),
            progress=resources.progress,
        )

    def _refuse_long_enumeration(self, limit_s: float) -> None:
        size = self.space.enumeration()
        if size.seconds <= limit_s:
            return
        visits = size.configurations
        if (
            self.goal.max_switching is None and visits < 1e100
        ):  # an exact count is quick up to there
            count = f"{self.model.count_configurations(self.goal.fixed):,}"
        else:
            count = f"up to {visits:.3g}" if visits < math.inf else "more than 1e300"
        raise InputError(
            f"there are {count} radial configurations; trying them would take about "
            f"{size.seconds:.3g} s on one core, over the limit of {limit_s:g} s. Use exact or "
            "local-search, narrow the choice with fixed or max_switching, or raise the limit: "
            "Exhaustive(limit_s=...), or --set limit_s=..."
        )
