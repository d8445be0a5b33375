"""A review: what to switch, and what that saves."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from .._base.document import Document, Note, Part, Section, Table, values
from .._base.notice import Notice
from .._base.text import counted, joined
from .._model.notices import Finding
from .._objects.front import values_of
from .._objects.plan import SwitchingPlan
from .._objects.recommendation import ENOUGH_GAIN
from .._objects.result import outcome_of, saving_of
from .advice import Advice
from .faults import limits_caveat
from .network import first_line
from .plan import UNCHECKED, plan_columns
from .run import for_programs
from .sheet import sheet_lines, sheet_table

_MOST_ROWS, _MOST_SWITCHES = 12, 40  # that a terminal shows
_LONG_PLAN = 8  # steps
_TYPICAL = {
    "loss_price": "{:.2f}{} for a kWh lost",
    "ens_price": "{:g}{} for a kWh not supplied",
    "switching_price": "{:g}{} a year for each branch switched",
    "hours_per_year": "{:,.0f} hours a year at this load",
}
# The verdict has those.
_SAID = (Finding.TYPICAL_VALUES.kind, Finding.CURE.kind, Finding.NO_WORSE.kind)


def review_document(advice: Advice) -> Document:
    model, plan = advice.model, advice.state.switching_plan()
    said = verdict(advice, plan)
    sheet = sheet_table(model, sheet_lines(model, plan), _MOST_SWITCHES)
    hidden: list[Part] = [
        Table(file="plan.csv", columns=lambda: plan_columns(plan)),
        values(verdict=said, saving=advice.result.saving),
        for_programs(advice, plan),
    ]
    sections = [
        Section([Note(first_line(advice.result.network)), savings(advice, _MOST_ROWS)]),
        Section([sheet, Note(on_the_sheet(plan)), *hidden]),
    ]
    return Document((), sections, list(warnings(advice, plan)), notices(advice), verdict=said)


def notices(advice: Advice) -> list[Notice]:
    return [each for each in advice.result.notices if each.kind not in _SAID]


def verdict(advice: Advice, plan: SwitchingPlan) -> str:
    """What to do and what it saves, and then what a reader must know of that."""
    result, first = advice.result, "The search was interrupted, so there may be more to save."
    other = (
        f"This is not the recommendation, which takes {advice.recommended.switching} operations."
    )
    return joined(
        first if result.interrupted else "",
        _what_to_do(advice, plan),
        "" if advice.is_recommended else other,
        _what_stays_broken(advice),
        _most_of_it(advice, plan),
        _typical_values(advice),
    )


def warnings(advice: Advice, plan: SwitchingPlan) -> Iterator[Note]:
    if tolerated := _tolerated_in_radial(advice):
        yield Note(tolerated)
    if cure := outcome_of(advice.result).cure:
        yield Note(f"As operated, {cure['worst']}.")
    if dark := sum(step.open_first and step.close is not None for step in plan):
        yield Note(f"{counted(dark, 'step')} must open first, which interrupts supply.")
    if failing := sum(step.feasible is False for step in plan):
        yield Note(f"On the way, limits are broken after {counted(failing, 'step')}.")
    if caveat := limits_caveat(advice.model):
        yield Note(caveat)


def on_the_sheet(plan: SwitchingPlan) -> str:
    checked = "The grid after each step, and the closed loop within it, is checked by power flow."
    return joined(checked, UNCHECKED) if plan else ""


def savings(advice: Advice, most: int) -> Table:
    """For each number of operations; of many, the first, the recommended, and some between."""
    front, model = advice.result.front, advice.model
    spread = np.linspace(0, len(front) - 1, min(len(front), most - 3)).round().astype(int)
    chosen = sorted(
        {*range(min(len(front), 4)), *spread.tolist(), advice.point, advice.found.point}
    )
    closed = model.points.with_open(values_of(front).points.opened[chosen])
    measured = model.measure(closed, ["losses", "ens"], values_of(front).threads).values
    has_saving = saving_of(advice.result, advice.state) is not None
    roles = {advice.point: ["shown"]} | {advice.found.point: ["recommended"]}
    rows = []
    for point, (losses, ens) in zip(chosen, measured.tolist(), strict=True):
        operations, cost = front.objectives[point].tolist()
        amount = (
            front.objectives[0, 1] - cost if has_saving and not front.objectives[0, 0] else cost
        )
        role = ", ".join(([] if operations else ["as operated"]) + roles.get(point, []))
        figures = (operations, amount, losses * model.data.periods_a_year, ens)
        rows.append([*(f"{figure:z,.0f}" for figure in figures), role])
    money = f"{'Cost' if front.objectives[0, 0] else 'Saving'} ({model.objectives['cost'].unit})"
    header = ["Operations", money, "Losses (kWh a year)", "Energy not supplied (kWh a year)", ""]
    return Table(header, rows, words=(4,))


def _what_to_do(advice: Advice, plan: SwitchingPlan) -> str:
    money, cure = advice.settings.money, outcome_of(advice.result).cure
    if not plan:
        found = (
            "no switching pays" if advice.result.complete else "no switching was found that pays"
        )
        if advice.result.interrupted or not advice.is_recommended:
            return "This is the grid as it is operated."
        return f"Leave the grid as it is: {found}{_restriction(advice)}."
    action = f"Operate {counted(plan.switches, 'switch', 'switches')}"
    if (saved := saving_of(advice.result, advice.state)) is None:
        why = "has no power flow" if advice.baseline else "is not radial"
        return (
            f"{action} to run the grid at a cost of {money(advice.state.cost or 0)} a year. "
            f"As operated it {why}, so there is no saving to give."
        )
    action += (
        f", which moves {counted(advice.state.switching // 2, 'open point')},"
        if _only_exchanges(plan)
        else ""
    )
    if not cure.get("cured"):
        return f"{action} to save {money(saved)} a year."
    which = f"{cure['cured']:,} of the" if cure["cured"] < cure["broken"] else "the"
    price = f"and save {money(saved)}" if saved >= 0 else f"at a cost of {money(-saved)}"
    return f"{action} to cure {which} {_limits(cure['broken'])} broken today, {price} a year."


def _only_exchanges(plan: SwitchingPlan) -> bool:
    return all(step.close is not None and step.open is not None for step in plan)


def _what_stays_broken(advice: Advice) -> str:
    cure = outcome_of(advice.result).cure
    if _tolerated_in_radial(advice):
        found = "no radial one was found that keeps them all"
        return f"That state breaks limits: {found}{_restriction(advice)}."
    if not cure or cure["cured"] == cure["broken"]:
        return ""
    start = "Switching cannot cure" if cure["proven"] else "No switching was found that cures"
    which = "them all" if cure["cured"] else f"the {_limits(cure['broken'])} broken today"
    return f"{start} {which}{_restriction(advice)}; no limit is made worse."


def _tolerated_in_radial(advice: Advice) -> str:
    """What stays broken where the operated state is meshed or has no power flow."""
    if saving_of(advice.result, advice.state) is not None:
        return ""
    kind = Finding.NO_WORSE.kind
    return joined(*(each.facts["finding"] for each in advice.result.notices if each.kind == kind))


def _restriction(advice: Advice) -> str:
    goal = outcome_of(advice.result).request.goal
    said = [f"with {counted(len(goal.fixed), 'branch', 'branches')} fixed"] if goal.fixed else []
    if goal.max_switching is not None:
        said.append(f"within {counted(goal.max_switching, 'operation')}")
    return "".join(f" {each}" for each in said)


def _most_of_it(advice: Advice, plan: SwitchingPlan) -> str:
    """Of a long plan, unless it cures something, which may take all of it."""
    steps = plan.steps_for(ENOUGH_GAIN)
    if len(plan) < _LONG_PLAN or not steps or outcome_of(advice.result).cure.get("cured"):
        return ""
    first = counted(sum(step.switches for step in plan[:steps]), "switch", "switches")
    return f"The first {first} give {plan[steps - 1].gain_share:.0%} of that."


def _limits(count: int) -> str:
    return "limit that is" if count == 1 else f"{count:,} limits that are"


def _typical_values(advice: Advice) -> str:
    taken: dict[str, float] = {}
    for notice in advice.result.notices:
        if notice.kind == Finding.TYPICAL_VALUES.kind:
            taken |= notice.facts["values"]
    said = [
        words.format(taken[name], f" {advice.settings.currency}".rstrip())
        for name, words in _TYPICAL.items()
        if name in taken and taken[name] == getattr(advice.settings, name)
    ]
    return f"This takes typical values: {', '.join(said)}." if said else ""
