"""An N-1 list as the page shows it: the worst of the faults that leave load waiting."""

from __future__ import annotations

import numpy as np

from ..._base.text import printable
from ..._objects.contingency import Contingencies

_MOST_FAULTS = 300
_WORST_BUSES = 5
_MOST_VALUES = 40_000  # branches and buses, which a fault near a supply has thousands of


def fault_list(cases: Contingencies | None) -> dict[str, object] | None:
    """For faults.js."""
    if cases is None:
        return None
    waiting = [case for case in cases if case._waits or case._broken]
    rows: list[dict[str, object]] = []
    values = 0
    for case in waiting[:_MOST_FAULTS]:
        if values > _MOST_VALUES:
            break
        values += len(case._opened) + len(case._ties) + len(case._waiting)
        rows.append(
            {
                "branch": case._branch,
                "open": case._opened,
                "close": case._ties,
                "waiting": case._waiting.tolist(),
                "unreachable": f"{case.unreachable_kw:,.1f}",
                "limited": f"{case.limited_kw:,.1f}",
                "binds": bool(case.limited_kw or case._broken),
                "remark": printable(case._remark()),
            }
        )
    whole = len(rows) == len(waiting)
    cut = "" if whole else f" The worst {len(rows):,} are shown."
    return {
        "verdict": cases._verdict() + cut,
        "rows": rows,
        "whole": whole,
        "worst": _worst_served(cases),
    }


def _worst_served(cases: Contingencies) -> list[tuple[int, str]]:
    """The buses with customers that are longest without supply, with their hours a year."""
    hours = np.where(cases._network._customers > 0, cases.outage_h, 0)
    worst = np.argsort(-hours.round(9), kind="stable")[:_WORST_BUSES].tolist()
    return [(bus, f"{hours[bus]:,.2f}") for bus in worst if hours[bus] > 0]
