"""One configuration: its measures, extremes and broken limits."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping

import numpy as np

from .._base.document import Columns, Document, Fact, Facts, Note, Section, values
from .._base.text import counted, listing, printable
from .._model.configuration import Configuration
from .._model.objectives import EXTREMES
from .._model.violations import in_brief, in_full
from .._objects.state import State, configuration_of
from .network import first_line


def state_document(state: State) -> Document:
    network = state.network
    named = Section([values(network=network.name, notices=network.notices)])
    return Document([first_line(network)], [named, state_section(state)])


def state_section(state: State, title: str = "") -> Section:
    inner = configuration_of(state)
    verdict = "yes" if state.feasible else f"no: {counted(len(state.violations), 'violation')}"
    facts = [
        *_measures(state),
        *_extremes(inner),
        *_taps(inner),
        Fact("Feasible", verdict, "feasible", state.feasible),
    ]
    broken = Note("", items=in_full(inner.model, state.violations, 10))
    listed = values(**open_fields(state), violations=state.violations)
    return Section([open_branches(state), Facts(facts), broken, listed], title)


def open_branches(state: State) -> Note:
    inner = configuration_of(state)
    points, labels = inner.model.points, inner.model.labels
    names, with_choice = [], set(points.lines.tolist())
    for point in points.opened(inner.row):
        k, ends = int(points.branch[point]), int(points.ends[point])
        place = f" at {labels.place(k, ends, True)}" if k in with_choice else ""
        names.append(labels.branches[k] + place)
    return Note(f"Open branches: {listing(names, most=300) or 'none'}")


def open_fields(state: State) -> dict[str, tuple[str, ...]]:
    """For programs, which get the ends too where the search picks them."""
    fields = {"open_branches": state.open_branches}
    picks_ends = configuration_of(state).model.data.settings.choose_ends
    return fields | {"open_points": state.open_points} if picks_ends else fields


def one_line(state: State, shown: Mapping[str, float]) -> str:
    model = configuration_of(state).model
    said = [f"{name} {model.objectives[name].with_unit(value)}" for name, value in shown.items()]
    if not state.feasible:
        said.append(f"infeasible: {in_brief(model, state.violations)}")
    return printable(f"{', '.join(said)}; open {listing(state.open_points) or 'none'}")


def _measures(state: State) -> Iterator[Fact]:
    inner = configuration_of(state)
    measures = inner.measures | {"cost": state.cost, "switching": state.switching}
    for name, kind in inner.model.objectives.items():
        if name in EXTREMES:
            continue
        if (value := measures[name]) is None or math.isnan(value):
            yield Fact(key=kind.column)
        else:
            yield Fact(kind.title, kind.with_unit(value), kind.column, value)


def _extremes(state: Configuration) -> Iterator[Fact]:
    labels, found = state.model.labels, state.envelope
    solved = not math.isnan(state.measures["losses"])
    for title, each, pick, value in (
        ("Lowest voltage", found.lowest_voltage, np.nanargmin, state.voltage_range[0]),
        ("Highest voltage", found.highest_voltage, np.nanargmax, state.voltage_range[1]),
    ):
        bus, key = int(pick(each.value)), f"{title.lower().replace(' ', '_')}_pu"
        text = f"{value:.4f} pu at bus {labels.buses[bus]}, time step {each.step[bus]}"
        yield Fact(title if solved else "", text, key, value)
    loading, value = found.highest_loading, state.measures["loading"]
    if solved and loading.value.any():
        k = int(loading.value.argmax())
        text = f"{loading.value[k]:.1%} on branch {labels.branches[k]}, time step {loading.step[k]}"
        yield Fact("Highest loading", text, "highest_loading", value)
    else:
        yield Fact(key="highest_loading", value=value)


def _taps(state: Configuration) -> Iterator[Fact]:
    ids, labels = state.model.data.branches.ids, state.model.labels.branches
    spans = {k: [at.min(), at.max()] for k, at in state.taps.items() if not np.isnan(at).any()}
    said = [
        f"{labels[k]} at " + " to ".join(dict.fromkeys(f"{round(end, 2):zg}" for end in span))
        for k, span in spans.items()
    ]
    if spans:
        listed = {ids[k]: list(map(float, span)) for k, span in spans.items()}
        yield Fact("Taps", listing(said), "tap_ranges", listed)


def bus_columns(state: Configuration) -> Columns:
    found, data = state.envelope, state.model.data
    return {
        "bus": data.buses.ids,
        "fed_by": [data.branches.ids[branch] if branch >= 0 else None for branch in found.fed_by],
        "lowest_pu": found.lowest_voltage.value,
        "lowest_step": found.lowest_voltage.step.astype(np.intp),
        "highest_pu": found.highest_voltage.value,
        "highest_step": found.highest_voltage.step.astype(np.intp),
    }


def branch_columns(state: Configuration) -> Columns:
    found, buses, branches = state.envelope, state.model.data.buses, state.model.data.branches
    taps = {"lowest_tap": np.full(len(branches.ids), np.nan)}
    taps["highest_tap"] = taps["lowest_tap"].copy()
    for k, positions in state.taps.items():
        taps["lowest_tap"][k], taps["highest_tap"][k] = positions.min(), positions.max()
    return {
        "branch": branches.ids,
        "from_bus": [buses.ids[bus] for bus in branches.from_bus],
        "to_bus": [buses.ids[bus] for bus in branches.to_bus],
        "closed": state.closed,
        "highest_a": found.highest_current.value,
        "highest_step": found.highest_current.step.astype(np.intp),
        "loading": np.where(branches.rated, found.highest_loading.value, np.nan),
        "losses_kwh": found.losses_kwh,
        **(taps if state.taps else {}),
    }
