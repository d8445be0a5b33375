"""A point of a front."""

from __future__ import annotations

from collections.abc import Mapping

from .._model.data import Flags
from .network import Network
from .state import State


class Solution(State):
    """A configuration with its objectives. It offers all that a `State` does."""

    _kept = ("_network", "_closed", "_objectives", "_operated")

    def __init__(
        self,
        network: Network,
        closed: Flags,
        objectives: Mapping[str, float],
        operated: Mapping[str, float] | None,
    ) -> None:
        super().__init__(network, closed)
        self._objectives = objectives
        self._operated = operated

    @property
    def objectives(self) -> dict[str, float]:
        """The value of each objective, by its name."""
        return dict(self._objectives)

    @property
    def gain(self) -> dict[str, float] | None:
        """How much lower each objective is than as operated; None if that state is not radial."""
        if self._operated is None:
            return None
        return {name: self._operated[name] - value for name, value in self._objectives.items()}

    def _shown(self) -> dict[str, float]:
        return self.objectives
