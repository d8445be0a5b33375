"""A configuration's figures, feeder by feeder."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._core import DEAD
from .configuration import Configuration
from .data import Floats


def feeder_columns(state: Configuration) -> dict[str, Any]:
    """A feeder is named by its first branch. A last row, None, has any load on the busbars.

    ENS and SAIDI are those of its own customers, wherever the fault is.
    """
    model, flow, head = state.model, state.envelope, state.feeders.head
    data, customers = model.data, model.customers
    load = np.bincount(data.loads.bus, np.maximum(data.loads.p_kw, 0), len(head)).astype(float)
    on_busbars = (head < 0) & (head != DEAD)
    heads = np.unique(head[head >= 0])
    counted = (head >= 0) | (on_busbars & bool((load + customers)[on_busbars].any()))
    row = np.where(head >= 0, np.searchsorted(heads, head), len(heads))[counted]
    size = row.max(initial=-1) + 1
    hours = state.faults_in_ens.outage_h

    def total(by_bus: Floats) -> Floats:
        return np.bincount(row, by_bus[counted], size).astype(float)

    def extreme(pick: np.ufunc, by_bus: Floats) -> Floats:
        found = np.full(size, np.nan)
        pick.at(found, row, by_bus[counted])
        return found

    def of_feeding(by_branch: Floats) -> Floats:
        return np.where(flow.fed_by >= 0, by_branch[np.maximum(flow.fed_by, 0)], np.nan)

    lengths = of_feeding(np.append(data.branches.length_km, np.nan))
    served = total(customers)
    return {
        "feeder": [*(data.branches.ids[k] for k in heads), None][:size],
        "load_kw": total(load),
        "customers": served,
        "length_km": np.where(
            total(np.isfinite(lengths) * 1.0) > 0, total(np.nan_to_num(lengths)), np.nan
        ),
        "loading": extreme(np.fmax, of_feeding(np.append(flow.highest_loading.value, np.nan))),
        "lowest_pu": extreme(np.fmin, flow.lowest_voltage.value),
        "ens_kwh": total(hours * np.array(model.core.load_kw)),
        "saidi_h": total(hours * customers) / np.where(served > 0, served, np.nan),
    }
