"""Plain, slow implementations of the model that share nothing with the package."""

import collections
import itertools

import numpy as np

ABILITIES = {
    "none": set(),
    "manual": {"manual"},
    "remote": {"manual", "remote"},
    "fuse": {"manual", "trips"},
    "breaker": {"manual", "remote", "trips"},
}


def ends_of(branch):
    return branch["from_bus"], branch["to_bus"]


def live_buses(case, opened):
    supplies = [bus["bus"] for bus in case.buses if bus["source_pu"]]
    return reach(supplies, [ends_of(b) for b in case.branches if b["branch"] not in opened])


def closed_ends(branch, opened):
    """Whether the branch is joined to its from and its to bus."""
    if branch["branch"] not in opened:
        return True, True
    if not branch["switchable"]:
        return False, False
    return branch["opens_at"] == "to", branch["opens_at"] == "from"


def power_flow(case, opened):
    """Solve the circuit equations in kV, kA and ohms, meshed or not, with complex phasors.

    Gives the losses in kWh, voltages in pu (buses x steps), currents in A (branches x steps) and
    each branch's highest loading. Dead buses get NaN.
    """
    live = live_buses(case, opened)
    index = {bus["bus"]: k for k, bus in enumerate(case.buses)}
    kv = np.array([bus["kv"] for bus in case.buses])
    nodes, wired = len(kv), []
    for k, branch in enumerate(case.branches):
        joined = closed_ends(branch, opened)
        if not any(on and bus in live for on, bus in zip(joined, ends_of(branch), strict=True)):
            continue
        ends = [index[branch["from_bus"]], index[branch["to_bus"]]]
        turns = branch["ratio"] * kv[ends[0]] / kv[ends[1]]
        if not all(joined):  # the open end is a node of its own
            ends[joined.index(False)], nodes = nodes, nodes + 1
        half = (branch["g_us"] + 1j * branch["b_us"]) * 0.5e-6
        wired.append((k, *ends, turns, branch["r_ohm"] + 1j * branch["x_ohm"], half))

    # Unknowns: a voltage for each node, then a series current for each branch.
    matrix = np.zeros((nodes + len(wired),) * 2, complex)
    for row, (_, a, b, turns, z, half) in enumerate(wired, nodes):
        matrix[row, [a, b, row]] = 1 / turns, -1, -z
        matrix[a, [a, row]] += half / turns**2, 1 / turns
        matrix[b, [b, row]] += half, -1
    demand = np.zeros((len(matrix), case.steps), complex)
    for load in case.loads:
        p_shape = case.profiles.get(load["profile"], 1)
        q_shape = case.profiles.get(load["q_profile"], p_shape)
        demand[index[load["bus"]]] += (load["p_kw"] * p_shape + 1j * load["q_kvar"] * q_shape) / 1e3
    held = np.zeros((len(matrix), 1), complex)
    for k, bus in enumerate(case.buses):
        matrix[k, k] += (bus["shunt_kw"] - 1j * bus["shunt_kvar"]) / 1e3 / kv[k] ** 2
        if bus["source_pu"] or bus["bus"] not in live:
            voltage = (bus["source_pu"] or 1) * kv[k]
            matrix[k], demand[k], held[k] = np.eye(len(matrix))[k], 0, voltage

    inverse = np.linalg.inv(matrix)
    solution = inverse @ held + 0 * demand
    for _ in range(500):
        drawn = np.zeros_like(demand)
        drawn[: len(kv)] = np.conj(demand[: len(kv)] / solution[: len(kv)])
        solution, before = inverse @ (held - drawn), solution
        if abs(solution - before).max() < 1e-13:
            break
    else:
        return None

    current, losses = np.zeros((len(case.branches), case.steps)), 0
    loading = np.zeros(len(case.branches))
    for row, (k, a, b, turns, z, half) in enumerate(wired, nodes):
        near, far, series = solution[a] / turns, solution[b], solution[row]
        at_ends = abs(np.array([series + half * near, series - half * far]))
        current[k] = at_ends.max(axis=0)
        branch, (from_a, to_a) = case.branches[k], at_ends.max(axis=1) * 1e3 / np.sqrt(3)
        to_limit = branch["max_a"] or np.inf
        loading[k] = max(
            from_a / turns / branch["from_max_a"]
            if branch.get("from_max_a")
            else from_a / to_limit,
            to_a / to_limit,
            1e3 * (at_ends * abs(np.array([near, far]))).max() / (branch.get("max_kva") or np.inf),
        )
        losses += z.real * abs(series) ** 2 + half.real * (abs(near) ** 2 + abs(far) ** 2)
    energy = 1e3 * np.sum(losses * case.profiles["hours"])
    voltage = abs(solution[: len(kv)]) / kv[:, None]
    voltage[[bus["bus"] not in live for bus in case.buses]] = np.nan
    return energy, voltage, current * 1e3 / np.sqrt(3), loading


def within_limits(case, voltage, _current, loading):
    fed = np.array([not bus["source_pu"] for bus in case.buses]) & ~np.isnan(voltage[:, 0])
    low, high = case.settings["v_min_pu"], case.settings["v_max_pu"]
    in_band = ((voltage[fed] >= low) & (voltage[fed] <= high)).all()
    return bool(in_band and (loading <= 1).all())


def reach(starts, links, avoid=()):
    """All that can be reached along undirected links."""
    around = collections.defaultdict(list)
    for a, b in links:
        around[a].append(b)
        around[b].append(a)
    found, waiting = set(), list(starts)
    while waiting:
        if (at := waiting.pop()) not in found and at not in avoid:
            found.add(at)
            waiting += around[at]
    return found


