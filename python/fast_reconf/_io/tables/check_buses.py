"""The table of buses."""

from __future__ import annotations

import dataclasses
from collections.abc import Set

import numpy as np

from ..._base.text import listing
from ..._model.data import EMERGENCY_VOLTAGES, Branches, Buses, Floats, Settings
from .check_settings import empty_band
from .columns import Columns, marked
from .names import element_ids
from .notices import TableNotice
from .schema import RANGES

_MOST_VOLTS = 2e6
_TOTALS = ("total", "totals", "grand total", "sum", "summe", "gesamt", "summa", "totale", "totaal")


def check_buses(columns: Columns, settings: Settings, overridden: Set[str]) -> Buses:
    """The buses. A voltage limit that is `overridden` replaces their own."""
    ids = element_ids(columns, "bus", required=True)
    kv = _voltages(columns)

    source_pu = columns.numbers("source_pu")
    if columns.size and np.isnan(source_pu).all() and "source_pu" not in columns.failed:
        hint = columns.misspelling_of("source_pu")
        columns.report_column(
            "source_pu", f"no bus is a supply; give at least one a voltage here, such as 1.0{hint}"
        )
    elif "source_pu" in columns.readings and columns.size > 2 and not np.isnan(source_pu).any():
        cause = "is filled for every bus, but marks the supplies; leave it empty at the others"
        columns.report_column("source_pu", cause)

    low, high = (
        np.full(columns.size, value) if name in overridden else columns.numbers(name, value)
        for name, value in (("v_min_pu", settings.v_min_pu), ("v_max_pu", settings.v_max_pu))
    )
    # A supply's limits are never applied, and an empty band in the settings is already reported.
    inherited = (low == settings.v_min_pu) & (high == settings.v_max_pu)
    for row in marked((low >= high) & np.isnan(source_pu) & ~inherited):
        columns.report(row, None, empty_band(low[row], high[row]))

    emergency_low, emergency_high = _emergency_limits(columns, settings, overridden, low, high)
    x, y = columns.numbers("x"), columns.numbers("y")
    if (half := np.isnan(x) != np.isnan(y)).any():
        columns.notice(TableNotice.HALF_POSITION(**columns.place(marked(half))))
        x[half] = y[half] = np.nan
    return Buses(
        ids=ids,
        kv=kv,
        source_pu=source_pu,
        v_min_pu=low,
        v_max_pu=high,
        shunt_kw=columns.numbers("shunt_kw", 0),
        shunt_kvar=columns.numbers("shunt_kvar", 0),
        x=x,
        y=y,
        names=columns.labels("name"),
        source_degree=np.where(np.isnan(source_pu), 0, columns.numbers("source_degree", 0)),
        emergency_v_min_pu=emergency_low,
        emergency_v_max_pu=emergency_high,
    )


def _emergency_limits(
    columns: Columns, settings: Settings, overridden: Set[str], low: Floats, high: Floats
) -> tuple[Floats, Floats]:
    """The buses' own, which replace the setting and their normal limits `low` and `high`."""
    own_low, own_high = map(columns.numbers, EMERGENCY_VOLTAGES)
    if "emergency_v_min_pu" in overridden:
        own_low[:] = np.nan
    usual = low if settings.emergency_v_min_pu is None else settings.emergency_v_min_pu
    low = np.where(np.isnan(own_low), usual, own_low)
    high = np.where(np.isnan(own_high), high, own_high)
    for row in marked((low >= high) & ~(np.isnan(own_low) & np.isnan(own_high))):
        column = "emergency_v_max_pu" if np.isnan(own_low[row]) else "emergency_v_min_pu"
        cause = f"leaves no voltage band for restoration: {low[row]:g} is not below {high[row]:g}"
        columns.report(row, column, cause)
    return own_low, own_high


def _voltages(columns: Columns) -> Floats:
    given, usual = columns.given.kv, RANGES["kv"]
    within = dataclasses.replace(usual, high=_MOST_VOLTS)
    kv = columns.numbers("kv", required=given is None, within=within)
    if len(large := marked(kv > usual.high)) > 1:
        elements = listing(columns.place(large)["elements"], most=5)
        cause = (
            f"looks like volts, not kilovolts, at {elements}: write "
            f"{kv[large[0]] / 1e3:g} for {kv[large[0]]:g}, or head the column Un (V)"
        )
        columns.report_column("kv", cause)
    elif large:
        columns.report(large[0], "kv", usual.complaint(kv[large[0]]))
    if given is None:
        return kv
    if not np.isnan(kv).any() and (kv != given).any():
        columns.notice(TableNotice.UNUSED_KV(file=columns.file, kv=given))
    return np.where(np.isnan(kv), given, kv)


def refuse_total_row(columns: Columns, buses: Buses, branches: Branches) -> None:
    """A row of sums has a sum under source_pu too, and would pass as a supply of its own."""
    last = len(buses.ids) - 1
    named_so = last > 0 and buses.ids[last].casefold().rstrip(":") in _TOTALS
    if named_so and last not in branches.from_bus and last not in branches.to_bus:
        columns.report(last, None, "looks like a row of totals, and no branch ends here; delete it")
