"""Comparing methods over many seeds, as the paper does."""

from __future__ import annotations

import contextlib
import dataclasses
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from .._base.arguments import seed_list
from .._base.errors import InputError
from .._base.progress import Progress, reporting
from .._model.configurations import BranchNames
from .._model.methods import Exhaustive, LocalSearch, Method, as_method, changed_parameters
from .._objects.errors import NoFeasibleConfiguration
from .._objects.front import Front
from .._objects.network import load
from .._objects.result import Result
from .._objects.study import Study
from .arguments import checked_request, checked_space
from .executors import Resources
from .run import carry_out
from .space import SearchSpace

_PROOF_S, _ENUMERATION_S = 2.0, 20.0  # nominal seconds that a complete reference front may take
_WHOLE_FRONT = 1_000_000


def compare(
    source: object = "baran33",
    *,
    methods: Sequence[str | Method] | Mapping[str, str | Method] = ("ga", "mobpso-base", "mobpso"),
    seeds: int | Iterable[int] = 200,
    objectives: str | Sequence[str] = ("losses", "ens"),
    threads: int | None = None,
    progress: Progress = None,
    executor: Any = None,
    fixed: BranchNames = (),
    max_switching: int | None = None,
    search_steps: int = 96,
) -> Study:
    """Run several methods on the same seeds and measure each run against one reference front.

    `methods` are names or objects, or a mapping from labels of your own to those. The other
    arguments are those of `run`. Returns a `Study`, with each method's result and measures.
    """
    network = load(source)
    space = checked_space(network, objectives, fixed, max_switching, _WHOLE_FRONT)
    listed = seed_list(seeds)
    requests = {
        label: checked_request(space, method, listed, None, search_steps)
        for label, method in _labelled(methods).items()
    }
    with reporting(progress, "compare") as report:
        resources, stages = Resources(threads, executor, report), len(requests) + 1
        results = {
            label: carry_out(space, request, resources.within(k / stages, (k + 1) / stages))
            for k, (label, request) in enumerate(requests.items())
        }
        proof = next((result for result in results.values() if result.complete), None)
        proof = proof or _proven(space, search_steps, resources.within(1 - 1 / stages, 1))
    if proof is not None:
        return Study(results, proof.front, proof.complete)
    points = space.front_of([result.front._points for result in results.values()])
    return Study(results, Front(network, space.goal.objectives, points), complete=False)


def _proven(space: SearchSpace, search_steps: int, resources: Resources) -> Result | None:
    """A result with the complete front, if bounds or enumeration give one soon enough."""
    enumeration_s = space.core.enumeration_size()[1]
    if enumeration_s > _PROOF_S and not space.core.obstacle_to_proof():
        request = checked_request(space, LocalSearch(), None, None, search_steps)
        request = dataclasses.replace(request, proof_work_s=_PROOF_S)
        with contextlib.suppress(NoFeasibleConfiguration):
            if (result := carry_out(space, request, resources.within(0, 0.5))).complete:
                return result
    if enumeration_s > _ENUMERATION_S:
        return None
    request = checked_request(space, Exhaustive(), None, None, search_steps)
    return carry_out(space, request, resources.within(0.5, 1))


def _labelled(
    methods: Sequence[str | Method] | Mapping[str, str | Method],
) -> Mapping[str, str | Method]:
    if isinstance(methods, Mapping):
        labelled = {str(label): method for label, method in methods.items()}
    else:
        labelled = {}
        for given in [methods] if isinstance(methods, str | Method) else methods:
            method = as_method(given)
            label = "auto" if method is None else method.name
            if method is not None and (changed := changed_parameters(method)):
                label += f"({', '.join(f'{key}={value}' for key, value in changed.items())})"
            if label in labelled:
                raise InputError(f"the method {label} is given twice")
            labelled[label] = given
    if not labelled:
        raise InputError("give at least one method")
    return labelled
