"""The order in which to operate the switches."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import overload

from ._base.arguments import whole_number
from ._base.text import counted
from ._base.text_table import TextTable
from ._data import Flags, NetworkData
from ._network import Network

UNCHECKED = (
    "Each state between switching steps is checked by power flow. The moment within one, when the "
    "loop is closed, is not: check circulating current, phase shift and protection before you "
    "switch."
)


@dataclass(frozen=True)
class SwitchingStep:
    """Close one branch, then open another, so that nobody loses supply.

    If the operated state is not radial, the first steps only open or only close. The other branch
    is then None, and so is `feasible` until the grid is radial. The same holds for the step that
    energises a spare cable, and for those that open the further members of a double cable.
    """

    close: str | None
    """The branch to close first."""
    open: str | None
    """The branch to open then."""
    feasible: bool | None
    """Whether the state after the step keeps every limit."""
    close_at: str
    """The switches to operate, or else the buses at which they are."""
    open_at: str
    """The same for the branch that opens."""
    ties_supplies: bool
    """Whether two supplies are joined until the second branch opens."""
    ties_transformers: bool
    """Whether two transformers run in parallel until then."""
    parallel: tuple[str, ...] = ()
    """If `open` is one of several parallel branches: all of them. Each has a step of its own."""

    def _remarks(self) -> list[str]:
        remarks = {
            "breaks limits": self.feasible is False,
            "not radial yet: not checked": self.feasible is None
            and self.open not in self.parallel[:-1],
            f"open {' and '.join(self.parallel)} together": bool(self.parallel),
            "ties two supplies": self.ties_supplies,
            "ties two transformers": self.ties_transformers,
        }
        return [remark for remark, holds in remarks.items() if holds]


@dataclass(frozen=True, repr=False)
class SwitchingPlan(Sequence[SwitchingStep]):
    """The switching steps from the operated state to a configuration."""

    steps: tuple[SwitchingStep, ...]
    """In the order in which to carry them out."""
    proven: bool
    """False if the search for an order ran out of effort, so a better one may exist."""

    @property
    def feasible(self) -> bool:
        """True unless a switching step leaves a state that is known to break a limit."""
        return all(step.feasible is not False for step in self.steps)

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

    def _verdict(self) -> str:
        if not self.steps:
            return "Nothing to switch: this is the operated state."
        failing = sum(step.feasible is False for step in self.steps)
        if not failing:
            return UNCHECKED
        search = (
            "no order has fewer" if self.proven else "a longer search might find a better order"
        )
        steps = counted(failing, "switching step")
        return f"Limits are broken after {steps}; {search}. {UNCHECKED}"

    def _table(self) -> TextTable:
        def operation(branch: str | None, place: str) -> str:
            return "" if branch is None else f"{branch} at {place}"

        rows = [
            [
                str(number),
                operation(step.close, step.close_at),
                operation(step.open, step.open_at),
                "; ".join(step._remarks()),
            ]
            for number, step in enumerate(self.steps, 1)
        ]
        return TextTable(["Step", "Close branch", "Then open branch", ""], rows, left=(1, 2, 3))


def plan_switching(network: Network, closed: Flags, effort: int) -> SwitchingPlan:
    """The plan that leads to a radial configuration."""
    data = network._data
    core = network._parallel.core_for(closed)
    found, proven = core.plan(closed, whole_number("effort", effort, 1))
    opened_with = {group[0]: group for group in network._parallel.groups if not closed[group].any()}

    def name(branch: int) -> str | None:
        return data.branches.ids[branch] if branch >= 0 else None

    steps = []
    for closes, opens, feasible, *ties in found:
        group = opened_with.get(opens, [opens])
        parallel = tuple(data.branches.ids[k] for k in group) if len(group) > 1 else ()
        for k in group:
            a = closes if k == group[0] else -1
            after = feasible if k == group[-1] else None
            places = place(data, a), place(data, k)
            steps.append(
                SwitchingStep(name(a), name(k), after, *places, ties[0], ties[1], parallel)
            )
    return SwitchingPlan(tuple(steps), proven)


def place(data: NetworkData, branch: int) -> str:
    """Where a branch is opened or closed: `bus 7`, or `switch:5 (bus 7)`, for each end."""
    if branch < 0:
        return ""
    branches = data.branches
    ends = ((branches.from_bus, branches.from_switch), (branches.to_bus, branches.to_switch))
    places = []
    for bit, (buses, switches) in enumerate(ends):
        if branches.opens_at[branch] >> bit & 1:
            bus = f"bus {data.buses.ids[buses[branch]]}"
            places.append(f"{switches[branch]} ({bus})" if switches[branch] else bus)
    return " and ".join(places)
