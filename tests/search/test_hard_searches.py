"""Hard searches: tight ratings, long feeders, and large grids within limits."""

import itertools
from functools import partial

import numpy as np
import pytest

import fast_reconf as fr
from bench.samples import generated_grid, long_feeders, tight_variant


@pytest.mark.parametrize("name", ["mantovani136", "kraftringen533"])
@pytest.mark.parametrize("seed", range(3))
def test_a_planted_configuration_is_not_given_up_on(name, seed):
    network = tight_variant(fr.load(name), seed)
    assert not fr.evaluate(network).feasible
    assert fr.run(network, objectives="losses", seeds=1).recommended.feasible


@pytest.mark.parametrize("seed", range(3))
def test_what_long_feeders_inherit_is_what_the_confirmed_list_gives(seed):
    state = fr.evaluate(long_feeders(500, seed))
    assert state.limited_ens_kwh > 1.05 * state.ens_kwh
    assert state.limited_ens_kwh == pytest.approx(sum(c.ens_kwh for c in state.contingencies()))


@pytest.fixture(scope="module")
def large():
    """Ties that carry little, so that limits bind everywhere."""
    network = fr.load(generated_grid(800, 64), backfeed_limits=True, emergency_loading=0.5)
    state = fr.evaluate(network)
    assert state.ens_kwh > 1.005 * fr.evaluate(fr.load(network, backfeed_limits=False)).ens_kwh
    return network


@pytest.mark.parametrize("study", [partial(fr.run, method=fr.LocalSearch(effort=0.1)), fr.review])
def test_a_large_grid_within_limits(large, study):
    shares = []
    result = study(large, threads=2, progress=shares.append)
    front = result.front
    again = fr.evaluate_many(
        result.network, [p.open_points for p in front], objectives=front.objective_names
    )
    assert again.feasible.all()
    assert np.array_equal(again.objectives, front.objectives)
    assert len(front) > 8
    assert all(a <= b for a, b in itertools.pairwise(shares))
    assert np.array_equal(study(large, threads=1).front.objectives, front.objectives)


def test_a_large_grid_keeps_a_limit_on_operations_and_takes_the_best_step_first(large):
    result = fr.review(large, max_switching=6)
    assert result.front.objectives[:, 0].tolist() == [0, 2, 4, 6]
    every = fr.run(result.network, objectives="cost", max_switching=2, method="exhaustive")
    gains = result.baseline.cost - np.array([result.front[1].cost, every.front[0].cost])
    assert gains[0] > 0.9 * gains[1]
