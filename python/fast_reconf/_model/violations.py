"""A limit that a configuration breaks, and the words for it."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Sequence

from .. import _core
from .._base.text import printable
from .model import Model
from .notices import Finding


@dataclasses.dataclass(frozen=True)
class Violation:
    """A limit that one element breaks, at its worst time step.

    `kind` is "undervoltage" or "overvoltage" (a bus, in pu), "overcurrent" (a branch, in A), or
    "diverged" (the first bus of a feeder that has no power flow at some time step; it has no
    `step` or `value`).

    A current is that at the end whose limit is broken. A limit on power is given as the current
    that it allows at that end's voltage.
    """

    kind: str
    element: str
    step: int | None
    value: float
    limit: float
    time: str | None = None

    def __str__(self) -> str:
        name = printable(self.element)
        if self.kind == "diverged":
            return f"the power flow diverges on the feeder of bus {name}: it cannot carry its load"
        when = f"at time step {self.step}" + (f" ({self.time})" if self.time else "")
        if self.kind == "overcurrent":
            return f"branch {name} carries {self.value:.6g} A {when}, above its {self.limit:g} A"
        side = "below" if self.kind == "undervoltage" else "above"
        return f"bus {name} is at {self.value:.6g} pu {when}, {side} its {self.limit:g} pu"


def violation_of(model: Model, found: _core.Breach) -> Violation:
    data, kind = model.data, found.kind
    of_branch = kind is _core.LimitKind.overcurrent
    bus = found.bus
    if bus >= len(data.buses.ids):  # within a line that a plan's model has split
        bus = data.branches.to_bus[model.points.lines[bus - len(data.buses.ids)]]
    element = data.branches.ids[found.branch] if of_branch else data.buses.ids[bus]
    if kind is _core.LimitKind.diverged:
        return Violation(kind.name, element, None, math.nan, math.nan)
    time = data.profiles.times[found.step] if data.profiles.times else None
    return Violation(kind.name, element, found.step, found.value, found.limit, time)


def in_full(model: Model, violations: Sequence[Violation], most: int) -> list[str]:
    """A clause for each of the worst, with the owner's names, and one for all the others."""
    named = (dataclasses.replace(each, element=_label(model, each)) for each in violations[:most])
    more = [Finding.MORE_BROKEN(count=len(violations) - most)] if len(violations) > most else []
    return [*map(str, named), *more]


def in_brief(model: Model, violations: Sequence[Violation]) -> str:
    """What is taken where by the worst of them, and how many more there are."""
    if not violations:
        return ""
    worst, name = violations[0], _label(model, violations[0])
    if worst.kind == "diverged":
        text = f"the feeder of bus {name} past what it can carry"
    elif worst.kind == "overcurrent":
        text = f"branch {name} to {worst.value:,.1f} A, over {worst.limit:,.1f}"
    else:
        side = "under" if worst.kind == "undervoltage" else "over"
        text = f"bus {name} to {worst.value:.4f} pu, {side} {worst.limit:.4g}"
    return f"{text}, and {len(violations) - 1:,} more" if len(violations) > 1 else text


def _label(model: Model, violation: Violation) -> str:
    if violation.kind == "overcurrent":
        return model.labels.branches[model.branches.index[violation.element]]
    return model.labels.buses[model.bus_index[violation.element]]
