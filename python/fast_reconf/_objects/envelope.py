"""Each element's extremes over the whole period."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .._model.data import DEAD, Flags, Floats, Indices
from .._model.time_steps import at_steps
from .network import Network

_MOST_CELLS = 4_000_000  # elements x steps held at once


@dataclass(frozen=True)
class Extreme:
    """Each element's value, and the first time step with it. NaN if dead, or a sweep diverges."""

    value: Floats
    step: NDArray[np.intp]


@dataclass(frozen=True)
class Envelope:
    lowest_voltage: Extreme
    highest_voltage: Extreme
    highest_current: Extreme
    highest_loading: Extreme  # 0 for a branch without a limit
    limit_a: Floats  # of which that is a share; for a limit on power, the current that it allows
    losses_kwh: Floats  # by branch
    fed_by: Indices  # by bus: the branch towards its supply, SUPPLY or DEAD

    @property
    def voltage_range(self) -> tuple[float, float]:
        """The lowest and the highest voltage of any live bus. NaN if a sweep diverges."""
        live = self.fed_by != DEAD
        lowest, highest = self.lowest_voltage.value[live], self.highest_voltage.value[live]
        return float(lowest.min()), float(highest.max())


def envelope(network: Network, closed: Flags) -> Envelope:
    """Solve a radial configuration, some time steps at a time so that a year fits in memory."""
    stretch = max(24, _MOST_CELLS // (len(network.bus_ids) + len(closed)))
    found: list[list[tuple[Floats, NDArray[np.intp]]]] = [[], [], [], []]
    losses, limits = np.zeros(len(closed)), []
    for start in range(0, network.steps, stretch):
        steps = np.arange(start, min(start + stretch, network.steps))
        part = network if len(steps) == network.steps else Network(at_steps(network._data, steps))
        core = part._parallel.core_for(closed)
        voltage, current, part_losses, fed_by, loading, loading_step, limit = core.detail(closed)
        losses += part_losses
        limits.append(limit)
        for kept, values in zip(found, (-voltage, voltage, current), strict=False):
            kept.append((values.max(axis=1), start + values.argmax(axis=1)))
        found[3].append((loading, start + loading_step.astype(np.intp)))
    low, high, current_peak, loading_peak = map(_highest, found)
    limit_a = np.array(limits)[loading_peak.step // stretch, np.arange(len(closed))]
    lowest = Extreme(-low.value, low.step)
    return Envelope(lowest, high, current_peak, loading_peak, limit_a, losses, fed_by)


def _highest(stretches: list[tuple[Floats, NDArray[np.intp]]]) -> Extreme:
    values, steps = map(np.array, zip(*stretches, strict=True))
    best = values.argmax(axis=0), np.arange(values.shape[1])
    return Extreme(values[best], steps[best])
