"""The table of branches."""

from __future__ import annotations

import math

import numpy as np

from ..._base.identifiers import is_empty
from ..._model.data import DEVICES, OPENS_AT, Branches, Buses, Flags, Floats, Indices
from .check_taps import check_taps
from .columns import BAD, EMPTY, Columns, marked
from .names import BusLookup, element_ids
from .notices import TableNotice
from .open_ends import with_open_ends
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
    from_bus, to_bus = (
        lookup.column(columns, end, columns.names(end, required=True))
        for end in ("from_bus", "to_bus")
    )

    # Two spare places at the end, which the codes of empty and unknown buses index.
    kv = np.append(buses.kv, (np.nan, np.nan))
    steps_down, steps_up = kv[from_bus] > kv[to_bus], kv[from_bus] < kv[to_bus]
    has_breakers = np.append(~np.isnan(buses.source_pu), (False, False))
    has_breakers[to_bus[steps_down]] = has_breakers[from_bus[steps_up]] = True
    from_device = _devices(columns, "from_device", has_breakers[from_bus])
    to_device = _devices(columns, "to_device", has_breakers[to_bus])
    equipped = ((from_device != 0) + 2 * (to_device != 0)).astype(np.int32)  # bits as in OPENS_AT

    closed = closed_as_operated(columns)
    lengths = _lengths(columns)
    columns.bases = {"kv": kv[to_bus], "km": lengths}
    r_ohm, x_ohm = (columns.numbers(name, required=True) for name in ("r_ohm", "x_ohm"))
    _refuse_negative_resistance(columns, r_ohm, np.array([from_bus, to_bus]), kv)
    idle = _without_effect(columns, buses, from_bus, to_bus, closed & (r_ohm == 0) & (x_ohm == 0))
    failures_per_year, repair_h = _failure_data(columns, steps_down | steps_up)
    stated_ends = columns.codes("opens_at", _END_CODES, "from, to or both")
    branches = Branches(
        ids=ids,
        from_bus=from_bus,
        to_bus=to_bus,
        r_ohm=r_ohm,
        x_ohm=x_ohm,
        g_us=columns.numbers("g_us", 0),
        b_us=columns.numbers("b_us", 0),
        ratio=columns.numbers("ratio", 1),
        max_a=_rating(columns, "max_a", math.inf),
        closed=closed,
        from_device=from_device.astype(np.uint8),
        to_device=to_device.astype(np.uint8),
        opens_at=_opens_at(columns, stated_ends, equipped).astype(np.uint8),
        switchable=_switchable(columns, equipped != 0, closed, idle) & (from_bus != to_bus),
        failures_per_year=failures_per_year,
        repair_h=repair_h,
        from_switch=tuple(columns.names("from_switch")),
        to_switch=tuple(columns.names("to_switch")),
        from_max_a=_rating(columns, "from_max_a", math.nan),
        max_kva=_rating(columns, "max_kva", math.inf),
        shift_degree=columns.numbers("shift_degree", 0),
        names=columns.labels("name"),
        from_switch_name=columns.labels("from_switch_name"),
        to_switch_name=columns.labels("to_switch_name"),
        from_max_kva=_rating(columns, "from_max_kva", math.nan),
        allowed_loading=columns.numbers("allowed_loading", 1),
        emergency_loading=columns.numbers("emergency_loading"),
        length_km=lengths,
        either_end=np.zeros(columns.size, dtype=bool),
        **check_taps(columns, from_bus, to_bus, steps_up, lookup),
    )
    watches_supply = (branches.tap_bus >= 0) & np.append(buses.source_pu > 0, (False, False))[
        branches.tap_bus
    ]
    columns.report_all(watches_supply, "tap_bus", "is a supply, whose voltage no tap can move")
    return with_open_ends(columns, buses, branches, stated_ends == EMPTY)


def closed_as_operated(columns: Columns) -> Flags:
    """From a column that says which are closed, or one that says which are open."""
    closed: Flags = (
        columns.codes("closed", CLOSED_OPEN, "1 or 0 (or closed or open, yes or no)") != 0
    )
    if rows := columns.nan_rows("closed"):
        columns.notice(
            TableNotice.NAN_AS_DEFAULT(column="closed", default="closed", **columns.place(rows))
        )
    closed &= columns.codes("open", YES_NO, "1 or 0 (or yes or no)") != 1
    return closed


def _lengths(columns: Columns) -> Floats:
    per_km = [name for name, reading in columns.readings.items() if reading.unit.per == "km"]
    if per_km and "length_km" not in columns.cells:
        columns.report_column(per_km[0], "is per length, so it needs a column such as Length (km)")
    return columns.numbers("length_km", required=bool(per_km))


