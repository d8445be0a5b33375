"""A feeder as books print it: a row for each line, with the load at its far end."""

from __future__ import annotations

import dataclasses
import itertools
import re

from ..._base.text import listing
from .check_branches import closed_as_operated
from .check_loads import power_of
from .columns import Columns, Findings, Given, marked
from .feeding import Feeding, notice_supplies
from .headings import reading_of
from .names import respelled
from .schema import plain
from .table import Table, Tables

_LEAST_STEP = 1.3  # between voltage levels; closer ones are rather the results of a power flow
_BOTH_ENDS = ("bustobus", "nodetonode", "fromto")
_DASH = re.compile("[-\u2013\u2014]")


def split_one_table(tables: Tables, given: Given, findings: Findings) -> tuple[Table, Table]:
    """The buses that the branches imply, and the branches with their state as operated."""
    table = _with_separate_ends(tables.branches)
    trial = Columns(table, "branches", Findings(), given)  # its faults are found again later
    starts, stops = (
        map(respelled, trial.names(end, required=True)) for end in ("from_bus", "to_bus")
    )
    ends = list(zip(starts, stops, strict=True))
    if not any(map(any, ends)):
        return Table({}, table.file, problems=()), table
    has_status = not {"closed", "open"}.isdisjoint(trial.cells)
    feeding = Feeding(ends, *power_of(trial), closed_as_operated(trial) if has_status else None)
    kv = {
        stop: value
        for (_, stop), value in zip(ends, trial.numbers("kv").tolist(), strict=True)
        if value > 0
    }
    kv = {start: kv[stop] for start, stop in ends if stop in kv} | kv

    sound = not trial.findings.problems
    trial.findings = findings
    has_loads = tables.loads is not None or not {"p_kw", "s_kva"}.isdisjoint(trial.cells)
    if not has_loads and not trial.with_figures():
        trial.report_column(None, "has no column of loads, such as P (kW), and no table of buses")
    _check_voltages(trial, set(kv.values()))
    if sound:
        feeding.check(trial)
    feeding.explain(trial)
    if not has_status:
        table = _with_column(table, "closed", feeding.closed.tolist())
    supplies = set(feeding.supplies)
    columns = {
        "bus": feeding.buses,
        "kv": [kv.get(bus, given.kv or (None if kv else 1.0)) for bus in feeding.buses],
        "source_pu": [1.0 if bus in supplies else None for bus in feeding.buses],
    }
    return Table(columns, table.file), table


def with_evident_supply(buses: Table, branches: Table, given: Given, findings: Findings) -> Table:
    """Where no column marks the supplies, and no closed line feeds just one bus, that is it."""
    readings = (reading_of(str(heading), "buses") for heading in buses.columns)
    if any(reading and reading.column == "source_pu" for reading in readings):
        return buses
    trial = Columns(buses, "buses", Findings(), given)
    lines = Columns(branches, "branches", Findings(), given)
    stops, names = lines.names("to_bus"), trial.names("bus")
    fed = {respelled(stops[row]) for row in marked(closed_as_operated(lines))}
    unfed = [bus for bus in names if respelled(bus) not in fed]
    if len(unfed) != 1 or not fed or trial.slip_for("source_pu") is not None:
        return buses
    trial.findings = findings
    notice_supplies(trial, unfed)
    return _with_column(buses, "source_pu", [1.0 if bus in unfed else None for bus in names])


def _with_column(table: Table, name: str, cells: object) -> Table:
    return dataclasses.replace(table, columns={**table.columns, name: cells})


def _with_separate_ends(table: Table) -> Table:
    """Some papers print both ends in one cell, as 1-4."""
    columns = dict(table.columns)
    heading = next((name for name in columns if plain(name) in _BOTH_ENDS), None)
    pairs = [_DASH.split(str(cell)) for cell in columns.pop(heading)] if heading else []
    if not pairs or any(len(pair) != 2 for pair in pairs):
        return table
    ends = {"from_bus": [start for start, _ in pairs], "to_bus": [stop for _, stop in pairs]}
    return dataclasses.replace(table, columns=ends | columns)


def _check_voltages(columns: Columns, stated: set[float]) -> None:
    given = columns.given.kv
    if given is None and not stated:
        columns.report_column(
            None, "states no voltage; give kv (--kv), in kilovolts between phases"
        )
    levels = sorted(stated if given is None else {*stated, given})
    close = any(high < _LEAST_STEP * low for low, high in itertools.pairwise(levels))
    if close or (stated and len(levels) > len(stated)):
        found = listing([f"{level:g}" for level in levels])
        columns.report_column(
            "kv", f"makes levels of {found} kV; it must hold nominal voltages, or be deleted"
        )
