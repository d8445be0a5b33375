"""What a run is asked to do."""

from __future__ import annotations

from dataclasses import dataclass, field

from .methods import Method

LIMITS = ("keep", "no-worse")


@dataclass(frozen=True)
class Goal:
    """What is searched for."""

    objectives: tuple[str, ...]
    fixed: tuple[int, ...]
    max_switching: int | None
    max_front: int


@dataclass(frozen=True)
class Request:
    """A goal, and how it is searched for."""

    goal: Goal
    method: Method
    seeds: tuple[int, ...]
    time_limit_s: float | None
    search_steps: int
    limits: str = "keep"
    proof_work_s: float = field(default=0.0, compare=False)  # nominal, after the search; not saved
