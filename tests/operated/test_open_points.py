"""A new open point is made like those of today, and `choose_ends` picks its end."""

import copy
import itertools
import json
import pickle
from pathlib import Path

import numpy as np
import pytest

import fast_reconf as fr
from fast_reconf._cli import main
from tests.support import oracles
from tests.support.grids import SIMBENCH
from tests.support.random_networks import RandomNetwork, tight_network

CASES = Path(__file__).parents[1] / "data" / "cases" / "operated"
OTHER = {"from": "to", "to": "from"}


def with_ends(case, state):
    """The plain network in which this state's lines open where they are open in it."""
    plain = copy.deepcopy(case)
    plain.settings["choose_ends"] = False
    at = dict(name.split("@") for name in state.open_points if "@" in name)
    for branch in plain.branches:
        if branch["branch"] in at:
            branch["opens_at"] = "from" if branch["from_bus"] == at[branch["branch"]] else "to"
    return plain


def every_way(case):
    """Each radial configuration with each choice of ends, as a network and its open branches."""
    for opened in oracles.radial_configurations(case):
        lines = [b for b in case.branches if b["branch"] in opened and b.get("either_end")]
        for ends in itertools.product(OTHER, repeat=len(lines)):
            turned = {line["branch"]: end for line, end in zip(lines, ends, strict=True)}
            plain = copy.copy(case)
            plain.branches = [
                b | {"opens_at": turned.get(b["branch"], b["opens_at"])} for b in case.branches
            ]
            yield plain, opened


def choosing(case):
    case.open_at_one_end()
    case.settings["choose_ends"] = True
    return case


@pytest.mark.parametrize("choose_ends", [False, True])
def test_swapping_twin_cables_gains_nothing(choose_ends):
    network = fr.load(CASES / "twin_cables.json", choose_ends=choose_ends)
    assert fr.evaluate(network).ens_kwh == fr.evaluate(network, "line:0").ens_kwh == 260
    assert fr.run(network).recommended.switching == 0


def test_the_front_is_that_of_trying_every_end():
    turned = 0
    for seed in range(70):
        case = choosing(RandomNetwork(seed, buses=7, ties=2, steps=2, v_min_pu=0.5, v_max_pu=1.5))
        for branch in case.branches:
            branch["max_a"] = None
        ways = list(every_way(case))
        values = [(oracles.power_flow(*way)[0], oracles.simulate_faults(*way)[0]) for way in ways]
        network = case.network()
        assert network.count_configurations() == len(ways)
        front = fr.run(network, method="exhaustive").front
        wanted = oracles.non_dominated(values)
        for ours, theirs in ((front.objectives, wanted), (wanted, front.objectives)):
            assert (ours[:, None] <= theirs[None] * (1 + 1e-6)).all(axis=2).any(axis=0).all(), seed
        turned += sum(with_ends(case, point).branches != case.branches for point in front)
    assert turned > 20


def test_a_state_is_in_every_way_that_of_the_network_with_those_ends():
    limited = turned = 0
    for seed in range(80):
        case = choosing(tight_network(seed, ties=2 + seed % 4))
        if seed % 4 == 0:
            case.add_units()
        network, opened = case.network(), case.random_open_branches()
        named = fr.evaluate(network, opened).open_points
        buses = {b["branch"]: oracles.ends_of(b) for b in case.branches}
        lines = [name.split("@")[0] for name in named]
        points = [
            f"{line}@{case.rng.choice(buses[line])}" if "@" in name else name
            for line, name in zip(lines, named, strict=True)
        ]
        state = fr.evaluate(network, points)
        plain = fr.evaluate(with_ends(case, state).network(), opened)
        assert (state.open_points, state.open_branches) == (tuple(points), plain.open_branches)
        for name in ("losses_kwh", "ens_kwh", "saifi", "limited_ens_kwh"):
            assert getattr(state, name) == pytest.approx(getattr(plain, name), 2e-7, nan_ok=True)
        np.testing.assert_array_equal(state.voltage_pu, plain.voltage_pu)
        assert state.feasible == plain.feasible
        assert repr(state.contingencies()) == repr(plain.contingencies())
        limited += state.limited_ens_kwh > state.ens_kwh
        turned += tuple(points) != named
    assert min(limited, turned) > 25


@pytest.fixture(scope="module")
def oberrhein(grid):
    net = grid("oberrhein")
    return net, fr.run(fr.load(net, choose_ends=True))


def test_the_least_ens_of_oberrhein_is_that_of_a_trial_with_split_lines(oberrhein):
    assert oberrhein[1].front.objectives[:, 1].min() == pytest.approx(67_430, abs=1)


