import numpy as np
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


def test_back_feed_passes_through_spare_parts():
    for seed in range(60):
        case = RandomNetwork(seed, buses=7, ties=1, steps=1, backfeed=seed % 5 > 0, remote_h=0.1)
        case.add_spare_part()
        case.add_spare_part()
        for branch in case.branches:
            if not branch["closed"] and case.rng.random() < 0.8:
                branch |= {"from_device": "remote", "to_device": "remote"}
        network, configurations = case.network(), oracles.radial_configurations(case)
        chosen = configurations[:: len(configurations) // 8 + 1]
        batch = fr.evaluate_many(network, chosen, objectives=("ens", "saifi", "saidi"))
        expected = [oracles.simulate_faults(case, opened) for opened in chosen]
        np.testing.assert_allclose(batch.objectives, expected, rtol=1e-11)
