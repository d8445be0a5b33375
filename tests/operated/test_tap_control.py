"""Moving taps, against pandapower's controllers and power-grid-model's regulator."""

import copy
import json
import os
from pathlib import Path

import numpy as np
import pytest

import fast_reconf as fr
from tests.io.foreign.test_power_grid_model import pgm, utils
from tests.io.foreign.test_tap_controllers import regulated
from tests.support.pandapower_peer import CABLE, pp

CASES = Path(__file__).parents[1] / "data" / "cases" / "operated"
TAPS = {"tap_neutral": 0, "tap_min": -9, "tap_max": 9, "tap_changer_type": "Ratio"}
KINDS = ["single", "parallel", "regulator", "three windings", "generator"]


def add_controller(net, rng, indices, continuous, **where):
    aim, half = rng.uniform(0.99, 1.04), rng.uniform(0.009, 0.02)
    for k in indices:
        if continuous:
            pp.control.ContinuousTapControl(net, k, aim, tol=1e-9, **where)
        else:
            pp.control.DiscreteTapControl(net, k, aim - half, aim + half, **where)


def add_transformer(net, rng, hv, lv, mva, vk, **tap):
    kv = net.bus.vn_kv
    tap = {"tap_side": rng.choice(["hv", "lv"]), "tap_pos": int(rng.integers(-3, 4))} | tap
    # pandapower's continuous controller runs the wrong way if the step is negative.
    tap.setdefault("tap_step_percent", rng.choice([1.25, 1.5, *[-1.5] * (not net.continuous)]))
    return pp.create_transformer_from_parameters(
        net, hv, lv, mva, kv[hv], kv[lv], 0.05 * vk, vk, 12, 0.1, **TAPS, **tap
    )


def random_net(seed, kind, continuous):
    """Two substations, and a ring of nine buses through both with a chord."""
    rng, net = np.random.default_rng(seed), pp.create_empty_network()
    net["continuous"] = continuous
    pp.create_buses(net, 12, [20] * 10 + [110] * 2, min_vm_pu=0.5, max_vm_pu=1.5)
    for supply, busbar in ((10, 0), (11, 5)):
        pp.create_ext_grid(net, supply, vm_pu=rng.uniform(0.97, 1.05))
        if kind == "three windings" and busbar == 0:
            third = pp.create_bus(net, 10, min_vm_pu=0.5, max_vm_pu=1.5)
            pp.create_load(net, third, 3, 1)
            pp.create_transformer3w(net, supply, busbar, third, "63/25/38 MVA 110/20/10 kV")
            add_controller(net, rng, [0], continuous, element="trafo3w", side="mv")
            continue
        units = [add_transformer(net, rng, supply, busbar, 20, 13)]
        if kind == "parallel":
            like = net.trafo.loc[units[0], ["tap_side", "tap_step_percent", "tap_pos"]].to_dict()
            like["tap_pos"] += busbar > 0
            units.append(add_transformer(net, rng, supply, busbar, 12, 11, **like))
        add_controller(net, rng, units, continuous)
    pairs = [(k, k + 1) for k in range(9)] + [(9, 0), (2, 7)]
    if kind == "regulator":
        pairs.remove((1, 2))
        add_controller(net, rng, [add_transformer(net, rng, 1, 2, 15, 1)], continuous)
    for ends in pairs:
        line = pp.create_line(net, *ends, rng.uniform(1, 5), CABLE)
        pp.create_switch(net, ends[1], line, "l", closed=ends not in ((3, 4), (8, 9), (2, 7)))
    for bus in range(10):
        pp.create_load(net, bus, rng.uniform(-1, 3), rng.uniform(0, 1.2))
    if kind == "generator":
        pp.create_gen(net, 3, 1.0, vm_pu=1.01)
    return net, rng


def random_state(network, net, rng):
    lines = [f"line:{k}" for k in net.line.index]
    while True:
        try:
            return fr.evaluate(network, rng.choice(lines, 3, replace=False))
        except fr.InputError:
            continue


def with_profile(net, factors):
    """The same loads, times a factor at each time step."""
    pd = pytest.importorskip("pandas")
    net = copy.deepcopy(net)
    times = pd.date_range("2024-01-01", periods=len(factors), freq="h").strftime("%d.%m.%Y %H:%M")
    net.load["profile"] = "a"
    net["profiles"] = {
        "load": pd.DataFrame({"time": times, "a_pload": factors, "a_qload": factors})
    }
    return net


def controlled_flow(net, state, factor=1):
    """pandapower's own, from the operated taps."""
    flow = state.to_pandapower(net)
    for table in ("trafo", "trafo3w"):
        flow[table]["tap_pos"] = net[table].tap_pos
    flow.load["scaling"] *= factor
    pp.runpp(flow, numba=False, run_control=True, tolerance_mva=1e-10, max_iter=60)
    return flow


