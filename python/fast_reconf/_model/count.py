"""Counting radial configurations exactly."""

from __future__ import annotations

import heapq
from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from .data import Flags, NetworkData

_GROUND = -1  # all supplies


def count_configurations(
    data: NetworkData, fixed: Sequence[int], groups: list[list[int]], split: list[int]
) -> int:
    """The radial configurations that feed every bus, with the `fixed` branches as operated.

    Each of the `groups` of parallel branches counts as one branch. Each of the `split` lines can be
    open in two ways, which is as if all counted twice, and each that is closed by half.

    By Kirchhoff's theorem the count is the determinant of the Laplacian without the supplies.
    It is taken by eliminating the bus with the fewest neighbours first, in exact fractions, which
    is about linear for a grid with few loops.
    """
    free = data.branches.switchable.copy()
    free[np.array(fixed, dtype=int)] = False
    counted = free.copy()
    counted[[branch for group in groups for branch in group[1:]]] = False
    halved = {line for line in split if free[line]}
    links = _free_links(data, data.branches.closed & ~free, counted, halved)
    queue = [(len(around), bus) for bus, around in links.items() if bus != _GROUND]
    heapq.heapify(queue)
    determinant = Fraction(2 ** len(halved))
    while queue:
        degree, bus = heapq.heappop(queue)
        if bus not in links or len(links[bus]) != degree:
            continue
        around = list(links.pop(bus).items())
        pivot = sum(weight for _, weight in around)
        determinant *= pivot
        for k, (a, weight) in enumerate(around):
            del links[a][bus]
            share = Fraction(weight, pivot)
            for b, other in around[:k]:
                links[a][b] = links[b][a] = links[a].get(b, 0) + share * other
        for a, _ in around:
            if a != _GROUND:
                heapq.heappush(queue, (len(links[a]), a))
    return int(determinant)


def _free_links(
    data: NetworkData, fixed: Flags, free: Flags, halved: set[int]
) -> dict[int, dict[int, Fraction | int]]:
    """The free branches between each two groups of buses that closed, fixed branches join."""
    group = dict.fromkeys(np.flatnonzero(~np.isnan(data.buses.source_pu)).tolist(), _GROUND)

    def find(bus: int) -> int:
        while bus in group:
            group[bus] = group.get(group[bus], group[bus])
            bus = group[bus]
        return bus

    ends = np.column_stack([data.branches.from_bus, data.branches.to_bus])
    for pair in ends[fixed].tolist():
        low, high = sorted(map(find, pair))
        if low != high:
            group[high] = low
    links: dict[int, dict[int, Fraction | int]] = defaultdict(dict)
    for k, pair in zip(np.flatnonzero(free).tolist(), ends[free].tolist(), strict=True):
        a, b = map(find, pair)
        if a != b:
            weight = Fraction(1, 2) if k in halved else 1
            links[a][b] = links[b][a] = links[a].get(b, 0) + weight
    return links
