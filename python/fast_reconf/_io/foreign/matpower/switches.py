"""Which branches of a case have a switch, and which are open."""

from __future__ import annotations

from ..draft import BOTH, Branch, Draft
from ..records import Record
from .named_columns import SWITCH_COLUMNS, NamedColumns


def place_switches(columns: NamedColumns, draft: Draft) -> None:
    """Apply the columns is_switch and z_branch_start to branches that are named by their row."""
    draft.note(
        "Named columns of the branches that are not read",
        [name for name in columns if name not in SWITCH_COLUMNS],
    )
    if "is_switch" not in columns:
        draft.notices.append(
            "The case has no switch data, so every branch is taken as switchable; a column "
            "is_switch under a %column_names% line marks those that are."
        )
    protected = _protected_buses(draft)
    conflicting, stuck = [], []
    for branch in draft.branches:
        cells = {name: column[int(branch.id) - 1] for name, column in columns.items()}
        record = Record(f"branch row {branch.id}", cells, draft.problems)
        if "z_branch_start" in cells and not record.flag("z_branch_start"):
            branch.open_ends = BOTH
        elif "z_branch_start" in cells and branch.open_ends:
            conflicting.append(branch.id)
        if "is_switch" in cells and not record.flag("is_switch"):
            _remove_switches(branch, protected)
            stuck += [branch.id] if branch.open_ends else []
    draft.note("Branches with status 0 are open, although their z_branch_start is 1", conflicting)
    draft.note("Branches that are open and have no switch are out of service", stuck)


def _protected_buses(draft: Draft) -> set[str]:
    """Those whose branches have breakers by default: supplies, and transformers' low sides."""
    buses = {name for name, bus in draft.buses.items() if bus.source_pu is not None}
    for branch in draft.branches:
        low, high = sorted((draft.buses[name] for name in branch.buses), key=lambda bus: bus.kv)
        if low.kv < high.kv:
            buses.add(low.bus)
    return buses


def _remove_switches(branch: Branch, protected: set[str]) -> None:
    """A fault on it still trips a substation's breaker, but no switch of its own isolates it."""
    branch.switchable = False
    start, end = (None if bus in protected else "none" for bus in branch.buses)
    branch.devices = start, end
