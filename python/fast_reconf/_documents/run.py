"""A result: its front, the point put forward, and the plan that leads there."""

from __future__ import annotations

from collections.abc import Collection, Sequence

from .._base.document import Document, Facts, Note, Part, Section, values
from .._base.text import joined
from .._objects.plan import SwitchingPlan
from .._objects.result import outcome_of, saving_of
from .._objects.solution import Solution
from .advice import Advice
from .faults import limits_caveat
from .front import brief, headline
from .network import first_line
from .plan import plan_section
from .state import open_branches, open_fields

_MOST_STEPS = 30  # of a plan that are shown
_PRICE_OPTIONS = "The options are --loss-price, --ens-price and --switching-price."
_NO_COMPARISON = "The operated state is not radial, so there is nothing to compare with."


def summary_document(advice: Advice) -> Document:
    result, warning = advice.result, advice.dearer()
    title = f"{result.network.name}: {headline(result)}"
    return Document([title], [Section([brief(result)])], [Note(warning)] if warning else [])


def run_document(advice: Advice, *, with_plan: bool) -> Document:
    plan = advice.state.switching_plan() if with_plan else None
    said = [
        "" if advice.baseline else advice.going_radial() or _NO_COMPARISON,
        advice.why(),
        joined(advice.within_limits(), limits_caveat(advice.model)),
        joined(advice.money(), "" if advice.settings.priced else _PRICE_OPTIONS),
    ]
    parts: list[Part] = [open_branches(advice.state), *map(Note, said), for_programs(advice, plan)]
    steps = [] if plan is None else [plan_section(plan, _MOST_STEPS)]
    return about_run(advice, [Section(parts, advice.title()), *steps])


def about_run(
    advice: Advice,
    sections: Sequence[Section],
    warnings: Sequence[Note] = (),
    notices: Sequence[str] = (),
    picks: Collection[int] = (),
) -> Document:
    """What is said of every run, with these further parts."""
    result = advice.result
    table = Section([brief(result, advice.weights, picks)], name="brief", is_appendix=True)
    first = [Note(text, name="warning")] if (text := advice.warning()) else []
    return Document(
        [first_line(result.network), headline(result)],
        [table, *sections],
        [*first, *warnings],
        [*advice.notices(), *notices],
        f"Reconfiguration of {result.network.name}",
    )


def for_programs(advice: Advice, plan: SwitchingPlan | None) -> Facts:
    result, baseline = advice.result, advice.baseline

    def point(each: Solution) -> dict[str, object]:
        names = ("objectives", "gain", "switching")
        return {name: getattr(each, name) for name in names} | open_fields(each)

    def in_depth(each: Solution) -> dict[str, object]:
        return point(each) | {"limited_ens_kwh": each.limited_ens_kwh, "cost": each.cost}

    def put_forward(number: int, each: Solution) -> dict[str, object]:
        own = plan if plan is None or number == advice.point else each.switching_plan()
        steps = None if own is None else own.steps
        return {"point": number, **in_depth(each), "saving": saving_of(result, each), "plan": steps}

    chosen = {"chosen": lambda: put_forward(advice.point, advice.state)}
    return values(
        network=result.network.name,
        hours=result.network.hours,
        method=result.method.name,
        objectives=result.front.objective_names,
        seeds=[each.seed for each in result.runs],
        seconds=result.seconds,
        limits=outcome_of(result).request.limits,
        complete=result.complete,
        certified_gap=result.certified_gap,
        thinned=result.thinned,
        interrupted=result.interrupted,
        notices=result.notices,
        warning=advice.warning() or None,
        baseline=lambda: baseline and in_depth(baseline) | {"feasible": baseline.feasible},
        recommended=lambda: put_forward(advice.found.point, advice.recommended),
        **({} if advice.is_recommended else chosen),
        front=lambda: list(map(point, result.front)),
    )
