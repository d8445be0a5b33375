"""An N-1 list as the page shows it: the worst of the faults that leave load waiting."""

from __future__ import annotations

from ..._base.text import printable
from ..._contingency import Contingencies

_MOST_FAULTS = 300
_MOST_VALUES = 40_000  # branches and buses, which a fault near a supply has thousands of


def fault_list(cases: Contingencies | None) -> dict[str, object] | None:
    """For faults.js."""
    if cases is None:
        return None
    waiting = [case for case in cases if case._waiting_kw > 0]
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
                "limit": printable(case.limit._brief()) if case.limited_kw and case.limit else None,
            }
        )
    whole = len(rows) == len(waiting)
    cut = "" if whole else f" The worst {len(rows):,} are shown."
    return {"verdict": cases._verdict() + cut, "rows": rows, "whole": whole}
