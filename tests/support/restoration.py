"""A fault's restoration, replayed or found by brute force, with the power flow of `oracles`."""

import copy
import itertools

import numpy as np

import fast_reconf as fr
from tests.support import oracles
from tests.support.random_networks import RandomNetwork

SLACK = 1e-6  # relative, for rounding in two different power flows


def at_peak(case, without_generators=()):
    """The network at its step of highest consumption."""
    consumption = sum(
        np.maximum(load["p_kw"] * case.profiles.get(load["profile"], np.ones(case.steps)), 0)
        for load in case.loads
    )
    step = int(np.argmax(consumption))
    peak = copy.copy(case)
    peak.steps = 1
    peak.profiles = {name: values[step : step + 1] for name, values in case.profiles.items()}
    peak.loads = [
        load for load in case.loads if load["p_kw"] >= 0 or load["bus"] not in without_generators
    ]
    return peak


def load_kw(case, buses):
    return sum(max(load["p_kw"], 0) for load in case.loads if load["bus"] in buses)


def operable_ends(branch):
    return [end for end in ("from", "to") if branch[f"{end}_device"] != "none"]


class Fault:
    """The fault of one branch in a radial configuration, once it is isolated by hand."""

    def __init__(self, case, opened, name):
        self.case, self.opened, self.name = case, set(opened), name
        links, fixed = [], []
        for branch in case.branches:
            joined = oracles.closed_ends(branch, self.opened)
            for end, on in zip(("from", "to"), joined, strict=True):
                link = branch["branch"], branch[f"{end}_bus"]
                links += [link] * on
                fixed += [link] * (on and end not in operable_ends(branch))
        self.supplies = [bus["bus"] for bus in case.buses if bus["source_pu"]]
        self.zone = oracles.reach([name], fixed)
        self.live_before = oracles.live_buses(case, self.opened)
        self.healthy = oracles.reach(self.supplies, links, avoid=self.zone) & self.live_before
        self.interrupted = self.live_before - self.healthy
        _, self.voltage_before, _, self.loading_before = oracles.power_flow(at_peak(case), opened)

    def switched(self, opens, closes):
        """The network after these operations, and its open branches."""
        after = copy.copy(self.case)
        after.buses = [
            bus | {"source_pu": None} if bus["bus"] in self.zone else bus for bus in after.buses
        ]
        after.branches = []
        for branch in self.case.branches:
            changes = {}
            if branch["branch"] == self.name:
                changes = {"switchable": False}  # which takes it out at both ends
            elif branch["branch"] in opens:
                ends = operable_ends(branch)
                changes = {"switchable": True, "opens_at": ends[0] if len(ends) == 1 else "both"}
            after.branches.append(branch | changes)
        return after, (self.opened | {self.name, *opens}) - set(closes)

    def restored_buses(self, opens, closes):
        """The live buses, if the switching is radial, avoids the fault and spares healthy buses."""
        after, opened = self.switched(opens, closes)
        live = oracles.live_buses(after, opened)
        closed = [b for b in after.branches if b["branch"] not in opened and b["from_bus"] in live]
        joins = {self.case.double_of.get(b["branch"], b["branch"]) for b in closed}
        radial = len(joins) == len(live) - len(set(self.supplies) - self.zone)
        spared = all(
            set(oracles.ends_of(b)) - self.healthy or b["branch"] == self.name
            for b in self.case.branches
            if b["branch"] in {*opens, *closes}
        )
        return live if radial and spared and self.healthy <= live and not live & self.zone else None

    def keeps_limits(self, opens, closes, slack=SLACK):
        """On each feeder that back-feeds. A limit that was broken may stay as broken."""
        after, opened = self.switched(opens, closes)
        backfed = oracles.live_buses(after, opened) - self.healthy
        flow = oracles.power_flow(at_peak(after, without_generators=backfed), opened)
        if flow is None:
            return False
        _, voltage, _, loading = flow
        closed = [b for b in after.branches if b["branch"] not in opened]
        helping = oracles.reach(backfed, map(oracles.ends_of, closed), avoid=self.supplies)
        buses = [bus["bus"] in helping for bus in after.buses]
        branches = [b in closed and bool(helping & {*oracles.ends_of(b)}) for b in after.branches]
        settings = self.case.settings
        low = np.fmin(settings.get("emergency_v_min_pu", settings["v_min_pu"]), self.voltage_before)
        high = np.fmax(settings["v_max_pu"], self.voltage_before)
        most = np.fmax(settings.get("emergency_loading", 1), self.loading_before)
        return bool(
            (voltage >= low * (1 - slack))[buses].all()
            and (voltage <= high * (1 + slack))[buses].all()
            and (loading <= most * (1 + slack))[branches].all()
        )

    def most_restorable_kw(self):
        """By trying every state of every switch in and around the interrupted area."""
        dead = self.interrupted - self.zone
        isolating, free = [], []
        for branch in self.case.branches:
            name, ends = branch["branch"], set(oracles.ends_of(branch))
            if name in self.zone or ends & self.zone:
                isolating += [name] * (name not in self.opened and bool(operable_ends(branch)))
            elif ends & dead and (
                branch["switchable"] if name in self.opened else operable_ends(branch)
            ):
                free.append(name)
        found = []
        for count in range(len(free) + 1):
            for changed in itertools.combinations(free, count):
                opens = [*isolating, *(name for name in changed if name not in self.opened)]
                closes = [name for name in changed if name in self.opened]
                if live := self.restored_buses(opens, closes):
                    found.append((load_kw(self.case, live & dead), opens, closes))
        found.sort(reverse=True)
        return next((kw for kw, *way in found if kw and self.keeps_limits(*way, slack=0)), 0)


def five_buses(**settings):
    """The example of docs/model.md."""
    return fr.Network.from_tables(
        {
            "bus": list("SABCD"),
            "kv": [10] * 5,
            "source_pu": [1, None, None, None, None],
            "p_kw": [0, 400, 300, 200, 500],
        },
        {
            "branch": ["SA", "AB", "BC", "CD", "SD"],
            "from_bus": list("SABCS"),
            "to_bus": list("ABCDD"),
            "r_ohm": [0.1] * 5,
            "x_ohm": [0.1] * 5,
            "max_a": [100, 100, 100, 100, 60],
            "closed": [1, 1, 1, 0, 1],
            "switchable": [1] * 5,
            "failures_per_year": [0.1] * 5,
            "repair_h": [5] * 5,
        },
        **settings,
    )


def rated_network(seed, *, buses, ties, steps=2):
    """Ratings that the operated state keeps, with little to spare for back-feed."""
    case = RandomNetwork(
        seed, buses=buses, ties=ties, steps=steps, backfeed=True, backfeed_limits=True
    )
    case.settings |= {"v_min_pu": 0.7, "v_max_pu": 1.3}
    opened = [branch["branch"] for branch in case.branches if not branch["closed"]]
    currents = oracles.power_flow(case, opened)[2].max(axis=1)
    for branch, current in zip(case.branches, currents, strict=True):
        branch["max_a"] = max(current * 1.1, currents.max() * case.rng.uniform(0.3, 0.9))
    return case
