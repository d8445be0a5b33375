"""Limits that are broken already, and that may stay as broken as they are."""

from __future__ import annotations

import dataclasses
from collections.abc import Sequence
from typing import Any

import numpy as np

from .._base.notice import Notice
from .configuration import Configuration
from .data import EMERGENCY_VOLTAGES, Floats, NetworkData
from .model import Model
from .notices import Finding
from .violations import Violation, in_full

# Switching in one feeder moves the voltage of its busbar, and so the other feeders, a little.
_MARGIN = 1e-3
_COLUMNS = {"undervoltage": "v_min_pu", "overvoltage": "v_max_pu", "overcurrent": "allowed_loading"}


def relaxed(
    state: Configuration, *, operated: bool, cure: str = "", only: Sequence[Violation] = ()
) -> NetworkData:
    """The network with limits that this state keeps, or with `only` those of them.

    Its notice has each limit as given and as relaxed.
    """
    model, data = state.model, state.model.data
    low, high = data.buses.v_min_pu.copy(), data.buses.v_max_pu.copy()
    allowed = data.branches.allowed_loading.copy()
    changes: dict[str, dict[str, dict[str, float]]] = {column: {} for column in _COLUMNS.values()}
    for each in only or state.violations:
        if each.kind == "overcurrent":
            column, k = allowed, model.branches.index[each.element]
            limit = allowed[k] * (each.value / each.limit * (1 + _MARGIN))
        elif each.kind == "overvoltage":
            column, k, limit = high, model.bus_index[each.element], each.value * (1 + _MARGIN)
        else:
            column, k, limit = low, model.bus_index[each.element], each.value * (1 - _MARGIN)
        changes[_COLUMNS[each.kind]][each.element] = {
            "given": column[k].item(),
            "relaxed": float(limit),
        }
        column[k] = limit
    buses = dataclasses.replace(data.buses, v_min_pu=low, v_max_pu=high, **_kept(data, low, high))
    for column in (low, high, allowed, buses.emergency_v_min_pu, buses.emergency_v_max_pu):
        column.setflags(write=False)
    broken = "; ".join(in_full(model, state.violations, 3))
    finding = Finding.TOLERATED(operated=operated, broken=broken, cure=cure, margin=_MARGIN)
    return dataclasses.replace(
        data,
        buses=buses,
        branches=dataclasses.replace(data.branches, allowed_loading=allowed),
        notices=(*data.notices, Finding.NO_WORSE(finding=finding, changes=changes)),
    )


def _kept(data: NetworkData, low: Floats, high: Floats) -> dict[str, Any]:
    """A restoration keeps the limits as they were given, unless it has its own."""
    columns = {}
    for name, limits in (("v_min_pu", low), ("v_max_pu", high)):
        given, own = getattr(data.buses, name), getattr(data.buses, f"emergency_{name}")
        follows = np.isnan(own) & (getattr(data.settings, f"emergency_{name}", None) is None)
        columns[f"emergency_{name}"] = np.where(follows & (limits != given), given, own)
    return columns


def without_lapsed(data: NetworkData) -> NetworkData:
    """After new settings: without what is left of relaxed limits that those have replaced."""
    columns = {name: getattr(data.buses, name).copy() for name in EMERGENCY_VOLTAGES}
    for notice in (each for each in data.notices if "changes" in each.facts):
        for name, own in columns.items():
            column = name.removeprefix("emergency_")
            changes, in_force = notice.facts["changes"][column], _in_force(data, notice, column)
            for k, bus in enumerate(data.buses.ids):
                if bus in changes and k not in in_force and own[k] == changes[bus]["given"]:
                    own[k] = np.nan
    kept = (
        notice
        for notice in data.notices
        if "changes" not in notice.facts
        or any(_in_force(data, notice, column) for column in _COLUMNS.values())
    )
    return dataclasses.replace(
        data, buses=dataclasses.replace(data.buses, **columns), notices=tuple(kept)
    )


def is_relaxed(model: Model) -> bool:
    return any(notice.kind == Finding.NO_WORSE.kind for notice in model.data.notices)


def is_relaxed_for_restoration(model: Model) -> bool:
    """So it is in a result of release 0.1.0, which did not keep the voltage limits as given."""
    given = (given_voltage_limits(model, column) for column in ("v_min_pu", "v_max_pu"))
    return is_relaxed(model) and any(np.isnan(limits).any() for limits in given)


def given_voltage_limits(model: Model, column: str) -> Floats:
    """`v_min_pu` or `v_max_pu` before any was relaxed. NaN where a stored result does not say."""
    data = model.data
    limits: Floats = getattr(data.buses, column).copy()
    for notice in reversed(data.notices):
        if "changes" in notice.facts:
            for bus, given in _in_force(data, notice, column).items():
                limits[bus] = given
        elif notice.kind == Finding.NO_WORSE.kind:
            limits[limits != getattr(data.settings, column)] = np.nan
    return limits


def _in_force(data: NetworkData, notice: Notice, column: str) -> dict[int, float]:
    """By position, the given limits of the elements that still have the relaxed ones."""
    table = data.branches if column == "allowed_loading" else data.buses
    changes, limits = notice.facts["changes"][column], getattr(table, column)
    return {
        k: changes[name]["given"]
        for k, name in enumerate(table.ids)
        if name in changes and changes[name]["relaxed"] == limits[k]
    }
