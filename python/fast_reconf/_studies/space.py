"""A goal on a network: the configurations that a search may visit, and how they are scored."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from .. import _core
from .._base.errors import InputError, Problem
from .._model.objectives import codes
from .._model.records import Points
from .._model.request import Goal
from .._model.topology import topology_problems
from .._objects.network import Network


class SearchSpace:
    """Holds the core's model of a goal, which takes time to build on a large grid."""

    def __init__(self, network: Network, goal: Goal) -> None:
        self.network, self.goal = network, goal
        try:
            self.core = _core.SearchSpace(
                network._core,
                codes(goal.objectives),
                goal.fixed,
                goal.max_switching,
                goal.max_front,
                network._data.settings.backfeed_limits,
            )
        except _core.TopologyError as error:
            problems = topology_problems(network._data, error, in_every_configuration=True)
            raise InputError(
                Problem(f"with the fixed branches as operated, {problem.cause}")
                for problem in problems
            ) from None

    def front_of(self, sets: Sequence[Points]) -> Points:
        """The non-dominated points of several sets together."""
        values = np.concatenate([points.values for points in sets])
        opened = np.concatenate([points.opened for points in sets])
        rows, thinned = self.core.select(values, opened)
        return Points(values[rows], opened[rows], thinned or any(points.thinned for points in sets))