def test_a_point_keeps_its_ends_wherever_it_goes(oberrhein, tmp_path):
    net, result = oberrhein
    network, point = result.network, result.front[-1]
    assert network.branch_ids == fr.load(net).branch_ids
    assert point.voltage_pu.shape == (len(net.bus), 1)
    usual = fr.evaluate(network, [str(name) for name in point.open_branches])
    assert usual.ens_kwh > point.ens_kwh
    switches = [f"switch:{k}" for k in point.to_pandapower(net).switch.query("~closed").index]
    for names in (point.open_branches, point.open_points, switches):
        assert fr.evaluate(network, names) == point
        assert fr.evaluate_many(network, [names]).objectives.tolist() == [
            list(point.objectives.values())
        ]
    result.save(tmp_path / "result.json")
    network.save(tmp_path / "tables")
    for again in (fr.load_result(tmp_path / "result.json"), pickle.loads(pickle.dumps(result))):
        assert [each.open_points for each in again.front] == [p.open_points for p in result.front]
        assert again.front[-1].ens_kwh == point.ens_kwh
    assert fr.evaluate(tmp_path / "tables", point.open_points).ens_kwh == point.ens_kwh


def test_a_plan_operates_the_switches_that_differ(oberrhein):
    net, result = oberrhein
    moved_ends = 0
    for point in result.front[::25]:
        closed, plan = net.switch.closed.copy(), point.switching_plan()
        for step in plan:
            for place, state in ((step.close_at, True), (step.open_at, False)):
                switch = int(place.split()[0].removeprefix("switch:"))
                assert closed[switch] != state
                closed[switch] = state
            moved_ends += step.close == step.open
        assert closed.equals(point.to_pandapower(net).switch.closed)
        assert plan.switches == point.switching == (closed != net.switch.closed).sum()
        assert plan[-1].ens_kwh == pytest.approx(point.ens_kwh, rel=1e-12)
    assert moved_ends


def test_a_fixed_line_keeps_its_end(oberrhein):
    network = oberrhein[1].network
    operated = fr.evaluate(network)
    front = fr.run(network, fixed=operated.open_branches[:3], max_switching=4).front
    assert all(set(operated.open_points[:3]) <= set(point.open_points) for point in front)
    assert {point.switching for point in front} <= {0, 2, 4}


def test_the_command_line_gives_the_ends(oberrhein, tmp_path, capsys):
    oberrhein[1].network.save(tmp_path)
    assert main(["run", str(tmp_path), "--choose-ends", "--json"]) == 0
    point = json.loads(capsys.readouterr().out)["front"][-1]
    assert (
        main(["evaluate", str(tmp_path), "--open", ",".join(point["open_points"]), "--json"]) == 0
    )
    assert json.loads(capsys.readouterr().out)["ens_kwh"] == point["objectives"]["ens"]


@pytest.mark.parametrize("choose_ends", [False, True])
@pytest.mark.parametrize("name", ["oberrhein", *SIMBENCH])
def test_each_point_is_real_once_it_is_written_back(grid, name, choose_ends):
    """All of each front is in bench/test_operated.py."""
    net = grid(name)
    options = {"profiles": False, "v_min_pu": 0.9, "v_max_pu": 1.1}
    front = fr.run(fr.load(net, choose_ends=choose_ends, **options), limits="no-worse").front
    for point in front[:: len(front) // 6 + 1]:
        written = point.to_pandapower(net)
        afresh = fr.evaluate(fr.load(written, **options))
        assert [afresh.losses_kwh, afresh.ens_kwh] == pytest.approx(
            list(point.objectives.values()), rel=2e-7
        )
        assert (~written.switch.closed).sum() == (~net.switch.closed).sum()


def test_a_switch_that_stays_closed_is_named(grid):
    net = grid("oberrhein")
    network, opened = fr.load(net), net.switch[~net.switch.closed]
    line = opened.element.iloc[0]
    (other,) = net.switch.name[(net.switch.element == line) & net.switch.closed]
    with pytest.warns(fr.NetworkNotice, match=f"stay closed.*{other}"):
        fr.evaluate(network, [other, *opened.name[1:]])


def test_an_open_point_names_its_line_wherever_a_branch_is_asked_for(oberrhein):
    network, points = oberrhein[1].network, oberrhein[1].baseline.open_points
    assert len(fr.run(network, fixed=points).front) == 1
    assert (
        fr.load(network, out_of_service=points[:1]).count_configurations()
        < network.count_configurations()
    )
    with pytest.raises(fr.InputError, match=f"its ends are .*{points[0]}"):
        fr.run(network, fixed=[points[0] + "0"])
