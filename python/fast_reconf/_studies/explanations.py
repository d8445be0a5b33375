"""Which findings apply to a run: how it went, and why it found one point or none."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from .. import _core
from .._base.notice import Notice
from .._base.text import listing, printable
from .._model.methods import Exact
from .._model.model import Model
from .._model.notices import OBSTACLES, Finding
from .._model.objectives import OBJECTIVES, PER_CUSTOMER, RELIABILITY
from .._model.records import Record
from .._model.request import Goal, Request
from .._model.violations import in_full
from .._objects.errors import Failure, NoFeasibleConfiguration
from .._objects.network import Network, model_of
from .._objects.state import State

_CUT_SHORT = ("time_limit", "work_limit")


def notices_on(
    model: Model, space: _core.SearchSpace, request: Request, found: _core.Found, whole: Record
) -> Iterator[Notice]:
    goal, is_exact = request.goal, isinstance(request.method, Exact)
    if "loading" in goal.objectives and not model.data.branches.rated.any():
        yield Finding.NO_RATINGS()
    if set(PER_CUSTOMER) & set(goal.objectives) and not model.customers.any():
        yield Finding.NO_CUSTOMERS()
    if rounds := found.searched.rounds_in_vain:
        yield Finding.ROUNDS_RAN_OUT(rounds=rounds)
    if sampled := found.searched.sampled_steps:
        yield Finding.SAMPLED(sampled=len(sampled), steps=model.steps)
    if proof := found.proof:
        says_why = is_exact and not found.proven
        if proof.contradicted and not (says_why and proof.obstacle is _core.Obstacle.contradiction):
            yield Finding.PROOF_FAILED_CHECK()
        if says_why:
            yield _not_proven(proof, found.interrupted)
    if len(whole.front) == 1 and len(goal.objectives) > 1 and not found.interrupted:
        is_complete = found.proven or whole.stop_reason == "exhausted"
        yield _why_one_point(goal, space.enumeration().configurations, whole, is_complete)
    hurried = bool(sampled) and whole.stop_reason in ("time_limit", "interrupted")
    if whole.front.thinned and hurried and len(whole.front) < goal.max_front:
        yield Finding.UNEVALUATED()
    elif whole.front.thinned:
        yield Finding.THINNED(points=len(whole.front))
        if found.proven:
            yield Finding.THINNED_AFTER_PROOF()
        if model.data.settings.backfeed_limits and request.time_limit_s is not None:
            yield Finding.UNCONFIRMED()
    if whole.stop_reason in _CUT_SHORT and not is_exact:  # which has said why
        yield Finding.CUT_SHORT()


def _not_proven(attempt: _core.ProofAttempt, interrupted: bool) -> Notice:
    obstacle = "interrupted" if interrupted else attempt.obstacle.name
    cause = OBSTACLES[obstacle]
    if attempt.enumeration_ran_out and not interrupted:
        cause += ", and enumeration ran out of time"
    if not attempt.gap:
        return Finding.PROOF_UNFINISHED(obstacle=obstacle, cause=cause)
    gap = math.ceil(attempt.gap * 1e4) / 1e4
    return Finding.PROOF_WITH_GAP(obstacle=obstacle, cause=cause, gap=gap)


def _why_one_point(goal: Goal, configurations: float, whole: Record, is_complete: bool) -> Notice:
    if configurations <= 1:
        return Finding.ONE_POINT_FIXED() if goal.is_restricted else Finding.ONE_POINT_NO_TIE()
    if whole.stop_reason in _CUT_SHORT:
        return Finding.ONE_POINT_CUT_SHORT()
    if not any(whole.varied):
        return Finding.ONE_POINT_FEASIBLE()
    constant = [
        name for name, moves in zip(goal.objectives, whole.varied, strict=True) if not moves
    ]
    remedy = ""
    if reliability := [name for name in constant or goal.objectives if name in RELIABILITY]:
        remedy = Finding.RELIABILITY_REMEDY(objectives=_words(reliability), constant=bool(constant))
    if constant:
        return Finding.ONE_POINT_CONSTANT(
            constant=_words(constant),
            singular=len(constant) == 1 and constant != ["losses"],
            remedy=remedy,
        )
    return Finding.ONE_POINT_BEST(proven=is_complete, remedy=remedy)


def _words(names: list[str]) -> str:
    return " and ".join(OBJECTIVES[name].word for name in names)


def nothing_feasible(network: Network, request: Request, whole: Record) -> NoFeasibleConfiguration:
    """The error for runs without a front, which shows the least violating configuration."""
    model, goal = model_of(network), request.goal
    closest = State(network, model.points.with_open(whole.closest[None])[0])
    verdict = Finding.NOTHING_FEASIBLE(
        proven=whole.stop_reason == "exhausted",
        restricted=goal.is_restricted,
        out_of_time=whole.stop_reason == "time_limit",
        out_of_work=whole.stop_reason == "work_limit",
    )
    lines = [f"{verdict}. In the closest,", *in_full(model, closest.violations, 5)]
    if goal.max_switching is not None and closest.switching > goal.max_switching:
        lines.append(f"the operations are {closest.switching}, above max_switching")
    opened = printable(listing(closest.open_branches, most=60)) or "none"
    diagnosis = "\n  ".join(lines) + f"\nIts open branches: {opened}"
    advice = model.likely_unit
    if advice is None and math.isnan(closest.losses_kwh):
        advice = Finding.CHECK_UNITS(holds_voltage=not np.isnan(model.data.loads.held_pu).all())
    elif advice is None and request.limits == "keep":
        advice = Finding.TRY_NO_WORSE()
    message = f"{diagnosis}\n{advice}" if advice else diagnosis
    return NoFeasibleConfiguration(message, closest, Failure(request, verdict, diagnosis, advice))
