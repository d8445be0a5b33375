import math
import multiprocessing
from concurrent.futures import ProcessPoolExecutor
from functools import partialmethod

import numpy as np
import pytest

import fast_reconf as fr
from fast_reconf import _core
from fast_reconf._model.request import Goal
from tests.support.random_networks import RandomNetwork, columns


def test_the_front_is_exact_for_the_whole_period_and_nearly_complete():
    network = RandomNetwork(5, buses=25, ties=4, steps=2000, load=0.5, rich=False).network()
    found = fr.run(network, method="local-search", search_steps=48)
    assert "on all 2,000" in found.notices[-1]
    batch = fr.evaluate_many(network, [point.open_branches for point in found.front])
    assert batch.feasible.all()
    assert batch.objectives.tolist() == found.front.objectives.tolist()
    proven = fr.run(network, method="exhaustive").front
    assert len(proven) > 2
    assert fr.metrics.quality_factor(found.front, proven) >= 90


def test_a_skipped_step_that_breaks_a_limit_joins_the_search():
    """Two small loads coincide once, which overloads the branch that would save most losses."""
    rng = np.random.default_rng(0)
    profiles = {"hours": np.ones(500), "big": rng.uniform(0, 1, 500)}
    profiles |= {"a": np.full(500, 0.1), "b": np.full(500, 0.1)}
    profiles["a"][[7, 300]] = profiles["b"][[9, 300]] = 1, 0.9
    profiles["big"][300] = 0.5
    network = fr.Network.from_tables(
        {"bus": list("sabc"), "kv": [10] * 4, "source_pu": [1, None, None, None]},
        {
            "branch": ["sa", "ab", "sb", "sc"],
            "from_bus": list("sass"),
            "to_bus": list("abbc"),
            "r_ohm": [0.1, 0.1, 5, 0.01],
            "x_ohm": [0] * 4,
            "max_a": [8, None, None, None],
            "closed": [1, 0, 1, 1],
        },
        {"bus": list("abc"), "p_kw": [100, 100, 50_000], "profile": ["a", "b", "big"]},
        profiles,
    )
    assert [v.step for v in fr.evaluate(network, ["sb"]).violations] == [300]
    result = fr.run(network, method="local-search", objectives="losses", search_steps=8)
    assert [point.open_branches for point in result.front] == [("ab",)]


def test_a_period_is_chosen_by_step_or_by_time():
    case = RandomNetwork(2, steps=6, load=0.3)
    del case.profiles["hours"]
    case.profiles["time"] = [f"2024-05-01T{hour:02}:00" for hour in range(6)]
    whole = case.network()
    wanted = fr.evaluate(whole).voltage_pu[:, 2:5]
    for period in [(2, 5), ("2024-05-01T02:00", "2024-05-01 04:30")]:
        np.testing.assert_allclose(fr.evaluate(fr.load(whole, period=period)).voltage_pu, wanted)
    assert fr.load(whole, profiles=False).steps == 1
    for period in [(4, 2), (0, 7), ("2025-01-01", None), ("soon", None), 3]:
        with pytest.raises(fr.InputError, match=r"period|soon"):
            fr.load(whole, period=period)


def test_extremes_are_the_same_when_solved_a_stretch_at_a_time():
    state = fr.evaluate(RandomNetwork(4, steps=100, load=0.3).network())
    found = state._inner.core.envelope(most_cells=100)
    np.testing.assert_allclose(found.lowest_voltage.value, state.voltage_pu.min(axis=1))
    assert found.highest_voltage.step[-1] == state.voltage_pu[-1].argmax()
    np.testing.assert_allclose(found.highest_current.value, state.current_a.max(axis=1))
    assert found.losses_kwh.sum() == pytest.approx(state.losses_kwh)


