"""The limits that a configuration breaks."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from .._base.text import printable
from .._model.data import Flags
from .envelope import Envelope, Extreme
from .network import Network

_TOLERANCE = 1e-9  # as in the core


@dataclass(frozen=True)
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

    def _named(self, network: Network) -> Violation:
        labels = network._labels
        if self.kind == "overcurrent":
            return replace(
                self, element=labels.branches[network._configurations.index[self.element]]
            )
        return replace(self, element=labels.buses[network.bus_ids.index(self.element)])

    def _brief(self) -> str:
        if self.kind == "diverged":
            return f"the feeder of bus {self.element} past what it can carry"
        if self.kind == "overcurrent":
            return f"branch {self.element} to {self.value:,.1f} A, over {self.limit:,.1f}"
        side = "under" if self.kind == "undervoltage" else "over"
        return f"bus {self.element} to {self.value:.4f} pu, {side} {self.limit:.4g}"


def in_brief(network: Network, violations: Sequence[Violation]) -> str:
    """The worst of them with the owner's names, and how many more there are."""
    worst = "".join(each._named(network)._brief() for each in violations[:1])
    return worst + f", and {len(violations) - 1:,} more" * (len(violations) > 1)


def find_violations(network: Network, closed: Flags, envelope: Envelope) -> tuple[Violation, ...]:
    """Diverging feeders first, then each broken limit by its relative excess."""
    buses, branches = network._data.buses, network._data.branches
    times = network._data.profiles.times
    fed = envelope.fed_by >= 0  # a supply has no limits
    limited = np.array(network._parallel.core_for(closed).edge_of, dtype=int) >= 0
    loading = envelope.highest_loading
    amperes = Extreme(loading.value * np.nan_to_num(envelope.limit_a), loading.step)
    checks = (
        ("undervoltage", buses.ids, envelope.lowest_voltage, buses.v_min_pu, fed, -1),
        ("overvoltage", buses.ids, envelope.highest_voltage, buses.v_max_pu, fed, 1),
        (
            "overcurrent",
            branches.ids,
            amperes,
            envelope.limit_a * branches.allowed_loading,
            limited,
            1,
        ),
    )
    found = []
    for kind, ids, extreme, limits, applies, sign in checks:
        broken = applies & (sign * extreme.value > limits * (sign + _TOLERANCE))
        for k in np.flatnonzero(broken):
            step, value = int(extreme.step[k]), float(extreme.value[k])
            time = times[step] if times else None
            found.append(Violation(kind, ids[k], step, value, float(limits[k]), time))
    found.sort(key=lambda violation: -abs(violation.value / violation.limit - 1))

    unsolved = np.isnan(envelope.lowest_voltage.value) & fed
    diverged = [
        Violation("diverged", buses.ids[bus], None, math.nan, math.nan)
        for bus, branch in zip(np.flatnonzero(unsolved), envelope.fed_by[unsolved], strict=True)
        if not (unsolved[branches.from_bus[branch]] and unsolved[branches.to_bus[branch]])
    ]
    return (*diverged, *found)
