"""Comparing methods over many seeds, as the paper does."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from . import metrics
from ._arguments import seed_list
from ._configurations import BranchNames
from ._data import Floats
from ._dispatch import Resources
from ._errors import InputError
from ._front import Front
from ._methods import Exhaustive, Method, as_method, changed_parameters
from ._network import Network, load
from ._progress import Progress, reporting
from ._records import front_of
from ._request import checked_goal, checked_request
from ._result import Result
from ._run import carry_out
from ._seed_run import Run
from ._table import TextTable
from ._text import counted, printable

_REFERENCE_S = 20.0  # nominal seconds on one core that a complete reference front may take
_WHOLE_FRONT = 1_000_000


class Study:
    """Each method's runs, measured against one reference front."""

    def __init__(self, results: Mapping[str, Result], reference: Front, complete: bool) -> None:
        self._results = results
        self._reference = reference
        self._complete = complete

    @property
    def network(self) -> Network:
        """The network that was searched."""
        return self._reference._network

    @property
    def methods(self) -> tuple[str, ...]:
        """The keys of the mappings below."""
        return tuple(self._results)

    @property
    def results(self) -> dict[str, Result]:
        """Each method's result over all seeds."""
        return dict(self._results)

    @property
    def reference(self) -> Front:
        """The complete front if it could be had, else the best known from all runs together."""
        return self._reference

    @property
    def complete(self) -> bool:
        """Whether the reference is the complete front."""
        return self._complete

    @cached_property
    def quality_factor(self) -> dict[str, Floats]:
        """In per cent, one value a seed."""
        return self._each(lambda run: metrics.quality_factor(run.front, self._reference))

    @cached_property
    def mismatch(self) -> dict[str, Floats]:
        """One value a seed."""
        return self._each(lambda run: metrics.mismatch(run.front, self._reference))

    @cached_property
    def seconds(self) -> dict[str, Floats]:
        """One value a seed."""
        return self._each(lambda run: run.seconds)

    @cached_property
    def evaluations(self) -> dict[str, Floats]:
        """One value a seed."""
        return self._each(lambda run: run.evaluations)

    def save(self, folder: str | os.PathLike[str]) -> None:
        """Write the paper's tables as CSV files and its figures as PNG files."""
        from ._study_files import write_study

        write_study(self, Path(folder))

    def __repr__(self) -> str:
        return f"{printable(self._headline())}\n{self._table()}"

    def _repr_html_(self) -> str:
        return self._table().html(self._headline())

    def _each(self, value: Callable[[Run], float]) -> dict[str, Floats]:
        return {
            name: np.array([value(run) for run in result.runs], dtype=float)
            for name, result in self._results.items()
        }

    def _headline(self) -> str:
        seeds = max(len(result.runs) for result in self._results.values())
        return (
            f"{self.network.name}: means over {counted(seeds, 'seed')}, against the "
            f"{'complete' if self._complete else 'best-known'} front of "
            f"{counted(len(self._reference), 'point')}"
        )

    def _table(self) -> TextTable:
        rows = [
            [
                name,
                f"{self.quality_factor[name].mean():.1f}",
                f"{self.mismatch[name].mean():.4f}",
                f"{self.evaluations[name].mean():,.0f}",
                f"{1000 * self.seconds[name].mean():,.1f}",
            ]
            for name in self._results
        ]
        header = ["Method", "Quality factor (%)", "Mismatch", "Evaluations", "Time a run (ms)"]
        return TextTable(header, rows)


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
    arguments are those of `run`.
    """
    network = load(source)
    goal = checked_goal(network, objectives, fixed, max_switching, _WHOLE_FRONT)
    listed = seed_list(seeds)
    requests = {
        label: checked_request(network, goal, method, listed, None, search_steps)
        for label, method in _labelled(methods).items()
    }
    problem = goal.on(network)
    with reporting(progress, "compare") as report:
        resources, stages = Resources(threads, executor, report), len(requests) + 1
        results = {
            label: carry_out(network, request, resources.within(k / stages, (k + 1) / stages))
            for k, (label, request) in enumerate(requests.items())
        }
        proof = next((result for result in results.values() if result.complete), None)
        if proof is None and problem.size_up()[1] <= _REFERENCE_S:
            request = checked_request(network, goal, Exhaustive(), None, None, search_steps)
            proof = carry_out(network, request, resources.within(1 - 1 / stages, 1))
    if proof is not None:
        return Study(results, proof.front, proof.complete)
    points = front_of(problem, [result.front._points for result in results.values()])
    return Study(results, Front(network, goal.objectives, points), complete=False)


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
