"""A winding of a three-winding transformer, as the two-winding one that pandapower makes of it."""

from __future__ import annotations

import cmath
import math
from typing import Any

from ..draft import other_leg, star_of
from ..records import Record
from .net import Net
from .wiring import SIDES

_TAP = ("tap_pos", "tap_neutral", "tap_step_percent", "tap_step_degree")
_TAP_KIND = ("tap_changer_type", "tap_phase_shifter", "tap_dependent_impedance")


def as_two_winding(net: Net, whole: Record, side: str) -> tuple[Record, Record | None]:
    """Its row as `net.trafo` would have it, and its row of a characteristic table, if any."""
    table = None
    if whole.flag("tap_dependency_table", False):
        table = net.characteristic(whole, "trafo_characteristic_table", "tap_pos")
    loss_side = str(whole.cells.get("loss_side", net.options.get("trafo3w_losses", "hv"))).lower()
    if loss_side not in SIDES and side == "hv":
        whole.refuse("iron losses at the star point are not modelled; set trafo3w_losses to 'hv'")
    iron_share = 1.0 if side == loss_side else 0.0
    cells: dict[str, Any] = {
        **_impedance(whole, table or whole, side),
        "vn_hv_kv": whole.positive("vn_hv_kv"),
        "vn_lv_kv": whole.positive(f"vn_{side}_kv"),
        "shift_degree": whole.number_or(f"shift_{side}_degree", 0),
        **{name: iron_share * whole.number(name) for name in ("pfe_kw", "i0_percent")},
        **{name: whole.cells[name] for name in _TAP_KIND if name in whole.cells},
    }
    tabled = None
    if whole.cells.get("tap_side") == side:
        at_star = whole.flag("tap_at_star_point", False)
        cells |= {name: whole.optional(name) for name in _TAP}
        cells["tap_side"] = "hv" if (side == "hv") != at_star else "lv"
        if table:
            sign = -1 if at_star else 1
            ratio, angle = table.positive("voltage_ratio"), table.number_or("angle_deg", 0)
            tap = {"voltage_ratio": ratio**sign, "angle_deg": sign * angle}
            tabled = Record(whole.name, cells | tap, whole.problems)
        elif at_star:
            cells |= _inverted_step(cells)
    return Record(whole.name, cells, whole.problems), tabled


def _impedance(whole: Record, source: Record, side: str) -> dict[str, float]:
    """Each pair of windings is measured on the smaller of their two ratings."""
    mva = [whole.positive(f"sn_{each}_mva") for each in SIDES]
    active, reactive = [], []
    for k, pair in enumerate(SIDES):
        vk, vkr = source.number(f"vk_{pair}_percent"), source.number(f"vkr_{pair}_percent")
        if not 0 <= vkr <= vk and source.sound and pair == side:
            source.refuse(f"must be from 0 to vk_{pair}_percent", f"vkr_{pair}_percent")
        base = min(mva[k], mva[(k + 1) % 3])
        active.append(vkr / base)
        reactive.append(other_leg(vk, vkr) / base)
    own = SIDES.index(side)
    r, x = (star_of(between)[own] * mva[own] for between in (active, reactive))
    return {"sn_mva": mva[own], "vkr_percent": r, "vk_percent": math.copysign(math.hypot(r, x), x)}


def _inverted_step(cells: dict[str, Any]) -> dict[str, float | None]:
    """The step that undoes the tap. Like pandapower, it needs the angle, if only as 0."""
    position, neutral, percent, degree = (cells[name] for name in _TAP)
    if None in (position, neutral, percent, degree):
        return {"tap_step_percent": None, "tap_step_degree": None}
    step = cmath.rect(percent, math.radians(degree))
    size, angle = cmath.polar(100 * step / ((100 + step * (position - neutral)) or 1e-9))
    return {"tap_step_percent": size, "tap_step_degree": math.degrees(angle) - 180}
