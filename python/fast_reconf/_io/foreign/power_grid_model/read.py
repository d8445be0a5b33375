"""A power-grid-model input dataset as tables."""

from __future__ import annotations

import cmath
import math
from collections import defaultdict
from collections.abc import Collection, Iterator
from typing import Any

from ...tables.table import Tables
from ..draft import FROM, NO_LIMITS_PU, Branch, Bus, Draft, Freed, Load, Section, ends
from ..fitting import finish
from ..notices import ForeignNotice
from ..records import Record, identifier
from . import sections
from .dataset import Components, components
from .taps import add_regulators

_SECTIONS = {
    "line": sections.line,
    "link": sections.link,
    "transformer": sections.transformer,
    "generic_branch": sections.generic_branch,
}
_TO_KW = {"sym_load": 1e-3, "sym_gen": -1e-3, "asym_load": 1e-3, "asym_gen": -1e-3}
_READ = {
    "node",
    "source",
    "shunt",
    "three_winding_transformer",
    "voltage_regulator",
    "transformer_tap_regulator",
    *_TO_KW,
    *_SECTIONS,
}
_WITHOUT_EFFECT = {"fault"}
_REFUSED = {
    "asym_line": "the model is balanced; replace it by a line with its positive-sequence values",
}
_CONSTANT_POWER, _CONSTANT_IMPEDANCE, _CONSTANT_CURRENT = 0, 1, 2
_DEFAULT_SK_VA = 1e10
_DEFAULT_RX_RATIO = 0.1
# At this short-circuit power 100 MVA of load moves the voltage by 1e-9 pu.
_IDEAL_SK_VA = 1e17


def read_power_grid_model(
    document: dict[str, Any], name: str, *, free: Collection[str] = ()
) -> Tables:
    """Read a dataset as its JSON or msgpack form holds it. Elements are named by their ids."""
    draft = Draft(name)
    data = defaultdict(dict, components(document, draft))
    _check_scope(data, draft)
    for key, node in data["node"].items():
        draft.buses[key] = Bus(key, node.positive("u_rated") / 1e3)
    sources = defaultdict(list)
    for source, bus in _connected(data, "source", draft):
        sources[bus.bus].append(source)
    _add_branches(data, draft, Freed(free), sources)
    add_regulators(data, draft)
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
    if any(record.cells.get("c1") for record in data["line"].values()):
        draft.notices.append(ForeignNotice.ASSUMED_FREQUENCY(frequency_hz=sections.FREQUENCY_HZ))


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
            open_ends = ends(not record.flag("from_status"), not record.flag("to_status"))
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
                emergency_loading=record.optional("emergency_loading"),
            )
            if kind == "link" and branch.failures_per_year is None:
                branch.failures_per_year = 0.0
            if not branch.switchable:
                fixed.append(key)
            draft.branches.append(branch)
    _add_three_windings(data, draft, freed)
    freed.check(draft)
    draft.notices.append(ForeignNotice.DATASET_WITHOUT_SWITCHES())
    draft.note(ForeignNotice.FIXED_TRANSFORMERS_AND_LINKS(elements=fixed))


def _add_three_windings(data: Components, draft: Draft, freed: Freed) -> None:
    stars = []
    for key, record in data["three_winding_transformer"].items():
        nodes = [record.reference(f"node_{k}", draft.buses, "node") or "" for k in "123"]
        closed = [record.flag(f"status_{k}") for k in "123"]
        switchable = freed.covers("transformers", key)
        if not all(nodes) or not (any(closed) or switchable):
            continue
        kv = [draft.buses[node].kv for node in nodes]
        stars.append(star := f"{key}:star")
        draft.buses[star] = Bus(star, kv[0], None, *NO_LIMITS_PU)
        for k, section in enumerate(sections.windings(record, kv)):
            draft.branches.append(
                Branch(
                    f"{key}:{k + 1}",
                    (nodes[k], star),
                    section,
                    switchable,
                    open_ends=0 if closed[k] else FROM,
                    opens_at=FROM,
                    devices=("breaker", "none"),
                    # It fails as a whole, which the third winding stands for.
                    failures_per_year=record.optional("failures_per_year") if k == 2 else 0.0,
                    repair_h=record.optional("repair_h"),
                    winding=True,
                    emergency_loading=record.optional("emergency_loading"),
                )
            )
    draft.note(ForeignNotice.THREE_WINDING_STAR(elements=stars))


def _power(record: Record, column: str, *, by_phase: bool) -> float:
    if not by_phase:
        return record.number(column)
    phases = record.cells.get(column)
    if not isinstance(phases, list) or len(phases) != 3:
        record.refuse("must be a list of three numbers", column)
        return 0.0
    return sum(
        Record(record.name, {column: cell}, record.problems).number(column) for cell in phases
    )


def _regulators(data: Components) -> dict[str | None, Record]:
    """Those in service, by the id of the load or generator that each steers."""
    appliances = {key for kind in _TO_KW for key in data[kind]}
    return {
        record.reference("regulated_object", appliances, "load or generator"): record
        for record in data["voltage_regulator"].values()
        if record.flag("status")
    }


def _add_appliances(data: Components, draft: Draft) -> None:
    regulators, unbalanced = _regulators(data), []
    for kind, to_kw in _TO_KW.items():
        for record, bus in _connected(data, kind, draft):
            by_phase, regulator = (
                kind.startswith("asym"),
                regulators.get(identifier(record.cells["id"])),
            )
            load = Load(bus.bus, to_kw * _power(record, "p_specified", by_phase=by_phase), 0.0)
            load.customers = record.optional("customers") if to_kw > 0 else 0.0
            if regulator is None:
                load.q_kvar = to_kw * _power(record, "q_specified", by_phase=by_phase)
            else:
                bounds = regulator.bound("q_min", -math.inf), regulator.bound("q_max", math.inf)
                load.hold(regulator.positive("u_ref"), *sorted(-to_kw * q for q in bounds))
            model = record.number("type")
            if model not in (_CONSTANT_POWER, _CONSTANT_IMPEDANCE, _CONSTANT_CURRENT):
                record.refuse("must be 0, 1 or 2", "type")
            load.p_impedance_share = load.q_impedance_share = float(model == _CONSTANT_IMPEDANCE)
            load.p_current_share = load.q_current_share = float(model == _CONSTANT_CURRENT)
            draft.loads.append(load)
            if by_phase:
                unbalanced.append(record.name)
    draft.note(ForeignNotice.UNBALANCED_LOADS(elements=unbalanced))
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
        # Rounded, so that 0 stays 0 and equal sources stay equal.
        voltage, degree = round(voltage, 14), round(math.degrees(angle), 12)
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
    draft.note(ForeignNotice.SOURCE_IMPEDANCE(elements=added))
