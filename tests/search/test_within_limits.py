"""Every method with `backfeed_limits`, where a feeder's ENS depends on its neighbours."""

import numpy as np
import pytest

import fast_reconf as fr
from tests.support import oracles
from tests.support.fronts import assert_same_points
from tests.support.restoration import rated_network


def rescored(network, front):
    rows = [point.open_branches for point in front]
    return fr.evaluate_many(network, rows, objectives=front.objective_names).objectives


@pytest.mark.parametrize("objectives", [("losses", "ens"), ("ens", "saidi", "switching")], ids=str)
def test_exhaustive_search_gives_the_front_of_all_configurations(objectives):
    changed = 0
    for seed in range(40):
        case = rated_network(seed, buses=13, ties=3)
        if seed % 4 == 0:
            case.add_spare_part()
        network, rows = case.network(), oracles.radial_configurations(case)
        every = fr.evaluate_many(network, rows, objectives=objectives)
        result = fr.run(network, method="exhaustive", objectives=objectives)
        assert result.complete
        expected = oracles.non_dominated(every.objectives[every.feasible])
        np.testing.assert_allclose(oracles.non_dominated(result.front.objectives), expected)
        changed += any(case.limited_kw for point in result.front for case in point.contingencies())
    assert changed > 15


def test_local_search_equals_exhaustive_search():
    for seed in range(60):
        network = rated_network(seed, buses=26, ties=4).network()
        found = fr.run(network, method="local-search").front
        assert_same_points(found, fr.run(network, method="exhaustive").front)


@pytest.mark.parametrize("method", ["local-search", "ga", "mobpso", "mobpso-base", "mobpso-2013"])
def test_each_method_reports_the_values_within_limits(method):
    above_plain = 0
    for seed in range(8):
        case = rated_network(seed, buses=30, ties=5)
        front = fr.run(case.network(), method=method, seeds=1).front
        np.testing.assert_allclose(front.objectives, rescored(case.network(), front), rtol=1e-12)
        for point in front:
            plain = oracles.simulate_faults(case, point.open_branches)[0]
            assert point.objectives["ens"] == pytest.approx(point.limited_ens_kwh)
            above_plain += point.objectives["ens"] > plain * 1.001
    assert above_plain > 3


def test_a_long_period_is_restored_at_its_own_peak():
    for seed in range(6):
        network = rated_network(seed, buses=16, ties=3, steps=300).network()
        front = fr.run(network, method="local-search", search_steps=12).front
        np.testing.assert_allclose(front.objectives, rescored(network, front), rtol=1e-12)
        whole = fr.run(network, method="exhaustive", search_steps=300).front
        assert front.objectives[:, 1].min() == pytest.approx(whole.objectives[:, 1].min())


def test_oberrhein_beats_the_operated_state_and_the_plain_front_rescored(shared):
    folder = shared / "networks" / "oberrhein"
    network = fr.load(folder, backfeed_limits=True)
    result = fr.run(network)
    others = [*rescored(network, fr.run(folder).front), list(result.baseline.objectives.values())]
    for values in others:
        assert (result.front.objectives <= np.multiply(values, 1 + 1e-9)).all(axis=1).any()
