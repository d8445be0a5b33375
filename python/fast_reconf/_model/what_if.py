"""The same network with other loads, or with branches out of service."""

from __future__ import annotations

import dataclasses

import numpy as np

from .._base.arguments import real_number
from .._base.text import listing, printable
from .._data import NetworkData
from .configurations import BranchNames, Configurations
from .labels import Labels

TAKEN_OUT = "Taken out of service: "
_MOST_SCALE = 1e6


def scaled(data: NetworkData, load_scale: float, generation_scale: float) -> NetworkData:
    """A generator is a load of negative active power; its reactive power is scaled with it."""
    factors = {
        "Loads": real_number("load_scale", load_scale, 0, _MOST_SCALE),
        "Generators": real_number("generation_scale", generation_scale, 0, _MOST_SCALE),
    }
    notices = [f"{what} are scaled by {by:g}." for what, by in factors.items() if by != 1]
    if not notices:
        return data
    factor = np.where(data.loads.p_kw < 0, factors["Generators"], factors["Loads"])
    loads = dataclasses.replace(
        data.loads, p_kw=data.loads.p_kw * factor + 0.0, q_kvar=data.loads.q_kvar * factor + 0.0
    )
    return dataclasses.replace(data, loads=loads, notices=(*data.notices, *notices))


def without_branches(data: NetworkData, names: BranchNames | str | int) -> NetworkData:
    """They are open and dead, and can neither be closed nor back-feed."""
    if isinstance(names, tuple) and not names:
        return data
    branches = data.branches
    kept = np.ones(len(branches.ids), dtype=bool)
    kept[Configurations(branches).numbers(names)] = False
    if kept.all():
        return data
    labels = Labels(data).branches
    notice = f"{TAKEN_OUT}{listing([labels[k] for k in np.flatnonzero(~kept).tolist()])}."
    if branches.closed[~kept].any():
        notice += " A plan starts with that done, and has no step for it."
    branches = dataclasses.replace(
        branches, closed=branches.closed & kept, switchable=branches.switchable & kept
    )
    return dataclasses.replace(data, branches=branches, notices=(*data.notices, printable(notice)))
