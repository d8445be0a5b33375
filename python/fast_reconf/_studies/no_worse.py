"""The front within limits that may stay as broken as they are."""

from __future__ import annotations

import dataclasses
import math

from .._model.configuration import Configuration
from .._model.no_worse import relaxed
from .._model.notices import Finding
from .._model.request import Request
from .._objects.errors import NoFeasibleConfiguration, failure_of
from .._objects.network import Network, model_of
from .._objects.result import Result, outcome_of
from .._objects.state import configuration_of
from .executors import Resources
from .search import Search


def no_worse(search: Search, request: Request, resources: Resources) -> Result:
    strict, operated = search.model, solved_as_operated(search.network)
    if operated is None or not operated.violations:
        try:
            return search.result(request, resources)
        except NoFeasibleConfiguration as error:
            return no_worse_after(error, resources)
    network = Network(relaxed(operated, operated=True))
    outcome = outcome_of(Search(network, request.goal).result(request, resources, operated.row))
    closed = strict.points.with_open(outcome.front.opened)
    curing = int((strict.measure(closed, ["losses"], resources.threads).violations == 0).sum())
    finding = Finding.CURED(curing=curing, points=len(closed)) if curing else Finding.NOT_CURED()
    notices = (*outcome.notices, Finding.NO_WORSE(finding=finding))
    return Result(network, dataclasses.replace(outcome, notices=notices))


def no_worse_after(error: NoFeasibleConfiguration, resources: Resources) -> Result:
    """The no-worse front for a request that has found no feasible one; else that error again.

    If the operated state is meshed or has no power flow, the least violating one stands in.
    """
    failure, operated = failure_of(error), solved_as_operated(error.closest.network)
    start = operated or configuration_of(error.closest)
    if failure is None or math.isnan(start.measures["losses"]) or not start.violations:
        raise error
    left = {(each.kind, each.element) for each in error.violations}
    cured = sum((each.kind, each.element) not in left for each in start.violations)
    verdict = failure.verdict
    cure = Finding.NO_CURE(
        proven=verdict.facts["proven"], verdict=verdict, cures_some=cured > 0, cured=cured
    )
    network = Network(relaxed(start, operated=operated is not None, cure=cure))
    request = dataclasses.replace(failure.request, limits="no-worse")
    return Search(network, request.goal).result(request, resources, start.row)


def solved_as_operated(network: Network) -> Configuration | None:
    """The operated state, if it is radial and has a power flow."""
    model = model_of(network)
    state = Configuration(model, model.data.branches.closed)
    return None if model.operated_fault or math.isnan(state.measures["losses"]) else state
