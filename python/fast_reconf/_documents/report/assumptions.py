"""What a reader must know to trust the figures."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from ..._base.text import counted, listing
from ..._model.data import HOURS_PER_YEAR, PRICES
from ..._model.methods import Proving
from ..._objects.network import Network
from ..._objects.result import Result
from .details import Detail

_MEANINGS = {
    "losses": "Losses are the active energy that all branches absorb over the period.",
    "ens": "ENS is the energy not supplied in a year: load times outage hours, bus by bus.",
    "saidi": "SAIDI is the time that the average customer is without supply in a year.",
    "saifi": "SAIFI is the number of interruptions of the average customer in a year.",
    "switching": "Switching is the number of branches that differ from the operated state.",
    "voltage": "Voltage deviation is the largest distance from 1 pu over the period.",
    "loading": "Loading is the highest current over the period, as a share of its limit.",
    "cost": "Cost is the price of a year's losses and ENS, and of the switching.",
}


def assumptions(result: Result) -> list[tuple[str, str]]:
    """Topics, and what holds for each."""
    network, settings = result.network, result.network._data.settings
    return [
        ("Objectives", " ".join(_MEANINGS[name] for name in result.front.objective_names)),
        ("Period", _period(network)),
        *([("Prices", _prices(network))] if settings.priced else []),
        (
            "Power flow",
            "The network is balanced and operated radially. Loads and generators have constant "
            "power, and supplies hold their voltage.",
        ),
        ("Limits", _limits(network)),
        (
            "Restoration",
            "Faults are permanent and come one at a time. Remote switching is done "
            f"{settings.remote_h:g} h after a fault, and manual switching after "
            f"{settings.manual_h:g} h. {_backfeed(network)}",
        ),
        (
            "Switching plans",
            "The state after each step is checked at every time step, and the closed loop within "
            "it at that of highest consumption. A step opens first if that loop would overload a "
            "branch, or join two sides that differ in phase. Short-circuit levels and "
            "protection settings are left to you.",
        ),
        ("Search", _search(result)),
    ]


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


def _backfeed(network: Network) -> str:
    settings = network._data.settings
    load = " Each load counts at its mean over the period." * (settings.ens_load == "mean")
    if not settings.backfeed:
        return f"There is no back-feed through open points.{load}"
    floor = settings.emergency_v_min_pu
    objectives = (
        "The objectives count only that."
        if settings.backfeed_limits
        else "In the objectives, back-feed capacity is not checked."
    )
    return (
        "Open points may be closed to back-feed. Back-feed within limits keeps currents within "
        f"{settings.emergency_loading:.0%} of their ratings and voltages within their limits"
        f"{'' if floor is None else f', with {floor:g} pu as the lower one'}, at the time step of "
        f"highest consumption, with generators at back-fed buses off. {objectives}{load}"
    )


def _prices(network: Network) -> str:
    settings = network._data.settings
    loss, ens, switching = (getattr(settings, name) or 0 for name in PRICES)
    return (
        f"A kWh of losses costs {loss:,g}, and a kWh not supplied {ens:,g}. Changing a branch "
        f"costs {switching:,g} a year. The period stands for "
        f"{settings.hours_per_year or HOURS_PER_YEAR:,g} h a year."
    )


def _period(network: Network) -> str:
    times = network._data.profiles.times
    span = f", the first at {times[0]} and the last at {times[-1]}" if times else ""
    hours = f"{network.hours:,.2f}".rstrip("0").rstrip(".")
    return f"{hours} h in {counted(network.steps, 'time step')}{span}."


def _limits(network: Network) -> str:
    buses, branches = network._data.buses, network._data.branches
    fed = np.isnan(buses.source_pu)
    bands = np.unique(np.column_stack([buses.v_min_pu, buses.v_max_pu])[fed], axis=0)
    band = "{:g} to {:g} pu".format(*bands[0]) if len(bands) == 1 else "each bus's own limits"
    return (
        f"Every point keeps voltages within {band} at every time step, and currents within their "
        f"limits. Branches with a current limit: {branches.rated.sum():,} of "
        f"{len(branches.ids):,}."
    )


def _search(result: Result) -> str:
    goal = result._outcome.request.goal
    seeds = "" if isinstance(result.method, Proving) else f", {counted(len(result.runs), 'seed')}"
    evaluations = counted(sum(run.evaluations for run in result.runs), "evaluation")
    sentences = [
        f"Method {result.method.name}{seeds}: {evaluations} in {result.seconds:.2f} s.",
        f"It is proven to be the complete front{result._scope}."
        if result.complete
        else "The front is the best found; it is not proven complete.",
    ]
    if goal.fixed:
        names = [result.network.branch_ids[k] for k in goal.fixed]
        sentences.append(f"Branches left as operated: {listing(names, most=30)}.")
    if goal.max_switching is not None:
        sentences.append(f"At most {counted(goal.max_switching, 'operation')} allowed.")
    return " ".join(sentences)
