"""Back-feed within limits, against an independent power flow and brute force."""

import copy
import csv

import numpy as np
import pytest

import fast_reconf as fr
from tests.support import oracles
from tests.support.random_networks import RandomNetwork, tight_network
from tests.support.restoration import Fault, load_kw


def replay(case, state):
    """Check each restoration, and return how many of them limits stopped."""
    for each in state.contingencies():
        fault = Fault(case, state.open_branches, each.branch)
        live = fault.restored_buses(each.open, each.close)
        assert live is not None, each
        assert fault.keeps_limits(each.open, each.close), each
        assert set(each.waiting_buses) == fault.live_before - live
        assert set(each.open_branches) == fault.switched(each.open, each.close)[1]
        waiting = load_kw(case, each.waiting_buses)
        assert each.unreachable_kw + each.limited_kw == pytest.approx(waiting)
        if each.limited_kw > 0 and (limit := each.limit).kind != "diverged":
            assert (limit.value < limit.limit) == (limit.kind == "undervoltage")
    return sum(each.limited_kw > 0 for each in state.contingencies())


def added_kwh(case, state, start_h, end_h):
    """What the load that limits keep out adds to ENS between two times after a fault."""
    branches = {branch["branch"]: branch for branch in case.branches}
    return sum(
        each.limited_kw
        * branches[each.branch]["failures_per_year"]
        * max(min(end_h, branches[each.branch]["repair_h"]) - start_h, 0)
        for each in state.contingencies()
    )


@pytest.mark.parametrize("first", range(0, 240, 40))
def test_every_restoration_is_radial_avoids_the_fault_and_keeps_the_limits(first):
    limited = 0
    for seed in range(first, first + 40):
        case = tight_network(seed, ties=2 + seed % 5)
        if seed % 4 == 1:
            case.add_spare_part()
        if seed % 4 == 2:
            case.add_limits_of_each_kind()
        state = fr.evaluate(case.network(), case.random_open_branches())
        if np.isnan(state.losses_kwh):
            continue
        limited += replay(case, state)
        listed = {each.branch: each.ens_kwh for each in state.contingencies()}
        assert sum(listed.values()) == pytest.approx(state.limited_ens_kwh)
        rated = [load_kw(case, [bus["bus"]]) for bus in case.buses]
        assert state.contingencies().outage_h @ rated == pytest.approx(state.limited_ens_kwh)
        live = oracles.live_buses(case, state.open_branches)
        assert set(listed) == {
            b["branch"]
            for b in case.branches
            for on, bus in zip(
                oracles.closed_ends(b, state.open_branches), oracles.ends_of(b), strict=True
            )
            if on and bus in live
        }
    assert limited > 30


def test_ens_adds_up_over_the_remote_and_the_manual_stage():
    """The remote stage is the manual stage of a twin network that has only the remote devices."""
    remote_added = manual_added = 0
    for seed in range(60):
        case = tight_network(seed, buses=10, ties=4, rich=False, remote_h=0.1)
        for branch in case.branches:
            kinds = case.rng.choice(["manual", "remote", "remote", "breaker"], 2)
            branch |= {"from_device": kinds[0], "to_device": kinds[1], "opens_at": "both"}
        twin = copy.deepcopy(case)
        for branch in twin.branches:
            manual = [end for end in ("from_device", "to_device") if branch[end] == "manual"]
            branch |= dict.fromkeys(manual, "none")
            if manual:
                branch |= {"switchable": False, "opens_at": None}
        state, remote = fr.evaluate(case.network()), fr.evaluate(twin.network())
        if np.isnan(state.losses_kwh):
            continue
        replay(case, state)
        replay(twin, remote)
        manual_h = case.settings["manual_h"]
        first = added_kwh(twin, remote, 0.1, manual_h)
        second = added_kwh(case, state, manual_h, np.inf)
        plain = oracles.simulate_faults(case, state.open_branches)[0]
        assert state.limited_ens_kwh == pytest.approx(plain + first + second), seed
        remote_added, manual_added = remote_added + (first > 0), manual_added + (second > 0)
    assert min(remote_added, manual_added) > 15


