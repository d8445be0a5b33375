"""From the core's plan, in positions, to a `SwitchingPlan`, in names."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterable
from typing import Any

import numpy as np

from .. import _core
from .._base.arguments import whole_number
from .._base.progress import reporting
from .._model.configuration import Configuration
from .._model.model import Model
from .._model.notices import Finding
from .._model.objectives import OBJECTIVES, RELIABILITY, in_core
from .._model.violations import in_brief, violation_of
from .plan import PlanContext, SwitchingPlan, SwitchingStep, early_stops

SAME_ENS = 1 + 1e-9


def make_plan(
    target: Configuration, objectives: Iterable[str], effort: int, *, check_stops: bool = True
) -> SwitchingPlan:
    """The plan to a radial configuration, with the most gain in these objectives first."""
    model, settings = target.model, target.model.data.settings
    names = [name for name in objectives if name != "switching"] or ["losses", "ens"]
    if settings.priced:
        names = list(dict.fromkeys(["losses", "ens", *names, "cost"]))
    effort = whole_number("effort", effort, 1)
    told = list(dict.fromkeys([*names, "losses", *RELIABILITY]))
    end = _core.Configuration(model.points.core, target.row)
    with reporting(None, "plan") as report:
        found = _core.plan(
            end, in_core(names), in_core(told), settings.backfeed_limits, effort, report
        )
    start = [notice for notice in model.data.notices if notice.kind == Finding.TAKEN_OUT.kind]
    if model.operated_fault and model.operated_fault.unsupplied:
        start.append(Finding.DARK_START(buses=len(model.operated_fault.unsupplied)))
    context = PlanContext(tuple(names), model.hours, tuple(start))
    columns = [OBJECTIVES[name].column for name in told]
    steps = tuple(_step(model, step, columns) for step in found.steps)
    plan = SwitchingPlan(steps, found.proven, found.pays_until, context)
    if not check_stops or model.operated_fault or set(RELIABILITY).isdisjoint(names):
        return plan
    unreliable = _less_reliable(model, found.steps, sorted(early_stops(plan)))
    return dataclasses.replace(plan, _context=dataclasses.replace(context, unreliable=unreliable))


def _less_reliable(
    model: Model, steps: list[_core.BranchStep], stops: list[int]
) -> tuple[int, ...]:
    """The gain takes ties to be strong enough, so each stop is held against today within limits."""
    if not stops:
        return ()
    points = model.points
    ceiling = Configuration(model, points.operated).limited_ens_kwh * SAME_ENS

    def is_worse(stop: int) -> bool:
        closed = points.operated.copy()
        closed[[step.close for step in steps[:stop] if step.close is not None]] = True
        closed[[step.open for step in steps[:stop] if step.open is not None]] = False
        return points.core.first_as_reliable([np.flatnonzero(~closed).tolist()], ceiling, 1) is None

    return tuple(filter(is_worse, stops))


def _step(model: Model, step: _core.BranchStep, columns: list[str]) -> SwitchingStep:
    ids, labels, points = model.data.branches.ids, model.labels, model.points
    fields: dict[str, Any] = {"feasible": None, "switches": 0}
    for verb, point in (("close", step.close), ("open", step.open)):
        fields |= {verb: None, f"{verb}_at": ""}
        if point is not None:
            branch, ends = int(points.branch[point]), int(points.ends[point])
            fields[verb], fields[f"{verb}_name"] = points.identifier(point), labels.branches[branch]
            fields[f"{verb}_at"] = labels.place(branch, ends, False)
            fields[f"{verb}_at_name"] = labels.place(branch, ends, True)
            fields["switches"] += labels.switches(branch, ends)
    if after := step.after:
        broken = in_brief(model, [violation_of(model, each) for each in after.violations])
        fields |= {"feasible": after.feasible, "gain_share": after.gain_share, "broken": broken}
        fields |= zip(columns, after.values, strict=True)
    loop = step.loop
    hazard = loop.hazard
    return SwitchingStep(
        ties_supplies=step.ties_supplies,
        ties_transformers=step.ties_transformers,
        parallel=tuple(ids[k] for k in step.parallel),
        loop_current_a=loop.current_a,
        open_first=hazard is not _core.Hazard.none,
        reason=str(_reason(model, hazard, loop)),
        interrupted_kw=step.interrupted_kw,
        **fields,
    )


def _reason(model: Model, hazard: _core.Hazard, loop: _core.ClosedLoop) -> str:
    match hazard:
        case _core.Hazard.phase_shift:
            return Finding.LOOP_OUT_OF_PHASE()
        case _core.Hazard.overload:
            element = model.labels.branches[loop.branch]
            return Finding.LOOP_OVERLOAD(
                element=element, loading=loop.loading, at_generation=loop.at_generation
            )
        case _core.Hazard.diverges:
            return Finding.LOOP_DIVERGES()
    return ""
