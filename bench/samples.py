"""Networks and configurations to measure on."""

import re
import shutil
from pathlib import Path

import numpy as np
import pandas as pd

import fast_reconf as fr
from fast_reconf._io.tables.export import to_columns

SIMBENCH_MV = [f"1-MV-{kind}--0-sw" for kind in ("rural", "semiurb", "urban", "comm")]


def simbench_at_one_step(code):
    import simbench

    net = simbench.get_simbench_net(code)
    del net["profiles"]
    return net


def changed_copy(source, folder, change):
    """Copies a CSV folder with "other loads", "other failure rates" or "remote switches"."""
    shutil.copytree(source, folder, copy_function=shutil.copyfile, dirs_exist_ok=True)
    rng = np.random.default_rng(0)
    loads = "loads.csv" if (folder / "loads.csv").exists() else "buses.csv"
    path = folder / (loads if change == "other loads" else "branches.csv")
    table = pd.read_csv(path)
    if change == "other loads":
        table[["p_kw", "q_kvar"]] *= rng.uniform(0.4, 1.4, (len(table), 1))
    elif change == "other failure rates":
        table["failures_per_year"] = table.get("failures_per_year", 0.065) * rng.uniform(
            0.2, 3, len(table)
        )
    else:  # a fifth of them
        chosen = rng.random(len(table)) < 0.2
        supplies = pd.read_csv(folder / "buses.csv").dropna(subset="source_pu").bus
        for end in ("from", "to"):
            default = np.where(table[f"{end}_bus"].isin(supplies), "breaker", "manual")
            device = table.get(f"{end}_device", default)
            table[f"{end}_device"] = np.where(chosen & (device == "manual"), "remote", device)
    table.to_csv(path, index=False)


def _random_exchange(state, rng):
    branches = state.network._data.branches
    ends = np.column_stack([branches.from_bus, branches.to_bus])
    closed, fed_by = state._closed.copy(), state._inner.envelope.fed_by
    tie, loop = rng.choice(np.flatnonzero(~closed)), set()
    for bus in ends[tie]:
        while fed_by[bus] >= 0:
            loop ^= {fed_by[bus]}
            bus = ends[fed_by[bus]].sum() - bus
    closed[[tie, rng.choice(sorted(loop))]] = True, False
    return fr.State(state.network, closed)


def feasible_configurations(network, count, seed=0):
    """Distinct rows of branch states along random walks of feasible exchanges from the operated."""
    rng = np.random.default_rng(seed)
    found, state = {}, fr.evaluate(network)
    while len(found) < count:
        if (moved := _random_exchange(state, rng)).feasible:
            found[moved._closed.tobytes()], state = moved._closed, moved
        if rng.random() < 1 / len(network.open_branches):
            state = fr.evaluate(network)
    return np.array(list(found.values()))


def _with(network, table, **columns):
    tables = to_columns(network._data)
    tables[table] |= {name: list(cells) for name, cells in columns.items()}
    settings = dict(zip(*tables.pop("settings").values(), strict=True))
    del settings["format_version"]
    return fr.Network.from_tables(**{k: v or None for k, v in tables.items()}, **settings)


def variant(network, seed):
    """The same grid with other loads and failure rates."""
    rng, data = np.random.default_rng(seed), network._data
    factor = rng.uniform(0.4, 1.4, len(data.loads.bus))
    network = _with(
        network, "loads", p_kw=data.loads.p_kw * factor, q_kvar=data.loads.q_kvar * factor
    )
    rates = data.branches.failures_per_year
    return _with(network, "branches", failures_per_year=rates * rng.uniform(0.3, 2.5, len(rates)))


def tight_variant(network, seed):
    """Ratings and a lowest voltage fitted round a random configuration, which is so feasible."""
    rng, size = np.random.default_rng(seed), len(network.branch_ids)
    loose = fr.load(_with(network, "branches", max_a=[None] * size), v_min_pu=0.8, v_max_pu=1.2)
    state = fr.evaluate(loose)
    for _ in range(rng.integers(5, 15)):
        while not (moved := _random_exchange(state, rng)).feasible:
            pass
        state = moved
    current = state.current_a.max(axis=1)
    if seed % 2:
        ratings = np.maximum(np.ceil(current * 0.125) * 10, 20)
    else:
        ratings = np.maximum(1.1 * current, np.median(current[current > 0]))
    return fr.load(_with(loose, "branches", max_a=ratings), v_min_pu=state.voltage_pu.min() - 0.005)


