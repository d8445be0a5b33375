"""Proving a front complete: by bounds where they apply, or else by enumeration."""

from __future__ import annotations

import dataclasses
import math
import time
from dataclasses import dataclass

import numpy as np

from .._base.arguments import thread_count
from .._model.methods import Exhaustive, LocalSearch
from .._model.records import Points, Record, record_from_core
from .._model.request import Request
from .._objects.state import State
from .executors import Resources, search
from .finding import Found, find
from .space import SearchSpace

# In the order of the core's obstacles.
_OBSTACLES = (
    None,
    "the proof covers one or two of losses, ENS and SAIDI",
    "the proof does not cover generators that hold a voltage, or loads that depend on it",
    "the proof does not cover branches of negative resistance",
    "the proof needs an upper voltage limit at each bus",
    "the proof does not cover remote-controlled ties to spare parts",
    "the grid is too large for the proof",
    "the bounds leave too many feeders to keep in memory",
    "the proof failed its own check, which is a fault of this package",
    "the time for the proof, limit_s, ran out",
)
_LEAST_WORK_S = 0.05  # nominal seconds that bounds get where enumeration would take less
_LONGEST_ENUMERATION_S = 3600.0  # nominal; a limit of infinity must not start one of years


@dataclass(frozen=True)
class Attempt:
    """What came of an attempt."""

    record: Record | None  # None if it did not start
    obstacle: str | None  # None if the record's front is complete
    gap: float | None = None
    interrupted: bool = False


def find_and_try_proof(
    space: SearchSpace, request: Request, resources: Resources, known: State | None
) -> Found:
    """Like `find`, with the proof if that takes no more than the request allows for it."""
    found = find(space, request, resources.within(0, 0.9), known)
    if found.interrupted:
        return found
    front = space.front_of([record.front for record in found.records])
    attempt = prove_by_bounds(space, front, resources.within(0.9, 1), work_s=request.proof_work_s)
    if attempt.obstacle:  # what it found until then depends on the threads
        return dataclasses.replace(found, interrupted=attempt.interrupted)
    return Found(found.records, attempt.interrupted, [], attempt.record)


def find_exactly(
    space: SearchSpace, request: Request, resources: Resources, known: State | None, limit_s: float
) -> Found:
    """Local search and then the proof, as one run."""
    started, (seed,) = time.monotonic(), request.seeds
    resources = dataclasses.replace(resources, executor=None)
    seeds = (seed,) if space.core.is_large() else (seed, seed ^ 1)
    start = dataclasses.replace(request, method=LocalSearch(), seeds=seeds)
    found = find(space, start, resources.within(0, 0.1), known)
    if found.interrupted:
        return found
    if request.time_limit_s is not None:
        limit_s = min(limit_s, max(started + request.time_limit_s - time.monotonic(), 0))
    front = space.front_of([record.front for record in found.records])
    attempt = _prove(space, request, front, resources.within(0.1, 1), limit_s)
    record = _joined(space, [*filter(None, [attempt.record]), *found.records], not attempt.obstacle)
    record = dataclasses.replace(record, seed=seed)
    if not attempt.obstacle:
        return Found([record], attempt.interrupted, [], record)

    cause = "it was interrupted" if attempt.interrupted else attempt.obstacle
    notice = f"The front is not proven complete: {cause}."
    if gap := None if record.front.thinned else attempt.gap:
        share = math.ceil(gap * 1e4) / 1e4
        notice += f" No configuration beats it by more than {share:.2%} in all objectives at once."
    return Found([record], attempt.interrupted, [*found.notices, notice], None, gap)


def prove_by_bounds(
    space: SearchSpace,
    known: Points,
    resources: Resources,
    *,
    limit_s: float = math.inf,
    work_s: float = math.inf,
) -> Attempt:
    """Complete a front, within a time and an amount of work in nominal seconds."""
    if obstacle := space.core.obstacle_to_proof():
        return Attempt(None, _OBSTACLES[obstacle])
    raw, obstacle, gap, interrupted = space.core.prove(
        known.opened, thread_count(resources.threads), limit_s, work_s, resources.progress
    )
    record = record_from_core(0, raw)
    return Attempt(record, _OBSTACLES[obstacle], gap if gap < 1 else None, interrupted)


def _prove(
    space: SearchSpace, request: Request, known: Points, resources: Resources, limit_s: float
) -> Attempt:
    """Try bounds for as long as enumeration would take, and then that, if there is time for it."""
    deadline = time.monotonic() + limit_s
    enumeration_s = space.core.enumeration_size()[1]
    if enumeration_s > min(limit_s, _LONGEST_ENUMERATION_S):
        return prove_by_bounds(space, known, resources, limit_s=limit_s)
    work_s = max(enumeration_s, _LEAST_WORK_S)
    first = prove_by_bounds(space, known, resources.within(0, 0.5), limit_s=limit_s, work_s=work_s)
    if not first.obstacle or first.interrupted:
        return first
    left = max(deadline - time.monotonic(), 0)
    request = dataclasses.replace(request, method=Exhaustive(), time_limit_s=left)
    (record,), interrupted = search(space, request, resources.within(0.5, 1))
    if record.stop_reason == "exhausted":
        return Attempt(record, None, 0.0, interrupted)
    record = _joined(space, [record, *filter(None, [first.record])], first_is_whole=False)
    cause = _OBSTACLES[-1] if first.record else f"{first.obstacle}, and enumeration ran out of time"
    return Attempt(record, cause, first.gap, interrupted)


def _joined(space: SearchSpace, records: list[Record], first_is_whole: bool) -> Record:
    """The first record, with what all of them found and spent."""
    closest = min(records, key=lambda record: record.violation)
    return dataclasses.replace(
        records[0],
        front=space.front_of([each.front for each in (records[:1] if first_is_whole else records)]),
        closest=closest.closest,
        violation=closest.violation,
        evaluations=sum(record.evaluations for record in records),
        seconds=sum(record.seconds for record in records),
        varied=tuple(np.any([record.varied for record in records], axis=0).tolist()),
    )
