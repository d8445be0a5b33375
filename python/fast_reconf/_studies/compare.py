"""Comparing methods over many seeds, as the paper does."""

from __future__ import annotations

import contextlib
import warnings
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from .._base.arguments import seed_list
from .._base.errors import InputError
from .._base.progress import Progress, reporting
from .._model.branch_names import BranchNames
from .._model.methods import Method, as_method, changed_parameters
from .._model.notices import Finding
from .._model.request import checked_goal
from .._objects.errors import NoFeasibleConfiguration
from .._objects.front import Front
from .._objects.network import load, model_of
from .._objects.result import Result, outcome_of
from .._objects.study import Study
from .executors import Resources
from .search import Search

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
    goal = checked_goal(model_of(network).data, objectives, fixed, max_switching, _WHOLE_FRONT)
    search, listed = Search(network, goal), seed_list(seeds)
    requests = {
        label: search.request(method, listed, None, search_steps)
        for label, method in _labelled(methods).items()
    }
    with reporting(progress, "compare") as report:
        resources, stages = Resources(threads, executor, report), len(requests) + 1
        results = {
            label: search.result(request, resources.within(k / stages, (k + 1) / stages))
            for k, (label, request) in enumerate(requests.items())
        }
        proof = next((result for result in results.values() if result.complete), None)
        proof = proof or _proven(search, search_steps, resources.within(1 - 1 / stages, 1))
    if proof is not None:
        return Study(results, proof.front, complete=True)
    points = search.space.front_of([outcome_of(result).front for result in results.values()])
    return Study(results, Front(network, goal.objectives, points, threads), complete=False)


def _proven(search: Search, search_steps: int, resources: Resources) -> Result | None:
    """A result with the complete front, if bounds or enumeration give one soon enough."""
    for k, way in enumerate(ways := search.space.ways_to_complete()):
        stage = resources.within(k / len(ways), (k + 1) / len(ways))
        with contextlib.suppress(NoFeasibleConfiguration):
            result = search.result(search.request(way, None, None, search_steps), stage)
            if any(each.kind == Finding.PROOF_FAILED_CHECK.kind for each in result.notices):
                warnings.warn(
                    Finding.PROOF_FAILED_CHECK(), RuntimeWarning, stacklevel=3
                )  # a study has no notices
            if result.complete:
                return result
    return None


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
