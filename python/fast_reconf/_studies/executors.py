"""Running a request's seeds, here or on an executor."""

from __future__ import annotations

import dataclasses
import math
import pickle
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from .._base.arguments import thread_count
from .._base.errors import InputError
from .._model.methods import Exhaustive
from .._model.records import Record, record_from_core
from .._model.request import Request
from .._objects.network import Network
from .space import SearchSpace

_BATCHES_A_SLOT = 4  # on Dask, for balance and so that a lost worker takes little with it


@dataclass(frozen=True)
class Resources:
    """Where a request runs, and who hears of its progress. None of it changes the result."""

    threads: int | None
    executor: Any
    progress: Callable[[float], object] | None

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


def search(space: SearchSpace, request: Request, resources: Resources) -> tuple[list[Record], bool]:
    """A record for each seed that ran, and whether Ctrl-C cut the search short."""
    if resources.executor is None or isinstance(request.method, Exhaustive):
        return _search_here(space, request, resources.threads, resources.progress)
    return _collect(_submit(space.network, request, resources), resources)


def _search_here(
    space: SearchSpace,
    request: Request,
    threads: int | None,
    progress: Callable[[float], object] | None = None,
) -> tuple[list[Record], bool]:
    raw, interrupted = space.core.solve(
        request.method._in_core(len(request.goal.objectives)),
        request.seeds,
        thread_count(threads),
        math.inf if request.time_limit_s is None else request.time_limit_s,
        progress,
    )
    return list(map(record_from_core, request.seeds, raw)), interrupted


def _search_there(network: Network, request: Request, threads: int | None) -> list[Record]:
    records, interrupted = _search_here(SearchSpace(network, request.goal), request, threads)
    if interrupted:
        raise KeyboardInterrupt
    return records


def _submit(network: Network, request: Request, resources: Resources) -> list[Any]:
    executor, threads = resources.executor, resources.threads
    shared: Any = network
    options = {}
    if hasattr(executor, "nthreads"):  # a Dask client
        # As a task's result the network goes to each worker once and, unlike scattered data, can
        # be made again when workers die.
        shared = executor.submit(pickle.loads, pickle.dumps(network))
        batches = max(1, sum(executor.nthreads().values()))
        batches *= _BATCHES_A_SLOT if request.time_limit_s is None else 1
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
            threads,
            **options,
        )
        for start in range(0, len(request.seeds), size)
    ]


def _collect(futures: list[Any], resources: Resources) -> tuple[list[Record], bool]:
    batches: dict[int, list[Record]] = {}
    interrupted = False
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
        interrupted = True
    finally:
        for k, future in enumerate(futures):
            if k not in batches:
                future.cancel()
    return [record for k in sorted(batches) for record in batches[k]], interrupted
