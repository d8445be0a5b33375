"""pandapower's loads and generators."""

from __future__ import annotations

import math
from collections import defaultdict

from ...._base.groups import Groups
from ...._model.data import SHARES
from ..draft import Draft, Load, other_leg
from ..notices import ForeignNotice
from ..records import Record, identifier
from .buses import connected
from .net import Net, is_in_service

_ASYMMETRIC = ("asymmetric_load", "asymmetric_sgen")
_GENERATORS = ("sgen", "gen", "asymmetric_sgen")
TABLES = ("load", "sgen", "storage", "motor", "ward", "gen", *_ASYMMETRIC)

Loads = list[tuple[str, Record, Load]]


def read_loads(net: Net, draft: Draft) -> Loads:
    """Every element that draws or feeds in a given power, with its table and its row."""
    loads: Loads = []
    for table in TABLES:
        for record, bus in connected(net, draft, table):
            if table == "gen" and record.flag("slack", False):
                continue
            kva = 1e3 * _consumption_mva(net, table, record)
            customers = record.optional("customers")
            if customers is None and table in (*_GENERATORS, "storage"):
                customers = 0.0
            load = Load(bus.bus, kva.real, kva.imag, customers)
            if table == "gen":
                least, most = _bounds(net, record, "q_mvar")
                load.hold(record.positive("vm_pu"), 1e3 * least, 1e3 * most)
            loads.append((table, record, load))
    unbalanced = [record.name for table, record, _ in loads if table in _ASYMMETRIC]
    draft.note(ForeignNotice.UNBALANCED_LOADS(elements=unbalanced))
    if not net.options.get("enforce_q_lims"):
        generators = [record.name for table, record, _ in loads if table == "gen"]
        draft.note(ForeignNotice.UNLIMITED_REACTIVE_POWER(elements=generators))
    if net.options.get("voltage_depend_loads", True):
        _add_voltage_dependence(net, [each for each in loads if each[0] != "gen"], draft)
    return loads


def _bounds(net: Net, record: Record, column: str) -> tuple[float, float]:
    """A generator's limits on `p_mw` or `q_mvar`, where the options enforce them."""
    if not net.options.get(f"enforce_{column[0]}_lims"):
        return -math.inf, math.inf
    if column == "q_mvar" and record.flag("reactive_capability_curve", False):
        cause = "capability curves are not read; set it to False, and give min_ and max_q_mvar"
        record.refuse(cause, "reactive_capability_curve")
    return record.bound(f"min_{column}", -math.inf), record.bound(f"max_{column}", math.inf)


def _consumption_mva(net: Net, table: str, record: Record) -> complex:
    if table == "ward":
        return complex(record.number("ps_mw"), record.number("qs_mvar"))
    scaling = record.number("scaling", absent=1)
    if table == "motor":
        shaft = record.number("pn_mech_mw") * record.number("loading_percent") * scaling
        power = shaft / record.positive("efficiency_percent")
        return complex(power, other_leg(power / record.positive("cos_phi"), power))

    def value(column: str) -> float:
        if table in _ASYMMETRIC:
            return sum(record.number(column.replace("_", f"_{phase}_")) for phase in "abc")
        if (table, column) == ("gen", "q_mvar"):
            return 0.0
        least, most = (
            _bounds(net, record, column) if table in _GENERATORS else (-math.inf, math.inf)
        )
        return min(max(record.number(column), least), most)

    return (-1 if table in _GENERATORS else 1) * scaling * complex(value("p_mw"), value("q_mvar"))


def _shares(record: Record) -> tuple[float, ...]:
    """In the order of SHARES. Format 2 has one pair of columns for both P and Q."""
    return tuple(
        record.number_or(
            f"const_{kind}_{power}_percent", record.number_or(f"const_{kind}_percent", 0)
        )
        / 100
        for power in "pq"
        for kind in "zi"
    )


def _add_voltage_dependence(net: Net, loads: Loads, draft: Draft) -> None:
    """runpp takes the plain mean of a bus's shares, and applies it to all the power there."""
    own = {record.name: _shares(record) for table, record, _ in loads if table == "load"}
    if not any(map(any, own.values())):
        return
    at_bus: dict[str, list[tuple[float, ...]]] = defaultdict(list)
    for table, record, load in loads:
        at_bus[load.bus] += [own[record.name]] if table == "load" else []
    fused, mean = _fused_buses(net), {}
    # Among buses that closed switches fuse, the last in runpp's own order decides.
    listed = (identifier(record.cells.get("bus")) for record in net.records("load").values())
    for bus in map(str, {int(key) for key in listed if key}):
        if at_bus[bus]:
            mean[fused.find(bus)] = tuple(sum(x) / len(x) for x in zip(*at_bus[bus], strict=True))
    changed, constant = [], (0.0,) * len(SHARES)
    for _, record, load in loads:
        shares = mean.get(fused.find(load.bus), constant)
        for name, share in zip(SHARES, shares, strict=True):
            setattr(load, name, share)
        if not all(map(math.isclose, shares, own.get(record.name, constant))):
            changed.append(record.name)
    draft.note(ForeignNotice.MEAN_VOLTAGE_DEPENDENCE(elements=changed))


def _fused_buses(net: Net) -> Groups:
    groups, buses = Groups(), net.records("bus")
    for switch in net.records("switch").values():
        if switch.cells.get("et") != "b" or not switch.cells.get("closed"):
            continue
        first, second = (identifier(switch.cells.get(end)) or "" for end in ("bus", "element"))
        live = all(end in buses and is_in_service(buses[end]) for end in (first, second))
        if live and switch.number_or("z_ohm", 0) <= 0:
            groups.join(first, second)
    return groups
