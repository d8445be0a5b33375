"""A switching plan: its steps, the remarks on each, and the verdict on the whole."""

from __future__ import annotations

from collections.abc import Iterator

from .._base.document import Columns, Note, Section, Table
from .._base.text import counted, joined
from .._model.objectives import OBJECTIVES, for_period
from .._objects.plan import STOPS, SwitchingPlan, SwitchingStep, context_of, early_stops

_CHECKED = "Each closed loop and each state after a step is checked by power flow."
UNCHECKED = "Short-circuit levels and protection are not checked."
_FIRST_COLUMNS = ("close", "close_name", "close_at", "open", "open_name", "open_at", "switches")
_LAST_COLUMNS = ("gain_share", "loop_current_a", "open_first", "interrupted_kw", "feasible")


def plan_section(plan: SwitchingPlan, most: int) -> Section:
    """The table has a line for each operation, in its order, which keeps it narrow."""
    header = ["Step", *headings(plan), "Switching"]
    rows = []
    for number, (step, cells, said) in enumerate(
        zip(plan[:most], figures(plan), remarks(plan), strict=False), 1
    ):
        lines = [*_operations(step), *(f"({remark})" for remark in said)]
        rows.append([str(number), *cells, lines[0]])
        rows += ([""] * (len(header) - 1) + [line] for line in lines[1:])
    left_out = len(plan) - most
    more = f"... and {left_out:,} more: see plan.csv (--out) or --json." if left_out > 0 else ""
    words = (len(header) - 1,)
    table = Table(header, rows, words, more, file="plan.csv", columns=lambda: plan_columns(plan))
    return Section([table, Note(verdict(plan))])


def plan_columns(plan: SwitchingPlan) -> Columns:
    values = (OBJECTIVES[name].column for name in context_of(plan).objectives)
    columns = {
        name: [getattr(step, f"{name}_name" if name.endswith("_at") else name) for step in plan]
        for name in (*_FIRST_COLUMNS, *values, *_LAST_COLUMNS)
    }
    if said := remarks(plan):  # a file has no other place for what holds for the whole plan
        said[0] += filter(None, (joined(*context_of(plan).start), UNCHECKED))
    return {"step": range(1, len(plan) + 1), **columns, "remarks": list(map("; ".join, said))}


def headings(plan: SwitchingPlan) -> list[str]:
    """Those of the columns of numbers."""
    context = context_of(plan)
    return ["Loop (A)", *(for_period(context.hours)[n].label for n in context.objectives), "Gain"]


def figures(plan: SwitchingPlan) -> Iterator[list[str]]:
    """Each step's cells under those headings."""
    kinds = [OBJECTIVES[name] for name in context_of(plan).objectives]
    for step in plan:
        values = [(kind, getattr(step, kind.column)) for kind in kinds]
        yield [
            "" if step.loop_current_a is None else f"{step.loop_current_a:,.1f}",
            *("" if value is None else kind.format(value) for kind, value in values),
            "" if step.gain_share is None else f"{step.gain_share:z.0%}",
        ]


def remarks(plan: SwitchingPlan) -> list[list[str]]:
    """By step."""
    said = [list(remarks_on(step)) for step in plan]
    shares = {plan.steps_for(share): share for share in STOPS}
    for number in early_stops(plan):
        if number in shares:
            said[number - 1].append(f"can stop here: {shares[number]:.0%} of the gain is reached")
        if number == plan.pays_until:
            said[number - 1].append("later steps do not pay")
        if number in context_of(plan).unreliable:
            said[number - 1].append("but a stop here has more ENS within limits than today")
    return said


def verdict(plan: SwitchingPlan) -> str:
    if not plan:
        return "Nothing to switch: this is the operated state."
    branches = len({name for step in plan for name in (step.close, step.open)} - {None})
    switches = f" by {counted(plan.switches, 'switch', 'switches')}" if plan.switches else ""
    sentences = [
        f"The plan changes {counted(branches, 'branch', 'branches')}{switches} "
        f"in {counted(len(plan), 'step')}."
    ]
    if failing := sum(step.feasible is False for step in plan):
        search = (
            "no order has fewer" if plan.proven else "a longer search might find a better order"
        )
        sentences.append(f"Limits are broken after {counted(failing, 'switching step')}; {search}.")
    if dead := sum(step.open_first and step.close is not None for step in plan):
        sentences.append(f"{counted(dead, 'step')} must open first, which interrupts supply.")
    if plan.pays_until == 0:
        sentences.append("At these prices it costs less to leave the grid as it is.")
    return joined(*context_of(plan).start, *sentences, _CHECKED, UNCHECKED)


def _operations(step: SwitchingStep) -> list[str]:
    both = [
        ("Close", step.close_name or step.close, step.close_at_name or step.close_at),
        ("Open", step.open_name or step.open, step.open_at_name or step.open_at),
    ]
    ordered = reversed(both) if step.open_first else both
    return [f"{verb} {name} at {at}" for verb, name, at in ordered if name is not None]


def remarks_on(step: SwitchingStep) -> Iterator[str]:
    if step.open_first:
        yield f"OPEN FIRST, which interrupts {step.interrupted_kw:,.0f} kW: {step.reason}"
    if step.feasible is False:
        yield f"breaks limits: {step.broken}" if step.broken else "breaks limits"
    if step.feasible is None and step.open not in step.parallel[:-1]:
        yield "not radial yet: not checked"
    if step.close is not None and step.close == step.open:
        yield "moves the open point to the line's other end"
    if step.parallel:
        yield f"open {' and '.join(step.parallel)} together"
    if step.ties_supplies and not step.open_first:
        yield "ties two supplies"
    if step.ties_transformers and not step.open_first:
        yield "ties two transformers"
