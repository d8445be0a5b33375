"""The electrical model of each kind of pandapower branch element."""

from __future__ import annotations

import cmath
import math

from ...tables.schema import RANGES
from ..draft import Section, other_leg, rated_current_a
from ..records import Record
from .net import Net
from .windings import as_two_winding
from .wiring import Element


class Sections:
    """Turns elements into pi sections, under the net's frequency and power-flow options."""

    def __init__(self, net: Net) -> None:
        options = Record("user_pf_options", net.options, net.problems)
        # Transformers whose exact pi section has a negative resistance.
        self.inexact: list[str] = []
        self.unshifted: list[str] = []
        self.idle_taps: list[str] = []  # off neutral, but without effect
        self._net = net
        self._omega = 2 * math.pi * Record("net", net.values, net.problems).positive("f_hz")
        self._t_model = options.choice("trafo_model", ("t", "pi")) != "pi"
        self._limits_power = options.choice("trafo_loading", ("current", "power")) == "power"
        self._switch_rx = options.number_or("switch_rx_ratio", 2.0)
        self._shifts = options.cells.get("calculate_voltage_angles", True)

    def of(self, element: Element, from_kv: float, to_kv: float) -> Section:
        record, tabled = element.record, None
        if element.side:
            record, tabled = as_two_winding(self._net, record, element.side)
        elif element.table == "trafo" and record.flag("tap_dependency_table", False):
            tabled = self._net.characteristic(record, "trafo_characteristic_table", "tap_pos")
        build = {"line": self._line, "impedance": _impedance, "switch": self._coupler}
        if element.table in build:
            section = build[element.table](record, from_kv, to_kv)
        else:
            section = self._transformer(record, tabled, from_kv, to_kv)
        limits = _rated_currents(element.table, record)
        switched = [_switch_rating(switches) for switches in element.switches]
        section.allowed_loading = _allowed_loading(element.record, limits, switched)
        if self._limits_power and element.table not in build:
            section.max_kva = 1e3 * record.positive("sn_mva") * _rating_factor(record)
            limits = [math.inf, math.inf]
        for end, current in enumerate(switched):
            if current < math.inf:
                limits[end] = min(limits[end] or math.inf, current)
        if element.table in build:  # pandapower holds a line's larger current against each switch
            limits = [min(filter(None, limits), default=0)] * 2
        section.limit_ends(limits[0], limits[1], from_kv, to_kv)
        if element.side:
            section.limit_only(element.terminal, from_kv, to_kv)
            section.y_siemens *= not element.idle_ends
        return section

    def _line(self, line: Record, from_kv: float, to_kv: float) -> Section:
        length, parallel = line.number("length_km"), line.positive("parallel", absent=1)
        z = complex(line.number("r_ohm_per_km"), line.number("x_ohm_per_km"))
        y = complex(
            1e-6 * line.number("g_us_per_km", absent=0),
            1e-9 * line.number("c_nf_per_km") * self._omega,
        )
        # pandapower takes a line's ohms to be at its from bus's voltage.
        turns = to_kv / from_kv
        return Section(
            z_ohm=z * length / parallel * turns**2,
            y_siemens=y * length * parallel / turns**2,
            length_km=length,
        )

    def _coupler(self, switch: Record, from_kv: float, to_kv: float) -> Section:
        if from_kv != to_kv:
            switch.refuse(f"joins buses of {from_kv:g} and {to_kv:g} kV; correct their vn_kv")
        direction = complex(self._switch_rx, 1)
        return Section(z_ohm=max(switch.number_or("z_ohm", 0), 0) * direction / abs(direction))

    def _transformer(
        self, trafo: Record, tabled: Record | None, from_kv: float, to_kv: float
    ) -> Section:
        mva, parallel = trafo.positive("sn_mva"), trafo.positive("parallel", absent=1)
        rated_hv, rated_lv = trafo.positive("vn_hv_kv"), trafo.positive("vn_lv_kv")
        if trafo.flag("tap_dependent_impedance", False):
            trafo.refuse(
                "spline characteristics are not read; use tap_dependency_table, or enter the "
                "values at the present tap",
                "tap_dependent_impedance",
            )
        if not tabled and trafo.sound and _has_idle_tap(trafo):
            self.idle_taps.append(trafo.name)
        hv_tap, lv_tap = _taps(trafo, tabled)
        hv_kv, lv_kv = rated_hv * abs(hv_tap), rated_lv * abs(lv_tap)

        source = tabled or trafo
        vk, vkr = source.number("vk_percent") / 100, source.number("vkr_percent") / 100
        if abs(vkr) > abs(vk) and source.sound:
            source.refuse("exceeds vk_percent", "vkr_percent")
        iron = trafo.number("pfe_kw") / 1e3 / mva
        z = complex(vkr, math.copysign(other_leg(vk, vkr), vk))
        y = complex(iron, -other_leg(trafo.number("i0_percent") / 100, iron))
        if self._t_model and y:
            _require_even_leakage(trafo)
            # The pi section that equals the T of two half impedances around the magnetising branch.
            z, y = z * (1 + z * y / 4), y / ((1 + z * y / 4) or 1)
            if z.real < 0 <= vkr:
                z = complex(0, z.imag)
                self.inexact.append(trafo.name)

        base_ohm = lv_kv**2 / (mva * parallel)
        shift = trafo.number_or("shift_degree", 0) + math.degrees(cmath.phase(hv_tap / lv_tap))
        if shift and not self._shifts:
            self.unshifted.append(trafo.name)
        return Section(
            z_ohm=z * base_ohm,
            y_siemens=y / base_ohm,
            ratio=(hv_kv / from_kv) / (lv_kv / to_kv),
            shift_degree=shift if self._shifts else 0.0,
        )