def pairs_that_coincide(count, *, kw, max_a):
    """Loads a and b of each pair peak together once, too much for the cheaper configuration."""
    rng = np.random.default_rng(0)
    profiles = {"hours": np.ones(300), "big": rng.uniform(0, 1, 300)}
    buses, loads = ["s", "c"], [{"bus": "c", "p_kw": 500 * kw, "profile": "big"}]
    branches = [{"from_bus": "s", "to_bus": "c", "r_ohm": 1e-4, "x_ohm": 0}]
    for k in range(count):
        a, b = f"a{k}", f"b{k}"
        buses += [a, b]
        profiles |= {a: np.full(300, 0.1), b: np.full(300, 0.1)}
        profiles[a][[k, 200 + k]] = profiles[b][[100 + k, 200 + k]] = 1, 0.9
        profiles["big"][200 + k] = 0.5
        loads += [{"bus": bus, "p_kw": kw, "profile": bus} for bus in (a, b)]
        branches += [
            {
                "from_bus": "s",
                "to_bus": a,
                "r_ohm": 1 if max_a else 0,
                "x_ohm": 1 if max_a else 2.4,
                "max_a": max_a,
            },
            {"from_bus": a, "to_bus": b, "r_ohm": 0.01, "x_ohm": 0, "closed": False},
            {"from_bus": "s", "to_bus": b, "r_ohm": 0.2 if max_a is None else 50, "x_ohm": 0},
        ]
    supply = [1] + [None] * (len(buses) - 1)
    tables = {"bus": buses, "kv": [10] * len(buses), "source_pu": supply}, columns(branches)
    return fr.Network.from_tables(*tables, columns(loads), profiles, v_min_pu=0)


def test_when_the_rounds_run_out_the_operated_state_is_kept_and_a_notice_says_so(monkeypatch):
    network = pairs_that_coincide(10, kw=100, max_a=8)
    options = {"method": "local-search", "objectives": "losses", "search_steps": 8}
    assert not any("rounds" in notice for notice in fr.run(network, **options).notices)
    in_one_round = partialmethod(_core.SearchSpace.find, most_rounds=1)
    monkeypatch.setattr(_core.SearchSpace, "find", in_one_round)
    result = fr.run(network, **options)
    assert result.best().feasible
    assert result.best().losses_kwh <= result.baseline.losses_kwh
    assert any("rounds the search still met" in notice for notice in result.notices)
    assert {run.stop_reason for run in result.runs} == {"work_limit"}


def test_time_steps_at_which_a_feeder_diverges_are_found():
    """j2.4 ohm at 10 kV carries at most 20.8 MW: one load of 15 MW, but not two of 13.5."""
    network = pairs_that_coincide(5, kw=15_000, max_a=None)
    state = fr.evaluate(network, [str(4 + 3 * k) for k in range(5)])
    assert [violation.kind for violation in state.violations] == ["diverged"] * 5
    # With the branch that they share lossless and the others lossy, that state is the best.
    space = network._model.search_space(Goal(("losses",), (), None, 5000))
    request = _core.Request(_core.LocalSearch(), [0], math.inf, _core.Sample([150, 250], [1, 1], 0))
    found = space.find(request, exact_limit_s=None, proof_work_s=0, threads=1, progress=None)
    assert found.searched.sampled_steps == [150, 250, 200, 201, 202, 203, 204]


def test_with_one_thread_nothing_asks_for_more(monkeypatch, tmp_path):
    """Not the search for overlooked time steps, nor the recommendation, the costs or the report."""
    network = fr.load(pairs_that_coincide(3, kw=100, max_a=8), loss_price=1)
    monkeypatch.setattr("os.sched_getaffinity", lambda _: pytest.fail("asked"), raising=False)
    objectives = ("losses", "saifi")
    result = fr.run(
        network, method="local-search", objectives=objectives, search_steps=8, threads=1
    )
    (sampled,) = (each.facts["sampled"] for each in result.notices if each.kind == "sampled")
    assert sampled > 8
    result.front.to_dataframe()
    result.report(tmp_path / "report.html")


def test_an_executor_gets_only_the_sample_and_gives_the_local_result():
    class Checking(ProcessPoolExecutor):
        def submit(self, function, sent, *arguments):
            assert sent.steps < 20
            return super().submit(function, sent, *arguments)

    network = fr.load(pairs_that_coincide(4, kw=100, max_a=8), loss_price=0.1)
    options = {"method": "ga", "objectives": "cost", "search_steps": 8, "seeds": 3}
    with Checking(2, multiprocessing.get_context("spawn")) as pool:
        results = [fr.run(network, executor=executor, **options) for executor in (None, pool)]
    here, there = ([(r.evaluations, r.front.objectives.tolist()) for r in x.runs] for x in results)
    assert here == there
    assert results[0].notices == results[1].notices


def test_points_that_there_was_no_time_for_are_not_called_thinned():
    network = RandomNetwork(5, buses=25, ties=4, steps=2000, load=0.5, rich=False).network()
    kinds = {
        n.kind for n in fr.run(network, method="local-search", time_limit_s=0, threads=1).notices
    }
    assert kinds & {"thinned", "unevaluated"} == {"unevaluated"}
