import numpy as np
import pytest

import fast_reconf as fr
from tests.support import oracles
from tests.support.fronts import BUNDLED, assert_same_points, read_front
from tests.support.random_networks import RandomNetwork, columns

GOALS = [
    ("losses", "ens"),
    ("saifi",),
    ("losses", "switching", "saidi"),
    ("voltage", "loading", "ens", "losses"),
]


def test_baran33_visits_50_751_configurations(baran33):
    result = fr.run(baran33, method="exhaustive")
    assert result.complete
    assert [(run.evaluations, run.stop_reason) for run in result.runs] == [(50_751, "exhausted")]


def test_baran33_gives_the_reference_front(baran33):
    values, configurations = read_front(BUNDLED / "baran33.csv")
    front = fr.run(baran33, method="exhaustive").front
    np.testing.assert_allclose(front.objectives, values, rtol=1e-7)
    assert [list(point.open_branches) for point in front] == configurations


@pytest.mark.parametrize("objectives", GOALS)
def test_random_networks_give_the_front_of_trying_every_set(objectives):
    compared = 0
    for seed in range(40):
        case = RandomNetwork(seed, buses=10, ties=4, steps=3, load=4)
        network = case.network()
        fixed = set(case.rng.choice(network.branch_ids, seed % 3))
        limit = [None, None, 2, 5][seed % 4]
        changes = [
            set(each) ^ set(network.open_branches) for each in oracles.radial_configurations(case)
        ]
        changes = [c for c in changes if not c & fixed and len(c) <= (limit or 99)]
        batch = fr.evaluate_many(
            network, [c ^ set(network.open_branches) for c in changes], objectives=objectives
        )
        options = {"objectives": objectives, "fixed": fixed, "max_switching": limit}
        if not batch.feasible.any():
            with pytest.raises(fr.NoFeasibleConfiguration, match="no configuration keeps"):
                fr.run(network, method="exhaustive", **options)
            continue
        result = fr.run(network, method="exhaustive", **options)
        assert_same_points(result.front, oracles.non_dominated(batch.objectives[batch.feasible]))
        if "voltage" in objectives:  # then the network is enumerated as a whole
            assert result.runs[0].evaluations == len(changes)
        for point, values in zip(result.front, result.front.objectives, strict=True):
            ties = (
                np.isclose(batch.objectives, values, rtol=1e-9, atol=0).all(axis=1) & batch.feasible
            )
            assert point.switching == min(len(changes[k]) for k in np.flatnonzero(ties))
        compared += 1
    assert compared > 25


def test_long_loops_are_dealt_out_and_still_visited_once_each():
    """A ring of 400 buses with a short loop on it: the first tie has too many cases to copy."""
    ends = [(k, (k + 1) % 400) for k in range(400)] + [(10, 13)]
    network = fr.Network.from_tables(
        {"bus": range(400), "kv": [20] * 400, "source_pu": [1] + [None] * 399, "p_kw": [1] * 400},
        {
            "from_bus": [a for a, _ in ends],
            "to_bus": [b for _, b in ends],
            "r_ohm": [0.01] * 401,
            "x_ohm": [0] * 401,
            "closed": [1] * 399 + [0, 0],
        },
    )
    (run,) = fr.run(network, method="exhaustive").runs
    assert run.evaluations == 397 * 3 + 397 * 1 + 3 * 1  # two of the three paths are opened


def copies_on_one_supply(count, device):
    """Unlike rings of five branches that meet only at the supply."""
    rng = np.random.default_rng(1)
    buses, branches = [{"bus": "s", "kv": 10, "source_pu": 1}], []
    for ring in range(count):
        path = ["s", *(f"{ring}.{k}x" for k in range(4)), "s"]
        buses += [{"bus": bus, "kv": 10, "p_kw": rng.uniform(50, 300)} for bus in path[1:-1]]
        for k in range(5):
            branches.append(
                {"from_bus": path[k], "to_bus": path[k + 1], "closed": k < 4}
                | {"r_ohm": rng.uniform(0.1, 2), "x_ohm": 1, "failures_per_year": rng.uniform(0, 1)}
                | {"from_device": device if k == 0 else None}
            )
    return fr.Network.from_tables(columns(buses), columns(branches), backfeed=False)


