import math
import pickle
import signal

import numpy as np
import pytest

import fast_reconf as fr
from bench.samples import generated_grid
from fast_reconf._cli import main
from fast_reconf._core import Obstacle
from fast_reconf._model.request import Goal
from tests.support.fronts import assert_same_points, shortfall, source_and_front
from tests.support.random_networks import RandomNetwork, substation_network


def prove(network, known, work_s=math.inf):
    return network._model.search_space(Goal(("losses", "ens"), (), None, 5000)).prove(
        known, work_s, 2
    )


@pytest.fixture(scope="module")
def medium():
    network = substation_network(11, buses=40, ties=7, steps=1, load=0.5, rich=True).network()
    return network, fr.run(network, method="exhaustive")


@pytest.mark.parametrize("name", ["baran33", "das70"])
def test_reference_fronts_are_proven_and_found_from_half_of_them(request, name):
    source, reference = source_and_front(request, name)
    result = fr.run(source, method="exact")
    assert (result.complete, result.certified_gap) == (True, 0)
    assert [run.stop_reason for run in result.runs] == ["exhausted"]
    np.testing.assert_allclose(result.front.objectives, reference, rtol=2e-7)
    half = result.front._points.take(slice(1, None, 2))
    found = prove(result.network, half).record.front
    np.testing.assert_allclose(found.values, reference, rtol=2e-7)


def test_the_output_says_of_how_many_configurations(capsys):
    assert main(["run", "baran33", "--method", "exact"]) == 0
    assert "the complete front of 50,751 configurations (exact, " in capsys.readouterr().out
    limited = fr.run("baran33", method="exact", max_switching=2)
    assert "the complete front of at most 50,751 configurations" in repr(limited)


def test_the_result_does_not_depend_on_the_threads(medium):
    network, enumerated = medium
    results = [fr.run(network, method="exact", threads=threads) for threads in (1, 3)]
    for result in results:
        assert result.complete
        assert [p.open_branches for p in result.front] == [
            p.open_branches for p in enumerated.front
        ]
    assert results[0].runs[0].evaluations == results[1].runs[0].evaluations


def test_a_certified_gap_holds():
    """Work is cut short at many places, from a front that lacks most of its points."""
    gaps = 0
    for seed in range(40):
        network = RandomNetwork(seed, buses=24, ties=5, steps=1, load=0.5).network()
        whole = fr.run(network, method="exhaustive").front._points
        for work_s in np.geomspace(1e-4, 1e-2, 12):
            start = whole.take(slice(0, None, 4))
            attempt = prove(network, start, work_s)
            if attempt.gap is not None:
                scaled = attempt.record.front.values * (1 - attempt.gap)
                assert shortfall(scaled, whole.values) <= 1e-9
                gaps += attempt.obstacle is not Obstacle.none
    assert gaps > 5


def test_when_time_runs_out_the_best_front_comes_with_the_reason():
    result = fr.run("mantovani136", method=fr.Exact(limit_s=0.05))
    assert (result.complete, result.certified_gap) == (False, None)
    wanted = "The front is not proven complete: the time for the proof, limit_s, ran out."
    assert result.notices[-1:] == (wanted,)
    assert_same_points(result.front.objectives, fr.run("mantovani136").front.objectives)


@pytest.mark.parametrize(
    ("objectives", "load", "cause"),
    [
        (("losses", "voltage"), {}, "covers one or two of losses, ENS and SAIDI"),
        (("losses", "ens", "saidi"), {}, "covers one or two of losses, ENS and SAIDI"),
        (("losses", "ens"), {"p_impedance_share": 0.5}, "loads that depend on it"),
    ],
)
def test_where_bounds_do_not_apply_it_enumerates_or_says_why_not(objectives, load, cause):
    case = RandomNetwork(3, buses=14, ties=3, steps=1, load=0.5)
    case.loads = [each | load for each in case.loads]
    network = case.network()
    result = fr.run(network, method="exact", objectives=objectives)
    assert result.complete
    wanted = fr.run(network, method="exhaustive", objectives=objectives)
    assert_same_points(result.front.objectives, wanted.front.objectives)
    hurried = fr.run(network, method=fr.Exact(limit_s=0), objectives=objectives)
    assert not hurried.complete
    assert any(cause in notice for notice in hurried.notices)


def test_it_proves_that_nothing_is_feasible():
    """The highest lowest voltage of this case is 0.9413 pu, by enumeration."""
    network = fr.load("case33bw", v_min_pu=0.942)
    nothing = fr.run("case33bw").front._points.take(slice(0))
    attempt = prove(network, nothing)
    assert (attempt.obstacle, len(attempt.record.front)) == (Obstacle.none, 0)
    assert attempt.record.evaluations < 1000
    with pytest.raises(fr.NoFeasibleConfiguration, match="no configuration keeps every limit"):
        fr.run(network, method="exact")
    assert fr.run(fr.load("case33bw", v_min_pu=0.941), method="exact").complete


def test_a_thinned_front_is_not_complete(baran33):
    result = fr.run(baran33, method="exact", max_front=4)
    assert (len(result.front), result.complete, result.certified_gap) == (4, False, None)


def test_a_long_period_is_proven_on_every_time_step():
    network = substation_network(2, buses=16, ties=3, steps=300, load=0.5).network()
    result = fr.run(network, method="exact")
    assert result.complete
    assert_same_points(
        result.front.objectives, fr.run(network, method="exhaustive").front.objectives
    )
    assert not any("representative" in notice for notice in result.notices)


def test_ctrl_c_ends_a_proof_and_keeps_the_front():
    def interrupt(done):
        if done >= 0.1:  # local search is over
            signal.raise_signal(signal.SIGINT)

    with pytest.raises(fr.Interrupted) as caught:
        fr.run("mantovani136", method=fr.Exact(limit_s=math.inf), progress=interrupt)
    result = caught.value.result
    assert (result.interrupted, result.complete, len(result.front) > 30) == (True, False, True)


@pytest.mark.parametrize("method", ["auto", "exact"])
def test_a_proof_is_kept_in_files_and_pickles(method, tmp_path):
    # Too much to enumerate by default, and quick to prove.
    result = fr.run(generated_grid(100, 4), objectives="losses", method=method)
    assert result.complete
    assert result.method.name == {"auto": "local-search"}.get(method, method)
    result.save(tmp_path / "result.json")
    for copy in fr.load_result(tmp_path / "result.json"), pickle.loads(pickle.dumps(result)):
        assert (copy.complete, copy.method, str(copy)) == (True, result.method, str(result))


def test_local_search_by_name_proves_nothing(medium):
    assert not fr.run(medium[0], method="local-search").complete


def test_a_study_takes_a_proven_front_as_its_reference(request):
    source, reference = source_and_front(request, "das70")
    study = fr.compare(source, methods=[fr.Ga(max_iterations=1)], seeds=2)
    assert study.complete
    np.testing.assert_allclose(study.reference.objectives, reference, rtol=2e-7)
