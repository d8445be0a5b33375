"""A point's figures beside those of the operated state."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ..._model.objectives import OBJECTIVES
from ..._result import Result
from ..summary import change
from .details import Detail


@dataclass(frozen=True)
class Figure:
    """As text. `operated` and `change` are empty where there is nothing to compare with."""

    title: str
    unit: str
    value: str
    operated: str = ""
    change: str = ""


def comparison(result: Result, point: int, detail: Detail) -> list[Figure]:
    """The objectives, ENS within limits, the lowest voltage and the operations that it takes."""
    front, baseline = result.front, result.baseline
    figures = []
    for name, value in zip(front.objective_names, front.objectives[point].tolist(), strict=True):
        if name != "switching":
            kind = OBJECTIVES[name]
            before = math.nan if baseline is None else baseline.objectives[name]
            known = (kind.format(before), change(value, before)) if math.isfinite(before) else ()
            figures.append(Figure(kind.title, kind.unit, kind.format(value), *known))
    if not (result.network._data.settings.backfeed_limits and "ens" in front.objective_names):
        figures.append(_ens_within_limits(result, detail))
    value = np.nanmin(detail.flow.lowest_pu)
    before = math.nan if baseline is None else baseline._envelope.voltage_range[0]
    known = (
        (f"{before:.4f}", f"{round(value, 4) - round(before, 4):+z.4f}")
        if math.isfinite(before)
        else ()
    )
    return [
        *figures,
        Figure("Lowest voltage", "pu", f"{value:.4f}", *known),
        Figure("Switching", "operations", f"{detail.switching:,}"),
    ]


def _ens_within_limits(result: Result, detail: Detail) -> Figure:
    kind = OBJECTIVES["ens"]
    before = math.nan if result.baseline is None else result.baseline.limited_ens_kwh
    value = math.nan if detail.faults is None else sum(case.ens_kwh for case in detail.faults)
    known = (kind.format(before), change(value, before)) if math.isfinite(before) else ()
    shown = "not worked out" if math.isnan(value) else kind.format(value)
    return Figure("ENS within limits", kind.unit, shown, *known)
