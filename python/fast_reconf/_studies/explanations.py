"""Words for why a run found what it did: no front, one point, or an objective that is always 0."""

from __future__ import annotations

import numpy as np

from .._base.text import listing, printable
from .._model.objectives import OBJECTIVES
from .._model.records import Record, closed_states
from .._model.request import Goal, Request
from .._objects.errors import NoFeasibleConfiguration
from .._objects.network import Network
from .._objects.state import State
from .space import SearchSpace

_RELIABILITY = ("ens", "saidi", "saifi")
_UNITS = "Check the units: loads in kW, voltages in kV between phases, ohms for the whole line."
_HELD = " A generator may also be unable to hold its voltage; give it limits on reactive power."
_NO_WORSE = (
    'With limits="no-worse" (--limits no-worse), what is broken may stay as broken as it is.'
)
_WHAT_MOVES_IT = (
    "failure data that differ from branch to branch (failures_per_year or length_km, repair_h), "
    "breakers, fuses or remote switches along the feeders (from_device, to_device), or ties "
    "between feeders that each have a breaker"
)


def why_one_point(space: SearchSpace, records: list[Record]) -> list[str]:
    """A notice for a front of one point, if there are objectives to trade against each other."""
    goal, start = space.goal, "The front has one point because"
    if len(goal.objectives) == 1:
        return []
    if space.core.enumeration_size()[0] <= 1:
        if goal.fixed or goal.max_switching is not None:
            return [f"{start} fixed and max_switching leave one radial configuration."]
        return [
            f"{start} the grid has one radial configuration. A choice needs a tie: a switchable "
            "branch with closed = 0 that would make a loop."
        ]
    varied = np.any([record.varied for record in records], axis=0)
    if not varied.any():
        return [f"{start} no two configurations were found that keep every limit and differ."]
    constant = [name for name, moves in zip(goal.objectives, varied, strict=True) if not moves]
    cause = "one configuration is the best in every objective"
    if constant:
        verb = "is" if len(constant) == 1 else "are"
        cause = f"{_words(constant)} {verb} the same in every feasible configuration tried"
    if reliability := [name for name in constant or goal.objectives if name in _RELIABILITY]:
        effect = "move" if constant else "pull another way"
        return [f"{start} {cause}. {_words(reliability)} would {effect} with {_WHAT_MOVES_IT}."]
    return [f"{start} {cause}."]


def _words(names: list[str]) -> str:
    return " and ".join(OBJECTIVES[name].word for name in names)


def idle_objectives(network: Network, goal: Goal) -> list[str]:
    """A notice for each objective that the network has no data for."""
    data = network._data
    notices = []
    if "loading" in goal.objectives and not data.branches.rated.any():
        notices.append("No branch has a current limit, so loading is 0 in every configuration.")
    if {"saidi", "saifi"} & set(goal.objectives) and not data.loads.customers.any():
        notices.append("There are no customers, so SAIDI and SAIFI are 0 in every configuration.")
    return notices


def nothing_feasible(
    network: Network, request: Request, records: list[Record]
) -> NoFeasibleConfiguration:
    """The error for runs without a front, which shows the least violating configuration."""
    best = min(records, key=lambda record: record.violation)
    closest = State(network, closed_states(network._data, best.closest[None])[0])
    proven = all(record.stop_reason == "exhausted" for record in records)
    verdict = "no configuration keeps" if proven else "the search found no configuration that keeps"
    goal = request.goal
    within = " within fixed and max_switching" * (
        bool(goal.fixed) or goal.max_switching is not None
    )
    if any(record.stop_reason == "time_limit" for record in records):
        within += " before time_limit_s ran out"
    elif any(record.stop_reason == "work_limit" for record in records):
        within += " before its rounds of work ran out"
    lines = [f"{verdict} every limit{within}. In the closest,"]
    lines += [str(violation) for violation in closest._broken_limits(5)]
    if len(closest.violations) > 5:
        lines.append(f"and {len(closest.violations) - 5:,} more limits are broken")
    if goal.max_switching is not None and closest.switching > goal.max_switching:
        lines.append(f"the operations are {closest.switching}, above max_switching")
    opened = printable(listing(closest.open_branches, most=60)) or "none"
    if np.isnan(closest.losses_kwh):
        holds = not np.isnan(network._data.loads.held_pu).all()
        advice = network._likely_unit or _UNITS + _HELD * holds
    else:
        advice = network._likely_unit or _NO_WORSE * (request.limits == "keep")
    text = "\n".join(
        filter(None, ["\n  ".join(lines), f"Its open branches: {opened}", printable(advice)])
    )
    error = NoFeasibleConfiguration(text, closest)
    error._request = request
    return error
