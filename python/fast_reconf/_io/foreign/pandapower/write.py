"""A configuration written back to the pandapower net that it belongs to."""

from __future__ import annotations

import copy
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from ...._base.errors import InputError, Problem
from ...._base.extras import require
from ...._model.data import Codes, NetworkData
from ..draft import BOTH, FROM, TO
from ..fitting import loose_end
from ..records import Record
from .net import Net, from_object
from .wiring import Element, open_switches, wiring


def set_switches(net: Any, data: NetworkData, open_ends: Codes, taps: Mapping[int, float]) -> Any:
    """A deep copy of `net` with the switchable branches of `data`, and these taps, set.

    `open_ends` has each branch's open ends as in OPENS_AT, and `taps` positions by branch.
    """
    plain = from_object(net)
    elements = wiring(plain)
    if problems := plain.problems or list(_differences(plain, elements, data, open_ends)):
        raise InputError(
            [Problem(f"this is not the net that {data.name} was read from"), *problems]
        )
    result = copy.deepcopy(net)
    switches: dict[int, bool] = {}
    for k in np.flatnonzero(data.branches.switchable):
        element = elements[data.branches.ids[k]]
        if element.switched_ends:
            switches.update(_switch_states(element, int(open_ends[k])))
        else:
            _set_without_switch(result, element, int(open_ends[k]))
    if switches:
        result["switch"].loc[list(switches), "closed"] = list(switches.values())
    for branch, position in taps.items():
        _set_tap(result, elements[data.branches.ids[branch]], float(position))
    return result


def _index(record: Record) -> int:
    return int(record.name.split(":")[1])


def _switch_states(element: Element, open_ends: int) -> Iterator[tuple[int, bool]]:
    for end, switches in zip((FROM, TO), element.switches, strict=True):
        if not open_ends & end:
            yield from ((_index(switch), True) for switch in switches)
        elif not open_switches(switches):
            yield _index(switches[0]), False


def _set_without_switch(net: Any, element: Element, open_ends: int) -> None:
    index = _index(element.record)
    if not element.side:
        net[element.table].loc[index, "in_service"] = open_ends != BOTH
    if open_ends in (FROM, TO):
        # Only a switch can leave a branch energised from one end.
        pandapower = require("pandapower", purpose="Adding a switch")
        bus = int(element.buses[0 if open_ends == FROM else 1])
        pandapower.create_switch(
            net, bus, index, et="t3" if element.side else element.table[0], closed=False
        )


def _set_tap(net: Any, element: Element, position: float) -> None:
    table, index = net[element.table], _index(element.record)
    if not position.is_integer():
        table["tap_pos"] = table["tap_pos"].astype(float)
    table.loc[index, "tap_pos"] = position
    if "tap_changer_type" in table and not element.record.has("tap_changer_type"):
        # Without it, runpp leaves the tap at neutral.
        table["tap_changer_type"] = table["tap_changer_type"].astype(object)
        table.loc[index, "tap_changer_type"] = "Ratio"


def _differences(
    net: Net, elements: dict[str, Element], data: NetworkData, open_ends: Codes
) -> Iterator[Problem]:
    """Where the wiring differs. Loads, taps and the states of switchable branches may."""
    branches, bus_ids = data.branches, data.buses.ids
    for k, name in enumerate(branches.ids):
        element = elements.get(name)
        buses = bus_ids[branches.from_bus[k]], bus_ids[branches.to_bus[k]]
        if element is None:
            yield Problem("is not in the net", element=name)
        elif any(a not in (b, loose_end(name)) for a, b in zip(buses, element.buses, strict=True)):
            yield Problem("joins other buses in the net", element=name)
        elif not _can_follow(element, data, k, int(open_ends[k]), loose=loose_end(name) in buses):
            cause = "has other switches, or another state, in the net"
            if not branches.closed[k] and not branches.switchable[k]:
                cause += "; if you took it out_of_service, open it in the net too"
            yield Problem(cause, element=name)
    known_branches, known_buses = set(branches.ids), set(bus_ids)
    for name, element in elements.items():
        is_new = name not in known_branches and not known_buses.isdisjoint(element.buses)
        if is_new and _is_closed(element):
            yield Problem("is closed in the net, but was not read from it", element=name)
    for name, kv in zip(bus_ids, data.buses.kv, strict=True):
        bus = net.records("bus").get(name)
        if bus is not None and not np.isclose(bus.number("vn_kv"), kv):
            yield Problem("has another nominal voltage in the net", element=bus.name)


def _is_closed(element: Element) -> bool:
    return element.in_service and not element.open_ends and not element.idle_ends


def _can_follow(
    element: Element, data: NetworkData, k: int, open_ends: int, *, loose: bool
) -> bool:
    branches = data.branches
    if not branches.switchable[k]:
        return bool(_is_closed(element) == (branches.closed[k] and not loose))
    if not element.switched_ends:
        return not (branches.from_switch[k] or branches.to_switch[k] or element.idle_ends)
    usable = element.in_service and not element.idle_ends
    return usable and not (int(branches.opens_at[k]) | open_ends) & ~element.switched_ends
