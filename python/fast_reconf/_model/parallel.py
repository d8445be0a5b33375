"""Parallel branches that are closed as operated, and that the core opens and closes together."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from .._core import Core
from .data import Branches, Flags


class ParallelGroups:
    """The groups with a switch. A user's configuration may still open only some of a group."""

    def __init__(self, core: Core, branches: Branches) -> None:
        self._core = core
        edge = np.array(core.edge_of, dtype=np.intp)
        shared = np.flatnonzero(np.bincount(edge[edge >= 0]) > 1)
        members = np.flatnonzero(np.isin(edge, np.intersect1d(shared, edge[branches.switchable])))
        self._members = members[edge[members].argsort(kind="stable")]
        _, self._starts, self._sizes = np.unique(
            edge[self._members], return_index=True, return_counts=True
        )

    @property
    def groups(self) -> list[list[int]]:
        """The positions of each group's branches, in input order."""
        parts = np.split(self._members, self._starts[1:])
        return [part.tolist() for part in parts if len(part)]

    def core_for(self, closed: Flags) -> Core:
        """The core that can evaluate this configuration."""
        return next(self.cores_for(closed[None]))[0]

    def cores_for(self, closed: Flags) -> Iterator[tuple[Core, slice | NDArray[np.intp]]]:
        """Each core that these rows of states need, with the rows that need it."""
        if not len(self._members) or not len(closed):
            yield self._core, slice(None)
            return
        states = closed[:, self._members]
        some_closed = np.logical_or.reduceat(states, self._starts, axis=1)
        opened_alone = ~states & np.repeat(some_closed, self._sizes, axis=1)
        patterns, pattern_of = np.unique(opened_alone, axis=0, return_inverse=True)
        for k, pattern in enumerate(patterns):
            apart = self._members[pattern].tolist()
            yield (
                self._core.with_apart(apart) if apart else self._core,
                np.flatnonzero(pattern_of == k),
            )
