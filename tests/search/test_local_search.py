import itertools

import numpy as np
import pytest

import fast_reconf as fr
from tests.support.fronts import assert_same_points, share_reached, source_and_front
from tests.support.random_networks import RandomNetwork

OBJECTIVES = ["losses", "ens", "saidi", "saifi", "switching", "voltage", "loading"]


def assert_as_exhaustive(network, **options):
    proven = fr.run(network, method="exhaustive", **options).front
    found = fr.run(network, method="local-search", **options).front
    assert_same_points(found, proven)
    assert sorted(p.switching for p in found) == sorted(p.switching for p in proven)


@pytest.fixture(scope="module")
def rated33(baran33, tmp_path_factory):
    """baran33 with current limits and its supply at 1 pu, so that every objective varies."""
    import pandas as pd

    folder = tmp_path_factory.mktemp("rated")
    baran33.save(folder)
    buses, branches, loads, profiles = (
        pd.read_csv(folder / f"{name}.csv") for name in ("buses", "branches", "loads", "profiles")
    )
    buses.loc[0, "source_pu"] = 1
    branches["max_a"] = [400, 400, *np.random.default_rng(0).uniform(60, 200, 35)]
    return fr.Network.from_tables(buses, branches, loads, profiles, backfeed=False)


@pytest.mark.parametrize("objectives", list(itertools.combinations(OBJECTIVES, 2)), ids="-".join)
def test_every_pair_of_objectives_gives_the_complete_front(baran33, rated33, objectives):
    assert_as_exhaustive(baran33, objectives=objectives)
    assert_as_exhaustive(rated33, objectives=objectives)


@pytest.mark.parametrize(
    "options",
    [
        {"objectives": ("losses", "ens", "switching")},
        {"objectives": ("losses", "saidi", "voltage", "loading")},
        {"objectives": "voltage"},
        {"fixed": [7, 28, 34]},
        {"max_switching": 0},
        {"max_switching": 3},
        {"max_switching": 6, "fixed": [33], "objectives": ("losses", "saidi")},
    ],
    ids=str,
)
def test_more_objectives_and_constraints_give_the_complete_front(baran33, rated33, options):
    assert_as_exhaustive(baran33, **options)
    if options.get("max_switching", 9) > 3:
        assert_as_exhaustive(rated33, **options)


def test_random_networks_with_remote_ties_and_binding_limits():
    compared = 0
    for seed in range(25):
        network = RandomNetwork(seed, buses=35, ties=5, steps=3, load=4).network()
        try:
            assert_as_exhaustive(network)
            compared += 1
        except fr.NoFeasibleConfiguration as error:
            assert "no configuration keeps" in str(error)  # noqa: PT017 (proven, not just missed)
    assert compared >= 15


@pytest.mark.parametrize("name", ["das70", "zhang118", "mantovani136", "kraftringen533"])
def test_the_default_finds_all_points_of_the_best_known_fronts(request, name):
    source, reference = source_and_front(request, name)
    front = fr.run(source).front
    assert share_reached(front.objectives, reference) == 1
    assert fr.metrics.mismatch(front, reference) < 1e-4


@pytest.mark.parametrize(
    ("name", "best_kw"), [("baran69", 99.620), ("taipower84", 469.878), ("bernal415", 581.549)]
)
def test_the_least_losses_known_are_reached(shared, name, best_kw):
    (best,) = fr.run(shared / "networks" / name, objectives=["losses"]).front
    assert best.losses_kwh < best_kw + 5e-4


def test_a_thinned_front_keeps_its_extremes_and_says_so(baran33):
    whole, thin = fr.run(baran33), fr.run(baran33, max_front=4)
    assert (len(thin.front), thin.thinned, thin.complete) == (4, True, False)
    assert (thin.front.objectives[[0, -1]] == whole.front.objectives[[0, -1]]).all()
    assert "thinned to 4 points" in thin.notices[-1]
