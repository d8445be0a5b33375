"""The same network with other loads, or with branches out of service."""

from __future__ import annotations

import dataclasses

import numpy as np

from .._base.arguments import real_number
from .branch_names import BranchLookup, BranchNames
from .data import NetworkData
from .labels import Labels
from .notices import Finding

_MOST_SCALE = 1e6


def scaled(data: NetworkData, load_scale: float, generation_scale: float) -> NetworkData:
    """A generator is a load of negative active power; its reactive power is scaled with it."""
    load_scale = real_number("load_scale", load_scale, 0, _MOST_SCALE)
    generation_scale = real_number("generation_scale", generation_scale, 0, _MOST_SCALE)
    notices = [
        Finding.SCALED(loads=of_loads, factor=scale)
        for of_loads, scale in ((True, load_scale), (False, generation_scale))
        if scale != 1
    ]
    if not notices:
        return data
    old = data.loads
    generates = (old.p_kw < 0) | ~np.isnan(old.held_pu)
    factor = np.where(generates, generation_scale, load_scale)
    runs = np.where(factor > 0, factor, np.nan)  # one that is scaled to nothing holds no voltage
    loads = dataclasses.replace(
        old,
        p_kw=old.p_kw * factor + 0.0,
        q_kvar=old.q_kvar * factor + 0.0,
        held_pu=np.where(factor > 0, old.held_pu, np.nan),
        max_injected_kvar=np.where(factor > 0, old.max_injected_kvar * runs, np.inf),
        max_absorbed_kvar=np.where(factor > 0, old.max_absorbed_kvar * runs, np.inf),
    )
    return dataclasses.replace(data, loads=loads, notices=(*data.notices, *notices))


def without_branches(data: NetworkData, names: BranchNames | str | int) -> NetworkData:
    """They are open and dead, and can neither be closed nor back-feed."""
    if isinstance(names, tuple) and not names:
        return data
    branches = data.branches
    kept = np.ones(len(branches.ids), dtype=bool)
    kept[BranchLookup(data).numbers(names)] = False
    if kept.all():
        return data
    labels = Labels(data).branches
    notice = Finding.TAKEN_OUT(
        elements=[labels[k] for k in np.flatnonzero(~kept).tolist()],
        any_closed=bool(branches.closed[~kept].any()),
    )
    branches = dataclasses.replace(
        branches,
        closed=branches.closed & kept,
        switchable=branches.switchable & kept,
        either_end=branches.either_end & kept,
    )
    return dataclasses.replace(data, branches=branches, notices=(*data.notices, notice))
