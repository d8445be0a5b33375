"""Like for like: a new open point is made as most of the operated ones are."""

from __future__ import annotations

import dataclasses

import numpy as np

from ..._model.data import DEVICES, OPENS_AT, Branches, Buses, Codes, Flags, Floats
from .columns import EMPTY, Columns, marked
from .notices import TableNotice
from .schema import YES_NO

_FROM, _TO, _BOTH = (OPENS_AT.index(word) for word in ("from", "to", "both"))
_REMOTE = (DEVICES.index("remote"), DEVICES.index("breaker"))


def with_open_ends(columns: Columns, buses: Buses, branches: Branches, unstated: Flags) -> Branches:
    """The branches with their final `opens_at` and `either_end`.

    `unstated` marks the empty cells of `opens_at`, which so far stand for each end with a device.
    """
    if (branches.from_bus < 0).any() or (branches.to_bus < 0).any():  # which has been reported
        return branches
    lines = branches.switchable & ~branches.transformers(buses)
    voters = lines & ~branches.closed & ((branches.r_ohm != 0) | (branches.x_ohm != 0))
    single, count = int((voters & (branches.opens_at != _BOTH)).sum()), int(voters.sum())
    alike = lines & branches.closed & unstated & (branches.opens_at == _BOTH)
    alike &= 0 < count <= 2 * single
    if alike.any():
        opens_at = np.where(alike, _single_ends(buses, branches), branches.opens_at)
        branches = dataclasses.replace(branches, opens_at=opens_at)
        columns.notice(TableNotice.OPENED_AT_ONE_END(single=single, count=count))
    return dataclasses.replace(branches, either_end=_either_end(columns, buses, branches, alike))


def _single_ends(buses: Buses, branches: Branches) -> Codes:
    from_remote, to_remote = np.isin([branches.from_device, branches.to_device], _REMOTE)
    hops = _hops_from_supply(buses, branches)
    farther = hops[branches.from_bus] > hops[branches.to_bus]
    at_from = np.where(from_remote != to_remote, from_remote, farther)
    return np.where(at_from, _FROM, _TO).astype(np.uint8)


def _hops_from_supply(buses: Buses, branches: Branches) -> Floats:
    """Over the closed branches; infinite at a dead bus."""
    neighbours: list[list[int]] = [[] for _ in buses.ids]
    starts, ends = (end[branches.closed].tolist() for end in (branches.from_bus, branches.to_bus))
    for start, end in zip(starts, ends, strict=True):
        neighbours[start].append(end)
        neighbours[end].append(start)
    supplies = ~np.isnan(buses.source_pu)
    hops, queue = np.where(supplies, 0, np.inf).tolist(), marked(supplies)
    for bus in queue:
        for other in neighbours[bus]:
            if hops[other] == np.inf:
                hops[other] = hops[bus] + 1
                queue.append(other)
    return np.array(hops)


def _either_end(columns: Columns, buses: Buses, branches: Branches, alike: Flags) -> Flags:
    codes = columns.codes("either_end", YES_NO, "1 or 0 (or yes or no)")
    possible = branches.with_two_open_points(buses)
    cause = (
        "is 1, but that takes a switchable line with a device at each end, "
        "which opens at one of them (opens_at)"
    )
    if "opens_at" not in columns.failed:
        columns.report_all((codes == 1) & ~possible, "either_end", cause)
    return possible & np.where(codes == EMPTY, alike | ~branches.closed, codes == 1)
