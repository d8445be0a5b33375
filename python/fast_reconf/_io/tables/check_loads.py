"""The loads: the rows of their own table, after those in the table of buses or branches."""

from __future__ import annotations

import dataclasses
import math
import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._base.identifiers import is_empty
from ..._model.data import REACTIVE_LIMITS, SHARES, Floats, Indices, Loads
from . import schema
from .columns import EMPTY, Columns, marked
from .names import BusLookup, ProfileLookup
from .notices import TableNotice

LOAD_COLUMNS = (*schema.LOAD, "s_kva", "power_factor")
_UNREAD = (
    "may hold loads, but is not understood; head it like P (kW), Q (kvar) or S (kVA), with "
    "generation as a negative load, or delete it"
)
# Headings that are about power, that may hold its reactive part, and that feed some in.
_POWER = re.compile(
    r"^[pqs][dlg]?(?:$|[^a-z]|[km]?(?:w|va)|pu|hp)|load|demand|power|active|gen|[km](?:w|va)"
)
_REACTIVE = re.compile(
    r"^q[dlg]?(?:$|[^a-z]|pu)|^qk?va?r?$|reactive|[km]var|^cos(?:phi)?$|^s[km]?va$"
)
_GENERATION = re.compile(
    r"^(?:[pq]g(?:en)?|gen(?:eration)?|dg|pv|cap|.*capacitor)(?:[km]?(?:w|var?)|pu)?$"
)


def check_loads(
    buses: Columns,
    branches: Columns,
    to_bus: Indices,
    loads: Columns | None,
    lookup: BusLookup,
    profiles: ProfileLookup,
) -> Loads:
    """Every load, with its bus and its profiles found by name."""
    found = _beside_elements(buses, np.arange(buses.size, dtype=np.int32), profiles)
    if loads is not None:
        listed = _from_table(loads, lookup, profiles)
        if both := sorted(set(found.bus.tolist()) & set(listed.bus.tolist())):
            buses.notice(
                TableNotice.LOADS_IN_TWO_TABLES(other_file=loads.file, **buses.place(both))
            )
        found = Loads(
            *(np.concatenate(pair) for pair in zip(_arrays(found), _arrays(listed), strict=True))
        )
    if len(found.bus):  # then power on a branch is rather its flow
        branches.ignore(*LOAD_COLUMNS)
    elif len((found := _beside_elements(branches, to_bus, profiles)).bus):
        reactive = bool(found.q_kvar.any())
        branches.notice(TableNotice.LOADS_AT_TO_BUS(file=branches.file, reactive=reactive))
    tables = [buses, loads] if loads else [buses]
    if not _states_loads(buses, loads):
        tables.append(branches)
    _refuse_unread_power(tables, loaded=bool(len(found.bus)))
    _refuse_rival_voltages(buses, found)
    if not (found.p_kw.any() or found.q_kvar.any()):
        buses.notice(TableNotice.NO_LOADS())
    elif profiles.names and (found.profile == EMPTY).all() and (found.q_profile == EMPTY).all():
        buses.notice(TableNotice.CONSTANT_LOADS())
    return found


def _states_loads(*tables: Columns | None) -> bool:
    return any(each and not {"p_kw", "s_kva"}.isdisjoint(each.cells) for each in tables)


def _refuse_unread_power(tables: list[Columns], *, loaded: bool) -> None:
    """An unknown column of figures is passed over only where the loads are plain without it."""
    reactive = any(not {"q_kvar", "power_factor"}.isdisjoint(each.cells) for each in tables)
    plain = any("p_kw" in each.cells and "p_kw" not in each.readings for each in tables)
    for columns in tables:
        if not columns.failed.isdisjoint(("from_bus", "to_bus", "r_ohm", "x_ohm")):
            continue  # the unknown headings are rather meant for those
        for heading in columns.with_figures():
            text = schema.plain(heading)
            if loaded and plain:
                suspect = not reactive and bool(_REACTIVE.search(text))
            elif loaded:
                suspect = bool(_POWER.search(text)) or (not reactive and _states_loads(columns))
            else:
                suspect = bool(_POWER.search(text)) or not _states_loads(*tables)
            if suspect or _GENERATION.search(text) or columns.fills_gaps(heading, "p_kw", "q_kvar"):
                advice = schema.did_you_mean(heading, ("p_kw", "q_kvar"))
                columns.report_column(heading, _UNREAD + advice)


