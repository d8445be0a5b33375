"""Finding a request's front, before anything is said about it."""

from __future__ import annotations

import dataclasses
from dataclasses import dataclass

from .._model.methods import Exhaustive
from .._model.records import Record
from .._model.request import Request
from .._objects.state import State
from .executors import Resources, search
from .long_period import search_long_period
from .no_worse import as_point
from .space import SearchSpace


@dataclass(frozen=True)
class Found:
    """The runs of a request, and what is known of their front."""

    records: list[Record]
    interrupted: bool
    notices: list[str]
    proof: Record | None = None  # its front is complete
    gap: float | None = None  # if there is no proof


def find(space: SearchSpace, request: Request, resources: Resources, known: State | None) -> Found:
    """Run the request's method. `known` is a feasible state, which the front must cover."""
    if space.network.steps > request.search_steps and not isinstance(request.method, Exhaustive):
        records, interrupted, notices = search_long_period(space, request, resources)
    else:
        (records, interrupted), notices = search(space, request, resources), []
    if known and records and len(point := as_point(space, known, len(records[0].closest))):
        front = space.front_of([records[0].front, point])
        records[0] = dataclasses.replace(records[0], front=front, violation=0.0)
    return Found(records, interrupted, notices)
