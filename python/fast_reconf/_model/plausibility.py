"""Which unit is likely wrong, when a network's figures are far from those of any real one."""

from __future__ import annotations

import numpy as np

from .._base.notice import Notice
from .data import NetworkData
from .notices import Finding

# Drops in per unit, as the core's `rough_drop` gives them. A feeder collapses from about 0.25 on.
_USUAL_DROP, _HOPELESS_DROP, _NEGLIGIBLE_DROP = 0.15, 0.5, 1e-3
_TRANSMISSION_KV = 100  # such grids are built to run meshed, and may collapse when radial
_PERCENT = (10, 200)  # the peak of a profile that is written in percent
_SMALL_MV_LOAD_KW, _SMALL_LV_LOAD_KW = 20, 0.2  # if even the largest is below this


def likely_unit(data: NetworkData, drop: float) -> Notice | None:
    """None if the figures may well be right."""
    loads, profiles = data.loads, data.profiles
    if drop <= _USUAL_DROP:
        return _too_light(data, drop) if loads.p_kw.any() else None
    used = np.intersect1d(np.arange(len(profiles.names)), loads.profile)
    peaks = abs(profiles.values[used]).max(axis=1, initial=0)
    percent = [profiles.names[k] for k in used[(peaks > _PERCENT[0]) & (peaks <= _PERCENT[1])]]
    if percent and drop / 100 <= _HOPELESS_DROP:
        return Finding.LIKELY_PERCENT(drop=drop, profiles=percent, peak=float(peaks.max()))
    if drop <= _HOPELESS_DROP or data.buses.kv[loads.bus].min() >= _TRANSMISSION_KV:
        return None
    if drop / 1000 < _NEGLIGIBLE_DROP:
        return Finding.LIKELY_OTHER_UNITS(drop=drop)
    return Finding.LIKELY_WATTS(drop=drop, largest_kw=float(abs(loads.p_kw).max()))


def _too_light(data: NetworkData, drop: float) -> Notice | None:
    loads = data.loads
    factors = np.append(abs(data.profiles.values).max(axis=1, initial=0), 1)
    power = abs(loads.p_kw) * factors[loads.profile]
    largest, kv = float(power.max()), float(data.buses.kv[loads.bus[power > 0]].min(initial=np.inf))
    if drop >= _NEGLIGIBLE_DROP / 2 or not largest:
        return None
    if kv >= 200 and largest < 1000 and drop < _NEGLIGIBLE_DROP / 1000:
        return Finding.LIKELY_VOLTS(largest_kw=largest, kv=kv, likely_kv=kv / 1000)
    if largest < (_SMALL_MV_LOAD_KW if kv > 1 else _SMALL_LV_LOAD_KW):
        return Finding.LIKELY_MEGAWATTS(largest_kw=largest, kv=kv)
    return None
