"""Seeded random networks with every feature of the model, as dicts of columns."""

import numpy as np

import fast_reconf as fr

DEVICES = ["none", "manual", "remote", "fuse", "breaker"]


def columns(rows):
    return {key: [row.get(key) for row in rows] for key in {k: 0 for row in rows for k in row}}


class RandomNetwork:
    """A radial network plus ties. `rich` adds shunts, taps and branches without impedance."""

    def __init__(self, seed, *, buses=None, ties=None, steps=None, rich=None, load=1.0, **settings):
        self.rng = rng = np.random.default_rng(seed)
        count = buses or int(rng.integers(4, 22))
        self.rich = rng.random() < 0.6 if rich is None else rich
        self.steps = steps or int(rng.choice([1, 1, 2, 3, 5, 8, 9, 16, 17, 24, 25, 50]))
        self.device_odds = rng.dirichlet(np.ones(5) * 0.8)
        supplies = int(rng.integers(1, 4))
        self.buses = [self._bus(k, k < supplies) for k in range(count)]
        self.branches = []
        self.spare, self.double_of = set(), {}
        for k in range(supplies, count):
            parent = k - 1 if rng.random() < 0.5 else int(rng.integers(k))
            self._add_branch(parent, k, closed=True)
        for _ in range(int(rng.integers(0, 7)) if ties is None else ties):
            self._add_branch(*rng.choice(count, 2, replace=False), closed=False)
        self.profiles = {"hours": rng.uniform(0.25, 2, self.steps)} | {
            name: rng.uniform(0, 1.2, self.steps) for name in "abc"
        }
        self.loads = [self._load(load * 20 / count) for _ in range(int(1.3 * count))]
        self.settings = {
            "remote_h": rng.choice([0, 0.1, 0.5, 3]),
            "manual_h": rng.choice([1, 2]),
            "backfeed": bool(rng.random() < 0.7),
            "v_min_pu": 0.9,
            "v_max_pu": 1.1,
        } | settings

    def _bus(self, k, supply):
        rng = self.rng
        bus = {"bus": f"n{k}", "kv": 20.0, "source_pu": None, "shunt_kw": 0.0, "shunt_kvar": 0.0}
        if supply:
            bus["source_pu"] = rng.uniform(1, 1.05)
        if self.rich and rng.random() < 0.25:
            bus |= {"kv": 10.0, "shunt_kw": rng.uniform(0, 20), "shunt_kvar": rng.uniform(-400, 99)}
        return bus

    def _add_branch(self, a, b, *, closed):
        rng = self.rng
        a, b = (a, b) if rng.random() < 0.5 else (b, a)
        devices = list(rng.choice(DEVICES, 2, p=self.device_odds))
        if not closed and devices == ["none", "none"]:
            devices[rng.integers(2)] = rng.choice(DEVICES[1:])
        ends = [
            end for end, device in zip(("from", "to"), devices, strict=True) if device != "none"
        ]
        scale = (self.buses[b]["kv"] / 20) ** 2
        branch = {
            "branch": f"b{len(self.branches)}",
            "from_bus": f"n{a}",
            "to_bus": f"n{b}",
            "r_ohm": rng.uniform(0.1, 2) * scale,
            "x_ohm": rng.uniform(0.1, 2) * scale,
            "g_us": 0.0,
            "b_us": 0.0,
            "ratio": 1.0,
            "max_a": rng.uniform(100, 900) if rng.random() < 0.5 else None,
            "closed": closed,
            "from_device": devices[0],
            "to_device": devices[1],
            "opens_at": rng.choice(ends + ["both"] * (len(ends) == 2)) if ends else None,
            "switchable": bool(ends) and rng.random() < 0.9,
            "failures_per_year": rng.uniform(0, 0.3),
            "repair_h": rng.choice([0.05, 0.7, 4, 10]),
        }
        if self.rich and rng.random() < 0.5:
            branch |= {"g_us": rng.uniform(0, 20), "b_us": rng.uniform(-20, 400)}
        if self.rich and rng.random() < 0.2:
            branch["ratio"] = rng.uniform(0.97, 1.03)
        if self.rich and rng.random() < 0.1:
            branch |= {"r_ohm": 0.0, "x_ohm": 0.0}
        self.branches.append(branch)

    def _load(self, scale):
        rng = self.rng
        sign = -1 if rng.random() < 0.2 else 1
        return {
            "bus": rng.choice(self.buses)["bus"],
            "p_kw": sign * rng.uniform(0, 400) * scale,
            "q_kvar": rng.uniform(-50, 200) * scale,
            "profile": rng.choice(["a", "b", "c", None]),
            "q_profile": rng.choice(["a", None, None]),
            "customers": int(rng.integers(1, 50)),
        }

    def add_parallel(self, *, through_coupler):
        """Fix a closed branch and give it an unequal twin, directly or onto a coupled busbar."""
        rng = self.rng
        first = rng.choice([b for b in self.branches if b["closed"] and b["r_ohm"] > 0])
        first["switchable"] = False
        twin = first | {
            "branch": f"b{len(self.branches)}",
            "r_ohm": first["r_ohm"] * rng.uniform(0.5, 2),
            "ratio": first["ratio"] * rng.choice([1, 1.002]),
            "b_us": rng.choice([0, 50]),
            "max_a": rng.uniform(50, 400),
        }
        end = next(bus for bus in self.buses if bus["bus"] == first["to_bus"])
        if through_coupler:
            twin["to_bus"] = name = f"n{len(self.buses)}"
            self.buses.append(end | {"bus": name, "source_pu": None})
            self.loads.append(self._load(1) | {"bus": name})
            coupler = {"branch": f"c{len(self.branches)}", "from_bus": name, "max_a": None}
            self.branches.append(first | coupler | {"r_ohm": 0.0, "x_ohm": 0.0, "ratio": 1.0})
        if rng.random() < 0.5:
            twin |= {
                "from_bus": twin["to_bus"],
                "to_bus": twin["from_bus"],
                "ratio": 1 / twin["ratio"],
            }
        self.branches.append(twin)

    def add_double_cable(self, *, alike=False):
        """Give a closed, switchable branch a twin, with devices of its own unless `alike`."""
        rng = self.rng
        choices = [b for b in self.branches if b["closed"] and b["switchable"] and b["r_ohm"] > 0]
        if not (choices := [b for b in choices if b["branch"] not in self.double_of]):
            return
        first = rng.choice(choices)
        twin = first | {"branch": f"b{len(self.branches)}", "max_a": rng.uniform(50, 400)}
        twin |= {"r_ohm": first["r_ohm"] * rng.uniform(0.5, 2), "b_us": rng.choice([0, 50])}
        if not alike:
            twin |= {"from_device": "manual", "to_device": "breaker"}
            twin["opens_at"] = rng.choice(["from", "to", "both"])
        self.double_of[twin["branch"]] = first["branch"]
        self.branches.append(twin)

    def add_units(self):
        """Give some closed branches one or two twins, with random devices and failure data."""
        rng = self.rng
        for first in [b for b in self.branches if b["closed"] and b["r_ohm"] > 0]:
            for _ in range(rng.choice([0, 1, 2], p=[0.6, 0.3, 0.1])):
                twin = first | {"branch": f"b{len(self.branches)}", "max_a": rng.uniform(30, 200)}
                twin |= {"r_ohm": first["r_ohm"] * rng.uniform(0.5, 2), "b_us": rng.choice([0, 50])}
                twin |= {"failures_per_year": rng.uniform(0, 0.3), "repair_h": rng.choice([0.3, 6])}
                for end in ("from_device", "to_device"):
                    if first[end] != "none" and rng.random() < 0.4:
                        twin[end] = rng.choice(DEVICES[1:])
                self.double_of[twin["branch"]] = first["branch"]
                self.branches.append(twin)

    def open_at_one_end(self):
        """Make each line with two devices one whose end `choose_ends` may pick."""
        kv = {bus["bus"]: bus["kv"] for bus in self.buses}
        for branch in self.branches:
            equipped = "none" not in (branch["from_device"], branch["to_device"])
            is_line = kv.get(branch["from_bus"]) == kv.get(branch["to_bus"])
            if equipped and branch["switchable"] and is_line:
                branch |= {"opens_at": self.rng.choice(["from", "to"]), "either_end": True}

    def add_spare_part(self):
        """One or two dead buses without load, each with a tie or two to any earlier bus."""
        first = len(self.buses)
        for k in range(first, first + self.rng.integers(1, 3)):
            self.buses.append(self._bus(k, False) | {"shunt_kw": 0.0})
            self.spare.add(f"n{k}")
            if k > first:
                self._add_branch(first, k, closed=True)
            for other in self.rng.choice(first, self.rng.integers(1, 3), replace=False):
                self._add_branch(other, k, closed=False)
                self.branches[-1]["switchable"] = True

    def add_limits_of_each_kind(self):
        for branch in self.branches:
            if self.rng.random() < 0.4:
                branch["from_max_a"] = self.rng.choice([self.rng.uniform(100, 900), np.inf])
            if self.rng.random() < 0.4:
                branch["max_kva"] = self.rng.uniform(2000, 20_000)

    def scramble_operated_state(self):
        """Loops and dead buses at once. Every bus gets a load, so that none is spare."""
        self.loads += [self._load(1) | {"bus": bus["bus"]} for bus in self.buses]
        pairs = [{b["from_bus"], b["to_bus"]} for b in self.branches]
        for branch, pair in zip(self.branches, pairs, strict=True):
            if branch["switchable"] and pairs.count(pair) == 1:
                branch["closed"] = bool(self.rng.random() < 0.7)

    def network(self):
        tables = map(columns, (self.buses, self.branches, self.loads))
        return fr.Network.from_tables(*tables, self.profiles, **self.settings)

    def random_open_branches(self):
        """Those of a random radial configuration, by Kruskal's algorithm."""
        group = {b["bus"]: "supply" if b["source_pu"] else b["bus"] for b in self.buses}
        order = [self.branches[k] for k in self.rng.permutation(len(self.branches))]
        opened = []
        for branch in sorted(order, key=lambda branch: branch["switchable"]):
            if branch["branch"] in self.double_of:
                continue
            a, b = group[branch["from_bus"]], group[branch["to_bus"]]
            if a != b if branch["switchable"] else branch["closed"]:
                group = {bus: a if name == b else name for bus, name in group.items()}
            else:
                opened.append(branch["branch"])
        return opened + [twin for twin, first in self.double_of.items() if first in opened]


