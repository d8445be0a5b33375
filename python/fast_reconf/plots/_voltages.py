"""Voltage profiles."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Literal

import numpy as np
from matplotlib.axes import Axes

from .._base.errors import InputError
from .._base.text import suggestion
from .._model.no_worse import given_voltage_limits
from .._model.objectives import OBJECTIVES
from .._objects.front import network_of
from .._objects.network import Network, model_of
from .._objects.run import Run
from .._objects.state import State, configuration_of
from ._canvas import axes, finish, label_axes, plain
from ._choices import Names, chosen_objectives
from ._style import GREY, line

Order = Literal["input", "voltage"]
_ORDERS = ("input", "voltage")
_MOST_IN_INPUT_ORDER = 150  # buses; beyond that the curves are a thicket


def voltage_profiles(
    states: State | Mapping[str, State], *, ax: Axes | None = None, order: Order | None = None
) -> Axes:
    """Draw each bus's lowest voltage over the period, for one or several configurations.

    Args:
        states: A state or solution, or several of one network by label.
        order: "input" keeps the order of the buses. "voltage" sorts each curve from its highest
            bus to its lowest, which is the default above 150 buses.

    Returns:
        The Axes drawn on: `ax`, or those of a new figure.
    """
    labelled = {"Voltage": states} if isinstance(states, State) else states
    if not isinstance(labelled, Mapping) or not all(
        isinstance(state, State) for state in labelled.values()
    ):
        raise InputError("states must be a state, or a mapping from labels to states")
    if not labelled:
        raise InputError("give at least one state")
    network = next(iter(labelled.values())).network
    if any(state.network.bus_ids != network.bus_ids for state in labelled.values()):
        raise InputError("the states belong to networks with different buses")
    title = "voltage profiles" if len(labelled) > 1 else "voltage profile"
    return _draw(ax, network, labelled, order, title)


def initial_and_final_voltages(
    run: Run, *, ax: Axes | None = None, objectives: Names = None, order: Order | None = None
) -> Axes:
    """Draw the voltages at the extremes of a run's initial and final fronts (Figs. 6, 11, 12).

    Args:
        objectives: Those whose least points to show; the first two by default.
        order: As for `voltage_profiles`.

    Returns:
        The Axes drawn on: `ax`, or those of a new figure.
    """
    names = run.front.objective_names
    shown = chosen_objectives(names, objectives, 2 if objectives is None else 4)
    states: dict[str, State | None] = {}
    for name in shown:
        least = f"Least {OBJECTIVES[name].word}"
        for stage, front in (("final", run.front), ("initial", run.initial_front)):
            column = front.objectives[:, names.index(name)]
            states[f"{least}, {stage} front"] = front[int(column.argmin())] if front else None
    return _draw(ax, network_of(run.front), states, order, f"voltage profiles, seed {run.seed}")


def _draw(
    ax: Axes | None,
    network: Network,
    states: Mapping[str, State | None],
    order: Order | None,
    title: str,
) -> Axes:
    count = len(network.bus_ids)
    if order is None:
        order = "input" if count <= _MOST_IN_INPUT_ORDER else "voltage"
    if order not in _ORDERS:
        raise InputError(f"unknown order {order!r}; {suggestion(order, _ORDERS)}")

    ax = axes(ax)
    for series, (label, state) in enumerate(states.items()):
        name, style = plain(str(label)), line(series, linewidth=1.2, markersize=5)
        if state is None:
            ax.plot([], [], label=f"{name} (empty)", **style)
            continue
        lowest = configuration_of(state).envelope.lowest_voltage.value
        name += " (diverges)" if np.isnan(configuration_of(state).voltage_range[0]) else ""
        values = lowest if order == "input" else -np.sort(-lowest)
        ax.plot(np.arange(1, count + 1), values, label=name, **style)
    _mark_limit(ax, network)
    if order == "input":
        _name_buses(ax, network)
    label_axes(
        ax,
        "Bus" if order == "input" else "Buses, ranked by voltage for each curve",
        "Voltage (pu)" if network.steps == 1 else "Lowest voltage over the period (pu)",
    )
    ax.ticklabel_format(axis="y", useOffset=False)
    rows = (len(ax.get_legend_handles_labels()[0]) + 1) // 2
    low, high = ax.get_ylim()
    ax.set_ylim(low, high + (0.03 + 0.07 * rows) * (high - low))  # room for the legend
    return finish(ax, network, title, loc="upper center", ncols=2)


def _mark_limit(ax: Axes, network: Network) -> None:
    """Draw the lower limit, unless it is so far below that the curves would be flattened."""
    model = model_of(network)
    limits = given_voltage_limits(model, "v_min_pu")[np.isnan(model.data.buses.source_pu)]
    low, high = ax.dataLim.intervaly
    if len(limits) and np.isfinite(low) and limits.max() >= low - (high - low) / 4:
        label = "Lower limit" if np.ptp(limits) == 0 else "Strictest lower limit"
        ax.axhline(limits.max(), color=GREY, linewidth=0.8, label=label)


def _name_buses(ax: Axes, network: Network) -> None:
    names = network.bus_ids
    places = range(0, len(names), -(-len(names) // 17))
    labels = [plain(names[k], 16) for k in places]
    upright = len(labels) * (max(map(len, labels)) + 1) <= 72
    ax.set_xticks([k + 1 for k in places], labels, rotation=0 if upright else 90)
