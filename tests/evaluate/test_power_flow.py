import numpy as np
import pytest

import fast_reconf as fr
from tests.support import oracles
from tests.support.random_networks import RandomNetwork


def assert_matches_oracle(case):
    """Returns the feasibility of each configuration compared."""
    network, seen = case.network(), []
    for _ in range(3):
        opened = case.random_open_branches()
        if (expected := oracles.power_flow(case, opened)) is None:
            continue
        losses, voltage, current = expected
        state = fr.evaluate(network, opened)
        assert state.losses_kwh == pytest.approx(losses, rel=1e-7, abs=1e-12)
        np.testing.assert_allclose(state.voltage_pu, voltage, rtol=1e-9)
        np.testing.assert_allclose(state.current_a, current, rtol=1e-7, atol=1e-7)
        assert state.branch_dataframe().losses_kwh.sum() == pytest.approx(losses, rel=1e-8)
        assert state.feasible == oracles.within_limits(case, voltage, current)
        assert state.feasible == (not state.violations)

        limits = [branch["max_a"] or np.inf for branch in case.branches]
        batch = fr.evaluate_many(network, [opened], objectives=("voltage", "loading", "losses"))
        wanted = [abs(voltage - 1).max(), (current.max(axis=1) / limits).max(), losses]
        np.testing.assert_allclose(batch.objectives[0], wanted, rtol=1e-7, atol=1e-9)
        assert batch.objectives[0, 2] == state.losses_kwh
        seen.append(state.feasible)
    return seen


@pytest.mark.parametrize("load", [0.05, 3, 8])
def test_random_networks_match_an_independent_power_flow(kernel, load):
    seen = [
        each for seed in range(60) for each in assert_matches_oracle(RandomNetwork(seed, load=load))
    ]
    assert fr.kernel() == kernel
    assert len(seen) > 150
    assert load < 1 or 0 < sum(seen) < len(seen)


@pytest.mark.parametrize("through_coupler", [False, True])
def test_unequal_parallel_branches_match_the_meshed_solution(kernel, through_coupler):
    compared = 0
    for seed in range(40):
        case = RandomNetwork(seed, buses=10)
        case.add_parallel(through_coupler=through_coupler)
        compared += len(assert_matches_oracle(case))
    assert compared > 100


def two_buses(p_kw, **more):
    return fr.Network.from_tables(
        {"bus": ["s", "a"], "kv": [10, 10], "source_pu": [1, None], "p_kw": [None, p_kw]},
        {"from_bus": ["s"], "to_bus": ["a"], "r_ohm": [10], "x_ohm": [0], **more},
        v_min_pu=0.5,
    )


@pytest.mark.parametrize("p_kw", [1e-3, 100, 2000, 2450, -900])
def test_a_resistor_matches_its_closed_form_up_to_near_collapse(kernel, p_kw):
    drop = 2 * p_kw / 1e4 / (1 + np.sqrt(1 - 4 * p_kw / 1e4))
    state = fr.evaluate(two_buses(p_kw))
    assert state.voltage_pu[1, 0] == pytest.approx(1 - drop, rel=1e-9)
    assert state.losses_kwh == pytest.approx(1e4 * drop**2, rel=1e-7)


def test_a_limit_is_decided_on_the_converged_current(kernel):
    amperes = 1e4 * (1 - np.sqrt(0.6)) / 2 / 10 / np.sqrt(3)
    assert fr.evaluate(two_buses(1000, max_a=[amperes * (1 + 1e-8)])).feasible
    (violation,) = fr.evaluate(two_buses(1000, max_a=[amperes * (1 - 1e-8)])).violations
    assert (violation.kind, violation.element, violation.step) == ("overcurrent", "1", 0)
    assert violation.value == pytest.approx(amperes)


def test_a_diverging_sweep_is_infeasible_and_leaves_no_trace(kernel):
    network = fr.Network.from_tables(
        {"bus": ["s", "a"], "kv": [10, 10], "source_pu": [1, None], "p_kw": [None, 3000]},
        {"from_bus": ["s", "s"], "to_bus": ["a", "a"], "r_ohm": [1, 10], "x_ohm": [0, 0]},
    )
    batch = fr.evaluate_many(network, [[2], [1], [2]], threads=1)
    assert batch.feasible.tolist() == [True, False, True]
    assert np.isnan(batch.objectives[1, 0])
    assert batch.objectives[0].tolist() == batch.objectives[2].tolist()
    assert [(v.kind, v.element) for v in fr.evaluate(network, [1]).violations] == [
        ("diverged", "a")
    ]


def test_an_unknown_kernel_is_refused(monkeypatch):
    monkeypatch.setenv("FAST_RECONF_KERNEL", "avx1024")
    with pytest.raises(fr.InputError, match=r"avx1024.*baseline"):
        fr.load("baran33")
