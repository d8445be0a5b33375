"""What several commands print."""

from __future__ import annotations

import dataclasses
import json
import math
import textwrap
from typing import Any

import numpy as np

from .._base.text import counted, listing, printable
from .._objects.network import Network
from .._objects.state import State

_MOST_VIOLATIONS = 10


def print_json(document: object) -> None:
    """Strict JSON, in which a value that does not exist is null."""
    print(json.dumps(_finite(document), indent=2, allow_nan=False))


def _finite(value: Any) -> object:
    if isinstance(value, dict):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_finite, value))
    return None if isinstance(value, float) and not math.isfinite(value) else value


def print_network(network: Network) -> None:
    """Its name and size on one line."""
    print(f"{network._outline()} over {network.hours:,.6g} h")


def print_wrapped(text: str, indent: str = "  ") -> None:
    """A paragraph that may hold users' text."""
    print(textwrap.fill(printable(text), 100, subsequent_indent=indent, break_on_hyphens=False))


def print_open_branches(state: State, before: str = "") -> None:
    """By the owner's names."""
    names = [state.network._labels.branches[k] for k in np.flatnonzero(~state._closed).tolist()]
    print_wrapped(f"{before}Open branches: {listing(names, most=300) or 'none'}")


def print_state(state: State) -> None:
    """A configuration's measures, extremes and broken limits."""
    print_open_branches(state)
    left_out = ("voltage", "loading", *["cost"] * (state.cost is None))
    lines = {
        objective.title: f"{objective.format(state._measures[name])} {objective.unit}"
        for name, objective in state.network._objectives.items()
        if name not in left_out and not math.isnan(state._measures[name])
    }
    if not math.isnan(state.losses_kwh):
        lines |= _extremes(state)
    broken = counted(len(state.violations), "violation")
    lines["Feasible"] = "yes" if state.feasible else f"no: {broken}"
    for title, text in lines.items():
        print(f"{title:<16} {printable(text)}")
    for violation in state._broken_limits(_MOST_VIOLATIONS):
        print(f"  {violation}")
    if len(state.violations) > _MOST_VIOLATIONS:
        print(f"  and {len(state.violations) - _MOST_VIOLATIONS:,} more")


def _extremes(state: State) -> dict[str, str]:
    labels, found = state.network._labels, state._envelope
    low, high = found.lowest_voltage, found.highest_voltage
    lines = {
        title: f"{each.value[bus]:.4f} pu at bus {labels.buses[bus]}, time step {each.step[bus]}"
        for title, each, bus in (
            ("Lowest voltage", low, int(np.nanargmin(low.value))),
            ("Highest voltage", high, int(np.nanargmax(high.value))),
        )
    }
    loading = found.highest_loading.value
    if loading.any():
        branch = int(loading.argmax())
        place = f"branch {labels.branches[branch]}, time step {found.highest_loading.step[branch]}"
        lines["Highest loading"] = f"{loading[branch]:.1%} on {place}"
    return lines


def state_document(state: State) -> dict[str, object]:
    """A configuration's measures, for JSON."""
    return {
        "open_branches": state.open_branches,
        "losses_kwh": state.losses_kwh,
        "ens_kwh": state.ens_kwh,
        "cost": state.cost,
        "saifi": state.saifi,
        "saidi_h": state.saidi_h,
        "switching": state.switching,
        "lowest_voltage_pu": state._envelope.voltage_range[0],
        "highest_voltage_pu": state._envelope.voltage_range[1],
        "highest_loading": state._measures["loading"],
        "feasible": state.feasible,
        "violations": [dataclasses.asdict(violation) for violation in state.violations],
    }
