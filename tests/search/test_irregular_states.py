"""Operated states with loops and dead buses, double cables and spare parts, against brute force."""

import numpy as np
import pytest

import fast_reconf as fr
from tests.support import oracles
from tests.support.fronts import assert_same_points
from tests.support.random_networks import RandomNetwork


def irregular(seed, kind):
    case = RandomNetwork(seed, buses=7, ties=3 if kind == "scrambled" else 2, steps=2, load=2)
    if kind in ("scrambled", "all"):
        case.scramble_operated_state()
    if kind in ("doubles", "all"):
        case.add_double_cable()
        case.add_double_cable()
    if kind in ("spare", "all"):
        case.add_spare_part()
        for branch in case.branches[-3:]:
            branch |= {"from_device": "remote", "to_device": "remote"}
    return case


@pytest.mark.parametrize("kind", ["scrambled", "doubles", "spare", "all"])
def test_complete_means_complete(kind):
    compared = limited = 0
    for seed in range(60):
        case = irregular(seed, kind)
        network, objectives = case.network(), [("losses", "ens"), ("losses", "switching")][seed % 2]
        every = oracles.radial_configurations(case)
        batch = fr.evaluate_many(network, every, objectives=objectives)
        operations = np.array([len(set(each) ^ set(network.open_branches)) for each in every])
        for limit in [None, *range(operations.min(), operations.max())]:
            wanted = batch.feasible & (operations <= (99 if limit is None else limit))
            options = {"objectives": objectives, "max_switching": limit}
            if not wanted.any():
                with pytest.raises(fr.NoFeasibleConfiguration, match="no configuration keeps"):
                    fr.run(network, method="exhaustive", **options)
                continue
            result = fr.run(network, method="exhaustive", **options)
            assert result.complete
            assert_same_points(result.front, oracles.non_dominated(batch.objectives[wanted]))
            for point in result.front:
                same = np.isclose(batch.objectives, list(point.objectives.values()), 1e-9, 0)
                assert point.switching == operations[same.all(axis=1) & wanted].min()
            compared, limited = compared + 1, limited + (limit is not None)
    assert compared > limited > 80


@pytest.mark.parametrize("kind", ["scrambled", "doubles", "spare", "all"])
@pytest.mark.parametrize("method", ["local-search", "ga", "mobpso"])
def test_the_heuristics_give_true_values_and_local_search_the_whole_front(kind, method):
    compared = 0
    for seed in range(25):
        network = irregular(seed, kind).network()
        try:
            proven = fr.run(network, method="exhaustive").front
        except fr.NoFeasibleConfiguration:
            continue
        front = fr.run(network, method=method, seeds=2).front
        batch = fr.evaluate_many(network, [point.open_branches for point in front])
        assert batch.feasible.all()
        assert batch.objectives.tolist() == front.objectives.tolist()
        if method == "local-search":
            assert_same_points(front, proven)
        compared += 1
    assert compared > 15


@pytest.mark.parametrize("kind", ["doubles", "spare", "all"])
def test_plans_operate_every_branch_that_differs_and_no_other(kind):
    for seed in range(40):
        case = irregular(seed, kind)
        network, every = case.network(), oracles.radial_configurations(case)
        targets = [every[k] for k in case.rng.choice(len(every), 3)] + [case.random_open_branches()]
        targets.append(list({*targets[0], *case.double_of}))  # one member alone, unless both are
        for target in targets:
            opened, operations = set(network.open_branches), 0
            for step in fr.evaluate(network, target).switching_plan():
                assert step.close is None or step.close in opened
                assert step.open not in opened
                fed = oracles.live_buses(case, opened) - case.spare
                opened = (opened - {step.close} | {step.open}) - {None}
                operations += (step.close is not None) + (step.open is not None)
                assert fed <= oracles.live_buses(case, opened)
                if step.feasible is not None:
                    solved = oracles.power_flow(case, opened)
                    assert oracles.is_radial(case, opened)
                    assert step.feasible == bool(
                        solved and oracles.within_limits(case, *solved[1:])
                    )
            assert opened == set(target)
            assert operations == len(set(target) ^ set(network.open_branches))


def test_results_with_rows_of_unequal_length_are_saved_and_shown(tmp_path):
    ragged = 0
    for seed in range(30):
        case = irregular(seed, "doubles")
        case.add_spare_part()
        result = fr.run(fr.load(case.network(), v_min_pu=0.5, v_max_pu=1.5), method="exhaustive")
        result.save(tmp_path / "result.json")
        restored = fr.load_result(tmp_path)
        assert [p.open_branches for p in restored.front] == [p.open_branches for p in result.front]
        ragged += len({len(point.open_branches) for point in result.front}) > 1
    assert ragged > 2


def test_doubles_count_as_one_choice_and_can_be_fixed_by_either_member():
    for seed in range(20):
        case = irregular(seed, "doubles")
        for branch in case.branches:
            branch["max_a"] = None
        network = fr.load(case.network(), v_min_pu=0.5, v_max_pu=1.5)
        assert network.count_configurations() == len(oracles.radial_configurations(case))
        for point in fr.run(network, fixed=list(case.double_of)).front:
            assert not {*case.double_of, *case.double_of.values()} & set(point.open_branches)


def test_the_switches_of_a_spare_part_can_be_fixed():
    for seed in range(20):
        case = irregular(seed, "spare")
        ties = [b["branch"] for b in case.branches if case.spare & set(oracles.ends_of(b))]
        network = fr.load(case.network(), v_min_pu=0.5, v_max_pu=1.5)
        every = [
            opened
            for opened in oracles.radial_configurations(case)
            if not (set(opened) ^ set(network.open_branches)) & set(ties)
        ]
        batch = fr.evaluate_many(network, every)
        wanted = oracles.non_dominated(batch.objectives[batch.feasible])
        for method in ("exhaustive", "local-search"):
            assert_same_points(fr.run(network, method=method, fixed=ties).front, wanted)
