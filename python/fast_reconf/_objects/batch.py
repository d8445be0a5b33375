"""Many configurations at once."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from .._base.text import counted
from .._model.data import Flags, Floats
from .._model.objectives import OBJECTIVES, checked_objectives
from .network import load, model_of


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
    model = model_of(load(source))
    names = checked_objectives(objectives, model.data.settings.priced, most=len(OBJECTIVES))
    found = model.measure(model.points.rows(configurations), names, threads)
    return Batch(names, found.values, found.violations == 0)
