"""The error of a search that finds nothing."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from .._base.notice import Notice
from .._model.request import Request
from .._model.violations import Violation
from .state import State


@dataclass(frozen=True)
class Failure:
    request: Request
    verdict: Notice
    diagnosis: str  # the verdict, with the limits that the closest configuration breaks
    advice: Notice | None


class NoFeasibleConfiguration(Exception):
    """No configuration found keeps every limit. `closest` is the least violating one."""

    def __init__(self, message: str, closest: State, failure: Failure | None = None) -> None:
        super().__init__(message)
        self.closest = closest
        self._failure = failure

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


def failure_of(error: NoFeasibleConfiguration) -> Failure | None:
    """None for an error that came out of a pickle."""
    return error._failure  # noqa: SLF001
