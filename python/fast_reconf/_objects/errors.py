"""The error of a search that finds nothing. Pickles look here for the other errors too."""

from __future__ import annotations

from typing import Any

from .._base.errors import InputError, NetworkNotice, Problem
from .._model.request import Request
from .state import State
from .violations import Violation

__all__ = ["InputError", "NetworkNotice", "NoFeasibleConfiguration", "Problem"]


class NoFeasibleConfiguration(Exception):
    """No configuration found keeps every limit. `closest` is the least violating one."""

    def __init__(self, message: str, closest: State) -> None:
        super().__init__(message)
        self.closest = closest
        self._request: Request | None = None  # that of the search

    @property
    def open_branches(self) -> tuple[str, ...]:
        """The open branches of the least violating configuration."""
        return self.closest.open_branches

    @property
    def violations(self) -> tuple[Violation, ...]:
        """The limits that it breaks, worst first."""
        return self.closest.violations

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (str(self), self.closest)
