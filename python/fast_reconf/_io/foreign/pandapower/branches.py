"""pandapower's branch elements and switches as branches and devices."""

from __future__ import annotations

from ...._model.data import DEVICES, OPENS_AT
from ..draft import BOTH, NO_LIMITS_PU, Branch, Bus, Draft, Freed, ends
from ..notices import ForeignNotice
from ..records import Record
from .net import Net
from .sections import Sections
from .wiring import Element, open_switches, wiring

_DEVICE_OF_TYPE = {"cb": "breaker", "fuse": "fuse"}
_GROUPS = {"trafo": "transformers", "trafo3w": "transformers", "switch": "couplers"}


def add_branches(net: Net, draft: Draft, freed: Freed) -> None:
    switchless = not net.records("switch")
    sections = Sections(net)
    read, left_out = [], []
    for name, element in wiring(net).items():
        usable = element.in_service or (switchless and not element.side)
        switchable = usable and _may_switch(element, freed)
        if not _conducts(element) or not (element.in_service or switchable):
            left_out.append(name)
            continue
        if element.side == "hv":
            high = draft.buses[element.buses[0]]
            star = element.buses[1]
            draft.buses[star] = Bus(star, high.kv, None, *NO_LIMITS_PU, x=high.x, y=high.y)
        if not all(bus in draft.buses for bus in element.buses):  # its hv_bus has been reported
            continue
        from_kv, to_kv = (draft.buses[bus].kv for bus in element.buses)
        branch = Branch(
            name,
            element.buses,
            sections.of(element, from_kv, to_kv),
            switchable,
            open_ends=element.open_ends | element.idle_ends if element.in_service else BOTH,
            failures_per_year=element.record.optional("failures_per_year"),
            repair_h=element.record.optional("repair_h"),
            name=f"{element.record.label} {element.side}".strip() if element.record.label else "",
            winding=bool(element.side),
            emergency_loading=element.record.optional("emergency_loading"),
        )
        if element.side in ("hv", "mv"):  # it fails as a whole, which the third winding stands for
            branch.failures_per_year = 0.0
        if element.table in ("switch", "impedance") and branch.failures_per_year is None:
            branch.failures_per_year = 0.0
        _place_devices(element, branch, switchless)
        draft.branches.append(branch)
        read.append((element, branch))
    freed.check(draft)
    draft.note(ForeignNotice.BRANCHES_LEFT_OUT(elements=left_out))
    draft.note(ForeignNotice.INEXACT_IRON_LOSSES(elements=sections.inexact))
    draft.note(ForeignNotice.PHASE_SHIFTS_IGNORED(elements=sections.unshifted))
    draft.note(ForeignNotice.TAPS_WITHOUT_EFFECT(elements=sections.idle_taps))
    _note_assumptions(draft, read, switchless)


def _may_switch(element: Element, freed: Freed) -> bool:
    if element.table == "impedance" or element.idle_ends:
        return False
    if element.table == "line":
        return element.record.flag("switchable", True)
    name = element.record.name.removesuffix(f":{element.side}")
    by_name = freed.covers(_GROUPS[element.table], name, element.record.label)
    return by_name or element.record.flag("switchable", False)


def _conducts(element: Element) -> bool:
    """Of the elements that end at a bus out of service, only a line stays energised."""
    if element.table == "line":
        return element.idle_ends != BOTH
    return bool(element.side) or not element.idle_ends & ~element.open_ends


def _place_devices(element: Element, branch: Branch, switchless: bool) -> None:
    record = element.record
    # Such a branch has no switch to operate and is switched by its in_service.
    implied = switchless or (
        element.table in ("trafo", "trafo3w") and branch.switchable and not element.switched_ends
    )
    devices, names, labels = [], [], []
    for side, switches in zip(("from", "to"), element.switches, strict=True):
        device = record.choice(f"{side}_device", DEVICES) or _best_device(switches)
        if device == "none" and open_switches(switches):
            record.refuse(f"has an open switch at its {side} end, so the device cannot be none")
        if element.side and (side == "from") != (element.side == "hv"):
            device = "none"  # at the star point
        devices.append(device or (None if implied else "none"))
        operated = open_switches(switches) or switches[:1]
        names.append(" and ".join(s.name for s in operated) if device != "none" else None)
        named = device != "none" and any(s.label for s in operated)
        labels.append(" and ".join(s.label or s.name for s in operated) if named else "")
    branch.devices = devices[0], devices[1]
    branch.switches = names[0], names[1]
    branch.switch_names = labels[0], labels[1]

    operable = ends(devices[0] != "none", devices[1] != "none")
    operable &= BOTH if implied else element.switched_ends
    chosen = OPENS_AT.index(record.choice("opens_at", OPENS_AT[1:]) or "")
    if chosen & ~operable and branch.switchable:
        record.refuse("names an end without a switch", "opens_at")
    branch.switchable &= bool(operable)
    branch.opens_at = branch.open_ends & operable or chosen or operable
    if chosen or operable != BOTH or element.table != "line":
        branch.either_end = False
    elif not branch.open_ends:
        branch.opens_at = 0  # the validator makes it like the open points


def _best_device(switches: list[Record]) -> str | None:
    """Of several switches in series, the one that can do most."""
    devices = [
        switch.choice("device", DEVICES)
        or _DEVICE_OF_TYPE.get(str(switch.cells.get("type")).lower(), "manual")
        for switch in switches
    ]
    return max(devices, key=DEVICES.index, default=None)


def _note_assumptions(draft: Draft, read: list[tuple[Element, Branch]], switchless: bool) -> None:
    lines = [(element, branch) for element, branch in read if element.table == "line"]
    if switchless:
        draft.notices.append(ForeignNotice.NET_WITHOUT_SWITCHES())
        ties = [b.id for e, b in lines if b.switchable and b.open_ends and b.opens_at != BOTH]
        draft.note(ForeignNotice.TIES_OPEN_AT_ONE_END(elements=ties))
    else:
        bare = [b.id for e, b in lines if not e.switched_ends]
        draft.note(ForeignNotice.LINES_WITHOUT_SWITCH(elements=bare))
    fixed = [b.id for e, b in read if e.table in _GROUPS and not b.switchable]
    draft.note(ForeignNotice.FIXED_TRANSFORMERS_AND_COUPLERS(elements=fixed))
    stars = [b.buses[1] for e, b in read if e.side == "hv"]
    draft.note(ForeignNotice.THREE_WINDING_STAR(elements=stars))
    stepping = [b.id for e, b in lines if draft.buses[e.buses[0]].kv != draft.buses[e.buses[1]].kv]
    draft.note(ForeignNotice.LINES_AS_TRANSFORMERS(elements=stepping))
    scaled = [
        b.id for e, b in read if e.record.cells.get("max_loading_percent") not in (None, 0, 100)
    ]
    draft.note(ForeignNotice.MAX_LOADING_APPLIED(elements=scaled))
