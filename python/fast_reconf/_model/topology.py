"""Words for the core's findings about loops and islands."""

from __future__ import annotations

import numpy as np

from .._base.errors import InputError, Problem
from .._base.text import listing
from .._core import NetworkModel, NotRadial
from .data import Indices, NetworkData
from .labels import Labels


def topology_causes(
    data: NetworkData, fault: NotRadial, in_every_configuration: bool = False
) -> list[str]:
    """A clause for the loop and one for the buses without a supply, where there are any."""
    loop, unsupplied = fault.loop, fault.unsupplied
    causes, labels = [], Labels(data)
    if loop:
        names = listing([labels.branches[k] for k in loop], most=40)
        ends = np.union1d(data.branches.from_bus[loop], data.branches.to_bus[loop])
        supplies = [labels.buses[bus] for bus in ends if not np.isnan(data.buses.source_pu[bus])]
        cause = f"branches {names} form a loop" if len(loop) > 1 else f"branch {names} forms a loop"
        if len(supplies) > 1:
            cause += f" through the supplies {' and '.join(supplies)}"
        if in_every_configuration:
            cause += f", and no switch can open it: {_remedy(data, loop, ends)}"
        causes.append(cause)
    if unsupplied:
        names = listing([labels.buses[k] for k in unsupplied], most=20)
        subject = f"buses {names} have" if len(unsupplied) > 1 else f"bus {names} has"
        always = ", whichever switches are closed" if in_every_configuration else ""
        causes.append(f"{subject} no path to a supply{always}")
    return causes


def _remedy(data: NetworkData, loop: list[int], ends: Indices) -> str:
    buses, branches = data.buses, data.branches
    remedy = (
        "open one of them in the data, or let one be switched (switchable in tables; free, or "
        "--free, for transformers and couplers)"
    )
    supplies = ends[~np.isnan(buses.source_pu[ends])]
    if len(set(zip(buses.source_pu[supplies], buses.source_degree[supplies], strict=True))) > 1:
        return f"give the supplies one voltage and angle, {remedy}"
    if (buses.kv[branches.from_bus[loop]] != buses.kv[branches.to_bus[loop]]).sum() > 1:
        return (
            f"{remedy}; transformers run in parallel only with two windings, and on busbars "
            "with next to no impedance between them"
        )
    return remedy


def refuse_unequal_shifts(core: NetworkModel, data: NetworkData) -> None:
    """Branches that act as one cannot carry a circulating current of that kind."""
    branches = data.branches
    if not branches.shift_degree.any():
        return
    node, edge = np.array(core.node_of), np.array(core.edge_of)
    direction = np.where(node[branches.from_bus] <= node[branches.to_bus], 1, -1)
    shift = (direction * branches.shift_degree).round(6) % 360
    shifts: dict[int, set[float]] = {-1: {0}}  # -1 holds those within one busbar
    for k in np.flatnonzero(branches.closed).tolist():
        shifts.setdefault(int(edge[k]), set()).add(shift[k])
    cause = (
        "run in parallel, and their phase shifts differ; the model has no circulating current of "
        "that kind: open one or make the shifts equal"
    )
    groups = (
        branches.closed & (edge == number) for number, found in shifts.items() if len(found) > 1
    )
    names = [listing([branches.ids[k] for k in np.flatnonzero(group)]) for group in groups]
    if names:
        raise InputError(Problem(cause, file=data.name, element=each) for each in names)


def refuse_rival_controllers(core: NetworkModel, data: NetworkData) -> None:
    """Parallel transformers move together, so their controllers must agree."""
    if not data.settings.tap_control:
        return
    branches, node, edge = data.branches, core.node_of, core.edge_of
    aims: dict[int, dict[int, tuple[float, ...]]] = {}
    for k in np.flatnonzero(branches.tap_bus >= 0).tolist():
        aim = node[branches.tap_bus[k]], branches.tap_set_pu[k], branches.tap_band_pu[k]
        aims.setdefault(edge[k], {})[k] = tuple(np.round(aim, 9))
    aims.pop(-1, None)
    cause = (
        "run in parallel, so their taps move together, but their controllers differ in bus, set "
        "point or band; make them equal, or keep only one"
    )
    rivals = [group for group in aims.values() if len(set(group.values())) > 1]
    if names := [listing([branches.ids[k] for k in group]) for group in rivals]:
        raise InputError(Problem(cause, file=data.name, element=each) for each in names)
