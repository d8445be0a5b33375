"""What switching changes: in the whole grid, in each feeder, and after each fault."""

from __future__ import annotations

import math
from collections.abc import Mapping

import numpy as np

from ..._base.document import Note, Section, Table
from ..._base.text import counted
from ..._model.configuration import Configuration
from ..._model.data import Floats
from ..._model.feeders import feeder_columns
from ..front import change, points

_ALL_FEEDERS, _MOST_FAULTS = 16, 25  # up to which unchanged ones are listed too; in a table
_FEEDER = {
    "load_kw": ("Load (kW)", "{:,.0f}"),
    "customers": ("Customers", "{:,.0f}"),
    "length_km": ("Length (km)", "{:,.1f}"),
    "loading": ("Highest loading", "{:.1%}"),
    "lowest_pu": ("Lowest voltage (pu)", "{:.4f}"),
    "ens_kwh": ("Not supplied (kWh a year)", "{:,.0f}"),
    "saidi_h": ("SAIDI (h a year)", "{:.2f}"),
}


def whole_grid(before: Configuration | None, after: Configuration) -> Section:
    states = [before, after] if before else [after]
    data, rows = after.model.data, []

    def add(title: str, form: str, *figures: float, difference: str | None = None) -> None:
        if math.isfinite(figures[-1]):
            relative = change(figures[-1], figures[0]) if difference is None else difference
            cells = [_cell(form, figure) for figure in figures]
            rows.append([title, *cells, relative] if before else [title, *cells])

    def of(name: str, factor: float = 1) -> list[float]:
        return [state.measures[name] * factor for state in states]

    add(f"Cost ({after.model.objectives['cost'].unit})", "{:,.0f}", *of("cost"))
    add("Losses (kWh a year)", "{:,.0f}", *of("losses", data.periods_a_year))
    add("Energy not supplied (kWh a year)", "{:,.0f}", *of("ens"))
    if data.loads.customers.any():
        add("SAIDI: the mean customer's hours without supply a year", "{:.3f}", *of("saidi"))
        add("SAIFI: the mean customer's interruptions a year", "{:.3f}", *of("saifi"))
    if data.branches.rated.any():
        loading = of("loading", 100)
        add("Highest loading", "{:.1f}%", *loading, difference=points(loading[-1], loading[0]))
    for side, title in enumerate(("Lowest voltage (pu)", "Highest voltage (pu)")):
        volts = [round(state.voltage_range[side], 4) for state in states]
        add(title, "{:.4f}", *volts, difference=_cell("{:+z.4f}", volts[-1] - volts[0]))
    header = ["", "Before", "After", "Change"] if before else ["", "Value"]
    return Section([Table(header, rows)], "The whole grid", "whole")


def feeders(before: Configuration | None, after: Configuration) -> Section:
    model = after.model
    sides = (
        {"before": _by_feeder(before), "after": _by_feeder(after)}
        if before
        else {"": _by_feeder(after)}
    )
    every = {name: None for side in sides.values() for name in side}
    used = [
        k
        for k in range(len(_FEEDER))
        if any(row[k] not in ("", "0") for side in sides.values() for row in side.values())
    ]
    rows, unchanged = [], 0
    for name in sorted(
        every, key=lambda name: math.inf if name is None else model.branches.index[name]
    ):
        label = (
            "On the busbars" if name is None else model.labels.branches[model.branches.index[name]]
        )
        own = {
            when: side.get(name, ["unused", *[""] * len(_FEEDER)]) for when, side in sides.items()
        }
        if before and own["before"] == own["after"]:
            own = {"unchanged": own["after"]} if len(every) <= _ALL_FEEDERS else {}
            unchanged += not own
        for k, (when, cells) in enumerate(own.items()):
            rows.append(["" if k else label, when, *(cells[column] for column in used)])
    titles = [title for title, _ in _FEEDER.values()]
    more = f"Left out, with no change: {counted(unchanged, 'feeder')}." if unchanged else ""
    note = (
        "A feeder is named by the branch with which it leaves a busbar. Its load is the rated one. "
        "SAIDI is the time that its mean customer is without supply."
    )
    table = Table(["Feeder", "", *(titles[k] for k in used)], rows, (0, 1), more)
    return Section(
        [table, Note(note, "quiet")],
        "Feeders, before and after" if before else "Feeders",
        "feeders",
    )


def changed_faults(before: Configuration, after: Configuration) -> Section:
    then, now = _by_fault(before), _by_fault(after)
    apart = abs(then - now)
    waits = apart[:, 0] >= 0.5
    by_energy = np.argsort(-apart[:, 1], kind="stable")
    every = by_energy[(waits | (apart[:, 1] >= 0.5))[by_energy]]
    # Half of the table is for those that leave other load waiting, however little energy that is.
    kept = np.isin(every, every[waits[every]][: _MOST_FAULTS // 2])
    changed = every[kept | (np.cumsum(~kept) <= _MOST_FAULTS - kept.sum())]
    better = int((now < then)[waits, 0].sum())
    said = (
        f"After {counted(better, 'fault')}, less load waits for the repair; after "
        f"{waits.sum() - better:,}, more does. "
        if waits.any()
        else "No fault leaves more or less load waiting for the repair. "
    )
    said += "Its energy also changes with the load that is out until the crew has switched."
    rows = [
        [
            after.model.labels.branches[k],
            *(f"{side[k, column]:,.0f}" for column in (0, 1) for side in (then, now)),
        ]
        for k in changed.tolist()
    ]
    header = ["Fault on", "Waits before (kW)", "Waits after (kW)"]
    header += ["Not supplied before (kWh a year)", "Not supplied after (kWh a year)"]
    left_out = len(every) - len(rows)
    more = f"... and {left_out:,} more, with smaller changes." if left_out else ""
    return Section(
        [Note(said), Table(header, rows, more=more)], "Faults whose outcome changes", "faults"
    )


def _by_feeder(state: Configuration) -> Mapping[str | None, list[str]]:
    columns = feeder_columns(state)
    return {
        name: [_cell(form, columns[key][k]) for key, (_, form) in _FEEDER.items()]
        for k, name in enumerate(columns["feeder"])
    }


def _by_fault(state: Configuration) -> Floats:
    """By branch: the load that waits for its repair, and its part of ENS."""
    listed = state.faults_in_ens
    found, zones = np.zeros((len(state.closed), 2)), listed.contingencies
    for fault in listed.faults:
        zone = zones[fault.contingency]
        found[fault.branch] = zone.unreachable_kw + zone.limited_kw, fault.ens_kwh
    return found


def _cell(form: str, figure: float) -> str:
    return form.format(figure) if math.isfinite(figure) else ""
