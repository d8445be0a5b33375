"""One seed's run."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from .. import metrics
from .._base.text import counted
from .._model.data import Floats
from .._model.records import Record
from .front import Front
from .network import Network


class Run:
    """What one seed found, and what it took."""

    def __init__(self, network: Network, names: tuple[str, ...], record: Record) -> None:
        self._record = record
        self._front = Front(network, names, record.front)
        self._initial = Front(network, names, record.initial)

    @property
    def seed(self) -> int:
        """The seed of its random numbers."""
        return self._record.seed

    @property
    def front(self) -> Front:
        """The non-dominated solutions among all the feasible ones that this run evaluated."""
        return self._front

    @property
    def initial_front(self) -> Front:
        """The front of the configurations that the run started from, before any iteration."""
        return self._initial

    @property
    def evaluations(self) -> int:
        """The number of configurations evaluated, repeats included."""
        return self._record.evaluations

    @property
    def iterations(self) -> int:
        """The number of moves of the swarm, generations, or rounds of local search."""
        return len(self._record.history.seconds) - 1

    @property
    def seconds(self) -> float:
        """The wall time of this run, in seconds."""
        return self._record.seconds

    @property
    def stop_reason(self) -> str:
        """Why the run ended.

        "exhausted" (nothing was left to try), "stagnation" (the front stopped gaining),
        "max_iterations", "work_limit", "time_limit" or "interrupted".
        """
        return self._record.stop_reason

    @property
    def evaluations_by_iteration(self) -> NDArray[np.int64]:
        """The number of evaluations by the end of each iteration. Iteration 0 is the start."""
        return self._record.history.evaluations.copy()

    @property
    def seconds_by_iteration(self) -> Floats:
        """The seconds spent by the end of each iteration."""
        return self._record.history.seconds.copy()

    def objectives_at(self, iteration: int) -> Floats:
        """Return the front at the end of an iteration, as an array of points x objectives.

        For a long period these are the values on the representative time steps.
        """
        history = self._record.history
        last = range(self.iterations + 1)[iteration]
        return metrics.best_known_front([history.entered[history.entered_at <= last]])

    def __repr__(self) -> str:
        return (
            f"<Run of seed {self.seed}: {counted(len(self.front), 'point')}, "
            f"{counted(self.evaluations, 'evaluation')}, {counted(self.iterations, 'iteration')}, "
            f"{self.seconds:.3g} s, {self.stop_reason}>"
        )


def record_of(run: Run) -> Record:
    return run._record  # noqa: SLF001
