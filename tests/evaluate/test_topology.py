import pickle

import numpy as np
import pytest

import fast_reconf as fr
from tests.support import oracles
from tests.support.random_networks import RandomNetwork


def network(pairs, supplies="s", **columns):
    buses = sorted({bus for pair in pairs for bus in pair})
    return fr.Network.from_tables(
        {
            "bus": buses,
            "kv": [10] * len(buses),
            "source_pu": [1 if bus in supplies else None for bus in buses],
            "p_kw": [10] * len(buses),
        },
        {
            "branch": pairs,
            "from_bus": [pair[0] for pair in pairs],
            "to_bus": [pair[1] for pair in pairs],
            "r_ohm": [1] * len(pairs),
            "x_ohm": [1] * len(pairs),
            **columns,
        },
    )


def test_an_island_is_named():
    with pytest.raises(fr.InputError, match="buses x, y have no path to a supply"):
        network(["sa", "xy"])


def test_a_branch_out_of_service_feeds_nothing():
    with pytest.raises(fr.InputError, match="bus b has no path"):
        network(["sa", "ab"], closed=[1, 0], switchable=[1, 0])


def test_a_loop_that_no_switch_can_open_is_listed_with_its_remedy():
    pairs = ["sa", "ab", "bc", "ca"]
    with pytest.raises(fr.InputError, match="no switch can open it: open one") as caught:
        network(pairs, switchable=[0] * 4)
    assert [pair for pair in pairs if f" {pair}" in str(caught.value)] == pairs[1:]


def test_an_open_set_that_is_not_radial_names_the_loop_and_the_island():
    ring = network(["sa", "ab", "bs", "bc"], closed=[1, 1, 0, 1])
    with pytest.raises(fr.InputError, match=r"(?s)sa, ab, bs form a loop.*bus c has no path"):
        fr.evaluate(ring, ["bc"])
    with pytest.raises(fr.InputError, match="configuration 1 is not radial"):
        fr.evaluate_many(ring, [["ab"], []])


def test_any_set_of_open_branches_is_judged_as_by_a_plain_search():
    verdicts = set()
    for seed in range(150):
        case = RandomNetwork(seed, buses=8, ties=4, steps=1)
        for branch in case.branches:
            branch |= {"switchable": True, "from_device": "manual", "opens_at": "from"}
        net = case.network()
        for size in (2, 3, 4, 4, 4, 5):
            opened = list(case.rng.choice(net.branch_ids, size, replace=False))
            try:
                accepted = len(fr.evaluate_many(net, [opened])) == 1
            except fr.InputError:
                accepted = False
            assert accepted == oracles.is_radial(case, opened)
            verdicts.add(accepted)
    assert verdicts == {True, False}


def test_counts_match_trying_every_set():
    for seed in range(60):
        case = RandomNetwork(seed, buses=9, ties=4, steps=1)
        assert case.network().count_configurations() == len(oracles.radial_configurations(case))


def test_every_way_to_name_a_configuration_gives_the_same(baran33):
    opened = [7, 9, 14, 32, 37]
    closed = ~np.isin(np.arange(1, 38), opened)
    forms = [opened, tuple(map(str, opened)), set(opened), np.array(opened), np.array(opened) * 1.0]
    wanted = fr.evaluate(baran33, opened).losses_kwh
    for configurations in (forms, closed[None], [closed], [closed.tolist()], np.array([opened])):
        assert set(fr.evaluate_many(baran33, configurations).objectives[:, 0]) == {wanted}
    assert fr.evaluate_many(baran33, []).objectives.shape == (0, 2)


@pytest.mark.parametrize(
    ("configurations", "message"),
    [
        ([[7, 9, 14, 32, 99]], "branch 99: no such branch"),
        ([7, 9, 14, 32, 37], "must be a list"),
        (np.ones((2, 5), bool), "37 columns"),
        (np.ones((2, 37), int), "dtype bool"),
        (np.ones(37, bool), "37 columns"),
        ([[True] * 37, [True]], "differ in length"),
        (None, "configurations"),
    ],
)
def test_malformed_configurations_are_refused(baran33, configurations, message):
    with pytest.raises(fr.InputError, match=message):
        fr.evaluate_many(baran33, configurations)


def test_unswitchable_branches_stay_as_operated():
    net = network(["sa", "ab", "bs", "as"], closed=[1, 1, 0, 0], switchable=[0, 1, 1, 0])
    assert fr.evaluate(net, ["ab"]).open_branches == ("ab", "as")
    with pytest.raises(fr.InputError, match="cannot be switched: sa"):
        fr.evaluate(net, ["sa"])


def test_settings_given_to_load_override_those_of_a_network(baran33):
    strict = fr.load(baran33, v_min_pu=1.0)
    assert fr.evaluate(baran33).feasible
    worst = fr.evaluate(strict).violations[0]
    voltage = fr.evaluate(baran33).voltage_pu
    bus, step = np.unravel_index(voltage.argmin(), voltage.shape)
    assert (worst.element, worst.step, worst.limit) == (baran33.bus_ids[bus], step, 1.0)


def test_a_network_survives_pickling(baran33):
    copy = pickle.loads(pickle.dumps(baran33))
    assert fr.evaluate(copy).losses_kwh == fr.evaluate(baran33).losses_kwh


def test_a_ring_of_100_000_buses_needs_no_deep_stack():
    buses = np.arange(100_000)
    ring = fr.Network.from_tables(
        {"bus": buses, "kv": buses * 0 + 20, "source_pu": [1] + [None] * 99_999},
        {
            "from_bus": buses,
            "to_bus": np.roll(buses, -1),
            "r_ohm": np.full(len(buses), 1e-4),
            "x_ohm": buses * 0,
            "closed": buses < 99_999,
        },
        {"bus": buses[1:], "p_kw": np.full(99_999, 0.01)},
    )
    assert ring.count_configurations() == 100_000
    best = fr.run(ring, objectives="losses", method=fr.LocalSearch(effort=0.005), seeds=1).best()
    assert abs(int(best.open_branches[0]) - 50_000) <= 50
    assert best.losses_kwh == pytest.approx(fr.evaluate(ring).losses_kwh / 4, rel=0.05)
    assert len(best.switching_plan()) == 1
