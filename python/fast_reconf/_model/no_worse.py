"""Limits that are broken already, and that may stay as broken as they are."""

from __future__ import annotations

import dataclasses

import numpy as np

from .._base.notice import Notice
from .configuration import Configuration
from .data import Floats, NetworkData
from .model import Model
from .notices import Finding
from .violations import in_full

# Switching in one feeder moves the voltage of its busbar, and so the other feeders, a little.
_MARGIN = 1e-3
_COLUMNS = {"undervoltage": "v_min_pu", "overvoltage": "v_max_pu", "overcurrent": "allowed_loading"}


def relaxed(state: Configuration, *, operated: bool, cure: str = "") -> NetworkData:
    """The network with limits that this state keeps. Its notice has each as given and relaxed."""
    model, data = state.model, state.model.data
    low, high = data.buses.v_min_pu.copy(), data.buses.v_max_pu.copy()
    allowed = data.branches.allowed_loading.copy()
    changes: dict[str, dict[str, dict[str, float]]] = {column: {} for column in _COLUMNS.values()}
    for each in state.violations:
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
    for column in (low, high, allowed):
        column.setflags(write=False)
    broken = "; ".join(in_full(model, state.violations, 3))
    finding = Finding.TOLERATED(operated=operated, broken=broken, cure=cure, margin=_MARGIN)
    return dataclasses.replace(
        data,
        buses=dataclasses.replace(data.buses, v_min_pu=low, v_max_pu=high),
        branches=dataclasses.replace(data.branches, allowed_loading=allowed),
        notices=(*data.notices, Finding.NO_WORSE(finding=finding, changes=changes)),
    )


def without_lapsed(data: NetworkData) -> NetworkData:
    """After new settings: without the notice of relaxed limits, if those have replaced them all."""
    kept = (
        notice
        for notice in data.notices
        if "changes" not in notice.facts
        or any(_in_force(data, notice, column) for column in _COLUMNS.values())
    )
    return dataclasses.replace(data, notices=tuple(kept))


def is_relaxed(model: Model) -> bool:
    return any(notice.kind == Finding.NO_WORSE.kind for notice in model.data.notices)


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
