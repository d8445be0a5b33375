"""What a reader must know to trust the figures."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from ..._base.document import Fact, Facts, Section
from ..._base.text import counted, joined, listing
from ..._model.data import HOURS_PER_YEAR, PRICES, SHARES
from ..._model.model import Model
from ..._model.no_worse import given_voltage_limits, is_relaxed, is_relaxed_for_restoration
from ..._model.objectives import MEANINGS
from ..._objects.network import model_of
from ..._objects.result import Result, outcome_of
from ..front import method_and_seeds, scope
from .details import Detail

_PLANS = (
    "The state after each step is checked at every time step, and the closed loop within it at "
    "those of highest consumption and of highest net generation. A step opens first if that loop "
    "would overload a branch, or join two sides that differ in phase. Short-circuit levels and "
    "protection settings are left to you."
)


def assumptions(result: Result) -> Section:
    model = model_of(result.network)
    settings = model.data.settings
    topics = {
        "Objectives": joined(*(MEANINGS[name] for name in result.front.objective_names)),
        "Period": _period(model),
        "Prices": _prices(model) if settings.priced else "",
        "Power flow": _power_flow(model),
        "Limits": _limits(model),
        "Restoration": "Faults are permanent and come one at a time. Remote switching is done "
        f"{settings.remote_h:g} h after a fault, and manual switching after "
        f"{settings.manual_h:g} h. {_backfeed(model)}",
        "Switching plans": _PLANS,
        "Search": _search(result),
    }
    facts = Facts([Fact(topic, text) for topic, text in topics.items() if text])
    return Section([facts], "Assumptions", "assumptions", is_appendix=True)


def shortcuts(result: Result, details: Mapping[int, Detail]) -> list[str]:
    """What this page leaves out to stay small and quick."""
    notes = []
    if len(details) < len(result.front):
        notes.append(
            f"To bound the size of this page and the time to write it, {len(details):,} of the "
            f"{len(result.front):,} points can be picked: the recommendation and the extremes, and "
            "any others evenly spread. The result itself holds them all."
        )
    if (listed := sum(detail.faults is not None for detail in details.values())) < len(details):
        notes.append(
            "The faults are listed, and the early stops of the plan checked against them, for "
            f"{counted(listed, 'point')}. In Python, "
            "result.front[point].contingencies() lists those of any other."
        )
    if unproven := sum(not detail.plan.proven for detail in details.values()):
        notes.append(
            f"For {counted(unproven, 'point')}, the search for a switching order that keeps every "
            "limit was cut short, as each such plan says. In Python, "
            "result.front[point].switching_plan(effort=...) can search for longer."
        )
    return notes


def _backfeed(model: Model) -> str:
    settings = model.data.settings
    load = " Each load counts at its mean over the period." if settings.ens_load == "mean" else ""
    if not settings.backfeed:
        return f"There is no back-feed through open points.{load}"
    floor = settings.emergency_v_min_pu
    has_own = not np.isnan(model.data.branches.emergency_loading).all()
    own = " (or a branch's own emergency limit)" if has_own else ""
    objectives = (
        "The objectives count only that."
        if settings.backfeed_limits
        else "In the objectives, back-feed capacity is not checked."
    )
    if is_relaxed_for_restoration(model):
        objectives += " Limits that may stay broken may be as broken during restoration too."
    return (
        "Open points may be closed to back-feed. Back-feed within limits keeps currents within "
        f"{settings.emergency_loading:.0%} of their ratings{own} and voltages within their limits"
        f"{'' if floor is None else f', with {floor:g} pu as the lower one'}, at the time step of "
        f"highest consumption, with generators at back-fed buses off. {objectives}{load}"
    )


def _prices(model: Model) -> str:
    settings = model.data.settings
    loss, ens, switching = (getattr(settings, name) or 0 for name in PRICES)
    return (
        f"A kWh of losses costs {loss:,g}, and a kWh not supplied {ens:,g}. Changing a branch "
        f"costs {switching:,g} a year. The period stands for "
        f"{settings.hours_per_year or HOURS_PER_YEAR:,g} h a year."
    )


def _period(model: Model) -> str:
    times = model.data.profiles.times
    span = f", the first at {times[0]} and the last at {times[-1]}" if times else ""
    hours = f"{model.hours:,.2f}".rstrip("0").rstrip(".")
    return f"{hours} h in {counted(model.steps, 'time step')}{span}."


def _power_flow(model: Model) -> str:
    loads = model.data.loads
    varying = int(np.any([getattr(loads, share) for share in SHARES], axis=0).sum())
    holding = int(np.isfinite(loads.held_pu).sum())
    said = ["The network is balanced and operated radially, and supplies hold their voltage."]
    if moving := len(model.core.tapped):
        said.append(f"Taps that their controllers move at each time step: {moving:,}.")
    if varying:
        said.append(f"Loads or generators whose power depends on the voltage: {varying:,}.")
    if holding:
        said.append(f"Generators that hold a voltage with their reactive power: {holding:,}.")
    if varying or holding:
        return joined(*said, "All other power is constant.")
    return joined(*said, "Loads and generators have constant power.")


def _limits(model: Model) -> str:
    buses, branches = model.data.buses, model.data.branches
    given = [given_voltage_limits(model, column) for column in ("v_min_pu", "v_max_pu")]
    bands = np.unique(np.column_stack(given)[np.isnan(buses.source_pu)], axis=0)
    one_band = len(bands) == 1 and np.isfinite(bands).all()
    band = "{:g} to {:g} pu".format(*bands[0]) if one_band else "each bus's own limits"
    start = "Every point"
    if is_relaxed(model):
        start = "Limits that were broken before may stay as broken. Apart from those, every point"
    return (
        f"{start} keeps voltages within {band} at every time step, and currents within their "
        f"limits. Branches with a current limit: {branches.rated.sum():,} of "
        f"{len(branches.ids):,}."
    )


def _search(result: Result) -> str:
    goal = outcome_of(result).request.goal
    evaluations = counted(sum(run.evaluations for run in result.runs), "evaluation")
    sentences = [
        f"Method {method_and_seeds(result)}: {evaluations} in {result.seconds:.2f} s.",
        f"It is proven to be the complete front{scope(result)}."
        if result.complete
        else "The front is the best found; it is not proven complete.",
    ]
    if goal.fixed:
        names = [result.network.branch_ids[k] for k in goal.fixed]
        sentences.append(f"Branches left as operated: {listing(names, most=30)}.")
    if goal.max_switching is not None:
        sentences.append(f"At most {counted(goal.max_switching, 'operation')} allowed.")
    return " ".join(sentences)
