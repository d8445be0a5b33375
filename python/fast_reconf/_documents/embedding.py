"""A drawing of a network that has no coordinates.

A radial tree of the operated state is the start. Stress majorisation (Gansner, Koren and North,
2004) then moves the buses until distances on the page follow distances in the network, which pulls
the ends of each tie together. Each bus heeds only its near neighbours and a fixed number of pivots
that stand for the rest (Ortmann, Klimenta and Brandes, 2016), so a round takes linear time.
"""

from __future__ import annotations

from collections import deque
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from .._model.data import Floats, NetworkData

Places = NDArray[np.complex128]  # x + iy
Vertices = NDArray[np.intp]

_NEIGHBOURS = 24
_PIVOTS = 100
_MOST_PAIRS = 300_000  # of a bus and a pivot
_ROUNDS = 120
_TIE_SLACK = 1  # extra length, which lets the feeders keep apart


class Graph:
    """The buses, and a last vertex that joins the supplies so that everything is connected."""

    def __init__(self, data: NetworkData) -> None:
        branches = data.branches
        self.root = len(data.buses.ids)
        self.links: list[dict[int, int]] = [{} for _ in range(self.root + 1)]  # to their lengths
        self.closed: set[tuple[int, int]] = set()
        ends = np.array([branches.from_bus, branches.to_bus])
        # A busbar needs room around it for its many feeders.
        room = np.ceil(np.bincount(ends.ravel())[ends].sum(axis=0) ** 0.8 / 4.5).astype(int)
        lengths = room + _TIE_SLACK * ~branches.closed
        for (a, b), length in zip(ends.T.tolist(), lengths.tolist(), strict=True):
            self.links[a][b] = self.links[b][a] = min(length, self.links[a].get(b, length))
        for a, b in ends.T[branches.closed].tolist():
            self.closed |= {(a, b), (b, a)}
        supplies = np.flatnonzero(np.isfinite(data.buses.source_pu)).tolist()
        self.closed |= {(self.root, supply) for supply in supplies}
        self.links[self.root] = dict.fromkeys(supplies, 1)
        # As long as the deepest feeder, this is no short cut between supplies that ties join.
        reach = int(self.spread(supplies)[0].max()) + 1
        for supply in supplies:
            self.links[supply][self.root] = self.links[self.root][supply] = reach

    def arcs(self) -> tuple[Vertices, Vertices]:
        """Each link between two buses, in both directions."""
        pairs = [(a, b) for a in range(self.root) for b in self.links[a] if b != self.root]
        tails, heads = np.array(pairs, dtype=np.intp).reshape(-1, 2).T
        return tails, heads

    def nearest(self, sources: list[int], most: int) -> dict[int, tuple[int, int]]:
        """The vertices nearest to any source, in order, each with its distance and that source."""
        found: dict[int, tuple[int, int]] = {}
        waiting = {0: [(source, source) for source in sources]}
        while waiting:
            distance = min(waiting)
            for vertex, source in waiting.pop(distance):
                if vertex in found:
                    continue
                found[vertex] = distance, source
                if len(found) == most:
                    return found
                for other, length in islice(self.links[vertex].items(), most):
                    if other not in found:
                        waiting.setdefault(distance + length, []).append((other, source))
        return found

    def spread(self, sources: list[int]) -> tuple[Vertices, Vertices]:
        """For each bus, the distance to the nearest source, and that source."""
        found = self.nearest(sources, self.root + 1)
        distance, source = np.array([found[bus] for bus in range(self.root)]).T
        return distance, source


def embed(graph: Graph) -> Places:
    """A place for each bus, about 1 from its neighbours, with the long side level."""
    places = _radial_tree(graph)
    if len(places) < 2:
        return places
    others, distances, weights = _terms(graph)
    weights /= weights.sum(axis=1, keepdims=True)
    # Single precision is plenty for a drawing, and twice as fast.
    pull, weights = (weights * distances).astype(np.float32), weights.astype(np.float32)
    step = np.zeros_like(places)
    for _ in range(_ROUNDS):
        rough = places.astype(np.complex64)
        apart = rough[:, None] - rough[others]
        push = pull / np.maximum(np.abs(apart), 1e-9) - weights
        step = 0.85 * step + (apart * push).sum(axis=1)  # momentum unfolds long feeders sooner
        places += step
    places -= places.mean()
    places *= np.exp(-0.5j * np.angle((places**2).sum()))
    supply = next(iter(graph.links[graph.root]))
    return -places if places[supply].real > 0 else places


def _radial_tree(graph: Graph) -> Places:
    """Rings by depth, and for each subtree a sector in proportion to its buses."""
    parent: dict[int, int] = {}
    waiting = deque([(graph.root, graph.root)])
    ties: deque[tuple[int, int]] = deque()  # followed only to buses that nothing closed reaches
    while waiting or ties:
        vertex, above = (waiting or ties).popleft()
        if vertex not in parent:
            parent[vertex] = above
            for other in graph.links[vertex]:
                (waiting if (vertex, other) in graph.closed else ties).append((other, vertex))
    order = list(parent)[1:]
    size = [1] * len(parent)
    for bus in reversed(order):
        size[parent[bus]] += size[bus]
    depth, start, free = [0] * len(parent), [0] * len(parent), [0] * len(parent)
    depth[graph.root] = -1 if len(graph.links[graph.root]) == 1 else 0
    for bus in order:
        above = parent[bus]
        depth[bus] = depth[above] + 1
        start[bus] = free[bus] = free[above]
        free[above] += size[bus]
    turns = (np.array(start) + np.array(size) / 2) / len(order)
    places: Places = (np.array(depth) * np.exp(2j * np.pi * turns))[:-1]
    return places


def _terms(graph: Graph) -> tuple[Vertices, Floats, Floats]:
    """For each bus, a row of the buses it heeds, its due distance from each, and their weights."""
    count = graph.root
    near = min(_NEIGHBOURS, count - 1)
    rows = [
        [(v, d) for v, (d, _) in graph.nearest([bus], near + 2).items() if v != count][1 : near + 1]
        for bus in range(count)
    ]
    neighbours, gaps = np.array(rows).transpose(2, 0, 1)

    pivots, columns = [], []
    uncovered = np.full(count, np.inf)
    for _ in range(min(count, _PIVOTS, max(16, _MOST_PAIRS // count))):
        pivots.append(int(uncovered.argmax()))
        columns.append(graph.spread(pivots[-1:])[0])
        uncovered = np.minimum(uncovered, columns[-1])
    far = np.column_stack(columns)
    # A pivot stands for those buses of its region that are nearer to it than to the bus.
    region = far.argmin(axis=1)
    stands_for = np.column_stack(
        [
            np.searchsorted(np.sort(column[region == k]), column / 2, side="right")
            for k, column in enumerate(columns)
        ]
    )
    stands_for[far < gaps[:, -1:]] = 0  # already among the neighbours, or the bus itself

    others = np.hstack([neighbours, np.broadcast_to(pivots, far.shape)])
    distances = np.hstack([gaps, far]).astype(float)
    counts = np.hstack([np.ones_like(gaps), stands_for])
    return others, distances, counts / np.maximum(distances, 1) ** 2