def simulate_faults(case, opened):
    """ENS, SAIFI and SAIDI by following each fault through its restoration.

    Parallel units are one link, with the devices that all of them have. A fault in one of them
    ends for everyone once the unit's own devices cut it off.
    """
    supplies = [bus["bus"] for bus in case.buses if bus["source_pu"]]
    device, closed, open_points = {}, [], []
    pairs = collections.Counter(frozenset(ends_of(b)) for b in case.branches if b["closed"])

    def is_unit(branch):
        return (
            branch["closed"]
            and branch["branch"] not in opened
            and pairs[frozenset(ends_of(branch))] > 1
        )

    def name_of(branch):
        return frozenset(ends_of(branch)) if is_unit(branch) else branch["branch"]

    for branch in case.branches:
        for end, joined in zip(("from", "to"), closed_ends(branch, opened), strict=True):
            link = name_of(branch), branch[f"{end}_bus"]
            able = ABILITIES[branch[f"{end}_device"]]
            device[link] = device.get(link, able) & able
            if joined or branch["switchable"]:
                (closed if joined else open_points).append(link)
    towards_supply = dict.fromkeys(supplies)
    known = 0
    while known < (known := len(towards_supply)):
        for link in closed:
            for a, b in (link, link[::-1]):
                if a in towards_supply:
                    towards_supply.setdefault(b, (a, link))

    stages = [
        (case.settings["remote_h"], "remote"),
        (case.settings["manual_h"], "manual"),
    ]
    hours, interruptions = {}, {}
    for branch in case.branches:
        fault = top = name_of(branch)
        if fault not in towards_supply:
            continue
        while towards_supply[top] and "trips" not in device[towards_supply[top][1]]:
            top = towards_supply[top][0]
        tripped = towards_supply[top] and towards_supply[top][1]
        outage = dict.fromkeys(reach([top], set(closed) - {tripped}), branch["repair_h"])
        own = [ABILITIES[branch[f"{end}_device"]] for end in ("from", "to")]
        if is_unit(branch) and all("trips" in able for able in own):
            continue
        for time, way in stages:
            zone = reach([fault], [k for k in closed if k != tripped and way not in device[k]])
            if is_unit(branch) and all({way, "trips"} & able for able in own):
                zone = set()
            ties = [k for k in open_points if way in device[k] and case.settings["backfeed"]]
            for bus in reach(supplies, closed + ties, avoid=zone) & set(outage):
                outage[bus] = min(outage[bus], time)
        for bus, time in outage.items():
            hours[bus] = hours.get(bus, 0) + branch["failures_per_year"] * time
            interruptions[bus] = interruptions.get(bus, 0) + branch["failures_per_year"]

    customers = sum(load["customers"] for load in case.loads)
    return (
        sum(max(load["p_kw"], 0) * hours.get(load["bus"], 0) for load in case.loads),
        sum(load["customers"] * interruptions.get(load["bus"], 0) for load in case.loads)
        / customers,
        sum(load["customers"] * hours.get(load["bus"], 0) for load in case.loads) / customers,
    )


def is_radial(case, opened):
    """Whether each live bus has one path to a supply, and only spare ones are dead."""
    live = live_buses(case, opened)
    closed = [b for b in case.branches if b["branch"] not in opened and b["from_bus"] in live]
    links = {case.double_of.get(b["branch"], b["branch"]) for b in closed}
    dead = {bus["bus"] for bus in case.buses} - live
    supplies = sum(bool(bus["source_pu"]) for bus in case.buses)
    return dead <= case.spare and len(links) == len(live) - supplies


def radial_configurations(case):
    """The open branches of each, by trying every set. Doubles open together."""
    free = [b["branch"] for b in case.branches if b["switchable"]]
    free = [name for name in free if name not in case.double_of]
    always = [b["branch"] for b in case.branches if not b["switchable"] and not b["closed"]]
    supplies = sum(bool(bus["source_pu"]) for bus in case.buses)
    loops = len(case.branches) - len(always) - len(case.double_of) - len(case.buses) + supplies
    found = []
    for count in range(loops, loops + len(case.spare) + 1):
        for chosen in itertools.combinations(free, count):
            doubles = [twin for twin, first in case.double_of.items() if first in chosen]
            opened = [*chosen, *doubles, *always]
            if is_radial(case, opened) and not switches_in_vain(case, opened):
                found.append(opened)
    return found


def switches_in_vain(case, opened):
    """Whether it closes a branch that feeds only spare buses, or switches one among dead buses."""
    live = live_buses(case, opened) if case.spare else None
    for branch in case.branches if case.spare else ():
        name = branch["branch"]
        if branch["closed"] == (name in opened) and live.isdisjoint(ends_of(branch)):
            return True
        closes = not branch["closed"] and name not in opened
        if closes and live - live_buses(case, [*opened, name]) <= case.spare:
            return True
    return False


def non_dominated(points):
    """The distinct non-dominated rows, sorted. Values within 1e-9, relative, are equal."""
    kept = []
    for point in sorted(map(tuple, points), key=sum):
        if not any(np.all(np.array(other) <= np.array(point) * (1 + 1e-9)) for other in kept):
            kept = [o for o in kept if not np.all(np.array(point) <= np.array(o) * (1 + 1e-9))]
            kept.append(point)
    return np.array(sorted(kept))
