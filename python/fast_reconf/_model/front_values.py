"""A front's points on a model. It is what stands behind a public `Front`."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .data import Floats
from .model import Model
from .records import Points


@dataclass(frozen=True)
class FrontValues:
    model: Model
    names: tuple[str, ...]
    points: Points
    threads: int | None  # that the search was given

    @cached_property
    def switching(self) -> Floats:
        """A point closes each open point that it does not list, and opens the others it lists."""
        every, opened = self.model.points, self.points.opened
        listed = np.where(every.operated[opened], 1.0, -1.0).sum(axis=1, where=opened >= 0)
        counts: Floats = listed + (every.switchable & ~every.operated).sum()
        return counts

    @cached_property
    def costs(self) -> Floats:
        """Each point's cost, without a power flow if the objectives hold all that has a price."""
        known: dict[str, Floats] = dict(zip(self.names, self.points.values.T, strict=True))
        if "cost" in known:
            return known["cost"]
        if "losses" not in known or "ens" not in known:
            closed = self.model.points.with_open(self.points.opened)
            return self.model.measure(closed, ["cost"], self.threads).values[:, 0]
        loss, ens, switching = self.model.data.prices
        return loss * known["losses"] + ens * known["ens"] + switching * self.switching
