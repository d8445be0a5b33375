"""A point's figures beside those of the operated state."""

from __future__ import annotations

import math
from typing import Literal, NamedTuple

import numpy as np

from ..._base.document import Fact
from ..._base.text import counted
from ..._model.model import Model
from ..._model.objectives import PER_CUSTOMER, Objective
from ..._objects.state import configuration_of
from ..advice import Advice
from ..front import change, points
from .details import Detail, Flow

Side = Literal["Lowest", "Highest"]


class Gain(NamedTuple):
    """As text. `operated` and `change` are empty where there is nothing to compare with."""

    title: str
    unit: str
    value: str
    operated: str = ""
    change: str = ""


def nearer_limit(model: Model, flow: Flow) -> Side:
    """Which voltage comes closer to its limit."""
    buses = model.data.buses
    fed = np.isnan(buses.source_pu)
    below = np.fmin.reduce((flow.lowest_pu - buses.v_min_pu)[fed], initial=np.inf)
    above = np.fmin.reduce((buses.v_max_pu - flow.highest_pu)[fed], initial=np.inf)
    return "Highest" if above < below else "Lowest"


def cards(advice: Advice, detail: Detail, side: Side) -> list[Fact]:
    *gains, switching = comparison(advice, detail, side)
    plan, facts = detail.plan, []
    for title, unit, value, operated, difference in gains:
        before = f"from {operated} as operated" if operated else ""
        facts.append(Fact(title, value, unit=unit, change=difference, remark=before))
    steps = (
        f"in {counted(len(plan), 'switching step')}, "
        f"with {counted(plan.switches, 'switch', 'switches')}"
        f"{'' if plan.feasible else ', not all within limits'}"
    )
    last = Fact(switching.title, switching.value, unit=switching.unit, remark=steps if plan else "")
    return [*facts, last]


def comparison(advice: Advice, detail: Detail, side: Side) -> list[Gain]:
    """Every measure that the network has data for, and last the operations that it takes."""
    data, kinds = advice.model.data, advice.model.objectives
    today = advice.baseline and configuration_of(advice.baseline)
    before = today.measures if today else dict.fromkeys(kinds, math.nan)

    def of(*names: str) -> list[Gain]:
        return [_gain(kinds[name], detail.measures[name], before[name]) for name in names]

    gains = of("cost", "losses", "ens") if data.settings.priced else of("losses", "ens")
    if not data.settings.backfeed_limits:
        kind = Objective("ENS within limits", kinds["ens"].unit, "", kinds["ens"].decimals)
        value = math.nan if detail.faults is None else sum(case.ens_kwh for case in detail.faults)
        gains.append(_gain(kind, value, today.limited_ens_kwh if today else math.nan))
    if data.loads.customers.any():
        gains += of(*PER_CUSTOMER)
    if "voltage" in advice.result.front.objective_names:
        gains += of("voltage")
    low, high = today.voltage_range if today else (math.nan, math.nan)
    if side == "Lowest":
        gains.append(_voltage(side, np.nanmin(detail.flow.lowest_pu), low))
    else:
        gains.append(_voltage(side, np.nanmax(detail.flow.highest_pu), high))
    if data.branches.rated.any():
        now, then = 100 * detail.measures["loading"], 100 * before["loading"]
        gain = _gain(Objective("Highest loading", "%", "", 1), now, then)
        gains.append(gain._replace(change=gain.operated and points(now, then)))
    return [*gains, Gain("Switching", "operations", f"{detail.measures['switching']:,.0f}")]


def _gain(kind: Objective, value: float, before: float) -> Gain:
    known = (kind.format(before), change(value, before)) if math.isfinite(before) else ()
    shown = "not worked out" if math.isnan(value) else kind.format(value)
    return Gain(kind.title, kind.unit, shown, *known)


def _voltage(side: Side, value: float, before: float) -> Gain:
    difference = f"{round(value, 4) - round(before, 4):+z.4f}"
    known = (f"{before:.4f}", difference) if math.isfinite(before) else ()
    return Gain(f"{side} voltage", "pu", f"{value:.4f}", *known)
