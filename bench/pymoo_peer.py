"""pymoo's NSGA-II over power-grid-model, with operators that keep the network radial.

The operators are those of our own GA. pymoo is given our ENS, which costs it next to nothing.
"""

import time

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.crossover import Crossover
from pymoo.core.mutation import Mutation
from pymoo.core.problem import Problem

import fast_reconf as fr
from bench.samples import feasible_configurations


class Exchanges:
    def __init__(self, network, seed):
        branches = network._data.branches
        self.ends = np.column_stack([branches.from_bus, branches.to_bus]).tolist()
        self.supplies = np.flatnonzero(~np.isnan(network._data.buses.source_pu)).tolist()
        self.around = [[] for _ in network.bus_ids]
        for branch, (a, b) in enumerate(self.ends):
            self.around[a].append((branch, b))
            self.around[b].append((branch, a))
        self.rng = np.random.default_rng(seed)

    def sides(self, closed, tie):
        """The two halves of a tie's loop, each from the tie outwards."""
        above, waiting = dict.fromkeys(self.supplies), list(self.supplies)
        for bus in waiting:
            for branch, other in self.around[bus]:
                if other not in above and closed[branch]:
                    above[other] = branch, bus
                    waiting.append(other)
        paths = [[], []]
        for path, bus in zip(paths, self.ends[tie], strict=True):
            while above[bus]:
                branch, bus = above[bus]
                path.append(branch)
        common = set(paths[0]) & set(paths[1])
        return [[branch for branch in path if branch not in common] for path in paths]

    def mutate(self, closed):
        tie = self.rng.choice(np.flatnonzero(~closed))
        sides = self.sides(closed, tie)
        near = self.rng.random() < 0.5
        choices = [branch for side in sides for branch in side[: 1 if near else None]]
        closed[[tie, self.rng.choice(choices)]] = True, False

    def cross(self, closed, other):
        for tie in np.flatnonzero(~closed & other):
            if self.rng.random() < 0.5:
                choices = [
                    (k, b)
                    for side in self.sides(closed, tie)
                    for k, b in enumerate(side)
                    if not other[b]
                ]
                closed[[tie, min(choices)[1]]] = True, False


class RadialCrossover(Crossover):
    def __init__(self, exchanges):
        super().__init__(n_parents=2, n_offsprings=1, prob=0.9)
        self.exchanges = exchanges

    def _do(self, problem, parents, **_):
        children = parents[0].astype(bool)
        for child, other in zip(children, parents[1].astype(bool), strict=True):
            self.exchanges.cross(child, other)
        return children[None]


class RadialMutation(Mutation):
    def __init__(self, exchanges):
        super().__init__(prob=0.5)
        self.exchanges = exchanges

    def _do(self, problem, rows, **_):
        rows = rows.astype(bool)
        for row in rows:
            self.exchanges.mutate(row)
        return rows


class Reconfiguration(Problem):
    def __init__(self, network, peer):
        super().__init__(n_var=len(network.branch_ids), n_obj=2, n_ieq_constr=1, vtype=bool)
        self.network, self.peer, self.seen = network, peer, []

    def _evaluate(self, rows, out, **_):
        rows = rows.astype(bool)
        losses, feasible = self.peer.evaluate(rows)
        ens = fr.evaluate_many(self.network, rows, objectives="ens", threads=1).objectives[:, 0]
        out["F"] = np.column_stack([np.where(feasible, losses, 1e12), ens])
        out["G"] = 1.0 - feasible
        self.seen.append((time.perf_counter(), out["F"][feasible]))


def fronts_over_time(network, peer, seed, moments):
    """The front of all feasible configurations evaluated by each of these seconds."""
    exchanges, problem = Exchanges(network, seed), Reconfiguration(network, peer)
    algorithm = NSGA2(
        pop_size=50,
        sampling=feasible_configurations(network, 50, seed),
        crossover=RadialCrossover(exchanges),
        mutation=RadialMutation(exchanges),
        eliminate_duplicates=True,
    )
    algorithm.setup(problem, seed=seed, termination=("n_gen", 10**9))
    started = time.perf_counter()
    while time.perf_counter() - started < max(moments):
        algorithm.next()
    return [
        fr.metrics.best_known_front([found for at, found in problem.seen if at - started <= moment])
        for moment in moments
    ]
