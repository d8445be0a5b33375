"""Where a request runs, and running its seeds on an executor."""

from __future__ import annotations

import dataclasses
import math
import pickle
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from .. import _core
from .._base.arguments import thread_count
from .._base.errors import InputError
from .._model.methods import in_core
from .._model.records import Record
from .._model.request import Request
from .._model.time_steps import at_steps
from .._objects.network import Network, model_of

_BATCHES_A_SLOT = 4  # on Dask, for balance and so that a lost worker takes little with it


@dataclass(frozen=True)
class Resources:
    """Where a request runs, and who hears of its progress. None of it changes the result."""

    threads: int | None
    executor: Any
    progress: Callable[[float], Any] | None

    def __post_init__(self) -> None:
        thread_count(self.threads)
        if self.executor is not None and not hasattr(self.executor, "submit"):
            raise InputError("executor must be a concurrent.futures.Executor or a Dask Client")

    def within(self, start: float, stop: float) -> Resources:
        """The same, for a stage that takes the progress from `start` to `stop`."""
        report = self.progress
        if report is None:
            return self
        return dataclasses.replace(
            self, progress=lambda done: report(start + done * (stop - start))
        )


def run_elsewhere(
    network: Network, request: Request, resources: Resources, one_round: _core.Round
) -> list[Record]:
    """A record for each seed; after Ctrl-C, for those that had finished."""
    request = dataclasses.replace(request, time_limit_s=one_round.time_limit_s)
    if sample := one_round.sample:  # the workers need no other time steps
        network = Network(at_steps(model_of(network).data, sample.steps, sample.hours))
        sample = _core.Sample(range(network.steps), sample.hours, sample.loss_cost)
    futures = _submit(network, request, sample, resources)
    return _collect(futures, resources.within(one_round.progress_from, one_round.progress_to))


def _search_there(
    network: Network, request: Request, sample: _core.Sample | None, threads: int | None
) -> list[Record]:
    method = in_core(request.method, len(request.goal.objectives))
    space = model_of(network).search_space(request.goal)
    return space.run_seeds(
        _core.Request(method, request.seeds, request.limit_s, sample), thread_count(threads)
    )


def _submit(
    network: Network, request: Request, sample: _core.Sample | None, resources: Resources
) -> list[Any]:
    executor, threads = resources.executor, resources.threads
    shared: Any = network
    options = {}
    if hasattr(executor, "nthreads"):  # a Dask client
        # As a task's result the network goes to each worker once and, unlike scattered data, can
        # be made again when workers die.
        shared = executor.submit(pickle.loads, pickle.dumps(network))
        batches = max(1, sum(executor.nthreads().values()))
        batches *= _BATCHES_A_SLOT if request.limit_s == math.inf else 1
        threads, options = threads or 1, {"pure": False}  # a worker runs a batch on each thread
    else:
        # An executor cannot share data between calls, so each worker gets one batch.
        batches = getattr(executor, "_max_workers", None) or thread_count(None)
    size = math.ceil(len(request.seeds) / batches)
    return [
        executor.submit(
            _search_there,
            shared,
            dataclasses.replace(request, seeds=request.seeds[start : start + size]),
            sample,
            threads,
            **options,
        )
        for start in range(0, len(request.seeds), size)
    ]


def _collect(futures: list[Any], resources: Resources) -> list[Record]:
    batches: dict[int, list[Record]] = {}
    try:
        while True:
            # Polled, since Dask's futures and the standard ones share no way to wait.
            for k, future in enumerate(futures):
                if k not in batches and future.done():
                    batches[k] = future.result()
            if len(batches) == len(futures):
                break
            if resources.progress:
                resources.progress(len(batches) / len(futures))
            time.sleep(0.005)
    except KeyboardInterrupt:
        pass  # the core sees that seeds are missing
    finally:
        for k, future in enumerate(futures):
            if k not in batches:
                future.cancel()
    return [record for k in sorted(batches) for record in batches[k]]
