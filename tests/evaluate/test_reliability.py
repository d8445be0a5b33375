import pytest

import fast_reconf as fr
from tests.support import oracles
from tests.support.random_networks import RandomNetwork


def assert_matches_simulation(case):
    network = case.network()
    for _ in range(3):
        opened = case.random_open_branches()
        state = fr.evaluate(network, opened)
        expected = oracles.simulate_faults(case, opened)
        assert (state.ens_kwh, state.saifi, state.saidi_h) == pytest.approx(expected, rel=1e-11)


def test_random_device_layouts_match_fault_by_fault_simulation(kernel):
    first = 1000 * len(kernel)
    for seed in range(first, first + 150):
        assert_matches_simulation(RandomNetwork(seed, steps=1))


def test_many_remote_ties_among_fuses_match_the_simulation():
    for seed in range(250):
        case = RandomNetwork(seed, buses=18, ties=7, steps=1, backfeed=True, remote_h=0.1)
        for branch in case.branches:
            if not branch["closed"] and case.rng.random() < 0.7:
                branch |= {"from_device": "remote", "opens_at": "from"}
        assert_matches_simulation(case)


def test_parallel_transformers_fail_as_one():
    network = fr.Network.from_tables(
        {"bus": ["hv", "a", "b"], "kv": [110, 20, 20], "source_pu": [1, None, None]},
        {
            "from_bus": ["hv", "hv", "a"],
            "to_bus": ["a", "b", "b"],
            "r_ohm": [0.1, 0.1, 0],
            "x_ohm": [2, 2, 0],
            "switchable": [0, 0, 0],
            "failures_per_year": [0.02, 0.03, 0],
            "repair_h": [10, 0.5, 1],
        },
        {"bus": ["a", "b"], "p_kw": [100, 300]},
    )
    assert fr.evaluate(network).ens_kwh == pytest.approx(400 * (0.02 * 10 + 0.03 * 0.5))
    assert any("couplers" in notice for notice in network.notices)
