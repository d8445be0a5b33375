"""Which branches of a case have a switch, and which are open."""

from __future__ import annotations

from ..draft import BOTH, Branch, Draft
from ..notices import ForeignNotice
from ..records import Record
from .named_columns import SWITCH_COLUMNS, NamedColumns


def place_switches(columns: NamedColumns, draft: Draft) -> None:
    """Apply the columns is_switch and z_branch_start to branches that are named by their row."""
    if unread := [name for name in columns if name not in SWITCH_COLUMNS]:
        draft.notices.append(ForeignNotice.UNREAD_BRANCH_COLUMNS(headings=unread))
    if "is_switch" not in columns:
        draft.notices.append(ForeignNotice.CASE_WITHOUT_SWITCHES())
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
            if branch.open_ends:
                stuck.append(branch.id)
    draft.note(ForeignNotice.CONFLICTING_STATUS(elements=conflicting))
    draft.note(ForeignNotice.OPEN_WITHOUT_SWITCH(elements=stuck))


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
