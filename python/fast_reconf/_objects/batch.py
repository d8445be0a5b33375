"""Many configurations at once."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._base.arguments import thread_count
from .._base.text import counted
from .._model.data import Flags, Floats
from .._model.objectives import OBJECTIVES, checked_objectives, codes
from .network import Network, load


@dataclass(frozen=True, eq=False, repr=False)
class Batch:
    """The objectives of many configurations, in the order given."""

    objective_names: tuple[str, ...]
    """The names of the columns of `objectives`."""
    objectives: Floats
    """The values, as configurations x objectives. NaN where a power flow diverges."""
    feasible: Flags
    """For each configuration, True if it keeps every limit."""

    def __len__(self) -> int:
        return len(self.feasible)

    def __repr__(self) -> str:
        return (
            f"<Batch of {counted(len(self), 'configuration')}, {self.feasible.sum():,} feasible: "
            f"{', '.join(self.objective_names)}>"
        )


def evaluate_many(
    source: object,
    configurations: Iterable[Any],
    *,
    objectives: str | Sequence[str] = ("losses", "ens"),
    threads: int | None = None,
) -> Batch:
    """Evaluate radial configurations, each from scratch, and return their values as a `Batch`.

    Args:
        source: Anything that `load` takes.
        configurations: Lists of open branches, or a bool array with a row for each configuration
            and a column for each branch, True where closed.
        objectives: Any of the objectives that `run` takes.
        threads: By default one for each processor.
    """
    network = load(source)
    names = checked_objectives(objectives, network._data.settings.priced, most=len(OBJECTIVES))
    values, violations = measure(
        network, network._configurations.closed_rows(configurations), names, threads
    )
    return Batch(names, values, violations == 0)


def measure(
    network: Network,
    closed: Flags,
    objectives: Iterable[str],
    threads: int | None,
    *,
    within_limits: bool = False,
) -> tuple[Floats, Floats]:
    """The objectives of each row of states, and how far it is from feasible: 0 if it is.

    `within_limits` holds back-feed within limits, whatever the network's settings say.
    """
    within_limits |= network._data.settings.backfeed_limits
    numbers = codes(objectives)
    values, violations = np.empty((len(closed), len(numbers))), np.empty(len(closed))
    for core, rows in network._parallel.cores_for(closed):
        values[rows], violations[rows], not_radial = core.evaluate_many(
            closed[rows], numbers, within_limits, thread_count(threads), None
        )
        if not_radial is not None:
            row = np.arange(len(closed))[rows][not_radial]
            network._require_radial(closed[row], f"configuration {row}")
    values[np.isinf(values)] = np.nan
    return values, violations
