"""The electrical model of each kind of power-grid-model branch."""

from __future__ import annotations

import math

from ..draft import Section, other_leg
from ..records import Record

# The frequency is an argument of the model and is not saved with the data.
FREQUENCY_HZ = 50.0


def line(record: Record, from_kv: float, to_kv: float) -> Section:
    if not math.isclose(from_kv, to_kv):
        record.refuse(f"joins nodes of {from_kv:g} and {to_kv:g} kV")
    susceptance = 2 * math.pi * FREQUENCY_HZ * record.number("c1")
    return Section(
        z_ohm=complex(record.number("r1"), record.number("x1")),
        y_siemens=susceptance * complex(record.number("tan1"), 1) if susceptance else 0j,
        max_a=record.limit("i_n"),
    )


def link(record: Record, from_kv: float, to_kv: float) -> Section:
    return Section()


def generic_branch(record: Record, from_kv: float, to_kv: float) -> Section:
    rated = record.number_or("sn", 0) != 0
    return Section(
        z_ohm=complex(record.number("r1"), record.number("x1")),
        y_siemens=complex(record.number("g1"), record.number("b1")),
        ratio=record.number_or("k", 1),
        shift_degree=math.degrees(record.number_or("theta", 0)),
        max_kva=record.limit("sn") / 1e3 if rated else math.inf,
    )


def transformer(record: Record, from_kv: float, to_kv: float) -> Section:
    first, last = record.number("tap_min"), record.number("tap_max")
    neutral = record.number_or("tap_nom", 0)
    position = min(max(record.number_or("tap_pos", neutral), min(first, last)), max(first, last))
    steps = position - neutral

    volts = [record.positive("u1"), record.positive("u2")]
    if steps:
        side = record.flag("tap_side")
        volts[side] += steps * record.number("tap_size") * (1 if last > first else -1)
        if volts[side] < 1e-3:
            record.refuse("the tap is beyond any usable position", "tap_pos")
            return Section()

    def at_tap(name: str) -> float:
        """Linear from the value at the neutral position to that at the nearer extreme."""
        value = record.number(name)
        towards_last = min(neutral, last) <= position <= max(neutral, last)
        suffix, extreme = ("max", last) if towards_last else ("min", first)
        if extreme == neutral:
            return value
        share = steps / (extreme - neutral)
        return value + share * (record.number_or(f"{name}_{suffix}", value) - value)

    rating = record.positive("sn")
    uk, copper, iron = at_tap("uk"), at_tap("pk") / rating, record.number("p0") / rating
    base_ohm = volts[1] ** 2 / rating
    return Section(
        z_ohm=complex(copper, math.copysign(other_leg(uk, copper), uk)) * base_ohm,
        y_siemens=complex(iron, -other_leg(record.number("i0"), iron)) / base_ohm,
        ratio=(volts[0] / from_kv) / (volts[1] / to_kv),
        shift_degree=30 * record.number("clock"),
        max_kva=rating / 1e3,
    )