def _rating_factor(record: Record) -> float:
    return record.positive("df", absent=1) * record.positive("parallel", absent=1)


def _rated_currents(table: str, record: Record) -> list[float]:
    """At the two ends. A 0 stands for no limit, as it does in in_ka and max_loading_percent."""
    if table in ("impedance", "switch"):
        return [math.inf, math.inf]
    if table == "line":
        return [1e3 * record.rating("max_i_ka") * _rating_factor(record)] * 2
    mva = record.positive("sn_mva") * _rating_factor(record)
    return [rated_current_a(mva, record.positive(f"vn_{side}_kv")) for side in ("hv", "lv")]


def _switch_rating(switches: list[Record]) -> float:
    return min((1e3 * s.limit("in_ka") for s in switches if s.cells.get("in_ka")), default=math.inf)


def _allowed_loading(record: Record, rated: list[float], switched: list[float]) -> float:
    """max_loading_percent holds for the element's own rating, and not for that of its switches."""
    if not record.cells.get("max_loading_percent"):
        return 1.0
    share = record.limit("max_loading_percent") / 100
    if not all(0 < current < math.inf for current in rated):
        return 1.0
    weakest = min(switch / own for switch, own in zip(switched, rated, strict=True))
    within = RANGES["allowed_loading"]
    return min(max(min(share, weakest) / min(1, weakest), within.low), within.high)


def _has_idle_tap(trafo: Record) -> bool:
    """Whether the tap is off neutral but, for want of a changer type or side, has no effect."""
    return (
        trafo.has("tap_pos")
        and trafo.cells["tap_pos"] != trafo.number_or("tap_neutral", 0)
        and _tap_factor(trafo, "tap") == 1
    )


def _taps(trafo: Record, tabled: Record | None) -> tuple[complex, complex]:
    """What the tap changers multiply the rated high and low voltages by."""
    factors = {"hv": 1 + 0j, "lv": 1 + 0j}
    for tap in ("tap", "tap2"):
        side = trafo.cells.get(f"{tap}_side")
        if side not in ("hv", "lv"):
            continue
        if tabled and tap == "tap":
            angle = math.radians(tabled.number_or("angle_deg", 0))
            factors[side] *= cmath.rect(tabled.positive("voltage_ratio"), angle)
        else:
            factors[side] *= _tap_factor(trafo, tap)
    if not all(1e-3 < abs(factor) < 1e3 for factor in factors.values()):
        trafo.refuse("the tap is beyond any usable position", "tap_pos")
        return 1, 1
    return factors["hv"], factors["lv"]


def _tap_factor(trafo: Record, tap: str) -> complex:
    if f"{tap}_changer_type" in trafo.cells:
        # pandapower matches the exact spelling and passes over any other.
        kind = trafo.cells[f"{tap}_changer_type"]
    else:
        kind = "Ideal" if trafo.flag(f"{tap}_phase_shifter", False) else "Ratio"
    placed = trafo.cells.get(f"{tap}_side") in ("hv", "lv")
    if not (placed and trafo.has(f"{tap}_pos") and trafo.has(f"{tap}_neutral")):
        return 1
    steps = trafo.number(f"{tap}_pos") - trafo.number(f"{tap}_neutral")
    change = steps * trafo.number_or(f"{tap}_step_percent", 0) / 100
    angle = math.radians(trafo.number_or(f"{tap}_step_degree", 0))
    if kind in ("Ratio", "Symmetrical"):
        return 1 + cmath.rect(change, angle)
    if kind == "Ideal":
        return cmath.rect(1, steps * angle or 2 * math.asin(max(-1, min(change / 2, 1))))
    return 1


def _require_even_leakage(trafo: Record) -> None:
    for column in ("leakage_resistance_ratio_hv", "leakage_reactance_ratio_hv"):
        if trafo.number_or(column, 0.5) != 0.5:
            trafo.refuse("an uneven split of the leakage is not modelled; set it to 0.5", column)


def _impedance(record: Record, from_kv: float, to_kv: float) -> Section:
    z, z_back = (
        complex(record.number(f"r{way}_pu"), record.number(f"x{way}_pu")) for way in ("ft", "tf")
    )
    y, y_back = (
        complex(record.number(f"g{end}_pu", absent=0), record.number(f"b{end}_pu", absent=0))
        for end in "ft"
    )
    if record.sound and (z != z_back or y != y_back):
        record.refuse("an impedance that differs by direction is not modelled; make it symmetric")
    base_ohm = to_kv**2 / record.positive("sn_mva")
    return Section(z_ohm=z * base_ohm, y_siemens=2 * y / base_ohm)
