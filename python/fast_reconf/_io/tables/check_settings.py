"""The settings: those in the input, overridden by those the caller gives."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Mapping
from typing import Any

from ..._base.errors import InputError, Problem
from ..._base.identifiers import identifier, is_empty, is_nan
from ..._model.data import ENS_LOADS, Settings
from . import schema
from .cells import shown
from .columns import Columns, Findings, Given, table_notation
from .notices import TableNotice
from .schema import YES_NO
from .table import Table, Tables

_NAMES = (*(field.name for field in dataclasses.fields(Settings)), "kv", "base_mva")
_KEYS = {schema.plain(name): name for name in (*_NAMES, "format_version")}


def check_settings(
    tables: Tables, overrides: Mapping[str, object], findings: Findings
) -> tuple[Settings, set[str], Given]:
    """The settings in force, the names of those that `overrides` gave, and how to read the rest."""
    values: dict[str, Any] = {}
    if tables.settings_table is not None:
        values |= _from_table(tables.settings_table, findings)
    if tables.settings:
        pairs = {"key": list(tables.settings), "value": list(tables.settings.values())}
        values |= _from_table(Table(pairs), findings)
    given = _from_overrides(overrides, findings)
    values |= given
    reading = Given(
        values.pop("kv", None), values.pop("base_mva", None), values.pop("format_version", False)
    )
    settings = Settings(**values)
    if settings.v_min_pu >= settings.v_max_pu:
        cause = empty_band(settings.v_min_pu, settings.v_max_pu)
        findings.problems.append(Problem(cause, file="settings"))
    if (settings.emergency_v_min_pu or 0) >= settings.v_max_pu:
        cause = (
            f"emergency_v_min_pu {settings.emergency_v_min_pu:g} is not below "
            f"v_max_pu {settings.v_max_pu:g}"
        )
        findings.problems.append(Problem(cause, file="settings"))
    if settings.backfeed_limits and not settings.backfeed:
        findings.notices.append(TableNotice.UNUSED_BACKFEED_LIMITS())
    if settings.remote_h > settings.manual_h:
        findings.notices.append(
            TableNotice.SLOW_REMOTE_CONTROL(remote_h=settings.remote_h, manual_h=settings.manual_h)
        )
    return settings, set(given), reading


def empty_band(low: float, high: float) -> str:
    """The cause for voltage limits that leave no room."""
    return f"the voltage band is empty: v_min_pu {low:g} is not below v_max_pu {high:g}"


def _from_overrides(overrides: Mapping[str, object], findings: Findings) -> dict[str, Any]:
    values = {}
    for name, cell in overrides.items():
        if name not in _NAMES:
            advice = schema.did_you_mean(name, _NAMES) or f"; there are {', '.join(_NAMES)}"
            findings.problems.append(Problem(f"unknown setting {shown(name)}{advice}"))
        elif is_nan(cell):
            findings.problems.append(Problem("is NaN", element=f"setting {name}"))
        elif (value := _value(name, cell, Table({}), None, findings)) is not None:
            values[name] = value
    return values


def _from_table(table: Table, findings: Findings) -> dict[str, Any]:
    columns = Columns(table, "settings", findings)
    columns.notice_other_columns()
    if columns.failed or not columns.size:
        return {}
    if (notation := table_notation(columns.cells, "settings")).decimal:
        table = dataclasses.replace(table, notation=notation)
    values: dict[str, Any] = {}
    seen = set()
    for row, key in enumerate(columns.names("key", required=True)):
        name, cell = _KEYS.get(schema.plain(key)), columns.cells["value"][row]
        number = table.rows[row] if table.rows else None
        if name is None:
            meant = schema.closest(key, _KEYS.values())
            columns.notice(
                TableNotice.UNKNOWN_SETTING(file=columns.file, setting=key, suggestion=meant)
            )
        elif name in seen:
            columns.report(row, "key", f"{name} is set twice")
        elif name == "format_version":
            _check_version(cell, columns.file, number)
            values[name] = not is_empty(cell)
        elif (value := _value(name, cell, table, number, findings)) is not None:
            values[name] = value
        seen.add(name)
    return values


def _value(
    name: str, cell: object, table: Table, row: int | None, findings: Findings
) -> float | bool | str | None:
    """One setting, read as a table of one cell; None if it is empty or has been reported."""
    own = Findings(notices=findings.notices)
    single = Columns(
        dataclasses.replace(table, columns={"key": [name], "value": [cell]}), "settings", own
    )
    value: float | bool | str | None
    if name in ("backfeed", "backfeed_limits", "tap_control", "choose_ends"):
        code = single.codes("value", YES_NO, "1 or 0 (or yes or no)")[0]
        value = None if code < 0 else bool(code)
    elif name == "currency":
        value = single.names("value")[0] or None
    elif name == "ens_load":
        code = single.codes(
            "value", {word: k for k, word in enumerate(ENS_LOADS)}, "rated or mean"
        )[0]
        value = None if code < 0 else ENS_LOADS[code]
    else:
        number = float(single.numbers("value", within=schema.RANGES[name])[0])
        value = None if math.isnan(number) else number
    findings.problems += [
        Problem(problem.cause, table.file, row, element=f"setting {name}")
        for problem in own.problems
    ]
    return value


def _check_version(cell: object, file: str, row: int | None) -> None:
    """Raise at once: in a format that is not known, any other finding could be wrong."""
    if is_empty(cell):
        return
    text = identifier(cell) if isinstance(cell, str) else shown(cell)
    whole, _, decimals = text.replace(",", ".").partition(".")
    if not whole.isdecimal() or len(whole) > 9 or decimals.strip("0") or int(whole) < 1:
        cause = f"format_version must be a whole number from 1, but is {shown(cell)}"
    elif int(whole) > schema.FORMAT_VERSION:
        cause = (
            f"format_version {whole} is newer than this release reads ({schema.FORMAT_VERSION}): "
            "install a later release of fast_reconf"
        )
    else:
        return
    raise InputError(Problem(cause, file, row))
