"""A network made ready for questions. It is what stands behind a public `Network`."""

from __future__ import annotations

import os
from collections.abc import Iterable
from functools import cached_property

import numpy as np

from .. import _core
from .._base.arguments import thread_count
from .._base.errors import InputError, Problem
from .._base.notice import Notice
from .._base.progress import reporting
from .._base.text import counted
from .branch_names import BranchLookup
from .count import count_configurations
from .data import Flags, Floats, NetworkData
from .labels import Labels
from .objectives import for_period, in_core
from .open_points import OpenPoints
from .plausibility import likely_unit
from .request import Goal
from .topology import refuse_rival_controllers, refuse_unequal_shifts, topology_causes


def kernel() -> str:
    """Return the name of the sweep kernel that networks loaded from now on will use.

    That is the value of FAST_RECONF_KERNEL if it is set, else the fastest on this processor.
    """
    available = _core.kernels()
    name = os.environ.get("FAST_RECONF_KERNEL") or available[0]
    if name not in available:
        raise InputError(
            f"FAST_RECONF_KERNEL is {name!r}, but this processor runs only {', '.join(available)}"
        )
    return name


class Model:
    """The arrays, the core's model of them, and the ways between names and positions."""

    def __init__(self, data: NetworkData) -> None:
        self.data = data
        self.branches = BranchLookup(data)
        self.steps, self.hours = len(data.profiles.hours), float(data.profiles.hours.sum())
        self.objectives = for_period(self.hours, data.settings.currency)
        try:
            self.core = _core.NetworkModel(data, kernel())
        except _core.TopologyError as error:
            raise self._refusal("", error, in_every_configuration=True) from None
        refuse_unequal_shifts(self.core, data)
        refuse_rival_controllers(self.core, data)
        self.points = OpenPoints(data, self.branches, self.core)
        self._counts: dict[tuple[int, ...], int] = {}

    @cached_property
    def labels(self) -> Labels:
        return Labels(self.data)

    @cached_property
    def bus_index(self) -> dict[str, int]:
        return {name: k for k, name in enumerate(self.data.buses.ids)}

    @cached_property
    def customers(self) -> Floats:
        """By bus."""
        loads = self.data.loads
        return np.bincount(loads.bus, loads.customers, len(self.data.buses.ids)).astype(float)

    @cached_property
    def operated_fault(self) -> _core.NotRadial | None:
        """Why the operated state is not radial, or None if it is."""
        try:
            _core.Configuration(self.core, self.data.branches.closed)
        except _core.TopologyError as error:
            fault: _core.NotRadial = error.args[0]
            return fault
        return None

    @cached_property
    def likely_unit(self) -> Notice | None:
        return likely_unit(self.data, self.core.rough_drop())

    def count_configurations(self, fixed: tuple[int, ...] = ()) -> int:
        if fixed not in self._counts:
            self._counts[fixed] = count_configurations(
                self.data, fixed, self.core.parallel_groups, self.points.lines.tolist()
            )
        return self._counts[fixed]

    def radial(self, row: Flags, what: str = "the configuration") -> _core.Configuration:
        """The core's form of a configuration; or an error that names its loop or island."""
        turned = self.points.turned(row)
        try:
            core = self.core.with_turned(turned) if turned else self.core
            return _core.Configuration(core, self.points.by_branch(row))
        except _core.TopologyError as error:
            raise self._refusal(f"{what} is not radial: ", error) from None

    def measure(
        self,
        closed: Flags,
        objectives: Iterable[str],
        threads: int | None,
        *,
        within_limits: bool = False,
    ) -> _core.Evaluated:
        """The objectives of each row of open points, and how far it is from feasible: 0 if it is.

        `within_limits` holds back-feed within limits, whatever the network's settings say.
        """
        within_limits |= self.data.settings.backfeed_limits
        with reporting(None, "evaluating") as report:
            found = self.points.core.evaluate(
                closed, in_core(objectives), within_limits, thread_count(threads), report
            )
        if found.not_radial is not None:
            self.radial(closed[found.not_radial], f"configuration {found.not_radial}")
        return found

    def search_space(self, goal: Goal) -> _core.SearchSpace:
        """The core's model of a goal that some radial configuration meets. Slow on a large grid."""
        names, limited = in_core(goal.objectives), self.data.settings.backfeed_limits
        rest = goal.max_switching, goal.max_front, limited
        try:
            if goal.fixed and len(self.points.lines):  # whose error names the user's own branches
                _core.SearchSpace(self.core, names, goal.fixed, *rest)
            fixed = self.points.of_branches(goal.fixed)
            space = _core.SearchSpace(self.points.core, names, fixed, *rest)
        except _core.TopologyError as error:
            start = "with the fixed branches as operated, "
            raise self._refusal(start, error, in_every_configuration=True) from None
        if goal.max_switching is not None and goal.max_switching < (
            least := space.least_switching()
        ):
            raise InputError(
                f"max_switching is {goal.max_switching}, but it takes "
                f"{counted(least, 'operation')} just to make the operated state radial"
            )
        return space

    def _refusal(
        self, start: str, error: _core.TopologyError, *, in_every_configuration: bool = False
    ) -> InputError:
        causes = topology_causes(self.data, error.args[0], in_every_configuration)
        return InputError(Problem(start + cause) for cause in causes)