def tight_network(seed, **options):
    """One whose ratings and voltage band often stop back-feed."""
    case = RandomNetwork(seed, **{"steps": 3, "backfeed": True, "load": 2.5} | options)
    for branch in case.branches:
        branch["max_a"] = branch["max_a"] and branch["max_a"] / 4
    case.settings["v_min_pu"] = 0.96
    if seed % 3 == 0:
        case.settings |= {"emergency_loading": 1.2, "emergency_v_min_pu": 0.93}
    return case


def substation_network(seed, **options):
    """One whose supplies are busbars behind transformers, with a breaker or fuse on each feeder."""
    case = RandomNetwork(seed, **options)
    rng = case.rng
    busbars = [bus for bus in case.buses if bus["source_pu"]]
    for busbar in busbars:
        for branch in case.branches:
            for end in ("from", "to"):
                if branch[f"{end}_bus"] == busbar["bus"]:
                    branch[f"{end}_device"] = rng.choice(["breaker", "breaker", "fuse"])
                    branch["opens_at"] = branch["opens_at"] or end
        if busbar is not busbars[0] and rng.random() < 0.2:
            continue
        if busbar is busbars[0] or rng.random() < 0.6:
            supply = {"bus": f"hv{len(case.buses)}", "kv": 110.0, "source_pu": busbar["source_pu"]}
            case.buses.append(supply)
        busbar["source_pu"] = None
        devices = rng.choice(["none", "breaker", "remote"], 2)
        scale = (busbar["kv"] / 20) ** 2
        case.branches.append(
            {
                "branch": f"t{len(case.branches)}",
                "from_bus": supply["bus"],
                "to_bus": busbar["bus"],
                "r_ohm": rng.choice([0, 0.1, 0.3, 1]) * scale,
                "x_ohm": rng.uniform(1, 5) * scale,
                "g_us": rng.uniform(0, 20),
                "b_us": -rng.uniform(0, 30),
                "ratio": rng.uniform(0.97, 1.03),
                "closed": True,
                "from_device": devices[0],
                "to_device": devices[1],
                "switchable": False,
                "failures_per_year": rng.uniform(0, 0.3),
                "repair_h": 10,
            }
        )
    return case
