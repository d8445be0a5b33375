"""A network as plain columns, for files and JSON, and back."""

from __future__ import annotations

import dataclasses
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._base.errors import InputError, Problem
from ..._model.data import (
    DEVICES,
    EMERGENCY_VOLTAGES,
    OPENS_AT,
    REACTIVE_LIMITS,
    SHARES,
    TAP_DEFAULTS,
    Branches,
    Floats,
    Loads,
    NetworkData,
    Profiles,
    Settings,
)
from . import schema
from .cells import shown
from .table import Tables, table_from

PlainTable = dict[str, list[Any]]

_FIRST_SETTINGS = ("v_min_pu", "v_max_pu", "remote_h", "manual_h", "backfeed")
_THIRD_SETTINGS = ("tap_control", "choose_ends", "currency")


def to_columns(data: NetworkData) -> dict[str, PlainTable]:
    """The five tables, holding only text, finite numbers and None for an empty cell.

    Validating them gives `data` again, apart from its notices. Without profiles, that table has
    no columns. A network is written in the earliest version of the format that holds it.
    """
    buses, branches, loads, settings = data.buses, data.branches, data.loads, data.settings
    q_profile = np.where(loads.q_profile == loads.profile, -1, loads.q_profile)
    profile_names = (*data.profiles.names, "")  # -1, for constant, picks the last
    pairs = {"format_version": format_version(data), **_settings(settings)}
    return {
        "buses": {
            "bus": list(buses.ids),
            **_numbers(buses, "kv", "source_pu"),
            "v_min_pu": _cells(buses.v_min_pu, settings.v_min_pu),
            "v_max_pu": _cells(buses.v_max_pu, settings.v_max_pu),
            **_numbers(buses, "shunt_kw", "shunt_kvar", "x", "y"),
            **_filled(buses, "name", "source_degree"),
            **_given(buses, *EMERGENCY_VOLTAGES),
        },
        "branches": {
            "branch": list(branches.ids),
            "from_bus": _words(buses.ids, branches.from_bus),
            "to_bus": _words(buses.ids, branches.to_bus),
            **_numbers(branches, "r_ohm", "x_ohm", "g_us", "b_us", "ratio", "max_a"),
            "closed": branches.closed.astype(int).tolist(),
            "from_device": _words(DEVICES, branches.from_device),
            "to_device": _words(DEVICES, branches.to_device),
            "opens_at": _words(OPENS_AT, branches.opens_at),
            "switchable": branches.switchable.astype(int).tolist(),
            **_numbers(branches, "failures_per_year", "repair_h"),
            "from_switch": [name or None for name in branches.from_switch],
            "to_switch": [name or None for name in branches.to_switch],
            **_given(branches, "length_km"),
            **_later_columns(branches),
            **_third_columns(data),
        },
        "loads": {
            "bus": _words(buses.ids, loads.bus),
            **_numbers(loads, "p_kw", "q_kvar"),
            "profile": _words(profile_names, loads.profile),
            "q_profile": _words(profile_names, q_profile),
            **_numbers(loads, "customers"),
            **_later_load_columns(loads),
        },
        "profiles": _profiles(data.profiles),
        "settings": {"key": list(pairs), "value": list(pairs.values())},
    }


def format_version(data: NetworkData) -> int:
    """The earliest version of the tables that holds this network."""
    switched_on = any(getattr(data.settings, name) for name in _THIRD_SETTINGS)
    if switched_on or _third_columns(data) or _given(data.buses, *EMERGENCY_VOLTAGES):
        return 3
    columns = _later_columns(data.branches) or _filled(data.buses, "name", "source_degree")
    columns = columns or _later_load_columns(data.loads)
    branches = data.branches
    unusual = (branches.r_ohm < 0).any() or (branches.from_bus == branches.to_bus).any()
    settings = len(_settings(data.settings)) > len(_FIRST_SETTINGS)
    return 2 if columns or settings or unusual else 1


def _settings(settings: Settings) -> dict[str, object]:
    """Those of version 1, and the others unless they are the default."""
    return {
        name: int(value) if isinstance(value, bool) else value
        for name, value in dataclasses.asdict(settings).items()
        if name in _FIRST_SETTINGS or value != getattr(Settings, name)
    }


