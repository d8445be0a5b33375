"""An N-1 list as the page shows it: the worst of the faults that leave load waiting."""

from __future__ import annotations

import numpy as np

from ..._base.text import joined, printable
from ..._model.model import Model
from ..._objects.contingency import Contingencies
from ..faults import leaves_waiting, remark, verdict

_MOST_FAULTS = 300
_WORST_BUSES = 5
_MOST_VALUES = 40_000  # branches and buses, which a fault near a supply has thousands of


def fault_list(model: Model, cases: Contingencies) -> dict[str, object]:
    """For faults.js."""
    waiting = [case for case in cases if leaves_waiting(model, case) or remark(model, case)]
    index, values = model.branches.index, 0
    rows: list[dict[str, object]] = []
    for case in waiting[:_MOST_FAULTS]:
        if values > _MOST_VALUES:
            break
        buses = [model.bus_index[bus] for bus in case.waiting_buses]
        values += len(case.open) + len(case.close) + len(buses)
        rows.append(
            {
                "branch": index[case.branch],
                "open": [index[branch] for branch in case.open],
                "close": [index[branch] for branch in case.close],
                "waiting": np.diff([0, *buses]).tolist(),  # mostly ones; load.js adds up
                "unreachable": f"{case.unreachable_kw:,.1f}",
                "limited": f"{case.limited_kw:,.1f}",
                "binds": bool(case.limited_kw or case.violation),
                "remark": printable(remark(model, case)),
            }
        )
    whole = len(rows) == len(waiting)
    cut = "" if whole else f"The worst {len(rows):,} are shown."
    hours = np.where(model.customers > 0, cases.outage_h, 0)
    longest_out = np.argsort(-hours.round(9), kind="stable")[:_WORST_BUSES].tolist()
    return {
        "verdict": printable(joined(verdict(model, cases), cut)),
        "rows": rows,
        "whole": whole,
        "worst": [(bus, f"{hours[bus]:,.2f}") for bus in longest_out if hours[bus] > 0],
    }
