"""The limits that hold in a restoration and in a closed loop."""

from pathlib import Path

import pytest

import fast_reconf as fr
from tests.support import oracles
from tests.support.random_networks import RandomNetwork, columns
from tests.support.restoration import five_buses

CASES = Path(__file__).parents[1] / "data" / "cases" / "operated"


def changed(network, table, **cells):
    from fast_reconf._io.tables.export import to_columns

    tables = to_columns(network._data)
    tables[table] |= cells
    return fr.Network.from_tables(tables["buses"], tables["branches"], tables["loads"])


def test_a_reserve_is_used_and_a_branch_may_have_its_own_emergency_limit():
    """As in the manual, SD carries all but A's 400 kW at its rating, and all at 1.4 times that."""
    assert fr.evaluate(five_buses()).limited_ens_kwh == pytest.approx(480)
    reserved = changed(five_buses(), "branches", allowed_loading=[0.6] * 5)
    assert fr.evaluate(reserved).limited_ens_kwh == pytest.approx(480)
    own = changed(reserved, "branches", emergency_loading=[None] * 4 + [1.4])
    assert fr.evaluate(own).limited_ens_kwh == pytest.approx(320)


def test_each_branch_keeps_its_own_reserve_and_is_reported_against_its_rating(kernel):
    infeasible = 0
    for seed in range(120):
        case = RandomNetwork(seed, v_min_pu=0.5, v_max_pu=1.5, rich=True)
        case.add_units()
        case.add_limits_of_each_kind()
        opened = case.random_open_branches()
        loading = oracles.power_flow(case, opened)[3]
        allowed = (loading * case.rng.uniform(0.98, 1.5, len(loading))).clip(0.01)
        for branch, share in zip(case.branches, allowed, strict=True):
            branch["allowed_loading"] = share
        batch = fr.evaluate_many(case.network(), [opened], objectives="loading")
        assert batch.objectives.item() == pytest.approx(loading.max(), rel=1e-6), seed
        assert batch.feasible.item() == (loading <= allowed).all(), seed
        infeasible += not batch.feasible.item()
    assert 20 < infeasible < 100


def test_a_loop_is_checked_at_the_highest_generation():
    (step,) = fr.evaluate(CASES / "sunny_loop.json", ["line:1"]).switching_plan()
    assert (step.loop_current_a, step.open_first) == (pytest.approx(121.1, abs=0.05), False)
    tight = fr.load(CASES / "sunny_loop.json", emergency_loading=0.39)
    (step,) = fr.evaluate(tight, ["line:1"]).switching_plan()
    assert step.open_first
    assert step.reason.endswith("at the highest generation")


def weak_ring(**settings):
    """Bus 3 is at 0.94 pu as operated."""
    lines = [(0, 1, 3), (1, 2, 6), (2, 3, 6), (0, 4, 2), (4, 5, 3), (5, 3, 3)]
    rows = [
        {"from_bus": a, "to_bus": b, "r_ohm": r, "x_ohm": 0, "closed": a != 5} for a, b, r in lines
    ]
    buses = {
        "bus": range(6),
        "kv": [10] * 6,
        "source_pu": [1] + [None] * 5,
        "p_kw": [0] + [200] * 5,
    }
    return fr.Network.from_tables(buses, columns(rows), v_min_pu=0.97, **settings)


def test_no_worse_does_not_relax_the_limits_of_a_restoration(tmp_path):
    strict = weak_ring(backfeed_limits=True)
    result = fr.run(strict, limits="no-worse")
    result.save(tmp_path / "result.json")
    result.network.save(tmp_path / "tables")
    copies = fr.load_result(tmp_path / "result.json").network, fr.load(tmp_path / "tables")
    for point in (result.baseline, *result.front):
        for network in (strict, *copies):
            assert point.objectives["ens"] == fr.evaluate(network, point.open_branches).ens_kwh
    lax = fr.evaluate(fr.load(strict, v_min_pu=0.8)).ens_kwh
    assert lax < result.baseline.ens_kwh
    assert fr.evaluate(fr.load(result.network, v_min_pu=0.8)).ens_kwh == lax
