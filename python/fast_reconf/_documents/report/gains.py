"""A point's figures beside those of the operated state."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from ..._model.objectives import Objective
from ..._objects.network import Network
from ..._objects.result import Result
from ..summary import change
from .details import Detail, Flow

Side = Literal["Lowest", "Highest"]


@dataclass(frozen=True)
class Figure:
    """As text. `operated` and `change` are empty where there is nothing to compare with."""

    title: str
    unit: str
    value: str
    operated: str = ""
    change: str = ""


def nearer_limit(network: Network, flow: Flow) -> Side:
    """Which voltage comes closer to its limit."""
    buses = network._data.buses
    fed = np.isnan(buses.source_pu)
    below = np.fmin.reduce((flow.lowest_pu - buses.v_min_pu)[fed], initial=np.inf)
    above = np.fmin.reduce((buses.v_max_pu - flow.highest_pu)[fed], initial=np.inf)
    return "Highest" if above < below else "Lowest"


def comparison(result: Result, detail: Detail, side: Side) -> list[Figure]:
    """Every measure that the network has data for, and the operations that it takes."""
    network, baseline = result.network, result.baseline
    data, kinds = network._data, network._objectives
    before = dict.fromkeys(kinds, math.nan) if baseline is None else baseline._measures

    def of(name: str) -> Figure:
        return _figure(kinds[name], detail.measures[name], before[name])

    figures = [of("cost")] if data.settings.priced else []
    figures += [of("losses"), of("ens")]
    if not data.settings.backfeed_limits:
        kind = Objective("ENS within limits", kinds["ens"].unit, "", kinds["ens"].decimals)
        value = math.nan if detail.faults is None else sum(case.ens_kwh for case in detail.faults)
        figures.append(
            _figure(kind, value, math.nan if baseline is None else baseline.limited_ens_kwh)
        )
    if data.loads.customers.any():
        figures += [of("saidi"), of("saifi")]
    if "voltage" in result.front.objective_names:
        figures.append(of("voltage"))
    figures.append(_voltage(result, detail.flow, side))
    if data.branches.rated.any():
        kind = Objective("Highest loading", "%", "", 1)
        figures.append(_figure(kind, 100 * detail.measures["loading"], 100 * before["loading"]))
    return [*figures, Figure("Switching", "operations", f"{detail.measures['switching']:,.0f}")]


def _figure(kind: Objective, value: float, before: float) -> Figure:
    known = (kind.format(before), change(value, before)) if math.isfinite(before) else ()
    shown = "not worked out" if math.isnan(value) else kind.format(value)
    return Figure(kind.title, kind.unit, shown, *known)


def _voltage(result: Result, flow: Flow, side: Side) -> Figure:
    value = np.nanmin(flow.lowest_pu) if side == "Lowest" else np.nanmax(flow.highest_pu)
    before = math.nan
    if result.baseline is not None:
        before = result.baseline._envelope.voltage_range[side == "Highest"]
    difference = f"{round(value, 4) - round(before, 4):+z.4f}"
    known = (f"{before:.4f}", difference) if math.isfinite(before) else ()
    return Figure(f"{side} voltage", "pu", f"{value:.4f}", *known)
