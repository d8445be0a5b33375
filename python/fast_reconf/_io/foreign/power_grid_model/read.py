"""A power-grid-model input dataset as tables."""

from __future__ import annotations

import cmath
import math
from collections import defaultdict
from collections.abc import Collection, Iterator
from typing import Any

from ...tables.table import Tables
from ..draft import FROM, TO, Branch, Bus, Draft, Freed, Load, Section
from ..fitting import finish
from ..records import Record
from . import sections
from .dataset import Components, components

_SECTIONS = {
    "line": sections.line,
    "link": sections.link,
    "transformer": sections.transformer,
    "generic_branch": sections.generic_branch,
}
_READ = {"node", "source", "sym_load", "sym_gen", "shunt", *_SECTIONS}
_WITHOUT_EFFECT = {"fault", "transformer_tap_regulator"}
_REFUSED = {
    "asym_load": "the model is balanced; replace it by a sym_load with the sum of its phases",
    "asym_gen": "the model is balanced; replace it by a sym_gen with the sum of its phases",
    "asym_line": "the model is balanced; replace it by a line with its positive-sequence values",
    "three_winding_transformer": "three-winding transformers are not modelled; replace it by "
    "three transformers around a star node",
    "voltage_regulator": "voltage control is not modelled; give the generator a fixed "
    "q_specified and set this status to 0",
}
_DEFAULT_SK_VA = 1e10
_DEFAULT_RX_RATIO = 0.1
# At this short-circuit power 100 MVA of load moves the voltage by 1e-9 pu.
_IDEAL_SK_VA = 1e17


def read_power_grid_model(
    document: dict[str, Any], name: str, *, free: Collection[str] = ()
) -> Tables:
    """Read a parsed JSON dataset. Buses and branches are named by their ids."""
    draft = Draft(name)
    data = defaultdict(dict, components(document, draft))
    _check_scope(data, draft)
    for key, node in data["node"].items():
        draft.buses[key] = Bus(key, node.positive("u_rated") / 1e3)
    sources = defaultdict(list)
    for source, bus in _connected(data, "source", draft):
        sources[bus.bus].append(source)
    _add_branches(data, draft, Freed(free), sources)
    _add_appliances(data, draft)
    _add_sources(sources, draft)
    return finish(draft)


def _is_connected(record: Record) -> bool:
    states = [cell for name, cell in record.cells.items() if "status" in name]
    return not states or any(state != 0 for state in states)


def _check_scope(data: Components, draft: Draft) -> None:
    for kind, records in data.items():
        if kind not in _READ and kind not in _WITHOUT_EFFECT and not kind.endswith("_sensor"):
            draft.refuse(
                [record.name for record in records.values() if _is_connected(record)],
                _REFUSED.get(kind, "this kind of component is not modelled; remove it"),
            )
    draft.note(
        "Tap regulators are not run, so taps stay at their tap_pos",
        [key for key, record in data["transformer_tap_regulator"].items() if _is_connected(record)],
    )
    if any(record.cells.get("c1") for record in data["line"].values()):
        draft.notices.append(
            f"A dataset does not give its frequency, so {sections.FREQUENCY_HZ:g} Hz is assumed."
        )


def _connected(data: Components, kind: str, draft: Draft) -> Iterator[tuple[Record, Bus]]:
    for record in data[kind].values():
        node = record.reference("node", draft.buses, "node")
        if record.flag("status") and node is not None:
            yield record, draft.buses[node]


def _add_branches(data: Components, draft: Draft, freed: Freed, supplied: Collection[str]) -> None:
    fixed = []
    for kind, model in _SECTIONS.items():
        for key, record in data[kind].items():
            start, end = (
                record.reference(c, draft.buses, "node") for c in ("from_node", "to_node")
            )
            if start is None or end is None:
                continue
            from_kv, to_kv = draft.buses[start].kv, draft.buses[end].kv
            section = model(record, from_kv, to_kv)
            plain = from_kv == to_kv and section.ratio == 1 and not section.shift_degree
            is_line = kind == "line" or (kind == "generic_branch" and plain)
            group = "couplers" if kind == "link" else "transformers"
            open_ends = FROM * (not record.flag("from_status")) | TO * (
                not record.flag("to_status")
            )
            branch = Branch(
                key,
                (start, end),
                section,
                switchable=is_line or freed.covers(group, key),
                open_ends=open_ends,
                opens_at=open_ends,
                # A source's node keeps a supply's breakers though the supply moves behind it.
                devices=(
                    "breaker" if start in supplied else None,
                    "breaker" if end in supplied else None,
                ),
                failures_per_year=record.optional("failures_per_year"),
                repair_h=record.optional("repair_h"),
            )
            if kind == "link" and branch.failures_per_year is None:
                branch.failures_per_year = 0.0
            if not branch.switchable:
                fixed.append(key)
            draft.branches.append(branch)
    freed.check(draft)
    draft.notices.append(
        "A dataset has no switch data, so every branch is taken as switchable, apart from "
        "transformers and links."
    )
    draft.note("Transformers and links stay as operated unless freed", fixed)


def _add_appliances(data: Components, draft: Draft) -> None:
    dependent = []
    for kind, to_kw in (("sym_load", 1e-3), ("sym_gen", -1e-3)):
        for record, bus in _connected(data, kind, draft):
            kw, kvar = (to_kw * record.number(name) for name in ("p_specified", "q_specified"))
            customers = record.optional("customers") if kind == "sym_load" else 0.0
            draft.loads.append(Load(bus.bus, kw, kvar, customers))
            if record.number("type") != 0 and record.sound:
                dependent.append(record.name)
    draft.refuse(dependent, "voltage-dependent power is not modelled; set type to 0 (const_power)")
    for record, bus in _connected(data, "shunt", draft):
        bus.shunt_kw += 1e3 * bus.kv**2 * record.number("g1")
        bus.shunt_kvar -= 1e3 * bus.kv**2 * record.number("b1")


def _add_sources(sources: dict[str, list[Record]], draft: Draft) -> None:
    """A source is a voltage behind an impedance; those on one node are combined into one."""
    added = []
    for node, records in sources.items():
        admittance_va = current = 0j
        for record in records:
            power = min(record.limit("sk"), _IDEAL_SK_VA) if record.has("sk") else _DEFAULT_SK_VA
            direction = complex(abs(record.number_or("rx_ratio", _DEFAULT_RX_RATIO)), -1)
            own = power * direction / abs(direction)
            admittance_va += own
            current += own * cmath.rect(
                record.positive("u_ref"), record.number_or("u_ref_angle", 0)
            )
        bus, (voltage, angle) = draft.buses[node], cmath.polar(current / admittance_va)
        degree = round(math.degrees(angle), 12)  # so that 0 stays 0
        if abs(admittance_va) > _IDEAL_SK_VA / 2:
            bus.source_pu, bus.source_degree = voltage, degree
            continue
        key = str(int(records[0].cells["id"]))
        inner = f"source:{key}"
        draft.buses[inner] = Bus(inner, bus.kv, voltage, source_degree=degree)
        section = Section(z_ohm=(1e3 * bus.kv) ** 2 / admittance_va)
        draft.branches.append(
            Branch(
                key, (inner, node), section, False, devices=("none", "none"), failures_per_year=0
            )
        )
        added.append(key)
    draft.note(
        "A source's internal impedance is a branch from a supply bus of its own, and its losses "
        'count (an sk of "inf" leaves it out), for sources',
        added,
    )