def _later_columns(branches: Branches) -> PlainTable:
    """Those that version 1 lacks, unless they are empty."""
    columns = _numbers(branches, "from_max_a", "max_kva", "from_max_kva")
    for name in ("from_max_a", "from_max_kva"):
        for row in np.flatnonzero(np.isinf(getattr(branches, name))).tolist():
            columns[name][row] = "inf"  # an empty cell would stand for the to end's limit
    columns["allowed_loading"] = _cells(branches.allowed_loading, 1)
    others = _filled(branches, "shift_degree", "name", "from_switch_name", "to_switch_name")
    return {name: cells for name, cells in columns.items() if any(cells)} | others


def _third_columns(data: NetworkData) -> PlainTable:
    """Those of the branches that version 2 lacks, unless they hold only their default."""
    branches = data.branches
    columns = _given(branches, "emergency_loading")
    possible = branches.with_two_open_points(data.buses)
    if (possible & (branches.either_end == branches.closed)).any():  # by default, the open ones
        columns["either_end"] = (possible & branches.either_end).astype(int).tolist()
    return columns | _tap_columns(data)


def _tap_columns(data: NetworkData) -> PlainTable:
    branches = data.branches
    if np.isnan(branches.tap_step).all():
        return {}
    columns = _numbers(branches, *TAP_DEFAULTS)
    columns["tap_side"] = _words(OPENS_AT, branches.tap_side)
    columns["tap_bus"] = _words(data.buses.ids, branches.tap_bus)
    unused = np.isnan(branches.tap_step)
    for name, cells in columns.items():
        if name == "tap_set_pu":  # from here on they describe the controller
            unused = np.isnan(branches.tap_set_pu)
        for row in np.flatnonzero(unused).tolist():
            cells[row] = None
    return columns


def _given(part: object, *names: str) -> PlainTable:
    """Those of these columns that hold more than NaN."""
    return _numbers(part, *(name for name in names if not np.isnan(getattr(part, name)).all()))


def _later_load_columns(loads: Loads) -> PlainTable:
    held = not np.isnan(loads.held_pu).all()
    return _filled(loads, *SHARES) | (_numbers(loads, "held_pu", *REACTIVE_LIMITS) if held else {})


def _filled(part: object, *names: str) -> PlainTable:
    """Those of these columns that hold more than zeros and empty text."""
    columns = {name: getattr(part, "names" if name == "name" else name) for name in names}
    return {
        name: cells.tolist() if isinstance(cells, np.ndarray) else [text or None for text in cells]
        for name, cells in columns.items()
        if any(cells)
    }


def from_columns(columns: object, name: str) -> Tables:
    """The tables that `to_columns` gave. Anything of another shape is an `InputError`."""
    if not isinstance(columns, Mapping):
        raise InputError(f"the network must be a mapping of tables, not {type(columns).__name__}")
    problems = [
        Problem(f"unknown table {shown(key)}") for key in columns if key not in schema.COLUMNS
    ]
    tables = {}
    for kind in schema.COLUMNS:
        if (table := columns.get(kind)) is None or (isinstance(table, Mapping) and not table):
            if kind in schema.REQUIRED_TABLES:
                problems.append(Problem("the table is missing", file=kind))
            continue
        try:
            tables[kind] = table_from(table, kind)
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(problems)
    return Tables.of(name, tables, [])


def _cells(values: Floats, default: float = np.nan) -> list[float | None]:
    cells: list[float | None] = values.tolist()
    for row in np.flatnonzero(~np.isfinite(values) | (values == default)).tolist():
        cells[row] = None
    return cells


def _numbers(part: object, *names: str) -> PlainTable:
    return {name: _cells(getattr(part, name)) for name in names}


def _words(words: Sequence[str], codes: NDArray[np.integer[Any]]) -> list[str | None]:
    return [words[code] or None for code in codes.tolist()]


def _profiles(profiles: Profiles) -> PlainTable:
    if not profiles.names and profiles.times is None and np.array_equal(profiles.hours, [1]):
        return {}
    return {
        **({} if profiles.times is None else {"time": list(profiles.times)}),
        "hours": profiles.hours.tolist(),
        **dict(zip(profiles.names, profiles.values.tolist(), strict=True)),
    }
