"""The tables of a MATPOWER case as a network, read as MATPOWER's power flow reads them."""

from __future__ import annotations

import math
from collections import defaultdict
from pathlib import Path

from ...._base.errors import Problem
from ...files.decode import read_text
from ...tables.limits import MAX_BRANCHES, MAX_BUSES, MAX_LOADS, check
from ...tables.table import Tables
from ..draft import BOTH, Branch, Bus, Draft, Load, Section, rated_current_a
from ..fitting import finish
from ..notices import ForeignNotice
from ..records import Record, identifier
from . import columns
from .mat_file import read_mat
from .script import EXTENSION_FIELDS, Case, interpret
from .switches import place_switches

_PQ, _PV, _REF, _ISOLATED = 1, 2, 3, 4
# Each table's columns, how many of them a power flow needs, and the most rows.
_TABLES = {
    "bus": (columns.BUS, 13, MAX_BUSES),
    "gen": (columns.GEN, 8, MAX_LOADS),
    "branch": (columns.BRANCH, 11, MAX_BRANCHES),
}
_WITHOUT_EFFECT = {"version", "gencost", "dclinecost", "areas", "bus_name", "gentype", "genfuel"}
_DCLINE_STATUS = 2
_ASSUMED_KV = 1.0


def read_matpower(path: Path) -> Tables:
    """Read a `.m` or `.mat` case file. Branches are named by their row, from 1."""
    # Only comments and names can be affected by the encoding, and neither is used.
    case = (
        read_mat(path)
        if path.suffix.lower() == ".mat"
        else interpret(read_text(path)[0], path.name)
    )
    draft = Draft(path.name)
    _check_fields(case, draft)
    base_mva = Record("the case", {"baseMVA": case.fields["baseMVA"].item()}, draft.problems)
    buses, gens, branches = (_records(case, table, draft) for table in _TABLES)

    types = _add_buses(buses, draft)
    _add_generators(gens, types, draft)
    _fill_in_voltages(branches, draft)
    _add_branches(branches, types, base_mva.positive("baseMVA"), draft)
    place_switches(case.branch_columns, draft)
    tables = finish(draft)
    tables.name = path.stem
    return tables


def _check_fields(case: Case, draft: Draft) -> None:
    if case.fields["baseMVA"].size != 1:
        draft.refuse(["baseMVA"], "must be one number")
    for table, (_, needed, most) in _TABLES.items():
        rows, width = case.fields[table].shape
        check(rows, most, f"rows of {table}", draft.name)
        if width < needed:
            draft.refuse([table], f"needs rows of at least {needed} columns, but has {width}")
    draft.raise_problems()
    for name in EXTENSION_FIELDS:
        if (rows_of := case.fields.get(name)) is None or not rows_of.size:
            continue
        if name != "dcline":
            draft.refuse([name], "three-phase elements are not modelled; give a balanced case")
        elif rows_of.shape[1] <= _DCLINE_STATUS or rows_of[:, _DCLINE_STATUS].any():
            draft.refuse([name], "DC lines are not modelled; enter their powers as loads")
    if unread := [name for name in case.other_fields if name not in _WITHOUT_EFFECT]:
        draft.notices.append(ForeignNotice.UNREAD_FIELDS(fields=unread))
    # Other widths than those of an input or a solved case point to columns of the author's own.
    width = case.fields["branch"].shape[1]
    if width not in (11, 13, 17, 21) and not case.branch_columns:
        draft.notices.append(ForeignNotice.WIDE_BRANCH_TABLE(count=width))


def _records(case: Case, table: str, draft: Draft) -> list[Record]:
    names, needed, _ = _TABLES[table]
    return [
        Record(f"{table} row {row}", dict(zip(names, cells, strict=False)), draft.problems)
        for row, cells in enumerate(case.fields[table][:, :needed].tolist(), start=1)
    ]


