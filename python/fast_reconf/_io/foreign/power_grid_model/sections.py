"""The electrical model of each kind of power-grid-model branch."""

from __future__ import annotations

import math

from ..draft import FROM, Section, other_leg, star_of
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
        max_a=record.rating("i_n"),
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


class _Tap:
    """A transformer's voltages, and its other values, at its tap position."""

    def __init__(self, record: Record, windings: int) -> None:
        self._record = record
        self._first, self._last = first, last = record.number("tap_min"), record.number("tap_max")
        self._neutral = record.number_or("tap_nom", 0)
        position = record.number_or("tap_pos", self._neutral)
        self._position = min(max(position, min(first, last)), max(first, last))
        self.volts = [record.positive(f"u{k + 1}") for k in range(windings)]
        if steps := self._position - self._neutral:
            side = record.number("tap_side")
            if side not in range(windings):
                record.refuse(f"must be from 0 to {windings - 1}", "tap_side")
                return
            tapped = self.volts[int(side)] + steps * record.number("tap_size") * (
                1 if last > first else -1
            )
            if tapped < 1e-3:
                record.refuse("the tap is beyond any usable position", "tap_pos")
            else:
                self.volts[int(side)] = tapped

    def value(self, name: str) -> float:
        """Linear from the value at the neutral position to that at the nearer extreme."""
        neutral, last, value = self._neutral, self._last, self._record.number(name)
        towards_last = min(neutral, last) <= self._position <= max(neutral, last)
        suffix, extreme = ("max", last) if towards_last else ("min", self._first)
        if extreme == neutral:
            return value
        share = (self._position - neutral) / (extreme - neutral)
        return value + share * (self._record.number_or(f"{name}_{suffix}", value) - value)


def transformer(record: Record, from_kv: float, to_kv: float) -> Section:
    tap, rating = _Tap(record, 2), record.positive("sn")
    section = _two_windings(
        tap.volts, (from_kv, to_kv), rating, tap.value("uk"), tap.value("pk") / rating, record
    )
    section.shift_degree = 30 * record.number("clock")
    return section


def windings(record: Record, kv: list[float]) -> list[Section]:
    """The three branches from a transformer's nodes to its star point, which is at the first's."""
    tap, ratings = _Tap(record, 3), [record.positive(f"sn_{k}") for k in "123"]
    pairs = {"12": min(ratings[:2]), "23": min(ratings[1:]), "13": min(ratings[::2])}
    uk = star_of([tap.value(f"uk_{pair}") / base for pair, base in pairs.items()])
    copper = star_of([tap.value(f"pk_{pair}") / base**2 for pair, base in pairs.items()])
    found = []
    for k, rating in enumerate(ratings):
        volts, iron = [tap.volts[k], tap.volts[0]], record if k == 0 else None
        section = _two_windings(
            volts, (kv[k], kv[0]), rating, uk[k] * rating, copper[k] * rating, iron
        )
        section.shift_degree = -30 * record.number(f"clock_1{k + 1}") if k else 0.0
        section.limit_only(FROM, kv[k], kv[0])
        found.append(section)
    return found


def _two_windings(
    volts: list[float],
    kv: tuple[float, float],
    rating: float,
    uk: float,
    copper: float,
    core: Record | None,
) -> Section:
    """`core` has the iron losses and the magnetising current, if this branch carries them."""
    iron, magnetising = (core.number("p0") / rating, core.number("i0")) if core else (0, 0)
    base_ohm = volts[1] ** 2 / rating
    return Section(
        z_ohm=complex(copper, math.copysign(other_leg(uk, copper), uk)) * base_ohm,
        y_siemens=complex(iron, -other_leg(magnetising, iron)) / base_ohm,
        ratio=(volts[0] / kv[0]) / (volts[1] / kv[1]),
        max_kva=rating / 1e3,
    )