def generated_grid(buses, ties, *, remote=0.0, seed=0):
    """A synthetic 20 kV grid over a day: feeders of about 100 buses side by side, with ties
    between neighbours, and `remote` as the share of switches under remote control."""
    rng = np.random.default_rng(seed)
    feeders = max(2, buses // 100)
    supplies = max(1, feeders // 10)
    members = np.array_split(np.arange(supplies, buses), feeders)
    pairs = []
    for k, feeder in enumerate(members):
        pairs.append((k * supplies // feeders, feeder[0]))
        for place, bus in enumerate(feeder[1:]):
            back = 0 if rng.random() < 0.75 else rng.integers(min(place + 1, 25))
            pairs.append((feeder[place - back], bus))
    for tie in range(ties):
        other = (tie + (1 if tie < feeders or feeders == 2 else rng.integers(1, 3))) % feeders
        pairs.append((rng.choice(members[tie % feeders][10:]), rng.choice(members[other][10:])))

    km = rng.uniform(0.1, 0.6, len(pairs))
    hour = np.arange(24)
    devices = np.where(rng.random(len(pairs)) < remote, "remote", "manual")
    starts, ends = np.array(pairs).T
    p_kw = rng.gamma(2, 25, buses - supplies) * np.repeat(
        rng.uniform(0.5, 1.5, feeders), list(map(len, members))
    )
    kinds = rng.choice(["homes", "shops", "sun"], len(p_kw), p=[0.65, 0.3, 0.05])
    return fr.Network.from_tables(
        {
            "bus": np.arange(buses),
            "kv": np.full(buses, 20),
            "source_pu": np.where(np.arange(buses) < supplies, 1.03, np.nan),
        },
        {
            "from_bus": starts,
            "to_bus": ends,
            "r_ohm": km * rng.uniform(0.15, 0.35, len(km)),
            "x_ohm": km * 0.12,
            "max_a": np.full(len(km), 360),
            "closed": np.arange(len(km)) < buses - supplies,
            "failures_per_year": km * rng.uniform(0.01, 0.2, len(km)),
            "repair_h": rng.choice([4, 6, 10], len(km)),
            "from_device": np.where(starts < supplies, "breaker", devices),
            "to_device": devices,
        },
        {
            "bus": np.arange(supplies, buses),
            "p_kw": np.where(kinds == "sun", -p_kw, p_kw),
            "q_kvar": np.where(kinds == "sun", 0, 0.3 * p_kw),
            "profile": kinds,
        },
        {
            "hours": np.ones(24),
            "homes": 0.35
            + 0.25 * np.exp(-((hour - 7) ** 2) / 4)
            + 0.65 * np.exp(-((hour - 19) ** 2) / 8),
            "shops": 0.25 + 0.75 * np.exp(-((hour - 13) ** 2) / 24),
            "sun": np.clip(np.sin((hour - 6) * np.pi / 12), 0, None),
        },
    )


def long_feeders(length, seed=0):
    """Four synthetic 20 kV feeders of 10 km and about 6 MW, each tied to its two neighbours."""
    rng, count = np.random.default_rng(seed), 4 * length + 1
    pairs = []
    for first in range(1, count, length):
        trunk = 0
        for bus in range(first, first + length):
            pairs.append((trunk, bus))
            trunk = bus if bus == first or rng.random() < 0.9 else trunk
    for first in range(1, count, length):
        other = (first + length) % (count - 1)
        pairs.append((first + length - 1, other + int(0.8 * length)))
        pairs.append((first + int(0.4 * length), other + int(0.55 * length)))
    km, (starts, ends) = rng.uniform(5, 15, len(pairs)) / length, np.array(pairs).T
    p_kw = np.append(0, np.repeat(rng.uniform(5000, 7000, 4) / length, length))
    p_kw *= rng.gamma(2, 0.5, count)
    supply = np.append(1.03, np.full(count - 1, np.nan))
    return fr.Network.from_tables(
        {"bus": np.arange(count), "kv": np.full(count, 20), "source_pu": supply}
        | {"p_kw": p_kw, "q_kvar": 0.3 * p_kw},
        {"from_bus": starts, "to_bus": ends, "r_ohm": 0.25 * km, "x_ohm": 0.12 * km}
        | {"max_a": np.full(len(km), 230), "closed": np.arange(len(km)) < count - 1}
        | {"failures_per_year": 0.06 * km, "repair_h": np.full(len(km), 6)},
    )


def independent_rings(count, size=20):
    """Synthetic 10 kV rings that meet only at the supply, each open at one end."""
    rng = np.random.default_rng(0)
    buses = np.arange(1, count * size + 1)
    paths = np.pad(buses.reshape(count, size), ((0, 0), (1, 1)))
    branches = count * (size + 1)
    return fr.Network.from_tables(
        {"bus": [0, *buses], "kv": [10] * (len(buses) + 1), "source_pu": [1] + [None] * len(buses)},
        {
            "from_bus": paths[:, :-1].ravel(),
            "to_bus": paths[:, 1:].ravel(),
            "closed": paths[:, 1:].ravel() > 0,
            "r_ohm": rng.uniform(0.05, 0.6, branches),
            "x_ohm": np.full(branches, 0.1),
            "failures_per_year": 10 * rng.exponential(0.1, branches) ** 2,
        },
        {
            "bus": buses,
            "p_kw": rng.uniform(10, 150, len(buses)),
            "customers": rng.integers(1, 15, len(buses)) ** 2,
        },
    )


def solve_and_measure(network, study=fr.run):
    """A study's result, and this process's peak memory in MB (Linux only)."""
    result = study(network)
    return result, int(
        re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[1]
    ) // 1024
