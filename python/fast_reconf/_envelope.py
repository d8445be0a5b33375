"""Each element's extremes over the whole period."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ._data import Flags, Floats, Indices
from ._model.time_steps import at_steps
from ._network import Network

_MOST_CELLS = 4_000_000  # elements x steps held at once


@dataclass(frozen=True)
class Extreme:
    """One value for each element, and the first step that has it. NaN if a sweep diverges."""

    value: Floats
    step: NDArray[np.intp]


@dataclass(frozen=True)
class Envelope:
    lowest_voltage: Extreme
    highest_voltage: Extreme
    highest_current: Extreme
    losses_kwh: Floats  # by branch
    fed_by: Indices  # by bus: the branch towards its supply, or -1


def envelope(network: Network, closed: Flags) -> Envelope:
    """Solve a radial configuration, a stretch of steps at a time so that a year fits in memory."""
    stretch = max(24, _MOST_CELLS // (len(network.bus_ids) + len(closed)))
    found: list[list[tuple[Floats, NDArray[np.intp]]]] = [[], [], []]
    losses = np.zeros(len(closed))
    for start in range(0, network.steps, stretch):
        steps = np.arange(start, min(start + stretch, network.steps))
        part = network if len(steps) == network.steps else Network(at_steps(network._data, steps))
        voltage, current, part_losses, fed_by = part._core.detail(closed)
        losses += part_losses
        for kept, values in zip(found, (-voltage, voltage, current), strict=True):
            kept.append((values.max(axis=1), start + values.argmax(axis=1)))
    low, high, current_peak = map(_highest, found)
    return Envelope(Extreme(-low.value, low.step), high, current_peak, losses, fed_by)


def _highest(stretches: list[tuple[Floats, NDArray[np.intp]]]) -> Extreme:
    values, steps = map(np.array, zip(*stretches, strict=True))
    best = values.argmax(axis=0), np.arange(values.shape[1])
    return Extreme(values[best], steps[best])