def _rating(columns: Columns, name: str, default: float) -> Floats:
    values = columns.numbers(name, default)
    if none := marked(values == 0):
        columns.notice(TableNotice.ZERO_LIMIT(column=name, **columns.place(none)))
    columns.report_all((values > 0) & (values < 1e-6), name, "must be at least 1e-06")
    return np.where(values == 0, math.inf, values)


def _refuse_negative_resistance(columns: Columns, r_ohm: Floats, ends: Indices, kv: Floats) -> None:
    """It is real only in the star that stands for three windings, whose sum is not negative."""
    if not (r_ohm < 0).any():
        return
    ends = np.where(ends < 0, len(kv) - 1, ends)

    def at_each_bus(values: Floats | Flags) -> Floats:
        return np.bincount(ends.ravel(), np.tile(values, 2), len(kv)).astype(float)

    star = at_each_bus(np.ones(columns.size)) == 3
    star &= at_each_bus(kv[ends[0]] != kv[ends[1]]) > 0
    star &= at_each_bus(r_ohm / kv[ends[1]] ** 2) >= 0
    for row in marked((r_ohm < 0) & ~star[ends].any(axis=0)):
        cause = f"must not be negative, but is {r_ohm[row]:.12g}"
        columns.report(row, "r_ohm", f"{cause}; only a three-winding transformer's star may be")


def _without_effect(
    columns: Columns, buses: Buses, from_bus: Indices, to_bus: Indices, coupler: Flags
) -> Flags:
    """The branches that carry no load: from a bus to itself, or a coupler of equal supplies."""
    if looped := marked((from_bus == to_bus) & (from_bus >= 0)):
        columns.notice(TableNotice.SELF_LOOP(**columns.place(looped)))
    held = np.append(buses.source_pu + 1j * buses.source_degree, (np.nan, np.nan))
    idle: Flags = (from_bus == to_bus) | (coupler & (held[from_bus] == held[to_bus]))
    return idle


def notice_lack_of_switches(columns: Columns) -> None:
    """Say so if no column tells where the switches are."""
    if all(is_empty(cell) for name in _SWITCH_DATA for cell in columns.cells.get(name, ())):
        columns.notice(TableNotice.NO_SWITCH_DATA(file=columns.file))


def _devices(columns: Columns, name: str, breaker_by_default: Flags) -> Indices:
    codes = columns.codes(name, _DEVICE_CODES, "none, manual, remote, fuse or breaker")
    if rows := columns.nan_rows(name):  # pandas reads the text None as NaN
        columns.notice(TableNotice.NAN_AS_DEFAULT_DEVICE(column=name, **columns.place(rows)))
    default = np.where(breaker_by_default, _DEVICE_CODES["breaker"], _DEVICE_CODES["manual"])
    return np.where(codes < 0, default, codes)


def _opens_at(columns: Columns, stated: Indices, equipped: Indices) -> Indices:
    codes = np.where(stated < 0, equipped, stated)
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


def _switchable(columns: Columns, has_device: Flags, closed: Flags, idle: Flags) -> Flags:
    codes = columns.codes("switchable", YES_NO, "1 or 0 (or yes or no)")
    columns.report_all(
        (codes == 1) & ~has_device, "switchable", "is 1, but there is no device at either end"
    )
    if stuck := marked((codes == EMPTY) & ~has_device & ~closed):
        columns.notice(TableNotice.OPEN_WITHOUT_DEVICE(**columns.place(stuck)))
    return np.where((codes == EMPTY) | (codes == BAD), has_device & ~idle, codes == 1)


def _failure_data(columns: Columns, transformer: Flags) -> tuple[Floats, Floats]:
    rate, repair = columns.numbers("failures_per_year"), columns.numbers("repair_h")
    length = columns.bases["km"]
    no_rate = np.isnan(rate)
    no_repair = np.isnan(repair) & (rate != 0)  # what never fails is never repaired
    if no_rate.any() or no_repair.any():
        columns.notice(
            TableNotice.TYPICAL_FAILURE_DATA(
                lacking={"failures_per_year": int(no_rate.sum()), "repair_h": int(no_repair.sum())},
                length_assumed=bool((no_rate & ~transformer & np.isnan(length)).any()),
                line_failures_per_km=_LINE_FAILURES_PER_KM,
                line_repair_h=_LINE_REPAIR_H,
                transformer_failures=_TRANSFORMER_FAILURES,
                transformer_repair_h=_TRANSFORMER_REPAIR_H,
            )
        )
    per_line = _LINE_FAILURES_PER_KM * np.where(np.isnan(length), 1.0, length)
    typical_rate = np.where(transformer, _TRANSFORMER_FAILURES, per_line)
    typical_repair = np.where(transformer, _TRANSFORMER_REPAIR_H, _LINE_REPAIR_H)
    return np.where(no_rate, typical_rate, rate), np.where(np.isnan(repair), typical_repair, repair)
