"""From the core's order of switching to a `SwitchingPlan`."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any

from .._base.arguments import whole_number
from .._base.text import counted
from .._core import TopologyError
from .._model.data import Flags
from .._model.objectives import OBJECTIVES, codes
from .._model.what_if import TAKEN_OUT
from .batch import measure
from .envelope import envelope
from .network import Network
from .plan import SwitchingPlan, SwitchingStep
from .violations import find_violations, in_brief

if TYPE_CHECKING:
    from .._core import _Loop, _Step

_PHASE_SHIFT, _OVERLOAD = 1, 2  # as in the core


def plan_switching(
    network: Network, closed: Flags, objectives: Iterable[str], effort: int
) -> SwitchingPlan:
    """The plan to a radial configuration, with the most gain in these objectives first."""
    settings = network._data.settings
    names = [name for name in objectives if name != "switching"] or ["losses", "ens"]
    if settings.priced:
        names = list(dict.fromkeys(["losses", "ens", *names, "cost"]))
    found, proven, start = network._parallel.core_for(closed).plan(
        closed, codes(names), settings.backfeed_limits, whole_number("effort", effort, 1)
    )
    end = found[-1][4][2] if found and found[-1][4] else math.nan
    gain = (start, start - end) if start is not None and 0 < start - end < math.inf else None
    groups = {group[0]: group for group in network._parallel.groups if not closed[group].any()}
    steps = [
        step
        for each in found
        for step in _steps(network, each, groups.get(each[1], [each[1]]), names, gain)
    ]
    pays_until = None
    if settings.priced:
        costs = {n: s.cost for n, s in enumerate(steps, 1) if s.feasible and s.cost is not None}
        operated = network._data.branches.closed[None]
        if start is not None and not measure(network, operated, ["losses"], 1)[1].item():
            costs = {0: start} | costs
        pays_until = min(costs, key=costs.__getitem__, default=None)
    return SwitchingPlan(
        tuple(_with_broken_limits(network, steps)),
        proven,
        pays_until,
        tuple(names),
        network.hours,
        _start(network),
    )


def _with_broken_limits(network: Network, steps: list[SwitchingStep]) -> Iterator[SwitchingStep]:
    closed, index = network._data.branches.closed.copy(), network._configurations.index
    for step in steps:
        for name in filter(None, (step.close, step.open)):
            closed[index[name]] = name == step.close
        if step.feasible is False:
            found = find_violations(network, closed, envelope(network, closed))
            step = dataclasses.replace(step, broken=in_brief(network, found))
        yield step


def with_checked_stops(network: Network, plan: SwitchingPlan) -> SwitchingPlan:
    """The gain takes ties to be strong enough, so each stop is held against today within limits."""
    stops = plan._stops()
    if (
        not stops
        or network._operated_fault
        or {"ens", "saidi", "saifi"}.isdisjoint(plan._objectives)
    ):
        return plan
    closed, index = network._data.branches.closed.copy(), network._configurations.index
    today = measure(network, closed[None], ["ens"], 1, within_limits=True)[0].item() * (1 + 1e-9)
    worse = []
    for number, step in enumerate(plan, 1):
        for name in filter(None, (step.close, step.open)):
            closed[index[name]] = name == step.close
        if number in stops and network._parallel.core_for(closed).limited_ens_exceeds(
            closed, today
        ):
            worse.append(number)
    return dataclasses.replace(plan, _unreliable=tuple(worse))


def _start(network: Network) -> str:
    sentences = [notice for notice in network._data.notices if notice.startswith(TAKEN_OUT)]
    try:
        network._core.require_radial(network._data.branches.closed)
    except TopologyError as error:
        if dead := error.args[1]:
            buses = counted(len(dead), "bus is", "buses are")
            sentences.append(f"Before the first step, {buses} without supply.")
    return " ".join(sentences)


def _steps(
    network: Network,
    found: _Step,
    group: list[int],
    names: list[str],
    gain: tuple[float, float] | None,
) -> Iterator[SwitchingStep]:
    """One for each member of the group that opens, with the closing in the first or the last."""
    closes, _, (supplies, transformers), loop, after = found
    ids, labels = network.branch_ids, network._labels
    hazard, current_a, *_, interrupted_kw = loop
    for opens in group:
        close = closes if opens == group[-1 if hazard else 0] else -1
        fields: dict[str, Any] = {"feasible": None}
        for verb, branch in (("close", close), ("open", opens)):
            fields |= {
                verb: ids[branch] if branch >= 0 else None,
                f"{verb}_name": labels.branches[branch] if branch >= 0 else "",
                f"{verb}_at": labels.place(branch, False),
                f"{verb}_at_name": labels.place(branch, True),
            }
        if close >= 0:
            fields |= {"loop_current_a": current_a, "open_first": bool(hazard)}
            fields |= {"reason": _reason(network, loop), "interrupted_kw": interrupted_kw}
        if after and opens == group[-1]:
            fields["feasible"], values, merit = after
            for name, value in zip(OBJECTIVES, values, strict=True):
                if name in (*names, "losses", "ens", "saidi", "saifi"):
                    fields[OBJECTIVES[name].column] = value if value < math.inf else math.nan
            if gain and merit < math.inf:
                fields["gain_share"] = (gain[0] - merit) / gain[1]
        yield SwitchingStep(
            ties_supplies=supplies,
            ties_transformers=transformers,
            parallel=tuple(ids[k] for k in group) if len(group) > 1 else (),
            switches=labels.switches(close) + labels.switches(opens),
            **fields,
        )


def _reason(network: Network, loop: _Loop) -> str:
    hazard, _, branch, loading, _ = loop
    if hazard == _PHASE_SHIFT:
        return "the two sides differ in phase"
    if hazard == _OVERLOAD:
        return f"the loop would load {network._labels.branches[branch]} to {loading:.0%}"
    return "the closed loop has no power flow" if hazard else ""
