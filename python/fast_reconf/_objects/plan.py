"""A switching plan as users read it."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, overload

from .._base.arguments import real_number, warn_of_suffix
from .._base.extras import data_frame
from .._base.text import counted
from .._base.text_table import TextTable
from .._io.files.csv_file import write_csv
from .._model.objectives import OBJECTIVES, Objective, for_period

if TYPE_CHECKING:
    import pandas as pd

_CHECKED = "Each closed loop and each state after a step is checked by power flow."
_UNCHECKED = "Short-circuit levels and protection are not checked."
_STOPS = (0.8, 0.95)  # shares of the gain
_FIRST_COLUMNS = ("close", "close_name", "close_at", "open", "open_name", "open_at", "switches")
_LAST_COLUMNS = ("gain_share", "loop_current_a", "open_first", "interrupted_kw", "feasible")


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
    """In the closing branch while both are closed, at the time step of highest consumption."""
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

    def _remarks(self) -> list[str]:
        interrupts = f"OPEN FIRST, which interrupts {self.interrupted_kw:,.0f} kW: {self.reason}"
        remarks = {
            interrupts: self.open_first,
            f"breaks limits{f': {self.broken}' * bool(self.broken)}": self.feasible is False,
            "not radial yet: not checked": self.feasible is None
            and self.open not in self.parallel[:-1],
            f"open {' and '.join(self.parallel)} together": bool(self.parallel),
            "ties two supplies": self.ties_supplies and not self.open_first,
            "ties two transformers": self.ties_transformers and not self.open_first,
        }
        return [remark for remark, holds in remarks.items() if holds]


@dataclass(frozen=True, repr=False)
class SwitchingPlan(Sequence[SwitchingStep]):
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
    _objectives: tuple[str, ...] = ()
    _hours: float = 1.0
    _start: str = ""  # what is unusual about the state before the first step
    _unreliable: tuple[int, ...] = ()  # stops whose ENS within limits is higher than today's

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
        return data_frame(self._columns(), "step", range(1, len(self) + 1))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the same table as a CSV file."""
        warn_of_suffix(Path(path), (".csv",), "CSV")
        columns = {"step": list(range(1, len(self) + 1)), **self._columns()}
        write_csv(Path(path), list(columns), zip(*columns.values(), strict=True))

    def __len__(self) -> int:
        return len(self.steps)

    @overload
    def __getitem__(self, index: int) -> SwitchingStep: ...
    @overload
    def __getitem__(self, index: slice) -> tuple[SwitchingStep, ...]: ...
    def __getitem__(self, index: int | slice) -> SwitchingStep | tuple[SwitchingStep, ...]:
        return self.steps[index]

    def __repr__(self) -> str:
        return f"{self._table()}\n{self._verdict()}" if self.steps else self._verdict()

    def _repr_html_(self) -> str:
        return self._table().html(self._verdict())

    def _columns(self) -> dict[str, list[Any]]:
        values = (OBJECTIVES[name].column for name in self._objectives)
        columns = {
            name: [getattr(step, f"{name}_name" if name.endswith("_at") else name) for step in self]
            for name in (*_FIRST_COLUMNS, *values, *_LAST_COLUMNS)
        }
        remarks = self._remarks()
        if remarks:  # a file has no other place for what holds for the whole plan
            remarks[0] += filter(None, (self._start, _UNCHECKED))
        return columns | {"remarks": ["; ".join(each) for each in remarks]}

    def _stops(self) -> dict[int, str]:
        """The steps before the last after which a crew can stop, and why."""
        stops = {
            self.steps_for(s): f"can stop here: {s:.0%} of the gain is reached" for s in _STOPS
        }
        texts = (stops.get(self.pays_until), "later steps do not pay")
        stops[self.pays_until] = "; ".join(filter(None, texts))
        return {number: text for number, text in stops.items() if number and number < len(self)}

    def _remarks(self) -> list[list[str]]:
        remarks = [step._remarks() for step in self.steps]
        for number, text in self._stops().items():
            remarks[number - 1].append(text)
        for number in self._unreliable:
            remarks[number - 1].append("but a stop here has more ENS within limits than today")
        return remarks

    def _verdict(self) -> str:
        if not self.steps:
            return "Nothing to switch: this is the operated state."
        branches = sum((step.close is not None) + (step.open is not None) for step in self.steps)
        switches = f" by {counted(self.switches, 'switch', 'switches')}" * (self.switches > 0)
        sentences = [
            f"The plan changes {counted(branches, 'branch', 'branches')}{switches} "
            f"in {counted(len(self), 'step')}."
        ]
        if failing := sum(step.feasible is False for step in self.steps):
            search = (
                "no order has fewer" if self.proven else "a longer search might find a better order"
            )
            sentences.append(
                f"Limits are broken after {counted(failing, 'switching step')}; {search}."
            )
        if dead := sum(step.open_first and step.close is not None for step in self.steps):
            sentences.append(f"{counted(dead, 'step')} must open first, which interrupts supply.")
        if self.pays_until == 0:
            sentences.append("At these prices it costs less to leave the grid as it is.")
        return " ".join(filter(None, [self._start, *sentences, _CHECKED, _UNCHECKED]))

    def _figures(self) -> tuple[list[str], list[list[str]]]:
        """The headings of the columns of numbers, and each step's cells."""
        kinds = [for_period(self._hours)[name] for name in self._objectives]

        def cell(step: SwitchingStep, kind: Objective) -> str:
            value = getattr(step, kind.column)
            return "" if value is None else kind.format(value)

        rows = [
            [
                "" if step.loop_current_a is None else f"{step.loop_current_a:,.1f}",
                *(cell(step, kind) for kind in kinds),
                "" if step.gain_share is None else f"{step.gain_share:z.0%}",
            ]
            for step in self.steps
        ]
        return ["Loop (A)", *(kind.label for kind in kinds), "Gain"], rows

    def _table(self) -> TextTable:
        """A line for each operation, in its order, which keeps the table narrow."""
        headings, figures = self._figures()
        rows = []
        for number, (step, cells, remarks) in enumerate(
            zip(self.steps, figures, self._remarks(), strict=True), 1
        ):
            operations = [
                ("Close", step.close_name or step.close, step.close_at_name or step.close_at),
                ("Open", step.open_name or step.open, step.open_at_name or step.open_at),
            ][:: -1 if step.open_first else 1]
            lines = [f"{verb} {name} at {at}" for verb, name, at in operations if name is not None]
            lines += (f"({remark})" for remark in remarks)
            rows.append([str(number), *cells, lines[0]])
            rows += ([""] * (len(cells) + 1) + [line] for line in lines[1:])
        return TextTable(["Step", *headings, "Switching"], rows, left=(len(headings) + 1,))
