import numpy as np
import pytest

import fast_reconf as fr
from tests.support.random_networks import RandomNetwork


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


def test_extremes_are_the_same_when_solved_a_stretch_at_a_time(monkeypatch):
    monkeypatch.setattr("fast_reconf._envelope._MOST_CELLS", 100)
    state = fr.evaluate(RandomNetwork(4, steps=100, load=0.3).network())
    buses, branches = state.bus_dataframe(), state.branch_dataframe()
    np.testing.assert_allclose(buses.lowest_pu, state.voltage_pu.min(axis=1))
    assert buses.highest_step.iloc[-1] == state.voltage_pu[-1].argmax()
    np.testing.assert_allclose(branches.highest_a, state.current_a.max(axis=1))
    assert branches.losses_kwh.sum() == pytest.approx(state.losses_kwh)