def assert_same_step(flow, state, step, continuous):
    ours = {name.removesuffix(":hv"): at[step] for name, at in state.tap_positions.items()}
    theirs = {f"{t}:{k}": at for t in ("trafo", "trafo3w") for k, at in flow[t].tap_pos.items()}
    assert ours == pytest.approx(theirs, abs=1e-4 if continuous else 0)
    voltage = state.voltage_pu[: len(flow.bus), step]
    np.testing.assert_allclose(voltage, flow.res_bus.vm_pu, rtol=0, atol=1e-6)
    return 1e3 * sum(flow[f"res_{table}"].pl_mw.sum() for table in ("line", "trafo", "trafo3w"))


def test_a_substation_from_neutral_taps():
    still = fr.evaluate(CASES / "tap_controller.json")
    assert (still.voltage_pu.min(), still.losses_kwh) == pytest.approx((0.9442, 66.2771), abs=5e-5)
    assert [n.facts for n in still.network.notices if n.kind == "taps_stand_still"] == [
        {"elements": ["trafo:0"]}
    ]
    state = fr.evaluate(fr.load(still.network, tap_control=True))
    assert {name: at.tolist() for name, at in state.tap_positions.items()} == {"trafo:0": [-4]}
    assert state.voltage_pu[:5].min() == pytest.approx(1.0005, abs=5e-5)
    for losses in (state.losses_kwh, state.network.operated_losses_kwh):
        assert losses == pytest.approx(59.0799, abs=5e-5)
    written = state.to_pandapower(pp.from_json(CASES / "tap_controller.json"))
    pp.runpp(written, numba=False)
    np.testing.assert_allclose(written.res_bus.vm_pu, state.voltage_pu[:, 0], atol=1e-7)


@pytest.mark.parametrize("continuous", [False, True])
@pytest.mark.parametrize("kind", KINDS)
def test_random_configurations_and_loads(kind, continuous):
    for seed in range(4 * int(os.environ.get("FAST_RECONF_FUZZ", "1"))):
        net, rng = random_net(seed, kind, continuous)
        state = random_state(fr.load(net, tap_control=True), net, rng)
        if np.isnan(state.losses_kwh):
            with pytest.raises(pp.LoadflowNotConverged):
                controlled_flow(net, state)
            continue
        flow = controlled_flow(net, state)
        assert state.losses_kwh == pytest.approx(assert_same_step(flow, state, 0, continuous), 3e-6)
        loading = max(flow[f"res_{t}"].loading_percent.max() for t in ("line", "trafo")) / 100
        batch = fr.evaluate_many(state.network, [state.open_branches], objectives="loading")
        assert batch.objectives.item() == pytest.approx(loading, 1e-5)
        ours = state.branch_dataframe().loading[[f"trafo:{k}" for k in net.trafo.index]]
        np.testing.assert_allclose(ours, flow.res_trafo.loading_percent / 100, rtol=1e-5, atol=1e-6)


@pytest.mark.parametrize("continuous", [False, True])
@pytest.mark.parametrize("kind", KINDS)
def test_each_time_step_is_as_it_would_be_alone(kind, continuous, kernel):
    net, rng = random_net(7, kind, continuous)
    factors = rng.uniform(-0.6, 1, 53)
    network = fr.load(with_profile(net, factors), tap_control=True)
    state = fr.evaluate(network)
    alone = [fr.evaluate(fr.load(network, period=(k, k + 1))) for k in range(len(factors))]
    assert state.losses_kwh == pytest.approx(sum(each.losses_kwh for each in alone), 1e-6)
    assert state.losses_kwh == pytest.approx(network.operated_losses_kwh, 1e-6)
    for name, positions in state.tap_positions.items():
        assert positions == pytest.approx([each.tap_positions[name][0] for each in alone], abs=1e-4)
    assert max(map(np.ptp, state.tap_positions.values())) >= 1
    assert_same_step(controlled_flow(net, state, factors[50]), state, 50, continuous)


def regulator(p_kw=0, **columns):
    """An ideal regulator in steps of 2%, whose bus is at 1 / ratio."""
    tap = {"tap_step": 0.02, "tap_min": -5, "tap_max": 5, "tap_side": "to"} | columns
    return fr.Network.from_tables(
        {"bus": ["s", "a"], "kv": [10, 10], "source_pu": [1, None], "p_kw": [0, p_kw]},
        {"from_bus": ["s"], "to_bus": ["a"], "r_ohm": [0], "x_ohm": [0]}
        | {name: [cell] for name, cell in tap.items()},
        tap_control=True,
    )


@pytest.mark.parametrize(
    ("set_pu", "band", "position"),
    [(1.045, 0.002, 2), (1.055, 0.002, 3), (0.975, 0.002, -1), (1.3, 0.03, 5), (1.05, 0, 2.5)],
)
def test_a_controller_that_hunts_or_runs_out_of_steps(set_pu, band, position):
    state = fr.evaluate(regulator(100, tap_set_pu=set_pu, tap_band_pu=band))
    assert state.tap_positions["1"].item() == pytest.approx(position)
    assert state.voltage_pu[1, 0] == pytest.approx(1 + 0.02 * position)


