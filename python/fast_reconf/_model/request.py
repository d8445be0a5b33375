"""What a run is asked to do, and all that comes of it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from .._base.arguments import whole_number
from .._base.notice import Notice
from .branch_names import BranchLookup, BranchNames
from .data import NetworkData
from .methods import Exhaustive, Method
from .notices import Finding, from_release_0_1
from .objectives import checked_objectives
from .records import Points, Record

LIMITS = ("keep", "no-worse")
REVIEWED = ("switching", "cost")  # the objectives of a review


@dataclass(frozen=True)
class Goal:
    """What is searched for."""

    objectives: tuple[str, ...]
    fixed: tuple[int, ...]
    max_switching: int | None
    max_front: int

    @property
    def is_restricted(self) -> bool:
        return bool(self.fixed) or self.max_switching is not None


def checked_goal(
    data: NetworkData,
    objectives: str | Sequence[str],
    fixed: BranchNames | None,
    max_switching: int | None,
    max_front: int,
) -> Goal:
    names = checked_objectives(objectives, data.settings.priced)
    branches = BranchLookup(data).numbers(() if fixed is None else fixed)
    return Goal(
        names,
        tuple(sorted(set(branches.tolist()))),
        None if max_switching is None else whole_number("max_switching", max_switching, 0),
        whole_number("max_front", max_front, len(names), 10_000_000),
    )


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
    is_review: bool = False

    @property
    def limit_s(self) -> float:
        """The time limit as the core takes it."""
        return math.inf if self.time_limit_s is None else self.time_limit_s


@dataclass(frozen=True)
class Outcome:
    """All that a result holds besides its network."""

    request: Request
    front: Points
    records: Sequence[Record]
    interrupted: bool
    seconds: float
    notices: tuple[Notice, ...]  # of the run
    version: str
    proven: bool = False  # by bounds, or by the enumeration that stood in for them
    gap: float | None = None
    threads: int | None = None  # also for what is worked out later; not saved

    @property
    def complete(self) -> bool:
        exhausted = all(record.stop_reason == "exhausted" for record in self.records)
        enumerated = isinstance(self.request.method, Exhaustive) and exhausted
        return (enumerated or self.proven) and not self.front.thinned and not self.revalued

    @property
    def revalued(self) -> bool:
        return any(notice.kind == Finding.REVALUED.kind for notice in self.notices)

    @property
    def cure(self) -> dict[str, Any]:
        """In a review of a grid that breaks limits: the facts on what switching cures."""
        return next((each.facts for each in self.notices if each.kind == Finding.CURE.kind), {})

    def __setstate__(self, fields: dict[str, Any]) -> None:
        vars(self).update(fields, notices=tuple(map(from_release_0_1, fields["notices"])))
