"""Tap controllers put on their branches, the same for every format.

One that cannot be run keeps no network from loading. It leaves a notice, from which `load`
raises once `tap_control` is on.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection

from ..tables.check_taps import changer_faults
from ..tables.schema import RANGES
from .draft import Branch, Controller, Draft, TapChanger
from .notices import ForeignNotice
from .records import Record


def trial(record: Record) -> Record:
    """The same cells, whose faults do not count against the network."""
    return Record(record.name, record.cells, [])


def first_fault(*records: Record) -> str:
    """What is wrong with these `trial` records, or nothing."""
    for record in records:
        for problem in record.problems:
            if problem.column:
                return f"{problem.column} of {record.name} {problem.cause}"
            return f"{record.name} {problem.cause}"
    return ""


def check_changer(record: Record, changer: TapChanger, columns: dict[str, str]) -> None:
    """Refuse what the validator would. `columns` has the format's own names for ours."""
    cells = {name: value for name, value in changer.cells().items() if name != "tap_side"}
    for name, value in cells.items():
        if not RANGES[name].low <= value <= RANGES[name].high:
            record.refuse("is beyond any usable value", columns.get(name, name))
    for name, cause in changer_faults(*cells.values()):
        record.refuse(cause, columns.get(name, name))


def fit_controllers(draft: Draft, loose_ends: Collection[str]) -> None:
    """Set the branches' `regulation`, and their `changer` if anything is regulated."""
    if not draft.controllers:
        return
    live = {
        branch.id: branch
        for branch in draft.branches
        if (branch.switchable or not branch.open_ends)
        and not any(bus in loose_ends for bus in branch.buses)
    }
    faults, rivals = [], defaultdict(list)
    for controller in draft.controllers:
        if not all(name in live for name in controller.path):
            continue
        if (
            cause := controller.fault
            or _at_supply(draft, controller)
            or _fault(controller, live[controller.path[0]])
        ):
            faults.append((controller, cause))
        else:
            rivals[controller.path[0]].append(controller)
    for name, (first, *others) in rivals.items():
        if different := [other for other in others if other.regulation != first.regulation]:
            cause = f"{name} is also controlled by {first.name}, with other settings"
            faults += [(other, cause) for other in different]
        else:
            live[name].regulation = first.regulation
    if any(branch.regulation for branch in live.values()):
        _add_changers(draft)
    facts = [{"controller": c.name, "cause": cause, "branches": [*c.path]} for c, cause in faults]
    names = list(dict.fromkeys(controller.name for controller, _ in faults))
    draft.note(ForeignNotice.UNUSABLE_CONTROLLERS(elements=names, faults=facts))


def _at_supply(draft: Draft, controller: Controller) -> str:
    bus = draft.buses.get(controller.regulation.bus)
    is_supply = bus is not None and bus.source_pu is not None
    return "it watches a supply, whose voltage no tap can move" if is_supply else ""


def _fault(controller: Controller, branch: Branch) -> str:
    regulation = controller.regulation
    for name, noun, value in (
        ("tap_set_pu", "set point", regulation.set_pu),
        ("tap_band_pu", "band", regulation.band_pu),
    ):
        low, high = RANGES[name].low, RANGES[name].high
        if not low <= value <= high:
            return f"its {noun} of {value:g} pu is outside {low:g} to {high:g}"
    if abs(regulation.z_ohm) > RANGES["tap_r_ohm"].high:
        return "its line-drop compensation is beyond any usable value"
    if regulation.z_ohm and regulation.bus not in branch.buses:
        return "line-drop compensation at another winding than the tapped one is not modelled"
    return ""


def _add_changers(draft: Draft) -> None:
    for branch in draft.branches:
        if changer := draft.changers.get(branch.id):
            branch.changer = changer
            # Each winding keeps its own rating while the ratio moves.
            branch.section.fix_from_limit(*(draft.buses[bus].kv for bus in branch.buses))
