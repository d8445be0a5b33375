"""The search by weights, on copies of a network whose complete front is published."""

import signal

import numpy as np
import pytest

import fast_reconf as fr
from tests.support import oracles
from tests.support.copies import front_of_copies, joined_copies
from tests.support.fronts import BUNDLED, assert_same_points, read_front, shortfall

COPIES = 20  # with 119 ties in one part, which counts as large
QUICK = fr.LocalSearch(effort=0.1)


@pytest.fixture(scope="module")
def joined(baran33):
    return joined_copies(baran33, COPIES)


@pytest.fixture(scope="module")
def known(joined, baran33):
    return front_of_copies(joined, baran33, read_front(BUNDLED / "baran33.csv")[0])


def configurations(result):
    return [point.open_branches for point in result.front]


def assert_fully_evaluated(result, objectives=("losses", "ens")):
    again = fr.evaluate_many(result.network, configurations(result), objectives=objectives)
    assert again.feasible.all()
    assert again.objectives.tolist() == result.front.objectives.tolist()
    assert_same_points(again.objectives, oracles.non_dominated(again.objectives))


def test_one_seed_finds_the_known_front(joined, known):
    done = []
    result = fr.run(joined, progress=done.append)
    assert [run.stop_reason for run in result.runs] == ["stagnation"]
    assert not result.complete
    assert result.front.objectives.min(axis=0) == pytest.approx(known.min(axis=0), rel=1e-6)
    assert shortfall(result.front.objectives, known) < 0.002
    assert done == sorted(done)
    assert_fully_evaluated(result)


def test_threads_do_not_change_the_result(joined):
    one, *others = (fr.run(joined, method=QUICK, seeds=2, threads=n) for n in (1, 2, 5))
    for other in others:
        assert configurations(other) == configurations(one)
        assert [run.evaluations for run in other.runs] == [run.evaluations for run in one.runs]


@pytest.mark.parametrize(
    "objectives",
    [("losses",), ("losses", "switching"), ("losses", "saidi", "switching")],
    ids="-".join,
)
def test_other_objectives_reach_the_least_losses(joined, known, objectives):
    result = fr.run(joined, objectives=objectives, max_front=100)
    assert result.front.objectives[0, 0] == pytest.approx(known[0, 0], rel=1e-6)
    assert "switching" not in objectives or result.front.objectives[:, -1].min() == 0
    assert_fully_evaluated(result, objectives)


def test_a_start_is_repaired_and_fixed_branches_and_limits_are_kept():
    tight = fr.load("baran33", v_min_pu=1.002)
    assert not fr.evaluate(tight).feasible
    fixed = [f"{k}/7" for k in range(COPIES)]
    result = fr.run(joined_copies(tight, COPIES), fixed=fixed, max_front=100)
    proven = fr.run(tight, method="exhaustive", fixed=[7]).front.objectives
    assert not any(set(fixed) & set(opened) for opened in configurations(result))
    limit = front_of_copies(result.network, tight, proven)
    assert result.front.objectives[0, 0] == pytest.approx(limit[0, 0], rel=1e-6)
    assert shortfall(result.front.objectives, limit) < 0.004
    assert_fully_evaluated(result)


def test_a_time_limit_leaves_a_front(joined):
    result = fr.run(joined, method=fr.LocalSearch(effort=1000), time_limit_s=0.3)
    assert result.runs[0].stop_reason == "time_limit"
    assert_fully_evaluated(result)


def test_ctrl_c_keeps_what_was_gained(joined):
    def interrupt(done):
        if done > 0.3:
            signal.raise_signal(signal.SIGINT)

    with pytest.raises(fr.Interrupted) as caught:
        fr.run(joined, method=fr.LocalSearch(effort=1000), progress=interrupt)
    result = caught.value.result
    assert np.all(result.front.gains.max(axis=0) > 0)
    assert result.front.objectives[0, 0] < 1.01 * fr.run(joined).front.objectives[0, 0]
    assert_fully_evaluated(result)
