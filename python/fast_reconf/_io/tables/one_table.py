"""A feeder as books print it: a row for each line, with the load at its far end."""

from __future__ import annotations

import dataclasses
import math
from collections import Counter

import numpy as np

from ..._base.errors import Problem
from ..._base.groups import Groups
from ..._base.text import listing
from ..._data import Flags
from .cells import shown
from .check_branches import closed_as_operated
from .check_loads import power_of
from .columns import Columns, Findings, Given, marked
from .names import likeness, respelled
from .table import Table, Tables

_Ends = list[tuple[str, str]]


def split_one_table(tables: Tables, given: Given, findings: Findings) -> tuple[Table, Table]:
    """The buses that the branches imply, and the branches with their state as operated."""
    table = tables.branches
    trial = Columns(table, "branches", Findings(), given)  # its faults are found again later
    starts, stops = (
        map(respelled, trial.names(end, required=True)) for end in ("from_bus", "to_bus")
    )
    ends = list(zip(starts, stops, strict=True))
    buses = [bus for bus in dict.fromkeys(bus for pair in ends for bus in pair) if bus]
    if not buses:
        return Table({}, table.file, problems=()), table

    p_kw, q_kvar = power_of(trial)
    loaded = (np.nan_to_num(p_kw) != 0) | (q_kvar != 0)
    closed, has_status = closed_as_operated(trial), not {"closed", "open"}.isdisjoint(trial.cells)
    # Given a choice, a loaded row feeds its bus, then one whose load is written as 0.
    order = np.lexsort((np.isnan(p_kw), ~closed, ~loaded)).tolist()
    feeds = _feeding_rows(ends, order)
    supplies = _supplies(buses, ends, feeds, closed | loaded, closed if has_status else feeds)
    kv = {
        stop: value
        for (_, stop), value in zip(ends, trial.numbers("kv").tolist(), strict=True)
        if value > 0
    }
    for start, stop in ends:
        if start not in kv and stop in kv:
            kv[start] = kv[stop]

    sound = not trial.findings.problems
    trial.findings = findings
    if (
        tables.loads is None
        and {"p_kw", "s_kva"}.isdisjoint(trial.cells)
        and not trial.with_figures()
    ):
        trial.report_column(None, "has no column of loads, such as P (kW), and no table of buses")
    if given.kv is None and not kv:
        trial.report_column(None, "states no voltage; give kv (--kv), in kilovolts between phases")
    if sound and (has_status or feeds[loaded].all()):
        _check_shape(trial, ends, supplies, buses, closed if has_status else feeds)
    elif sound:
        cause = (
            "has a load, but closes a loop or feeds a bus that another row feeds; put each load "
            "at its To bus and none on a tie, or add a column Status with 0 for the ties"
        )
        trial.report_all(loaded & ~feeds, None, cause)
    if not has_status:
        table = dataclasses.replace(table, columns={**table.columns, "closed": feeds.tolist()})
        ties = [f"{ends[row][0]} to {ends[row][1]}" for row in marked(~feeds)]
        if ties:
            trial.notice(f"rows without load that close a loop are open ties: {listing(ties)}.")
    several = (
        f"check that it has {len(supplies)} supplies, as a slip in a name or a missing row also "
        "makes one. They are the buses"
    )
    subject = several if len(supplies) > 1 else "the supply is the bus"
    trial.notice(f"{subject} that no line feeds, at 1 pu: {listing(supplies)}.")
    *others, last = np.nan_to_num(p_kw).tolist()
    if (
        len(others) > 1
        and last
        and ends[-1][0] in supplies[1:]
        and math.isclose(last, sum(others), rel_tol=1e-3)
    ):
        trial.report(len(others), None, "looks like a row of totals; delete it")
    held = set(supplies)
    columns = {
        "bus": buses,
        "kv": [kv.get(bus, given.kv or (None if kv else 1.0)) for bus in buses],
        "source_pu": [1.0 if bus in held else None for bus in buses],
    }
    return Table(columns, table.file), table


def _feeding_rows(ends: _Ends, order: list[int]) -> Flags:
    """Each is the first, in this order, that leads to its bus without closing a loop."""
    feeds, fed, groups = np.zeros(len(ends), dtype=bool), set(), Groups()
    for row in order:
        if ends[row][1] not in fed and groups.join(*ends[row]):
            feeds[row] = True
            fed.add(ends[row][1])
    return feeds


def _supplies(
    buses: list[str], ends: _Ends, feeds: Flags, firmly: Flags, closed: Flags
) -> list[str]:
    """Those that no row feeds; and the head of a feeder to which only an open tie leads."""
    fed = {ends[row][1] for row in marked(feeds)}
    supplies = [bus for bus in buses if bus not in fed]
    groups = Groups()
    for row in marked(closed):
        groups.join(*ends[row])
    supplied, heads = set(map(groups.find, supplies)), {ends[row][0] for row in marked(closed)}
    for bus in (ends[row][1] for row in marked(feeds & ~firmly)):
        if bus in heads and groups.find(bus) not in supplied:
            supplies.append(bus)
            supplied.add(groups.find(bus))
    return supplies


def _check_shape(
    columns: Columns, ends: _Ends, supplies: list[str], buses: list[str], closed: Flags
) -> None:
    """A slip in a name makes a bus that no line feeds, which must not pass as a supply."""
    alike = Counter(map(likeness, buses))
    connected = {bus for row in marked(closed) for bus in ends[row]}
    for bus in supplies:
        if alike[likeness(bus)] > 1:
            twin = next(b for b in buses if b != bus and likeness(b) == likeness(bus))
            cause = f"no line feeds it (did you mean {shown(twin)}?)"
        elif bus not in connected and len(supplies) > 1:
            cause = "no line feeds it, and it feeds none; check the name, or swap From and To"
        else:
            continue
        columns.findings.problems.append(Problem(cause, columns.file, element=f"bus {bus}"))
