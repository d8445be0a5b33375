"""The columns of the branches that describe tap changers and their controllers."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from ..._model.data import OPENS_AT, TAP_DEFAULTS, Flags, Floats, Indices
from .columns import EMPTY, Columns, marked
from .names import BusLookup

_SIDES = {word: OPENS_AT.index(word) for word in ("from", "to")}
_MOST_STEPS = 1000
_BAND_MARGIN_PU = 0.002  # as in pandapower's DiscreteTapControl.from_tap_step_percent


def check_taps(
    columns: Columns, from_bus: Indices, to_bus: Indices, steps_up: Flags, lookup: BusLookup
) -> dict[str, Any]:
    """The fields of `Branches` that start with tap_. Cells that have no effect are dropped."""
    if "tap_set_pu" not in columns.cells:
        return {name: np.full(columns.size, value) for name, value in TAP_DEFAULTS.items()}
    changers = _changers(columns)
    step, set_pu = changers["tap_step"], columns.numbers("tap_set_pu")
    has_changer, controlled = ~np.isnan(step), ~np.isnan(set_pu)
    if "tap_step" not in columns.failed:
        columns.report_all(controlled & ~has_changer, "tap_step", "is needed with tap_set_pu")

    bus = lookup.column(columns, "tap_bus", columns.names("tap_bus"))
    bus = np.where(bus == EMPTY, np.where(steps_up, from_bus, to_bus), bus)
    controllers: dict[str, Any] = {
        "tap_set_pu": set_pu,
        "tap_band_pu": columns.numbers("tap_band_pu", default_band(step)),
        "tap_bus": bus,
        **{name: columns.numbers(name, 0) for name in ("tap_r_ohm", "tap_x_ohm")},
    }
    elsewhere = controlled & (bus >= 0) & (bus != from_bus) & (bus != to_bus)
    for name in ("tap_r_ohm", "tap_x_ohm"):
        cause = "compensates a line drop, so tap_bus must be an end of this branch"
        columns.report_all(elsewhere & (controllers[name] != 0), name, cause)
    return {
        name: np.where(used, values, TAP_DEFAULTS[name]).astype(TAP_DEFAULTS[name].dtype)
        for used, part in ((has_changer, changers), (controlled, controllers))
        for name, values in part.items()
    }


def default_band(step: Any) -> Any:
    """A little wider than a step, so that some position is inside it."""
    return abs(step) + _BAND_MARGIN_PU


def changer_faults(
    step: float, position: float, neutral: float, low: float, high: float
) -> Iterator[tuple[str, str]]:
    """The column and the cause for each reason why a tap changer cannot be moved."""
    if step == 0:
        yield "tap_step", "must not be 0"
    if low > high:
        yield "tap_min", f"is {low:g}, which is above tap_max {high:g}"
    elif high - low > _MOST_STEPS:
        yield "tap_max", f"is {high - low:g} steps from tap_min, and at most {_MOST_STEPS:,} may be"
    else:
        if not low <= position <= high:
            yield "tap_position", f"is {position:g}, which is outside {low:g} to {high:g}"
        for end in {low, high}:
            if 1 + step * (end - neutral) <= 0:
                cause = f"leaves the winding no voltage at position {end:g}"
                yield "tap_step", f"{cause}; a step of 1.5% is 0.015"
                break


def _changers(columns: Columns) -> dict[str, Any]:
    step, neutral = columns.numbers("tap_step"), columns.numbers("tap_neutral", 0)
    numbers: dict[str, Floats] = {
        "tap_step": step,
        "tap_position": columns.numbers("tap_position", neutral),
        "tap_neutral": neutral,
        **{name: columns.numbers(name) for name in ("tap_min", "tap_max")},
    }
    for name in ("tap_min", "tap_max"):
        if name not in columns.failed:
            lacking = ~np.isnan(step) & np.isnan(numbers[name])
            columns.report_all(lacking, name, "is needed with tap_step")
    rows = np.column_stack(list(numbers.values()))
    for row in marked(np.asarray(np.isfinite(rows).all(axis=1))):
        for column, cause in changer_faults(*rows[row].tolist()):
            columns.report(row, column, cause)
    side = columns.codes("tap_side", _SIDES, "from or to")
    return {**numbers, "tap_side": np.where(side < 0, _SIDES["from"], side)}
