import numpy as np
import pytest

import fast_reconf as fr
from tests.support import oracles
from tests.support.fronts import assert_same_points
from tests.support.random_networks import RandomNetwork

QUICK = fr.LocalSearch(effort=0.1)
HEURISTICS = [QUICK, "mobpso", "mobpso-base", "mobpso-2013", "ga"]
every_method = pytest.mark.parametrize("method", [*HEURISTICS, "exhaustive"], ids=str)


def configurations(front):
    return [point.open_branches for point in front]


@every_method
def test_threads_do_not_change_the_result(baran33, method):
    one, *others = (fr.run(baran33, method=method, seeds=5, threads=n) for n in (1, 2, 7))
    for other in others:
        assert configurations(other.front) == configurations(one.front)
        for a, b in zip(one.runs, other.runs, strict=True):
            assert (a.seed, a.evaluations, a.iterations) == (b.seed, b.evaluations, b.iterations)
            assert a.front.objectives.tolist() == b.front.objectives.tolist()


@pytest.mark.parametrize("method", HEURISTICS, ids=str)
def test_a_run_depends_on_its_seed_alone(baran33, method):
    runs = fr.run(baran33, method=method, seeds=4).runs
    (alone,) = fr.run(baran33, method=method, seeds=[3]).runs
    assert (alone.evaluations, configurations(alone.front)) == (
        runs[3].evaluations,
        configurations(runs[3].front),
    )
    assert len({run.evaluations for run in runs}) > 1


@every_method
@pytest.mark.parametrize(
    "objectives", ["saidi", ("ens", "losses"), ("switching", "losses", "voltage", "saifi")], ids=str
)
def test_fronts_are_exact_feasible_sorted_and_within_constraints(method, objectives):
    checked = 0
    for seed in range(8):
        network = RandomNetwork(seed, buses=20, ties=5, steps=4, load=0.5).network()
        if not fr.evaluate(network).feasible:
            continue
        fixed = network.branch_ids[::5]
        result = fr.run(
            network, method=method, objectives=objectives, seeds=2, fixed=fixed, max_switching=4
        )
        values = result.front.objectives
        batch = fr.evaluate_many(network, configurations(result.front), objectives=objectives)
        assert batch.feasible.all()
        assert batch.objectives.tolist() == values.tolist()
        assert (np.diff(values[:, 0]) >= 0).all()
        everything = np.concatenate([run.front.objectives for run in result.runs])
        assert_same_points(values, oracles.non_dominated(everything))
        for opened in configurations(result.front):
            changed = set(opened) ^ set(network.open_branches)
            assert len(changed) <= 4
            assert not changed & set(fixed)
        checked += 1
    assert checked >= 4


@every_method
def test_an_infeasible_start_is_repaired(baran33, method):
    result = fr.run(fr.load(baran33, v_min_pu=1.003), method=method, seeds=2)
    assert not result.baseline.feasible
    assert all(point.voltage_pu.min() >= 1.003 for point in result.front)


@every_method
def test_a_meshed_operated_state_is_an_ordinary_start(method):
    case = RandomNetwork(3, buses=15, ties=3, steps=2, load=0.3, rich=False)
    pairs = [set(oracles.ends_of(branch)) for branch in case.branches]
    for branch, pair in zip(case.branches, pairs, strict=True):
        branch["closed"] |= branch["switchable"] and pairs.count(pair) == 1  # no double cables
    network = case.network()
    assert any("not radial" in notice for notice in network.notices)
    result = fr.run(network, method=method, seeds=2)
    assert result.baseline is None
    assert result.best().gain is None
    assert all(oracles.is_radial(case, opened) for opened in configurations(result.front))
    with pytest.raises(fr.InputError, match="just to make"):
        fr.run(network, method=method, max_switching=0)
    with pytest.raises(fr.InputError, match="with the fixed branches"):
        fr.run(network, method=method, fixed=network.branch_ids)


@every_method
def test_nothing_feasible_gives_the_closest_configuration_and_its_limits(baran33, method):
    network = fr.load(baran33, v_min_pu=1.02)
    with pytest.raises(fr.NoFeasibleConfiguration, match=r"bus \d+ .* step \d+, below") as caught:
        fr.run(network, method=method, seeds=2)
    closest = fr.evaluate(network, caught.value.open_branches)
    assert caught.value.violations == closest.violations
    assert fr.evaluate(network).voltage_pu.min() < closest.violations[0].value < 1.02


@every_method
def test_a_network_without_ties_has_one_point(method):
    network = RandomNetwork(1, buses=6, ties=0, load=0.1, rich=False).network()
    assert configurations(fr.run(network, method=method).front) == [()]


@pytest.mark.parametrize("method", HEURISTICS, ids=str)
def test_each_run_keeps_its_start_and_its_progress(baran33, method):
    (run,) = fr.run(baran33, method=method, seeds=1).runs
    assert_same_points(run.objectives_at(0), run.initial_front)
    assert_same_points(run.objectives_at(-1), run.front)
    areas = [
        fr.metrics.hypervolume(run.objectives_at(k), [5e3, 1e5]) for k in range(run.iterations + 1)
    ]
    assert (np.diff(areas) >= 0).all()
    assert run.evaluations_by_iteration[-1] == run.evaluations


@pytest.mark.parametrize("method", ["local-search", "mobpso", "ga"])
def test_a_time_limit_leaves_every_seed_a_front(method):
    result = fr.run("kraftringen533", method=method, seeds=6, threads=2, time_limit_s=0.01)
    assert [run.stop_reason for run in result.runs] == ["time_limit"] * 6
    assert all(len(run.front) for run in result.runs)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "mobspo"}, "did you mean 'mobpso'"),
        ({"objectives": ["loss"]}, "did you mean 'losses'"),
        ({"objectives": []}, "1 to 4"),
        ({"objectives": ["losses", "ens", "saidi", "saifi", "voltage"]}, "1 to 4"),
        ({"objectives": ["ens", "ens"]}, "twice"),
        ({"seeds": 0}, "seeds"),
        ({"seeds": 10**9}, "100,000"),
        ({"seeds": range(10**12)}, "100,000"),
        ({"seeds": [-1]}, "seed"),
        ({"threads": 0}, "threads"),
        ({"time_limit_s": float("nan")}, "time_limit_s"),
        ({"fixed": [99]}, "branch 99"),
        ({"max_switching": 2.5}, "max_switching"),
        ({"max_front": 1}, "max_front"),
        ({"executor": "dask"}, "executor"),
        ({"progress": "yes"}, "progress"),
        ({"method": fr.Mobpso(weights=[1, 2, 3])}, "2, not 3"),
    ],
)
def test_bad_arguments_are_named(baran33, options, message):
    with pytest.raises(fr.InputError, match=message):
        fr.run(baran33, **options)
