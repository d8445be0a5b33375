"""Limits that are broken already, and that may stay as broken as they are."""

from __future__ import annotations

import dataclasses

import numpy as np

from .configuration import Configuration
from .data import Floats, NetworkData
from .model import Model
from .notices import Finding
from .violations import in_full

# Switching in one feeder moves the voltage of its busbar, and so the other feeders, a little.
_MARGIN = 1e-3
_COLUMNS = {"undervoltage": "v_min_pu", "overvoltage": "v_max_pu", "overcurrent": "allowed_loading"}


def relaxed(state: Configuration, *, operated: bool, cure: str = "") -> NetworkData:
    """The network with limits that this state keeps. Its notice has those that were given."""
    model, data = state.model, state.model.data
    low, high = data.buses.v_min_pu.copy(), data.buses.v_max_pu.copy()
    allowed = data.branches.allowed_loading.copy()
    given: dict[str, dict[str, float]] = {column: {} for column in _COLUMNS.values()}
    for each in state.violations:
        if each.kind == "overcurrent":
            column, k = allowed, model.branches.index[each.element]
            limit = allowed[k] * (each.value / each.limit * (1 + _MARGIN))
        elif each.kind == "overvoltage":
            column, k, limit = high, model.bus_index[each.element], each.value * (1 + _MARGIN)
        else:
            column, k, limit = low, model.bus_index[each.element], each.value * (1 - _MARGIN)
        given[_COLUMNS[each.kind]][each.element] = float(column[k])
        column[k] = limit
    for column in (low, high, allowed):
        column.setflags(write=False)
    broken = "; ".join(in_full(model, state.violations, 3))
    finding = Finding.TOLERATED(operated=operated, broken=broken, cure=cure, margin=_MARGIN)
    return dataclasses.replace(
        data,
        buses=dataclasses.replace(data.buses, v_min_pu=low, v_max_pu=high),
        branches=dataclasses.replace(data.branches, allowed_loading=allowed),
        notices=(*data.notices, Finding.NO_WORSE(finding=finding, given=given)),
    )


def is_relaxed(model: Model) -> bool:
    return any(notice.kind == Finding.NO_WORSE.kind for notice in model.data.notices)


def given_voltage_limits(model: Model, column: str) -> Floats:
    """`v_min_pu` or `v_max_pu` before any was relaxed. NaN where a stored result does not say."""
    limits: Floats = getattr(model.data.buses, column).copy()
    for notice in reversed(model.data.notices):
        if notice.kind != Finding.NO_WORSE.kind:
            continue
        if "given" not in notice.facts:
            return np.full_like(limits, np.nan)
        for bus, limit in notice.facts["given"][column].items():
            limits[model.bus_index[bus]] = limit
    return limits