def test_parallel_transformers_follow_one_controller_and_refuse_two_that_differ():
    net, _ = random_net(3, "parallel", False)
    both = fr.evaluate(fr.load(net, tap_control=True))
    net.controller.loc[1, "in_service"] = False
    assert fr.evaluate(fr.load(net, tap_control=True)).losses_kwh == both.losses_kwh
    pp.control.DiscreteTapControl(net, 1, 0.9, 0.93)
    fr.load(net)
    with pytest.raises(fr.InputError, match="trafo:0, trafo:1: run in parallel"):
        fr.load(net, tap_control=True)


@pytest.mark.parametrize("u_set", [19.4e3, 20.4e3, 21e3])
@pytest.mark.parametrize("compensation", [0.0, 3.0])
def test_power_grid_models_regulator(u_set, compensation):
    drop = {"line_drop_compensation_r": compensation, "line_drop_compensation_x": compensation}
    arrays = utils.json_deserialize(json.dumps(regulated(u_set=u_set, **drop)))
    state = fr.evaluate(fr.load(arrays, tap_control=True))
    ours = dict(zip(state.network.bus_ids, state.voltage_pu[:, 0], strict=True))

    def voltages(strategy):
        nodes = pgm.PowerGridModel(arrays).calculate_power_flow(tap_changing_strategy=strategy)[
            "node"
        ]
        return np.array([ours[str(k)] for k in nodes["id"]]) - nodes["u_pu"]

    assert (voltages("min_voltage_tap") > -1e-6).all()
    assert (voltages("max_voltage_tap") < 1e-6).all()
    assert abs(voltages("any_valid_tap")).max() < 400 / 20e3


def test_taps_move_in_a_restoration_and_stand_still_in_a_loop():
    """At 0.97 pu or more, the second substation takes the first one's load only by its taps."""
    net, _ = random_net(11, "single", False)
    net.load[["p_mw", "q_mvar"]] = 1.2, 0.8
    net.line["length_km"] = 0.3
    net.bus["min_vm_pu"] = 0.99
    net.ext_grid["vm_pu"] = 1.0
    net.controller = net.controller.iloc[:0]
    for k in net.trafo.index:
        pp.control.DiscreteTapControl(net, k, 1.0, 1.02)
    state = fr.evaluate(fr.load(net, tap_control=True))
    settled = state.to_pandapower(net)

    def loss_of_the_first(state):
        return next(case for case in state.contingencies() if case.branch == "trafo:0")

    assert loss_of_the_first(fr.evaluate(settled)).limited_kw > 0
    assert loss_of_the_first(state).limited_kw == 0

    target = ["line:2", *state.open_branches[1:]]
    (step,) = fr.evaluate(state.network, target).switching_plan()
    settled.switch.loc[3, "closed"] = True
    pp.runpp(settled, numba=False)
    assert step.loop_current_a == pytest.approx(1e3 * settled.res_line.i_ka[3], rel=1e-6)


def test_a_search_gives_the_values_of_evaluate_and_the_proof_declines():
    net, _ = random_net(5, "regulator", False)
    net.line["max_i_ka"] = 2
    network = fr.load(net, tap_control=True, backfeed_limits=True)
    result = fr.run(network, method="exhaustive")
    for point in result.front:
        again = fr.evaluate(network, point.open_branches)
        assert list(point.objectives.values()) == [again.losses_kwh, again.ens_kwh]
    found = fr.run(network, method="local-search").front.objectives
    np.testing.assert_array_equal(found, result.front.objectives)


def test_oberrhein_from_neutral_taps(grid):
    net = grid("oberrhein")
    net.trafo["tap_pos"] = 0
    for k in net.trafo.index:
        pp.control.DiscreteTapControl(net, k, 1.0, 1.02)
    network = fr.load(net, tap_control=True, v_min_pu=0.95)
    result = fr.run(network, method="exact")
    assert not result.complete
    assert any("does not cover losses with taps that move" in notice for notice in result.notices)
    for point in (result.baseline, result.front[0], result.front[-1]):
        flow = controlled_flow(net, point)
        assert point.losses_kwh == pytest.approx(assert_same_step(flow, point, 0, False), 1e-6)


def test_a_follower_keeps_the_controller_of_a_unit_that_is_out():
    net = pp.from_json(CASES / "two_transformers.json")
    for name, value in (TAPS | {"tap_side": "hv", "tap_step_percent": 1.5, "tap_pos": 0}).items():
        net.trafo[name] = value
    peer = copy.deepcopy(net)
    peer.trafo.loc[0, "in_service"] = False
    for each, unit in ((net, 0), (peer, 1)):
        pp.control.DiscreteTapControl(each, unit, 1.02, 1.04)
    pp.runpp(peer, run_control=True)
    state = fr.evaluate(fr.load(net, tap_control=True, out_of_service=["trafo:0"]))
    assert state.tap_positions["trafo:1"].item() == peer.trafo.tap_pos[1] != 0
