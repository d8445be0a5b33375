"""The last steps that fit another tool's network to the model, the same for every format."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

from ..._base.errors import Problem
from ..tables.table import Tables
from .controllers import fit_controllers
from .draft import FROM, NO_LIMITS_PU, TO, Branch, Bus, Draft
from .notices import ForeignNotice


def finish(draft: Draft) -> Tables:
    """The tables of a draft, or an InputError with all that is wrong with it."""
    if not draft.problems and not _supplies(draft):
        draft.problems.append(Problem("the network has no supply in service"))
    draft.raise_problems()
    loose_ends = _add_loose_ends(draft)
    _drop_dead_buses(draft, loose_ends)
    fit_controllers(draft, loose_ends)
    if not draft.branches:
        draft.problems.append(Problem("no branch in service is connected to a supply"))
    _drop_empty_bands(draft)
    return draft.tables()


def loose_end(branch: str) -> str:
    """The bus that stands for the open end of a branch that stays energised from its other end."""
    return f"{branch}:open-end"


def _supplies(draft: Draft) -> list[str]:
    return [name for name, bus in draft.buses.items() if bus.source_pu is not None]


def _add_loose_ends(draft: Draft) -> set[str]:
    """An open branch that cannot be switched would be dead; these must still draw current."""
    added = set()
    for branch in draft.branches:
        branch.switchable &= branch.buses[0] != branch.buses[1]
        stays = branch.section.y_siemens or branch.winding
        if branch.switchable or branch.open_ends not in (FROM, TO) or not stays:
            continue
        name = loose_end(branch.id)
        if branch.open_ends == FROM:
            beside, branch.buses = draft.buses[branch.buses[0]], (name, branch.buses[1])
        else:
            beside, branch.buses = draft.buses[branch.buses[1]], (branch.buses[0], name)
        draft.buses[name] = Bus(name, beside.kv, None, *NO_LIMITS_PU, x=beside.x, y=beside.y)
        branch.open_ends = 0
        added.add(name)
    return added


def _walk(starts: Iterable[str], branches: Iterable[Branch]) -> set[str]:
    """Every bus that the branches join to a start."""
    neighbours = defaultdict(list)
    for branch in branches:
        start, end = branch.buses
        neighbours[start].append(end)
        neighbours[end].append(start)
    found, waiting = set(), list(starts)
    while waiting:
        if (bus := waiting.pop()) not in found:
            found.add(bus)
            waiting += neighbours[bus]
    return found


def _drop_dead_buses(draft: Draft, loose_ends: set[str]) -> None:
    supplies = _supplies(draft)
    fed = _walk(supplies, (b for b in draft.branches if not b.open_ends))
    kept = _walk(supplies, (b for b in draft.branches if b.switchable or not b.open_ends))

    dead = [name for name in draft.buses if name not in kept and name not in loose_ends]
    lost = [load.p_kw for load in draft.loads if load.bus not in kept]
    if lost:
        draft.note(
            ForeignNotice.DEAD_LOADS_LEFT_OUT(elements=dead, count=len(lost), p_kw=sum(lost))
        )
    else:
        draft.note(ForeignNotice.DEAD_BUSES_LEFT_OUT(elements=dead))
    loaded = [load.bus for load in draft.loads if load.p_kw or load.q_kvar or load.held_pu]
    needed = _walk(loaded, (b for b in draft.branches if not b.open_ends))
    unfed = [name for name in draft.buses if name in kept and name in needed and name not in fed]
    draft.note(ForeignNotice.DEAD_AS_OPERATED(elements=unfed))
    draft.note(ForeignNotice.OPEN_END_BUSES(elements=sorted(loose_ends.intersection(kept))))
    draft.buses = {name: bus for name, bus in draft.buses.items() if name in kept}
    draft.branches = [b for b in draft.branches if b.buses[0] in kept and b.buses[1] in kept]
    draft.loads = [load for load in draft.loads if load.bus in kept]


def _drop_empty_bands(draft: Draft) -> None:
    pinned = []
    for bus in draft.buses.values():
        if bus.source_pu is None and bus.v_min_pu is not None and bus.v_min_pu == bus.v_max_pu:
            pinned.append(bus.bus)
        elif bus.source_pu is None:
            continue
        bus.v_min_pu = bus.v_max_pu = None
    draft.note(ForeignNotice.EMPTY_VOLTAGE_BAND(elements=pinned))
