"""The proof against exhaustive search. FAST_RECONF_PROOFS sets the number of networks."""

import math
import os

import numpy as np
import pytest

import fast_reconf as fr
from fast_reconf._core import Obstacle
from fast_reconf._model.records import Points
from fast_reconf._model.request import checked_goal
from tests.support.random_networks import RandomNetwork, substation_network

NETWORKS = int(os.environ.get("FAST_RECONF_PROOFS", 600))
SHARES = 12
GOALS = [("losses", "ens")] * 3 + [("saidi", "losses"), ("ens", "saidi"), ("losses",), ("ens",)]


def random_problem(seed):
    rng = np.random.default_rng([seed, 1])
    make = substation_network if seed % 2 else RandomNetwork
    case = make(
        seed,
        buses=int(rng.integers(6, 26)),
        ties=int(rng.integers(2, 6)),
        steps=int(rng.choice([1, 1, 1, 3, 9, 60], p=[0.3, 0.2, 0.1, 0.2, 0.15, 0.05])),
        load=rng.choice([1, 2, 4]),
        backfeed_limits=bool(rng.random() < 0.05),
    )
    if rng.random() < 0.4:  # so that flows run backwards
        for load in case.loads:
            if rng.random() < 0.3:
                load |= {"p_kw": -3 * abs(load["p_kw"]), "q_kvar": -2 * load["q_kvar"]}
    extras = (case.add_spare_part, case.add_double_cable, case.add_limits_of_each_kind)
    for add in (*extras, case.scramble_operated_state):
        if rng.random() < 0.15 and not case.spare:
            add()
    if rng.random() < 0.2:
        case.settings |= {"v_min_pu": 0.97, "v_max_pu": 1.06}
    elif rng.random() < 0.2:
        del case.settings["v_min_pu"], case.settings["v_max_pu"]
        for bus in case.buses:
            bus |= {"v_min_pu": rng.uniform(0.8, 0.99), "v_max_pu": rng.uniform(1.04, 1.2)}
    fixed = [branch["branch"] for branch in case.branches if rng.random() < 0.04]
    objectives = GOALS[rng.integers(len(GOALS))]
    if "losses" not in objectives and rng.random() < 0.6:
        case.loads[0]["p_impedance_share"] = 0.5
        for bus in [bus["bus"] for bus in case.buses[:4] if not bus["source_pu"]][:2]:
            if bus not in case.spare:
                generator = {"bus": bus, "p_kw": -100.0, "held_pu": rng.uniform(0.99, 1.04)}
                case.loads.append(generator | {"max_injected_kvar": 99, "max_absorbed_kvar": 99})
    if rng.random() < 0.15 and not case.double_of and all(b["closed"] for b in case.branches[:3]):
        case.add_units()
    if rng.random() < 0.2:
        case.open_at_one_end()
        case.settings["choose_ends"] = True
    if "losses" not in objectives and rng.random() < 0.5:
        controller = {"tap_step": 0.015, "tap_min": -6, "tap_max": 6, "tap_set_pu": 1.03}
        case.branches[0 if seed % 2 == 0 else -1] |= controller
        case.settings["tap_control"] = True
    return case, objectives, fixed


def points_of(network, objectives, fixed):
    try:
        result = fr.run(network, method="exhaustive", objectives=objectives, fixed=fixed, threads=1)
    except fr.NoFeasibleConfiguration:
        return Points(np.empty((0, len(objectives))), np.empty((0, 0), np.int32))
    return result.front._points


def starts(case, objectives, fixed, front):
    """Nothing, two halves of the front, and the front for slightly different data."""
    yield from (front.take(rows) for rows in (slice(0), slice(0, None, 2), slice(1, None, 2)))
    for load in case.loads:
        load["p_kw"] *= case.rng.uniform(0.6, 1.4)
    for branch in case.branches:
        branch["failures_per_year"] *= case.rng.uniform(0.6, 1.4)
    yield points_of(case.network(), objectives, fixed)


@pytest.mark.parametrize("share", range(SHARES))
def test_a_proven_front_is_that_of_exhaustive_search(share):
    seeds, proven = range(share * NETWORKS // SHARES, (share + 1) * NETWORKS // SHARES), 0
    for seed in seeds:
        case, objectives, fixed = random_problem(seed)
        try:
            network = case.network()
            space = network._model.search_space(
                checked_goal(network._data, objectives, fixed, None, 5000)
            )
        except fr.InputError:  # such as a loop that nothing can open
            continue
        nothing = Points(np.empty((0, len(objectives))), np.empty((0, 0), np.int32))
        if space.enumeration().seconds > 0.05 or space.prove(nothing, 0, 1).record is None:
            continue
        wanted = points_of(network, objectives, fixed)
        for start in starts(case, objectives, fixed, wanted):
            attempt = space.prove(start, math.inf, threads=1)
            assert attempt.obstacle is Obstacle.none, seed
            found = attempt.record.front
            assert found.values.shape == wanted.values.shape, seed
            np.testing.assert_allclose(found.values, wanted.values, rtol=2e-9, err_msg=str(seed))
            assert operations(network, found) == operations(network, wanted), seed
        proven += 1
    assert proven > len(seeds) / 2


def operations(network, points):
    closed = network._model.points.operated
    return [int(np.where(closed[row[row >= 0]], 1, -1).sum()) for row in points.opened]
