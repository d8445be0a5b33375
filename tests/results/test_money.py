"""Prices, the order of a plan by its gain, and what-if studies."""

import numpy as np
import pytest

import fast_reconf as fr
from tests.support import oracles
from tests.support.fronts import assert_same_points
from tests.support.random_networks import RandomNetwork
from tests.support.restoration import five_buses, rated_network

PRICES = {"loss_price": 0.1, "ens_price": 5, "switching_price": 40}


def test_cost_by_hand():
    # Opening BC: 700, 300, 700 and 200 kW through 0.1 ohm at 10 kV lose 1.11 kW. Either feeder has
    # two branches and 700 kW, which are out for 1 h after each of 0.2 faults a year.
    network = five_buses(**PRICES, hours_per_year=3000)
    expected = 0.1 * 1.11 * 3000 + 5 * 280 + 40 * 2
    assert fr.evaluate(network, ["BC"]).cost == pytest.approx(expected, rel=5e-4)
    assert fr.evaluate(five_buses()).cost is None


def test_a_period_stands_for_a_year_and_one_step_gets_a_notice(baran33):
    state = fr.evaluate(fr.load(baran33, loss_price=2, ens_price=0))
    assert state.cost == pytest.approx(2 * 365 * state.losses_kwh)
    assert "hours_per_year" not in " ".join(state.network.notices)
    assert "hours_per_year" in " ".join(fr.load(state.network, profiles=False).notices)
    assert "hours_per_year" not in " ".join(five_buses(**PRICES, hours_per_year=8760).notices)


def test_cost_needs_prices(baran33):
    with pytest.raises(fr.InputError, match="loss_price"):
        fr.run(baran33, objectives="cost")


@pytest.mark.parametrize("objectives", ["cost", ("cost", "switching"), ("ens", "cost")], ids=str)
def test_local_search_equals_exhaustive_search(baran33, objectives):
    networks = [fr.load(baran33, **PRICES)]
    for seed in range(24):
        case = rated_network(seed, buses=24, ties=4)
        case.settings |= PRICES | {"backfeed_limits": seed % 2 == 0}
        networks.append(case.network())
    for network in networks:
        found, proven = (
            fr.run(network, method=method, objectives=objectives).front
            for method in ("local-search", "exhaustive")
        )
        assert_same_points(found, proven)
        assert found[0].objectives["cost"] == pytest.approx(found[0].cost)


@pytest.mark.parametrize("method", ["exhaustive", "ga", "mobpso", "mobpso-base", "mobpso-2013"])
def test_every_method_finds_the_cheapest_of_a_small_grid(method):
    case = RandomNetwork(3, buses=9, ties=2, load=0.3, **PRICES)
    operated = {branch["branch"] for branch in case.branches if not branch["closed"]}
    costs = [
        0.1 * oracles.power_flow(case, opened)[0] * 8760 / case.profiles["hours"].sum()
        + 5 * oracles.simulate_faults(case, opened)[0]
        + 40 * len(operated ^ set(opened))
        for opened in oracles.radial_configurations(case)
    ]
    result = fr.run(case.network(), method=method, objectives="cost")
    assert result.recommended.cost == pytest.approx(min(costs))


def test_with_prices_the_cheapest_point_is_recommended(baran33):
    for objectives in (("losses", "ens"), ("losses", "saidi")):
        result = fr.run(fr.load(baran33, **PRICES), objectives=objectives)
        costs = [point.cost for point in result.front]
        assert result.recommended.cost == min(costs)
        np.testing.assert_allclose(result.front.to_dataframe()["cost"], costs)


def test_with_switching_the_fewest_operations_for_most_of_the_gain_are_recommended(baran33):
    result = fr.run(baran33, objectives=("losses", "switching"))
    most = max(point.gain["losses"] for point in result.front)
    enough = [point for point in result.front if point.gain["losses"] >= 0.8 * most]
    assert result.recommended == min(enough, key=lambda point: point.switching)
    assert 0 < result.recommended.switching < max(point.switching for point in result.front)


def states_of(network, plan):
    opened = set(network.open_branches)
    for step in plan:
        opened = opened - {step.close} | {step.open}
        yield fr.evaluate(network, opened)


@pytest.mark.parametrize("limits", [False, True])
def test_each_step_gives_the_values_after_it_and_where_to_stop(baran33, limits):
    network = fr.load(baran33, **PRICES | {"switching_price": 500}, backfeed_limits=limits)
    plan = fr.evaluate(network, [7, 9, 14, 32, 37]).switching_plan()
    states = [fr.evaluate(network), *states_of(network, plan)]
    for step, state in zip(plan, states[1:], strict=True):
        values = step.losses_kwh, step.ens_kwh, step.cost
        assert values == pytest.approx((state.losses_kwh, state.ens_kwh, state.cost))
    costs = np.array([state.cost for state in states])
    assert 0 < plan.pays_until == costs.argmin() < len(plan)
    assert "later steps do not pay" in plan.to_dataframe().remarks[plan.pays_until]
    shares = (costs[0] - costs) / (costs[0] - costs[-1])
    assert [plan.steps_for(s) for s in (0.8, 0.95)] == [(shares >= s).argmax() for s in (0.8, 0.95)]


def test_five_steps_give_nine_tenths_of_what_ten_operations_can():
    network = fr.load("kraftringen533")
    quick = fr.LocalSearch(effort=0.2)
    result = fr.run(network, method=quick)
    today = np.array(list(result.baseline.objectives.values()))
    gains = [
        2 - (s.losses_kwh / today[0] + s.ens_kwh / today[1])
        for s in result.recommended.switching_plan()
    ]
    best = (
        2 - (fr.run(network, method=quick, max_switching=10).front.objectives / today).sum(1).min()
    )
    assert gains[4] >= 0.9 * best
    assert min(gains) > 0


def test_what_if_equals_editing_the_tables(tmp_path):
    for seed in range(10):
        case = RandomNetwork(seed, ties=4, load=0.5)
        tie = next(b for b in case.branches if not b["closed"])
        network = fr.load(
            case.network(), load_scale=1.3, generation_scale=0.5, out_of_service=[tie["branch"]]
        )
        network.save(tmp_path)
        tie["switchable"] = False
        for load in case.loads:
            factor = 0.5 if load["p_kw"] < 0 else 1.3
            load |= {"p_kw": load["p_kw"] * factor, "q_kvar": load["q_kvar"] * factor}
        opened = network.open_branches
        expected = oracles.power_flow(case, opened)[0], oracles.simulate_faults(case, opened)[0]
        for state in fr.evaluate(network), fr.evaluate(tmp_path):
            assert (state.losses_kwh, state.ens_kwh) == pytest.approx(expected, rel=1e-6)


def test_a_closed_branch_that_is_taken_out_is_fed_round():
    result = fr.run(fr.load(five_buses(), out_of_service="BC"))
    assert result.recommended.open_branches == ("BC",)
    assert [(step.close, step.open) for step in result.recommended.switching_plan()] == [
        ("CD", None)
    ]
    with pytest.raises(fr.InputError, match="bus C has no path"):
        fr.load(five_buses(), out_of_service=["BC", "CD"])
    with pytest.raises(fr.InputError, match="load_scale"):
        fr.load(five_buses(), load_scale=-1)
