"""Which unit is likely wrong, when a network's figures are far from those of any real one."""

from __future__ import annotations

import numpy as np

from .._base.text import listing
from .data import NetworkData

# Drops in per unit, as `Core.rough_drop` gives them. A feeder collapses from about 0.25 on.
_USUAL_DROP, _HOPELESS_DROP, _NEGLIGIBLE_DROP = 0.15, 0.5, 1e-3
_TRANSMISSION_KV = 100  # such grids are built to run meshed, and may collapse when radial
_PERCENT = (10, 200)  # the peak of a profile that is written in percent
_SMALL_MV_LOAD_KW, _SMALL_LV_LOAD_KW = 20, 0.2  # if even the largest is below this


def likely_unit(data: NetworkData, drop: float) -> str | None:
    """One sentence, or None if the figures may well be right."""
    loads, profiles = data.loads, data.profiles
    if drop <= _USUAL_DROP:
        return _too_light(data, drop) if loads.p_kw.any() else None
    start = f"The loads would drop the voltage by about {drop:,.0%}, which no grid can carry."
    used = np.intersect1d(np.arange(len(profiles.names)), loads.profile)
    peaks = abs(profiles.values[used]).max(axis=1, initial=0)
    percent = [profiles.names[k] for k in used[(peaks > _PERCENT[0]) & (peaks <= _PERCENT[1])]]
    if percent and drop / 100 <= _HOPELESS_DROP:
        return (
            f"{start} The profiles {listing(percent)} reach {peaks.max():g}, so they are likely in "
            "percent; they are factors: write 0.35 or 35% for 35."
        )
    if drop <= _HOPELESS_DROP or data.buses.kv[loads.bus].min() >= _TRANSMISSION_KV:
        return None
    if drop / 1000 < _NEGLIGIBLE_DROP:
        return (
            f"{start} Check that the voltage is in kV between phases, the loads in kW, and the "
            "impedances in ohms for the whole line, not in percent, per unit or per km."
        )
    return (
        f"{start} They are likely in W where kW is meant, or in kW where MW is (the largest is "
        f"read as {abs(loads.p_kw).max():,.10g} kW); or else the impedances are in milliohms."
    )


def _too_light(data: NetworkData, drop: float) -> str | None:
    loads = data.loads
    factors = np.append(abs(data.profiles.values).max(axis=1, initial=0), 1)
    power = abs(loads.p_kw) * factors[loads.profile]
    largest, kv = power.max(), data.buses.kv[loads.bus[power > 0]].min(initial=np.inf)
    if drop >= _NEGLIGIBLE_DROP / 2 or not largest:
        return None
    if kv >= 200 and largest < 1000 and drop < _NEGLIGIBLE_DROP / 1000:
        return (
            f"Loads of at most {largest:.4g} kW at {kv:g} kV cause next to no losses. The voltage "
            f"is likely in volts; it is read in kV: write {kv / 1000:g}."
        )
    if largest < (_SMALL_MV_LOAD_KW if kv > 1 else _SMALL_LV_LOAD_KW):
        return (
            f"The largest load is only {largest:.4g} kW at {kv:g} kV, which causes next to no "
            "losses. The loads are likely in MW; they are read in kW, unless a heading says P (MW)."
        )
    return None