def test_limits_that_never_bind_give_the_plain_values():
    for seed in range(150):
        case = RandomNetwork(seed, steps=2, load=0.2, v_min_pu=0.1, v_max_pu=2)
        for branch in case.branches:
            branch["max_a"] = 1e6
        if seed % 3 == 0:
            case.add_spare_part()
        opened = case.random_open_branches()
        case.settings["backfeed_limits"] = True
        state = fr.evaluate(case.network(), opened)
        values = state.ens_kwh, state.saifi, state.saidi_h
        assert values == pytest.approx(oracles.simulate_faults(case, opened))
        assert all(each.limit is None for each in state.contingencies())


def test_the_restored_load_is_within_2_percent_of_brute_force():
    restored = best = limited = 0
    for seed in range(80):
        case = tight_network(seed, buses=9, ties=3)
        state = fr.evaluate(case.network())
        for each in () if np.isnan(state.losses_kwh) else state.contingencies():
            if each.limited_kw > 0:  # the others restore all that can be reached
                fault = Fault(case, state.open_branches, each.branch)
                restored += load_kw(case, fault.interrupted - set(each.waiting_buses))
                best += fault.most_restorable_kw()
                limited += 1
    assert limited > 60
    assert 0.98 * best <= restored <= best * (1 + 1e-9)


def test_the_value_depends_on_the_configuration_alone():
    for seed in range(20):
        case = tight_network(seed, buses=25, ties=6, backfeed_limits=True)
        network, rows = case.network(), [case.random_open_branches() for _ in range(20)]
        together = fr.evaluate_many(network, rows, objectives="ens", threads=1).objectives[:, 0]
        alone = [fr.evaluate(network, opened).ens_kwh for opened in rows]
        np.testing.assert_array_equal(together, alone)


def test_no_greedy_restoration_does_better(shared):
    with (shared / "expected" / "limited-backfeed.csv").open() as file:
        rows = list(csv.DictReader(file))
    networks = {name: fr.load(shared / "networks" / name) for name in {r["network"] for r in rows}}
    for row in rows:
        state = fr.evaluate(networks[row["network"]], row["open_branches"].split())
        most = 1.005 * float(row["greedy_limited_ens_kwh"])
        assert float(row["ens_kwh"]) - 0.1 <= state.limited_ens_kwh <= most


@pytest.mark.parametrize(("name", "expected"), [("rbts2a", 38_339.6), ("rbts2e", 9_437.8)])
def test_rbts_with_ties_of_2_mw_agrees_with_extended_relrad(shared, name, expected):
    import pandas as pd

    folder = shared / "networks" / name
    buses, branches = (pd.read_csv(folder / f"{table}.csv") for table in ("buses", "branches"))
    buses["q_kvar"] = branches["r_ohm"] = branches["x_ohm"] = 0
    branches["max_a"] = np.where(branches["closed"], np.nan, 2000 / 11 / np.sqrt(3))
    settings = dict(pd.read_csv(folder / "settings.csv").to_numpy())
    state = fr.evaluate(fr.Network.from_tables(buses, branches, **settings))
    assert state.limited_ens_kwh == pytest.approx(expected, abs=0.05)


def test_mean_load_counts_each_load_at_its_mean():
    for seed in range(20):
        case = RandomNetwork(seed, steps=5, ens_load="mean")
        state = fr.evaluate(case.network())
        for load in case.loads:
            shape = case.profiles.get(load["profile"], np.ones(5))
            load["p_kw"] *= np.average(shape, weights=case.profiles["hours"])
        assert state.ens_kwh == pytest.approx(oracles.simulate_faults(case, state.open_branches)[0])


def test_a_fault_that_leaves_a_generator_to_overload_its_feeder_is_flagged():
    network = fr.Network.from_tables(
        {
            "bus": [*"SGAB"],
            "kv": [10] * 4,
            "source_pu": [1, None, None, None],
            "p_kw": [0, -3000, 2500, 100],
        },
        {
            "branch": ["SG", "GA", "SB", "AB"],
            "from_bus": [*"SGSA"],
            "to_bus": [*"GABB"],
            "r_ohm": [0.1] * 4,
            "x_ohm": [0.1] * 4,
            "max_a": [100, 200, 200, 200],
            "closed": [1, 1, 1, 0],
        },
    )
    cases = fr.evaluate(network).contingencies()
    (case,) = (case for case in cases if case.violation)
    assert (case.branch, case.violation.element) == ("GA", "SG")
    assert case.violation.value == pytest.approx(3000 / 10 / np.sqrt(3), rel=0.01)
    assert "After 1, what is left of the faulted feeder breaks a limit" in " ".join(
        repr(cases).split()
    )
    assert "of these 2 faults" in repr(cases[:2])
