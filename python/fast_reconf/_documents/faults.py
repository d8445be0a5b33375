"""The N-1 list: what follows each single fault."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from .._base.document import Columns, Document, Note, Section, Table
from .._base.text import counted, joined, listing
from .._model.model import Model
from .._model.no_worse import is_relaxed_for_restoration
from .._model.violations import in_brief, in_full
from .._objects.contingency import MOST_ROWS, Contingency
from .._objects.state import State, configuration_of
from .network import first_line

Faults = Sequence[Contingency]


def faults_document(state: State) -> Document:
    model, cases = configuration_of(state).model, state.contingencies()
    said = [
        Note(joined(verdict(model, cases), caveats(model))),
        Note(f"ENS within limits is {state.limited_ens_kwh:,.1f} kWh a year."),
    ]
    table = _table(model, cases, MOST_ROWS, "; --out FILE writes them all.")
    broken = in_full(model, state.violations[:1], 1)
    warnings = [Note(f"even without a fault, {each}.") for each in broken]
    return Document([first_line(state.network)], [Section(said), Section([table])], warnings)


def list_document(model: Model, cases: Faults, is_part: bool, most: int) -> Document:
    said = Note(joined(verdict(model, cases, is_part), caveats(model)))
    return Document((), [Section([said, _table(model, cases, most)])])


def leaves_waiting(model: Model, case: Contingency) -> bool:
    """Whether any load or customer waits for the repair."""
    return case.unreachable_kw + case.limited_kw > 0 or any(
        model.customers[model.bus_index[bus]] for bus in case.waiting_buses
    )


def verdict(model: Model, cases: Faults, is_part: bool = False) -> str:
    waiting = [case for case in cases if leaves_waiting(model, case)]
    limited = sum(bool(c.limited_kw or (c.limit and not c.unreachable_kw)) for c in waiting)
    text = (
        f"{len(waiting):,} of {'these ' if is_part else ''}{counted(len(cases), 'fault')} "
        f"{'leaves' if len(waiting) == 1 else 'leave'} customers waiting for the repair, "
        f"{limited:,} because of limits."
    )
    if units := [(case.survivors_loading, case.branch) for case in cases if case.survivors_loading]:
        loading, unit = max(units)
        name = model.labels.branches[model.branches.index[unit]]
        text += f" Of parallel units, the loss of {name} is the hardest: {_others(loading)}."
    if not (breaking := [(case.branch, case.violation) for case in cases if case.violation]):
        return text
    branch, violation = breaking[0]
    return (
        f"{text} After {len(breaking):,}, what is left of the faulted feeder breaks a limit: "
        f"fault {branch} takes {in_brief(model, [violation])}."
    )


def remark(model: Model, case: Contingency) -> str:
    sunny = case.violation and case.violation.step not in (None, model.core.peak_step)
    when = "at the highest generation " if sunny else ""
    causes = {f"{when}the fault takes": case.violation, "more back-feed would take": case.limit}
    said = [f"{what} {in_brief(model, [each])}" for what, each in causes.items() if each]
    return "; ".join([_others(case.survivors_loading), *said] if case.survivors_loading else said)


def _others(loading: float) -> str:
    if loading == math.inf:
        return "the units beside it cannot carry its load"
    return f"its load takes the units beside it to {loading:.1%}"


def limits_caveat(model: Model) -> str:
    """On every figure within limits, where those are fewer or wider than a reader would expect."""
    if not model.data.settings.backfeed:
        return ""
    said = []
    if not model.data.branches.rated.any():
        said.append("No branch has a rating, so only voltages were checked.")
    if is_relaxed_for_restoration(model):
        said.append("In ENS within limits, a limit that may stay broken counts as kept.")
    return joined(*said)


def caveats(model: Model) -> str:
    """Where an N-1 list of this network checks less, or expects worse, than a planner would."""
    branches, edge = model.data.branches, np.array(model.core.edge_of)
    lacking = (branches.from_device == 0) | (branches.to_device == 0)
    sentences = [limits_caveat(model)]
    if parallel := model.branches.names(
        lacking & (edge >= 0) & (np.bincount(edge + 1)[edge + 1] > 1)
    ):
        sentences.append(
            "Without a device at each end, a parallel unit takes the others with it until the "
            f"repair: {listing(parallel)}."
        )
    if idle := model.branches.names(~branches.switchable & ~branches.closed):
        sentences.append(
            f"Open branches that cannot be switched give no back-feed (see free): {listing(idle)}."
        )
    return joined(*sentences)


def fault_columns(model: Model, cases: Faults) -> Columns:
    columns: dict[str, list[object]] = {"branch": [case.branch for case in cases]}
    if any(model.data.branches.names):
        columns["name"] = [model.labels.branches[model.branches.index[c.branch]] for c in cases]
    for name in ("unreachable_kw", "limited_kw", "ens_kwh", "open", "close", "waiting_buses"):
        columns[name] = [getattr(case, name) for case in cases]
    for name in ("kind", "element", "value", "limit"):
        heading = "limit_allowed" if name == "limit" else f"limit_{name}"
        columns[heading] = [case.limit and getattr(case.limit, name) for case in cases]
    columns["violation"] = [case.violation and str(case.violation) for case in cases]
    if any(case.survivors_loading is not None for case in cases):
        columns["survivors_loading"] = [case.survivors_loading for case in cases]
    return columns


def _table(model: Model, cases: Faults, most: int, where_else: str = "") -> Table:
    def branches(*ids: str) -> str:
        return listing([model.labels.branches[model.branches.index[each]] for each in ids], most=3)

    rows = [
        [
            branches(case.branch),
            f"{case.unreachable_kw:,.1f}",
            f"{case.limited_kw:,.1f}",
            branches(*case.open),
            branches(*case.close),
            listing([model.labels.buses[model.bus_index[bus]] for bus in case.waiting_buses], 3),
            remark(model, case),
        ]
        for case in cases[:most]
    ]
    header = ["Fault", "No tie (kW)", "Limits (kW)", "Open", "Close", "Buses that wait", "Limit"]
    more = f"... and {len(cases) - most:,} more{where_else}" if len(cases) > most else ""
    return Table(header, rows, (0, 3, 4, 5, 6), more, columns=lambda: fault_columns(model, cases))
