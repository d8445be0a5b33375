"""pandapower's buses, and the supplies and shunts that stand on them."""

from __future__ import annotations

import json
import math
from collections.abc import Iterator

from ..draft import Bus, Draft
from ..notices import ForeignNotice
from ..records import Record
from .net import Net, is_in_service

# What pandapower fills in for the other buses once one bus is given limits.
_UNSET_LIMITS = (0.0, 2.0)


def add_buses(net: Net, draft: Draft) -> None:
    old_positions = net.records("bus_geodata")
    unset = []
    for key, record in net.records("bus").items():
        bus = draft.buses[key] = Bus(key, record.positive("vn_kv"), name=record.label)
        low, high = record.optional("min_vm_pu"), record.optional("max_vm_pu")
        bus.v_min_pu = None if low == _UNSET_LIMITS[0] else low
        bus.v_max_pu = None if high == _UNSET_LIMITS[1] else high
        if (low, high) != (bus.v_min_pu, bus.v_max_pu):
            unset.append(key)
        if key in old_positions:
            bus.x, bus.y = old_positions[key].optional("x"), old_positions[key].optional("y")
        else:
            bus.x, bus.y = _position(record.cells.get("geo"))
    draft.note(ForeignNotice.UNSET_VOLTAGE_LIMITS(elements=unset))
    _add_supplies(net, draft)
    _add_shunts(net, draft)


def connected(net: Net, draft: Draft, table: str) -> Iterator[tuple[Record, Bus]]:
    """The elements of a table that are in service, at buses that are."""
    for record in net.in_service(table):
        key = record.reference("bus", draft.buses)
        if key is not None and is_in_service(net.records("bus")[key]):
            yield record, draft.buses[key]


def _position(geo: object) -> tuple[float | None, float | None]:
    """A GeoJSON point. Anything else only costs the drawing its positions."""
    try:
        point = json.loads(geo) if isinstance(geo, str) else geo
        match point:
            case {"coordinates": [int(x) | float(x), int(y) | float(y), *_]} if math.isfinite(
                x + y
            ):
                return x, y
    except (ValueError, OverflowError, RecursionError):
        pass
    return None, None


def _add_supplies(net: Net, draft: Draft) -> None:
    slack = [pair for pair in connected(net, draft, "gen") if pair[0].flag("slack", False)]
    for record, bus in (*connected(net, draft, "ext_grid"), *slack):
        voltage = record.positive("vm_pu")
        if bus.source_pu not in (None, voltage):
            record.refuse(f"another supply holds bus {bus.bus} at {bus.source_pu:g} pu", "vm_pu")
        bus.source_pu, bus.source_degree = (
            voltage,
            math.remainder(record.number_or("va_degree", 0), 360),
        )


def _add_shunts(net: Net, draft: Draft) -> None:
    for record, bus in connected(net, draft, "shunt"):
        scale = 1e3 * (bus.kv / record.positive("vn_kv") if record.has("vn_kv") else 1) ** 2
        source = record
        if record.flag("step_dependency_table", False):
            source = net.characteristic(record, "shunt_characteristic_table", "step")
        else:
            scale *= record.number("step", absent=1)
        bus.shunt_kw += scale * source.number("p_mw")
        bus.shunt_kvar += scale * source.number("q_mvar")
    for record, bus in connected(net, draft, "ward"):
        bus.shunt_kw += 1e3 * record.number("pz_mw")
        bus.shunt_kvar += 1e3 * record.number("qz_mvar")