@pytest.mark.parametrize(("device", "visits"), [("breaker", 6 * 5), ("manual", 5**6)])
@pytest.mark.parametrize("method", ["exhaustive", "local-search"])
def test_parts_are_searched_apart_only_if_faults_stay_within_them(device, visits, method):
    network = copies_on_one_supply(6, device)
    every = np.indices([5] * 6).reshape(6, -1).T + 1 + 5 * np.arange(6)
    values = fr.evaluate_many(network, every).objectives
    result = fr.run(network, method=method)
    assert_same_points(result.front, fr.metrics.best_known_front([values]))
    assert len(result.front) > 3
    again = fr.evaluate_many(network, [point.open_branches for point in result.front])
    assert (again.objectives == result.front.objectives).all()
    if method == "exhaustive":
        assert visits <= result.runs[0].evaluations <= visits + 1


@pytest.mark.parametrize("objectives", [GOALS[2], ("losses", "ens", "saifi", "switching")])
def test_fronts_of_parts_add_up_in_three_and_four_objectives(objectives):
    network = copies_on_one_supply(6, "breaker")
    every = np.indices([5] * 6).reshape(6, -1).T + 1 + 5 * np.arange(6)
    values = fr.evaluate_many(network, every, objectives=objectives).objectives
    result = fr.run(network, objectives=objectives)
    assert result.complete
    assert_same_points(result.front, fr.metrics.best_known_front([values]))


def test_a_sum_of_parts_that_had_to_be_thinned_says_so_and_keeps_each_extreme():
    network, objectives = copies_on_one_supply(120, "breaker"), ("losses", "ens", "saifi")
    result = fr.run(network, objectives=objectives)
    assert (result.thinned, result.complete) == (True, False)
    least = [fr.run(network, objectives=name).front.objectives.item() for name in objectives]
    np.testing.assert_allclose(result.front.objectives.min(axis=0), least, rtol=1e-9)


def test_auto_proves_a_front_of_many_small_parts():
    network = copies_on_one_supply(40, "breaker")
    assert network.count_configurations() == 5**40
    assert fr.run(network).complete


def test_too_much_work_is_refused_with_the_count_and_can_be_allowed(baran33):
    with pytest.raises(fr.InputError, match=r"2,268,613,367,486,060,112 radial.*limit_s"):
        fr.run("mantovani136", method="exhaustive")
    with pytest.raises(fr.InputError, match="50,751"):
        fr.run(baran33, method=fr.Exhaustive(limit_s=0.001))
    cut = fr.run("mantovani136", method=fr.Exhaustive(limit_s=np.inf), time_limit_s=0.05)
    assert not cut.complete
    assert cut.runs[0].stop_reason == "time_limit"


def test_auto_enumerates_only_when_that_is_quick(baran33):
    assert fr.run(baran33).complete
    assert fr.run("mantovani136", max_switching=2).complete
    result = fr.run("mantovani136", time_limit_s=0.05)
    assert (result.complete, result.method) == (False, fr.LocalSearch())


def test_a_part_without_shunts_gets_the_values_of_the_whole_network_to_the_last_bit():
    ends = [("s", "a"), ("a", "b"), ("b", "s"), ("s", "c"), ("c", "d"), ("d", "s")]
    for scale in range(1, 9):
        network = fr.Network.from_tables(
            {
                "bus": [*"sabcd"],
                "kv": [10] * 5,
                "source_pu": [1, None, None, None, None],
                "p_kw": [0, 100 * scale, 700, 300, 130 * scale],
            },
            {
                "from_bus": [a for a, _ in ends],
                "to_bus": [b for _, b in ends],
                "r_ohm": [1, 2, 3, 2, 1, 3],
                "x_ohm": [1] * 6,
                "b_us": [100, 0, 0, 0, 0, 0],
                "closed": [1, 0, 1, 1, 0, 1],
            },
        )
        front = fr.run(network, method="exhaustive").front
        again = fr.evaluate_many(network, [point.open_branches for point in front])
        assert front.objectives.tolist() == again.objectives.tolist()
