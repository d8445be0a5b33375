"""A switching plan as users read it."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, overload

from .._base.arguments import real_number, warn_of_suffix
from .._base.document import Document
from .shown import Shown

if TYPE_CHECKING:
    import pandas as pd

STOPS = (0.8, 0.95)  # shares of the gain, after which a plan says that it can stop


@dataclass(frozen=True)
class SwitchingStep:
    """Close one branch, then open another, so that nobody loses supply; unless `open_first`.

    If the operated state is not radial, the first steps only open or only close. The other branch
    is then None, and so are `feasible` and the values until the grid is radial. The same holds for
    the step that energises a spare cable, and for those that open a double cable's further members.
    """

    close: str | None
    """The identifier of the branch to close."""
    open: str | None
    """That of the branch to open."""
    feasible: bool | None
    """Whether the state after the step keeps every limit."""
    close_at: str
    """The switches to operate, or else the buses at which they are, by their identifiers."""
    open_at: str
    """The same for the branch that opens."""
    ties_supplies: bool
    """Whether the loop of the two branches runs through two supplies."""
    ties_transformers: bool
    """Whether it runs through two transformers."""
    parallel: tuple[str, ...] = ()
    """If `open` is one of several parallel branches: all of them. Each has a step of its own."""
    close_name: str = ""
    """The owner's name for the branch to close, or else its identifier."""
    open_name: str = ""
    """The same for the branch to open."""
    close_at_name: str = ""
    """`close_at`, with the owner's names."""
    open_at_name: str = ""
    """`open_at`, with the owner's names."""
    switches: int = 0
    """The number of switches to operate; a branch may have one at each end."""
    loop_current_a: float | None = None
    """In the closing branch while both are closed: the higher of peak load and generation."""
    open_first: bool = False
    """True if that loop must not be closed, so that the step opens first and then closes."""
    reason: str = ""
    """Why it must."""
    interrupted_kw: float = 0.0
    """The load that is then without supply until the other branch closes."""
    losses_kwh: float | None = None
    """The losses over the period, if the plan stops after this step."""
    ens_kwh: float | None = None
    """The ENS a year, likewise."""
    saidi_h: float | None = None
    """SAIDI, likewise."""
    saifi: float | None = None
    """SAIFI, likewise."""
    voltage_pu: float | None = None
    """The voltage deviation, likewise, if it is an objective."""
    loading: float | None = None
    """The highest loading, likewise, if it is an objective."""
    cost: float | None = None
    """The cost a year with the operations so far; None without prices."""
    gain_share: float | None = None
    """How much of the whole plan's gain is reached; None if the plan gains nothing."""
    broken: str = ""
    """If the state after the step is not feasible: its worst broken limit, and how many more."""


@dataclass(frozen=True)
class PlanContext:
    """What a plan's table and remarks need besides its steps."""

    objectives: tuple[str, ...] = ()
    hours: float = 1.0
    start: tuple[str, ...] = ()  # what is unusual about the state before the first step
    unreliable: tuple[int, ...] = ()  # stops whose ENS within limits is higher than today's


@dataclass(frozen=True, repr=False)
class SwitchingPlan(Shown, Sequence[SwitchingStep]):
    """The switching steps from the operated state to a configuration, the most gain first.

    The gain is the fall in cost if there are prices. Otherwise it is that in the sum of the
    objectives, each relative to the operated state.
    """

    steps: tuple[SwitchingStep, ...]
    """In the order in which to carry them out."""
    proven: bool
    """False if the search for an order ran out of effort, so one may break fewer limits."""
    pays_until: int | None = None
    """The number of steps after which the cost is least, perhaps 0; None without prices."""
    _context: PlanContext = field(default_factory=PlanContext)

    @property
    def feasible(self) -> bool:
        """True unless a switching step leaves a state that is known to break a limit."""
        return all(step.feasible is not False for step in self.steps)

    @property
    def switches(self) -> int:
        """The number of switches that the whole plan operates."""
        return sum(step.switches for step in self.steps)

    def steps_for(self, share: float) -> int | None:
        """Return the fewest steps that give this share of the gain and end within limits."""
        least = real_number("share", share, 0, 1) - 1e-12
        enough = (
            number
            for number, step in enumerate(self.steps, 1)
            if step.feasible and step.gain_share is not None and step.gain_share >= least
        )
        return next(enough, None)

    def to_dataframe(self) -> pd.DataFrame:
        """Return a DataFrame with a row for each step. Needs pandas."""
        from .._documents.plan import plan_columns
        from .._render.frames import data_frame

        return data_frame(plan_columns(self))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the same table as a CSV file."""
        from .._documents.plan import plan_columns
        from .._render.csv_files import write_columns

        warn_of_suffix(Path(path), (".csv",), "CSV")
        write_columns(plan_columns(self), Path(path))

    def __len__(self) -> int:
        return len(self.steps)

    def __iter__(self) -> Iterator[SwitchingStep]:
        return iter(self.steps)

    @overload
    def __getitem__(self, index: int) -> SwitchingStep: ...
    @overload
    def __getitem__(self, index: slice) -> tuple[SwitchingStep, ...]: ...
    def __getitem__(self, index: int | slice) -> SwitchingStep | tuple[SwitchingStep, ...]:
        return self.steps[index]

    def __setstate__(self, fields: dict[str, Any]) -> None:
        # Release 0.1.0 had a field for each part of the context that it knew.
        earlier = PlanContext(
            fields.pop("_objectives", ()),
            fields.pop("_hours", 1.0),
            (fields.pop("_start", ""),),
            fields.pop("_unreliable", ()),
        )
        vars(self).update({"_context": earlier} | fields)

    def _document(self) -> Document:
        from .._documents.plan import plan_section

        return Document((), [plan_section(self, len(self))])


def context_of(plan: SwitchingPlan) -> PlanContext:
    return plan._context  # noqa: SLF001


def early_stops(plan: SwitchingPlan) -> set[int]:
    """The steps before the last after which a crew can stop."""
    stops = {*map(plan.steps_for, STOPS), plan.pays_until}
    return {number for number in stops if number and number < len(plan)}
