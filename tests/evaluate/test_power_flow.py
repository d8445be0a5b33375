import platform
from pathlib import Path

import numpy as np
import pytest

import fast_reconf as fr
from fast_reconf import _core
from tests.support import oracles
from tests.support.random_networks import RandomNetwork


def assert_matches_oracle(case, configurations=None):
    """Returns the feasibility of each configuration compared."""
    network, seen = case.network(), []
    for opened in configurations or [case.random_open_branches() for _ in range(3)]:
        if (expected := oracles.power_flow(case, opened)) is None:
            continue
        losses, voltage, current, loading = expected
        state = fr.evaluate(network, opened)
        assert state.losses_kwh == pytest.approx(losses, rel=1e-7, abs=1e-12)
        np.testing.assert_allclose(state.voltage_pu, voltage, rtol=1e-9)
        np.testing.assert_allclose(state.current_a, current, rtol=1e-7, atol=1e-7)
        assert state.branch_dataframe().losses_kwh.sum() == pytest.approx(losses, rel=1e-8)
        assert state.feasible == oracles.within_limits(case, voltage, current, loading)
        assert state.feasible == (not state.violations)

        np.testing.assert_allclose(state.branch_dataframe().loading.fillna(0), loading, 1e-7, 1e-9)
        batch = fr.evaluate_many(network, [opened], objectives=("voltage", "loading", "losses"))
        wanted = [np.nanmax(abs(voltage - 1)), loading.max(), losses]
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


def test_limits_at_each_end_and_on_power(kernel):
    seen = []
    for seed in range(40):
        case = RandomNetwork(seed, load=4)
        if seed % 2:
            case.add_double_cable()
        case.add_limits_of_each_kind()
        seen += assert_matches_oracle(case)
    assert 10 < sum(seen) < len(seen) - 10


def test_double_cables_open_together_or_one_at_a_time():
    opened_alone = 0
    for seed in range(50):
        case = RandomNetwork(seed, buses=10, rich=True)
        for _ in range(3):
            case.add_double_cable()
        configurations = [case.random_open_branches() for _ in range(4)]
        for opened in configurations[2:]:
            for twin, first in case.double_of.items():
                if first not in opened and case.rng.random() < 0.6:
                    opened.append(twin)
                    opened_alone += 1
        assert_matches_oracle(case, configurations)
        network = case.network()
        together = fr.evaluate_many(network, configurations).objectives
        alone = [fr.evaluate(network, opened) for opened in configurations]
        np.testing.assert_array_equal(together, [[s.losses_kwh, s.ens_kwh] for s in alone])
    assert opened_alone > 50


def test_spare_parts_may_be_dead_or_fed():
    for seed in range(40):
        case = RandomNetwork(seed, buses=10, rich=True)
        case.add_spare_part()
        case.add_spare_part()
        operated = case.network().open_branches
        assert_matches_oracle(case, [operated, case.random_open_branches()])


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


def test_the_kernels_are_those_that_linux_lists_the_instructions_of():
    if (platform.system(), platform.machine()) != ("Linux", "x86_64"):
        pytest.skip("needs /proc/cpuinfo of x86")
    flags = set(Path("/proc/cpuinfo").read_text().split())
    needs = {
        "avx512": {"avx512f", "avx512dq", "avx512vl"},
        "avx2": {"avx2", "fma"},
        "baseline": set(),
    }
    assert list(_core.kernels()) == [name for name, own in needs.items() if own <= flags]
