"""One seed's run."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from . import metrics
from ._data import Floats
from ._front import Front
from ._network import Network
from ._records import Record
from ._text import counted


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
        """Of every feasible configuration that it evaluated."""
        return self._front

    @property
    def initial_front(self) -> Front:
        """Before its first iteration."""
        return self._initial

    @property
    def evaluations(self) -> int:
        """Configurations evaluated, repeats included."""
        return self._record.evaluations

    @property
    def iterations(self) -> int:
        """Moves of the swarm, generations, or rounds of local search."""
        return len(self._record.history.seconds) - 1

    @property
    def seconds(self) -> float:
        """Wall time."""
        return self._record.seconds

    @property
    def stop_reason(self) -> str:
        """exhausted, stagnation, max_iterations, work_limit, time_limit or interrupted."""
        return self._record.stop_reason

    @property
    def evaluations_by_iteration(self) -> NDArray[np.int64]:
        """The count so far at the end of each iteration, from iteration 0: the start."""
        return self._record.history.evaluations.copy()

    @property
    def seconds_by_iteration(self) -> Floats:
        """The time so far at the end of each iteration."""
        return self._record.history.seconds.copy()

    def objectives_at(self, iteration: int) -> Floats:
        """The front at the end of an iteration, as points x objectives.

        For a long period these are the values on the representative steps.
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
