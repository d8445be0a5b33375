"""The table of branches."""

from __future__ import annotations

import math

import numpy as np

from ..._base.identifiers import is_empty
from ..._base.text import counted
from ..._data import DEVICES, OPENS_AT, Branches, Buses, Flags, Floats, Indices
from .columns import BAD, EMPTY, Columns, marked
from .names import BusLookup, element_ids
from .schema import CLOSED_OPEN, YES_NO

_DEVICE_CODES = {word: code for code, word in enumerate(DEVICES)}
_END_CODES = {word: code for code, word in enumerate(OPENS_AT) if word}

_SWITCH_DATA = ("switchable", "from_device", "to_device")

# The figures of the RBTS test system (Allan, Billinton, Sjarief, Goel and So, 1991).
_LINE_FAILURES_PER_KM, _LINE_REPAIR_H = 0.065, 5.0
_TRANSFORMER_FAILURES, _TRANSFORMER_REPAIR_H = 0.015, 10.0


def check_branches(columns: Columns, buses: Buses, lookup: BusLookup) -> Branches:
    """The branches, with the devices and failure data that follow from their buses."""
    ids = element_ids(columns, "branch", required=False)
    columns.notice_other_columns()
    from_bus, to_bus = (
        lookup.column(columns, end, columns.names(end, required=True))
        for end in ("from_bus", "to_bus")
    )
    for row in marked((from_bus == to_bus) & (from_bus >= 0)):
        columns.report(row, "to_bus", f"joins bus {buses.ids[from_bus[row]]} to itself")

    # Two spare places at the end, which the codes of empty and unknown buses index.
    kv = np.append(buses.kv, (np.nan, np.nan))
    steps_down, steps_up = kv[from_bus] > kv[to_bus], kv[from_bus] < kv[to_bus]
    has_breakers = np.append(~np.isnan(buses.source_pu), (False, False))
    has_breakers[to_bus[steps_down]] = has_breakers[from_bus[steps_up]] = True
    from_device = _devices(columns, "from_device", has_breakers[from_bus])
    to_device = _devices(columns, "to_device", has_breakers[to_bus])
    equipped = ((from_device != 0) + 2 * (to_device != 0)).astype(np.int32)  # bits as in OPENS_AT

    closed = columns.codes("closed", CLOSED_OPEN, "1 or 0 (or closed or open, yes or no)") != 0
    columns.notice_nan("closed", "closed")
    failures_per_year, repair_h = _failure_data(columns, steps_down | steps_up)
    return Branches(
        ids=ids,
        from_bus=from_bus,
        to_bus=to_bus,
        r_ohm=columns.numbers("r_ohm", required=True),
        x_ohm=columns.numbers("x_ohm", required=True),
        g_us=columns.numbers("g_us", 0),
        b_us=columns.numbers("b_us", 0),
        ratio=columns.numbers("ratio", 1),
        max_a=columns.numbers("max_a", math.inf),
        closed=closed,
        from_device=from_device.astype(np.uint8),
        to_device=to_device.astype(np.uint8),
        opens_at=_opens_at(columns, equipped).astype(np.uint8),
        switchable=_switchable(columns, equipped != 0, closed),
        failures_per_year=failures_per_year,
        repair_h=repair_h,
        from_switch=tuple(columns.names("from_switch")),
        to_switch=tuple(columns.names("to_switch")),
        from_max_a=columns.numbers("from_max_a"),
        max_kva=columns.numbers("max_kva", math.inf),
        shift_degree=columns.numbers("shift_degree", 0),
        names=columns.labels("name"),
        from_switch_name=columns.labels("from_switch_name"),
        to_switch_name=columns.labels("to_switch_name"),
    )


def notice_lack_of_switches(columns: Columns) -> None:
    """Say so if no column tells where the switches are."""
    if all(is_empty(cell) for name in _SWITCH_DATA for cell in columns.cells.get(name, ())):
        columns.notice(
            "there is no switch data, so every branch is taken as switchable; give the column "
            "switchable, or from_device and to_device."
        )


def _devices(columns: Columns, name: str, breaker_by_default: Flags) -> Indices:
    codes = columns.codes(name, _DEVICE_CODES, "none, manual, remote, fuse or breaker")
    columns.notice_nan(name, "the default device")  # pandas reads the text None as NaN
    default = np.where(breaker_by_default, _DEVICE_CODES["breaker"], _DEVICE_CODES["manual"])
    return np.where(codes < 0, default, codes)


def _opens_at(columns: Columns, equipped: Indices) -> Indices:
    codes = columns.codes("opens_at", _END_CODES, "from, to or both")
    codes = np.where(codes < 0, equipped, codes)
    lacking = codes & ~equipped
    for row in marked(lacking != 0):
        where = (
            "either end"
            if lacking[row] == _END_CODES["both"]
            else f"the {OPENS_AT[lacking[row]]} end"
        )
        columns.report(
            row, "opens_at", f"is {OPENS_AT[codes[row]]}, but there is no device at {where}"
        )
    return codes


def _switchable(columns: Columns, has_device: Flags, closed: Flags) -> Flags:
    codes = columns.codes("switchable", YES_NO, "1 or 0 (or yes or no)")
    columns.report_all(
        (codes == 1) & ~has_device, "switchable", "is 1, but there is no device at either end"
    )
    if stuck := marked((codes == EMPTY) & ~has_device & ~closed):
        columns.notice(f"open and without a device, so out of service: {columns.describe(stuck)}.")
    return np.where((codes == EMPTY) | (codes == BAD), has_device, codes == 1)


def _failure_data(columns: Columns, transformer: Flags) -> tuple[Floats, Floats]:
    rate, repair = columns.numbers("failures_per_year"), columns.numbers("repair_h")
    length = columns.numbers("length_km")
    no_rate = np.isnan(rate)
    no_repair = np.isnan(repair) & (rate != 0)  # what never fails is never repaired
    if no_rate.any() or no_repair.any():
        lacking = [
            f"{counted(int(rows.sum()), 'branch', 'branches')} without {name}"
            for name, rows in (("failures_per_year", no_rate), ("repair_h", no_repair))
            if rows.any()
        ]
        unmeasured = (no_rate & ~transformer & np.isnan(length)).any()
        columns.findings.notices.append(
            f"Reliability results rest on typical failure data for {' and '.join(lacking)}: "
            f"{_LINE_FAILURES_PER_KM:g} failures a year per km and {_LINE_REPAIR_H:g} h for a line"
            f"{' (1 km where length_km is not given)' if unmeasured else ''}, "
            f"{_TRANSFORMER_FAILURES:g} a year and {_TRANSFORMER_REPAIR_H:g} h for a transformer."
        )
    per_line = _LINE_FAILURES_PER_KM * np.where(np.isnan(length), 1.0, length)
    typical_rate = np.where(transformer, _TRANSFORMER_FAILURES, per_line)
    typical_repair = np.where(transformer, _TRANSFORMER_REPAIR_H, _LINE_REPAIR_H)
    return np.where(no_rate, typical_rate, rate), np.where(np.isnan(repair), typical_repair, repair)
