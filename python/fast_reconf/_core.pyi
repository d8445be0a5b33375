from collections.abc import Callable, Sequence
from typing import TypedDict

import numpy as np
from numpy.typing import NDArray

from ._model.data import Flags, Floats, Indices, NetworkData

class TopologyError(Exception):
    args: tuple[list[int], list[int]]  # branches of a loop, buses without a supply

def kernels() -> list[str]: ...

_Breach = tuple[int, int, int, float, float]  # kind, bus, branch, value, limit
# Branches opened, branches closed, buses that wait, their unreachable and limited load, two limits.
_Zone = tuple[list[int], list[int], Indices, float, float, _Breach | None, _Breach | None]
# The hazard, the current in the tie, the most loaded branch, its loading, the load interrupted.
_Loop = tuple[int, float | None, int, float, float]
# Closed, opened, what the loop ties, the loop; and afterwards feasibility, every objective, merit.
_Step = tuple[int, int, tuple[bool, bool], _Loop, tuple[bool, list[float], float] | None]

class Core:
    def __init__(self, data: NetworkData, kernel: str) -> None: ...
    @property
    def node_of(self) -> list[int]: ...
    @property
    def edge_of(self) -> list[int]: ...
    @property
    def spare_buses(self) -> list[int]: ...
    @property
    def peak_step(self) -> int: ...
    def rough_drop(self) -> float: ...
    def with_apart(self, branches: Sequence[int]) -> Core: ...
    def require_radial(self, closed: Flags) -> None: ...
    def evaluate_many(
        self,
        closed: Flags,
        objectives: Sequence[int],
        within_limits: bool,
        threads: int,
        progress: Callable[[float], object] | None,
    ) -> tuple[Floats, Floats, int | None]: ...
    def detail(
        self, closed: Flags
    ) -> tuple[Floats, Floats, Floats, Indices, Floats, Indices, Floats]: ...
    def limited_ens_exceeds(self, closed: Flags, ceiling: float) -> bool: ...
    def contingencies(
        self, closed: Flags
    ) -> tuple[list[tuple[int, int, float]], list[_Zone], Floats]: ...
    def plan(
        self, closed: Flags, objectives: Sequence[int], within_limits: bool, effort: int
    ) -> tuple[list[_Step], bool, float | None]: ...
    def operated_losses(self) -> float | None: ...

class StopRule:
    def __init__(self, stall_iterations: int, threshold: float, max_iterations: int, /) -> None: ...

class LocalSearch:
    def __init__(self, effort: float, /) -> None: ...

class Exhaustive: ...

class Genetic:
    def __init__(
        self, population: int, crossover: float, mutation: float, stop: StopRule, /
    ) -> None: ...

class Mobpso:
    def __init__(
        self,
        particles: int,
        leaders: int,
        inertia_start: float,
        inertia_end: float,
        weights: Sequence[float],
        guided_opening: bool,
        ranked_local_best: bool,
        prune_by_crowding: bool,
        ranked_selection: bool,
        stop: StopRule,
        /,
    ) -> None: ...

class _RunRecord(TypedDict):
    front: tuple[Floats, Indices, bool]  # values, open branches in service, thinned
    initial: tuple[Floats, Indices, bool]
    varied: list[bool]
    closest: Indices
    violation: float
    evaluations: int
    seconds: float
    stop: int
    history: tuple[NDArray[np.int64], Floats, Floats, Indices]

class SearchSpace:
    def __init__(
        self,
        core: Core,
        objectives: Sequence[int],
        fixed: Sequence[int],
        max_switching: int | None,
        max_front: int,
        within_limits: bool,
        /,
    ) -> None: ...
    def least_switching(self) -> int: ...
    def is_large(self) -> bool: ...
    def obstacle_to_proof(self) -> int: ...
    def prove(
        self,
        known: NDArray[np.int32],
        threads: int,
        time_limit_s: float,
        most_work_s: float,
        progress: Callable[[float], object] | None,
        /,
    ) -> tuple[_RunRecord, int, float, bool]: ...
    def enumeration_size(self) -> tuple[float, float]: ...
    def solve(
        self,
        method: LocalSearch | Exhaustive | Genetic | Mobpso,
        seeds: Sequence[int],
        threads: int,
        time_limit_s: float,
        progress: Callable[[float], object] | None,
        /,
    ) -> tuple[list[_RunRecord], bool]: ...
    def select(self, values: Floats, opened: Indices, /) -> tuple[list[int], bool]: ...
