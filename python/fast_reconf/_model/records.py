"""What searches find, as plain arrays that can be sent between processes and saved.

The core fills and reads these by the names of their fields.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .data import Floats, Indices


@dataclass(frozen=True, eq=False)
class Points:
    values: Floats  # points x objectives
    opened: Indices  # points x open points in service; -1 fills the rows that have fewer
    thinned: bool = False

    def __len__(self) -> int:
        return len(self.values)

    def take(self, rows: slice | Sequence[int] | NDArray[np.intp]) -> Points:
        return Points(self.values[rows], self.opened[rows], self.thinned)


@dataclass(frozen=True, eq=False)
class History:
    evaluations: NDArray[np.int64]  # after each iteration, from 0
    seconds: Floats
    entered: Floats  # the points that were new on the front at the end of an iteration
    entered_at: Indices  # that iteration


@dataclass(frozen=True, eq=False)
class Record:
    """One run."""

    seed: int
    front: Points
    initial: Points
    closest: Indices  # the open points of the least violating configuration
    violation: float
    evaluations: int
    seconds: float
    stop_reason: str  # the name of one of the core's reasons
    history: History
    varied: tuple[bool, ...] = ()  # by objective: whether its feasible values differed; not saved