def _refuse_rival_voltages(buses: Columns, loads: Loads) -> None:
    held: dict[int, float] = {}
    for row in marked(~np.isnan(loads.held_pu) & (loads.bus >= 0)):
        bus, voltage = int(loads.bus[row]), float(loads.held_pu[row])
        if held.setdefault(bus, voltage) != voltage:
            buses.report(bus, None, f"its generators hold both {held[bus]:g} and {voltage:g} pu")


def _from_table(columns: Columns, lookup: BusLookup, profiles: ProfileLookup) -> Loads:
    names = columns.names("bus", required=True)
    columns.element = lambda row: f"load at bus {names[row]}" if names[row] else None
    return _rows(columns, lookup.column(columns, "bus", names), profiles, required=True)


def _beside_elements(columns: Columns, bus: Indices, profiles: ProfileLookup) -> Loads:
    loads = _rows(columns, bus, profiles, required=False)
    no_power = np.isnan(loads.p_kw)
    loads.p_kw[no_power] = 0
    kept = (loads.p_kw != 0) | (loads.q_kvar != 0) | (loads.customers != 0)
    if partial := marked(kept & no_power):
        columns.notice(TableNotice.NO_ACTIVE_POWER(**columns.place(partial)))
    return Loads(*(array[kept | ~np.isnan(loads.held_pu)] for array in _arrays(loads)))


def power_of(columns: Columns, *, required: bool = False) -> tuple[Floats, Floats]:
    """P, which is NaN where it is not given, and Q. A power factor counts only in place of Q."""
    if "p_kw" in columns.cells:
        columns.ignore("s_kva")
    if (
        "q_kvar" in columns.cells
        and "s_kva" not in columns.cells
        and not any(map(is_empty, columns.cells["q_kvar"]))
    ):
        columns.ignore("power_factor")
    apparent = "s_kva" in columns.cells
    name = "s_kva" if apparent else "p_kw"
    size, factor = columns.numbers(name, required=required), columns.numbers("power_factor")
    if rows := [row for row in columns.nan_rows("q_kvar") if not math.isnan(size[row])]:
        columns.notice(
            TableNotice.NAN_AS_DEFAULT(column="q_kvar", default=0, **columns.place(rows))
        )
    q_kvar = columns.numbers("q_kvar")
    if "power_factor" not in columns.cells:
        if apparent:
            columns.report_column(name, "is apparent power, so it needs a column Power factor")
        return size, np.nan_to_num(q_kvar)
    if "power_factor" not in columns.failed and (apparent or "q_kvar" not in columns.cells):
        columns.report_all(
            np.isnan(factor) & (abs(size) > 0), "power_factor", "is empty, but is required"
        )
    factor[np.isnan(factor)] = 1
    p_kw = size * factor if apparent else size
    implied = np.nan_to_num(p_kw) * np.sqrt(1 - factor**2) / factor
    return p_kw, np.where(np.isnan(q_kvar), implied, q_kvar)


def _rows(columns: Columns, bus: Indices, profiles: ProfileLookup, *, required: bool) -> Loads:
    p_kw, q_kvar = power_of(columns, required=required)
    profile, q_profile = profiles.column(columns, "profile"), profiles.column(columns, "q_profile")
    held_pu = columns.numbers("held_pu")
    holds = ~np.isnan(held_pu)
    injected, absorbed = (columns.numbers(name, math.inf) for name in REACTIVE_LIMITS)
    if "held_pu" not in columns.failed:
        limited = np.isfinite(injected) | np.isfinite(absorbed)
        columns.report_all(limited & ~holds, "held_pu", "is empty, but the row has limits on Q")
    columns.report_all(holds & (q_kvar != 0), "q_kvar", "must be empty, as held_pu decides it")
    columns.report_all(
        injected + absorbed < 0,
        REACTIVE_LIMITS[0],
        f"is below -{REACTIVE_LIMITS[1]}, which leaves no reactive power",
    )
    return Loads(
        bus=bus,
        p_kw=p_kw,
        q_kvar=q_kvar,
        profile=profile,
        q_profile=np.where(q_profile == EMPTY, profile, q_profile),
        customers=columns.numbers("customers", (p_kw > 0).astype(np.float64)),
        **{name: columns.numbers(name, 0) for name in SHARES},
        held_pu=held_pu,
        max_injected_kvar=injected,
        max_absorbed_kvar=absorbed,
    )


def _arrays(loads: Loads) -> list[NDArray[Any]]:
    return [getattr(loads, field.name) for field in dataclasses.fields(Loads)]
