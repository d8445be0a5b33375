"""Which buses each branch element joins, and which switches stand at its ends."""

from __future__ import annotations

from dataclasses import dataclass, field

from ..draft import FROM, TO, ends
from ..records import Record
from .net import Net, is_in_service

_ENDS = {
    "line": ("from_bus", "to_bus"),
    "trafo": ("hv_bus", "lv_bus"),
    "impedance": ("from_bus", "to_bus"),
    "switch": ("bus", "element"),
}
_SWITCHED_TABLES = {"l": "line", "t": "trafo", "t3": "trafo3w"}
SIDES = ("hv", "mv", "lv")


@dataclass
class Element:
    """A line, transformer, winding, impedance or bus coupler. A coupler is its own switch."""

    table: str
    record: Record
    buses: tuple[str, str]
    in_service: bool
    idle_ends: int  # those at a bus that is out of service
    switches: tuple[list[Record], list[Record]] = field(default_factory=lambda: ([], []))
    side: str = ""  # of a three-winding transformer, whose cells the record has

    @property
    def terminal(self) -> int:
        """The end of a winding that is not at the star point."""
        return FROM if self.side == "hv" else TO

    @property
    def switched_ends(self) -> int:
        return ends(*map(bool, self.switches))

    @property
    def open_ends(self) -> int:
        return ends(*(bool(open_switches(switches)) for switches in self.switches))


def open_switches(switches: list[Record]) -> list[Record]:
    return [switch for switch in switches if not switch.cells["closed"]]


def wiring(net: Net) -> dict[str, Element]:
    """Every branch element by its name, in service or not."""
    buses = net.records("bus")
    idle = {key for key, bus in buses.items() if not is_in_service(bus)}
    elements = {}
    for table, columns in _ENDS.items():
        for record in net.records(table).values():
            if table == "switch" and record.cells.get("et") != "b":
                continue
            start, end = (record.reference(column, buses) for column in columns)
            if start is not None and end is not None:
                elements[record.name] = Element(
                    table,
                    record,
                    (start, end),
                    table == "switch" or is_in_service(record),
                    ends(start in idle, end in idle),
                )
    for record in net.records("trafo3w").values():
        for side in SIDES:
            if (bus := record.reference(f"{side}_bus", buses)) is not None:
                name, pair = f"{record.name}:{side}", (star_bus(record), bus)
                winding = elements[name] = Element(
                    "trafo3w",
                    Record(name, record.cells, record.problems),
                    (bus, pair[0]) if side == "hv" else pair,
                    is_in_service(record),
                    0,
                    side=side,
                )
                winding.idle_ends = winding.terminal if bus in idle else 0
    for switch in net.records("switch").values():
        switch.flag("closed")
        kind = switch.choice("et", ("b", "l", "t", "t3"))
        if not switch.has("et"):
            switch.refuse("needs the kind of element that it switches", "et")
        elif switch.sound and switch.name in elements:
            elements[switch.name].switches[0].append(switch)
        elif switch.sound and kind in _SWITCHED_TABLES:
            _attach(net, switch, _SWITCHED_TABLES[kind], elements)
    return elements


def _attach(net: Net, switch: Record, table: str, elements: dict[str, Element]) -> None:
    bus = switch.reference("bus", net.records("bus"))
    name = f"{table}:{switch.reference('element', net.records(table), table)}"
    parts = [elements[part] for part in (name, *(f"{name}:{s}" for s in SIDES)) if part in elements]
    if bus is None or not parts:
        return
    if element := next((part for part in parts if bus in part.buses), None):
        element.switches[element.buses.index(bus)].append(switch)
    else:
        switch.refuse(f"bus {bus} is not an end of {name}", "bus")


def star_bus(transformer: Record) -> str:
    """The bus at which the three windings of a transformer meet."""
    return f"{transformer.name}:star"