def _add_buses(records: list[Record], draft: Draft) -> dict[str, float]:
    """Returns each bus's type."""
    types = {}
    for record in records:
        name = identifier(record.cells["BUS_I"])
        if name is None or name in types:
            record.refuse("must be a whole number that no other bus has", "BUS_I")
            continue
        types[name] = record.number("BUS_TYPE")
        if types[name] not in (_PQ, _PV, _REF, _ISOLATED):
            record.refuse("must be 1, 2, 3 or 4", "BUS_TYPE")
        draft.buses[name] = Bus(
            name,
            kv=record.positive("BASE_KV") if record.cells["BASE_KV"] else 0.0,
            v_min_pu=record.number("VMIN"),
            v_max_pu=record.number("VMAX"),
            shunt_kw=1e3 * record.number("GS"),
            shunt_kvar=-1e3 * record.number("BS"),
            source_degree=math.remainder(record.number("VA"), 360),  # counts only at a supply
        )
        if record.cells["PD"] or record.cells["QD"]:
            draft.loads.append(Load(name, 1e3 * record.number("PD"), 1e3 * record.number("QD")))
    return types


def _add_generators(records: list[Record], types: dict[str, float], draft: Draft) -> None:
    running = defaultdict(list)
    for record in records:
        bus = record.reference("GEN_BUS", types)
        if bus is not None and record.number("GEN_STATUS") > 0:
            running[bus].append(record)

    # A bus holds its voltage only while a generator runs there.
    supplies = [bus for bus, kind in types.items() if kind == _REF and bus in running]
    controlled = [bus for bus, kind in types.items() if kind == _PV and bus in running]
    idle = [bus for bus, kind in types.items() if kind in (_PV, _REF) and bus not in running]
    draft.note(ForeignNotice.BUSES_WITHOUT_GENERATOR(elements=idle))
    if controlled and not supplies:
        supplies.append(controlled.pop(0))
        draft.note(ForeignNotice.PV_BUS_AS_SUPPLY(elements=supplies))
    draft.note(ForeignNotice.UNLIMITED_PV_BUSES(elements=controlled))
    for bus, generators in running.items():
        voltages = (
            set() if types[bus] in (_PQ, _ISOLATED) else {g.positive("VG") for g in generators}
        )
        if len(voltages) > 1:
            draft.problems.append(Problem("its generators differ in VG", element=f"bus {bus}"))
        if bus in supplies:
            draft.buses[bus].source_pu = min(voltages)
        elif types[bus] != _ISOLATED:
            for generator in generators:
                load = Load(bus, -1e3 * generator.number("PG"), -1e3 * generator.number("QG"), 0)
                if voltages:
                    load.hold(min(voltages))
                draft.loads.append(load)


def _fill_in_voltages(branches: list[Record], draft: Draft) -> None:
    """A case in per unit needs no base voltages, but the model's ohms and amperes do."""
    missing = [name for name, bus in draft.buses.items() if not bus.kv]
    if not missing:
        return
    neighbours = defaultdict(list)
    for record in branches:
        start, end = (
            draft.buses.get(identifier(record.cells[c]) or "") for c in ("F_BUS", "T_BUS")
        )
        if start and end and not record.cells["TAP"]:
            neighbours[start.bus].append(end)
            neighbours[end.bus].append(start)
    known = [bus for bus in draft.buses.values() if bus.kv]
    while known:
        bus = known.pop()
        for other in neighbours[bus.bus]:
            if not other.kv:
                other.kv = bus.kv
                known.append(other)
    for name in missing:
        draft.buses[name].kv = draft.buses[name].kv or _ASSUMED_KV
    draft.note(ForeignNotice.ZERO_BASE_KV(elements=missing, kv=_ASSUMED_KV))


def _add_branches(
    records: list[Record], types: dict[str, float], base_mva: float, draft: Draft
) -> None:
    for row, record in enumerate(records, start=1):
        start, end = record.reference("F_BUS", types), record.reference("T_BUS", types)
        if start is None or end is None or _ISOLATED in (types[start], types[end]):
            continue
        kv = draft.buses[end].kv
        base_ohm = kv**2 / base_mva
        section = Section(
            z_ohm=complex(record.number("BR_R"), record.number("BR_X")) * base_ohm,
            y_siemens=complex(0, record.number("BR_B") / base_ohm),
            ratio=record.number("TAP") or 1.0,
            shift_degree=record.number("SHIFT"),
        )
        if record.cells["RATE_A"]:
            mva, from_kv = record.limit("RATE_A"), draft.buses[start].kv
            section.limit_ends(rated_current_a(mva, from_kv), rated_current_a(mva, kv), from_kv, kv)
        open_ends = 0 if record.flag("BR_STATUS") else BOTH
        draft.branches.append(Branch(str(row), (start, end), section, True, open_ends))
    if any(record.cells["RATE_A"] for record in records):
        draft.notices.append(ForeignNotice.RATINGS_AS_CURRENTS())
