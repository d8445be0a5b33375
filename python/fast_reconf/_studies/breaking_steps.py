"""The time steps that a search on a few of them overlooked."""

from __future__ import annotations

import time

import numpy as np
from numpy.typing import NDArray

from .._model.data import DEAD, Flags
from .._model.time_steps import at_steps
from .._objects.batch import measure
from .._objects.envelope import envelope
from .._objects.network import Network
from .._objects.state import State

Steps = NDArray[np.intp]


def breaking_steps(network: Network, infeasible: Flags, known: Steps, deadline: float) -> Steps:
    """Further time steps, such that each of these configurations breaks a limit at one of them.

    Configurations are diagnosed in turn, for the worst time step of every limit that they break.
    Those that the time steps found so far rule out need no diagnosis of their own.
    """
    found = np.empty(0, dtype=np.intp)
    while len(infeasible) and time.monotonic() < deadline:
        closed, infeasible = infeasible[0], infeasible[1:]
        steps = np.setdiff1d(_worst_steps(network, closed), np.append(known, found))
        if len(steps):
            found = np.append(found, steps)
            _, violations = measure(_at(network, steps), infeasible, ["losses"], threads=None)
            infeasible = infeasible[violations == 0]
    return np.sort(found)


def _at(network: Network, steps: Steps) -> Network:
    return Network(at_steps(network._data, steps))


def _worst_steps(network: Network, closed: Flags) -> Steps:
    state = State(network, closed)
    steps = [violation.step for violation in state.violations if violation.step is not None]
    found = state._envelope
    if (unsolved := np.isnan(found.lowest_voltage.value) & (found.fed_by != DEAD)).any():
        steps += _diverging_steps(network, closed, np.arange(network.steps), unsolved)
    return np.array(steps, dtype=np.intp)


def _diverging_steps(network: Network, closed: Flags, steps: Steps, buses: Flags) -> list[int]:
    """By bisection: for each of these buses, one of the time steps at which its feeder diverges."""
    if not buses.any():
        return []
    if len(steps) == 1:
        return [int(steps[0])]
    first, second = np.array_split(steps, 2)
    early = np.isnan(envelope(_at(network, first), closed).lowest_voltage.value)
    return _diverging_steps(network, closed, first, buses & early) + _diverging_steps(
        network, closed, second, buses & ~early
    )
