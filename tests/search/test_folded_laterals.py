"""Grids that are mostly laterals, which local search folds away, against exhaustive search."""

import numpy as np
import pytest

import fast_reconf as fr
from tests.support.fronts import assert_same_points
from tests.support.random_networks import RandomNetwork


def with_low_voltage_grids(seed):
    """A synthetic grid of 16 buses, with 480 more in trees behind transformers."""
    case = RandomNetwork(seed, buses=16, ties=4, steps=3, load=0.3, rich=False)
    rng = case.rng
    for station in [bus["bus"] for bus in case.buses[-12:]]:
        names = [f"{station}-{k}" for k in range(40)]
        for k, name in enumerate(names):
            case.buses.append({"bus": name, "kv": 0.4})
            line = {"from_bus": names[rng.integers(k)] if k else station, "to_bus": name}
            line |= {"r_ohm": rng.uniform(0.002, 0.008), "x_ohm": 0.004, "switchable": False}
            line |= {"from_device": rng.choice(["fuse", "none"]), "to_device": "none"}
            case.branches.append({"branch": name, "failures_per_year": 0.002, **line})
            case.loads.append(
                {"bus": name, "p_kw": rng.uniform(-2, 12), "q_kvar": 1, "profile": "a"}
            )
    return case


def assert_finds_the_whole_front(network):
    found = fr.run(network, method="local-search").front
    assert_same_points(found.objectives, fr.run(network, method="exhaustive").front.objectives)
    again = fr.evaluate_many(network, [point.open_branches for point in found])
    assert again.feasible.all()
    assert again.objectives.tolist() == found.objectives.tolist()
    return found


@pytest.mark.parametrize("seed", range(6))
def test_the_front_is_that_of_the_whole_grid(seed):
    assert_finds_the_whole_front(with_low_voltage_grids(seed).network())


@pytest.mark.parametrize("seed", [0, 1, 3])
def test_a_limit_within_a_lateral_is_kept(seed):
    case = with_low_voltage_grids(seed)
    front = fr.run(case.network(), method="exhaustive").front
    lowest = np.array([point.voltage_pu.min(axis=1)[16:] for point in front])
    bus = np.ptp(lowest, axis=0).argmax()
    del case.settings["v_min_pu"]  # it would override that of the bus
    case.buses[16 + bus]["v_min_pu"] = (lowest[:, bus].min() + lowest[:, bus].max()) / 2
    found = assert_finds_the_whole_front(case.network())
    assert {point.open_branches for point in front} - {point.open_branches for point in found}


def test_threads_do_not_change_the_result():
    network = with_low_voltage_grids(0).network()
    one, two = (fr.run(network, method="local-search", threads=n) for n in (1, 2))
    assert [p.open_branches for p in one.front] == [p.open_branches for p in two.front]
    assert [run.evaluations for run in one.runs] == [run.evaluations for run in two.runs]


@pytest.mark.parametrize("seed", range(6))
def test_operations_on_a_spare_cable_are_counted_once(seed):
    case = with_low_voltage_grids(seed)
    case.buses.append({"bus": "spare", "kv": 20.0})
    cable = {"to_bus": "spare", "r_ohm": 0.05, "x_ohm": 0.05, "closed": False, "switchable": True}
    cable |= {"from_device": "manual", "to_device": "manual", "failures_per_year": 0}
    case.branches += [{"branch": f"to {bus}", "from_bus": bus, **cable} for bus in ("n5", "n15")]
    front = fr.run(case.network(), method="local-search", objectives=("losses", "switching")).front
    operated = set(front[0].network.open_branches)
    counts = [len(operated ^ set(point.open_branches)) for point in front]
    assert front.objectives[:, 1].tolist() == counts
