"""Voltage-dependent loads, voltage control, three windings and coupled supplies, against runpp."""

import copy
import functools
import os

import numpy as np
import pandas as pd
import pytest

import fast_reconf as fr
from tests.support.pandapower_peer import CABLE, assert_same_flow, power_flow, pp, ring

SEEDS = range(6 * int(os.environ.get("FAST_RECONF_FUZZ", "1")))
LOOSE = {"v_min_pu": 0.5, "v_max_pu": 1.5}
PERCENT = [f"const_{kind}_{power}_percent" for power in "pq" for kind in "zi"]


def three_windings(net, rng, high, middle):
    low = pp.create_bus(net, 10)
    pp.create_load(net, low, rng.uniform(1, 8), rng.uniform(0, 3))
    k = pp.create_transformer3w_from_parameters(
        *(net, high, middle, low, 112, 20.5, 10.4, 40, rng.uniform(20, 40), rng.uniform(10, 20)),
        *rng.uniform(6, 12, 3),
        *rng.uniform(0.15, 0.6, 3),
        pfe_kw=30,
        i0_percent=0.3,
        shift_lv_degree=150,
        tap_side=rng.choice(["hv", "mv", "lv"]),
        tap_neutral=0,
        tap_pos=rng.integers(-3, 4),
        tap_step_percent=1.0,
        tap_step_degree=rng.choice([0, np.nan]),
        tap_at_star_point=rng.random() < 0.5,
        tap_changer_type="Ratio",
    )
    pp.create_switch(net, low, k, "t3", closed=rng.random() < 0.7)


def twin_transformers(net, rng, high, middle):
    other_high, other_middle = pp.create_buses(net, 2, [110, 20])
    pp.create_ext_grid(net, other_high, 1.02)
    if rng.random() < 0.5:
        pp.create_switch(net, high, other_high, "b", z_ohm=rng.choice([0, 0.1]))
    pp.create_switch(net, middle, other_middle, "b")
    pp.create_transformer(net, high, middle, "25 MVA 110/20 kV", tap_pos=rng.integers(-1, 2))
    pp.create_transformer(net, other_high, other_middle, "40 MVA 110/20 kV")


@functools.cache
def random_net(seed):
    """Lines 0 to 9 feed the loads, and 10 to 12 are ties."""
    rng, net = np.random.default_rng(seed), pp.create_empty_network()
    pp.set_user_pf_options(
        net,
        enforce_q_lims=bool(seed % 2),
        trafo_loading=["current", "power"][seed // 2 % 2],
        trafo3w_losses=str(rng.choice(["hv", "mv"])),
    )
    pp.create_ext_grid(net, high := pp.create_bus(net, 110), 1.02)
    buses = pp.create_buses(net, 11, 20)
    (twin_transformers if seed % 3 == 2 else three_windings)(net, rng, high, buses[0])
    pairs = [(buses[max(k - rng.integers(1, 4), 0)], buses[k]) for k in range(1, 11)]
    pairs += [rng.choice(buses[1:], 2, replace=False) for _ in range(3)]
    for k, ends in enumerate(pairs):
        pp.create_line_from_parameters(net, *ends, rng.uniform(1, 3), 0.25, 0.3, 200, 0.6)
        for bus in ends:
            pp.create_switch(net, bus, k, "l", closed=k < 10)
    held, rest = np.split(rng.permutation(buses[1:]), [seed % 4])
    for bus in held:
        limits = {"min_q_mvar": -rng.uniform(0.2, 3), "max_q_mvar": rng.uniform(0.2, 3)}
        pp.create_gen(net, bus, rng.uniform(0, 2), rng.uniform(1.01, 1.02), scaling=0.9, **limits)
        pp.create_load(net, bus, 0.3, 0.1)
    for bus in [*rest, *rest[:2]]:
        shares = dict(zip(PERCENT, rng.uniform(0, 50, 4) * (rng.random(4) < 0.7), strict=True))
        pp.create_load(net, bus, rng.uniform(0.1, 0.8), rng.uniform(0, 0.3), **shares)
    pp.create_sgen(net, rest[2], 0.5, 0.4, min_q_mvar=-0.1, max_q_mvar=0.1)
    pp.create_asymmetric_load(net, rest[3], 0.1, 0.2, 0, 0.05, 0, 0.01, scaling=1.5)
    pp.create_asymmetric_sgen(net, rest[4], p_b_mw=0.2, q_c_mvar=0.1)
    pp.create_line_from_parameters(net, rest[0], rest[0], 2, 0.25, 0.3, 200, 0.6)
    return net


@pytest.mark.parametrize("seed", SEEDS)
def test_as_operated_and_written_back(seed, kernel):
    net = random_net(seed)
    network = fr.load(net, **LOOSE)
    assert_same_flow(net, network)
    best = fr.run(network, objectives="losses", limits="no-worse").best()
    assert_same_flow(best.to_pandapower(net), network, best.open_branches)


@pytest.mark.parametrize("seed", SEEDS[:3])
def test_through_every_kind_of_file(seed, tmp_path):
    net = random_net(seed)
    pp.to_json(net, str(tmp_path / "net.json"))
    pp.to_excel(net, str(tmp_path / "net.xlsx"))
    fr.load(net).save(tmp_path / "tables")
    fr.run(net, objectives="losses", limits="no-worse").save(tmp_path / "result.json")
    for name in ("net.json", "net.xlsx", "tables"):
        assert_same_flow(net, fr.load(tmp_path / name))
    assert fr.load_result(tmp_path).baseline.losses_kwh == pytest.approx(
        power_flow(net)[1], rel=1e-6
    )


@functools.cache
def day_of(seed):
    """A net with profiles, and its losses by one runpp for each time step."""
    net, steps = copy.deepcopy(random_net(seed)), 27
    shapes = np.random.default_rng(seed).uniform(0.1, 1.5, (3, steps))
    time = pd.date_range("2024-01-01", periods=steps, freq="h")
    losses = 0
    for p, q, wind in shapes.T[:3]:
        now = copy.deepcopy(net)
        now.load[["p_mw", "q_mvar"]] *= [p, q]
        now.gen["p_mw"] *= wind
        losses += steps // 3 * power_flow(now)[1]
    shapes = np.tile(shapes[:, :3], steps // 3)
    net.load["profile"], net.gen["profile"] = "a", "wind"
    net["profiles"] = {
        "load": pd.DataFrame({"time": time, "a_pload": shapes[0], "a_qload": shapes[1]}),
        "powerplants": pd.DataFrame({"time": time, "wind": shapes[2]}),
    }
    return net, losses


@pytest.mark.parametrize("seed", SEEDS[:4])
def test_each_time_step_has_its_own_voltages_and_limits(seed, kernel):
    net, losses = day_of(seed)
    assert fr.evaluate(net).losses_kwh == pytest.approx(losses, rel=1e-6)


def test_a_workbook_keeps_its_profiles(tmp_path):
    net, losses = day_of(1)
    pp.to_excel(net, str(tmp_path / "net.xlsx"))
    assert fr.evaluate(tmp_path / "net.xlsx").losses_kwh == pytest.approx(losses, rel=1e-6)
    assert fr.load(tmp_path / "net.xlsx", profiles=False).steps == 1


def switched(net, closed=(), opened=()):
    net = copy.deepcopy(net)
    for names, state in ((closed, True), (opened, False)):
        lines = [int(name.partition(":")[2]) for name in names]
        net.switch.loc[(net.switch.et == "l") & net.switch.element.isin(lines), "closed"] = state
    return net


@pytest.mark.parametrize("seed", SEEDS)
def test_with_closed_loops(seed):
    net = switched(random_net(seed), closed=["line:10", "line:11"])
    assert fr.load(net).operated_losses_kwh == pytest.approx(power_flow(net)[1], rel=1e-6)


@pytest.mark.parametrize("seed", SEEDS)
def test_back_feed_stops_at_the_voltage_that_runpp_gives(seed):
    """With a lowest voltage just below that of a whole restoration it is whole; just above, not."""
    net = random_net(seed)
    cases = fr.evaluate(fr.load(net, emergency_loading=10, **LOOSE)).contingencies()
    before, tried = power_flow(net)[0], 0
    for case in (c for c in cases if len(c.close) == 1 and c.branch.startswith("line")):
        cut = switched(net, opened=[case.branch, *case.open])
        dead = set(before) - set(power_flow(cut)[0])
        after = switched(cut, closed=case.close)
        for table in ("gen", "sgen", "asymmetric_sgen"):
            after[table].loc[after[table].bus.astype(str).isin(dead), "in_service"] = False
        voltages = power_flow(after)[0]
        lowest = min(voltages, key=voltages.get)
        if lowest not in dead or voltages[lowest] > before[lowest] - 1e-4 or tried == 2:
            continue
        tried += 1
        for margin in (-1e-6, 1e-6):
            tight = fr.load(
                net, emergency_loading=10, emergency_v_min_pu=voltages[lowest] + margin, **LOOSE
            )
            (found,) = (c for c in fr.evaluate(tight).contingencies() if c.branch == case.branch)
            same = (found.open, found.close) == (case.open, case.close)
            assert not same if margin > 0 else found.limited_kw == 0
    assert tried


def parallel_transformers(z_ohm):
    net = ring()
    busbar = pp.create_bus(net, 20)
    pp.create_transformer(net, 50, busbar, "25 MVA 110/20 kV", tap_pos=2)
    pp.create_switch(net, 7, busbar, "b", z_ohm=z_ohm)
    return net


@pytest.mark.parametrize(("z_ohm", "error"), [(1e-3, 5e-4), (0.01, 3e-3), (0.15, 4e-2)])
def test_a_coupler_with_a_small_impedance_is_taken_to_have_none(z_ohm, error):
    net = parallel_transformers(z_ohm)
    state = fr.evaluate(net)
    assert state.losses_kwh == pytest.approx(power_flow(net)[1], rel=error)
    assert any("taken to have none: switch:8" in text for text in state.network.notices)


def test_loops_that_stay_refused_name_their_remedy():
    with pytest.raises(fr.InputError, match=r"--free.*next to no impedance"):
        fr.load(parallel_transformers(1.0))
    net = ring()
    pp.create_ext_grid(net, other := pp.create_bus(net, 110), 1.03)
    pp.create_switch(net, 50, other, "b")
    with pytest.raises(fr.InputError, match="give the supplies one voltage and angle"):
        fr.load(net)


def test_transformers_of_two_supplies_in_tables_run_in_parallel():
    buses = {"bus": list("stab"), "kv": [110, 110, 20, 20], "source_pu": [1, 1, None, None]}
    buses["p_kw"] = [0, 0, 0, 4000]
    lines = {"from_bus": list("sta"), "to_bus": list("aab"), "r_ohm": [1, 1, 1], "x_ohm": [4, 4, 1]}
    one = {"from_bus": list("sa"), "to_bus": list("ab"), "r_ohm": [0.5, 1], "x_ohm": [2, 1]}
    both, single = (fr.evaluate(fr.Network.from_tables(buses, each)) for each in (lines, one))
    assert both.losses_kwh == pytest.approx(single.losses_kwh, rel=1e-7)


def test_a_freed_winding_opens_at_its_switch():
    net = copy.deepcopy(random_net(0))
    net.switch.loc[net.switch.et == "t3", "closed"] = True
    pp.create_transformer(net, 0, net.trafo3w.lv_bus[0], "25 MVA 110/10 kV")
    network = fr.load(net, free="trafo3w:0")
    opened = [*network.open_branches, "trafo3w:0:lv"]
    assert_same_flow(fr.evaluate(network, opened).to_pandapower(net), network, opened)


def test_three_windings_with_a_characteristic_table():
    net = copy.deepcopy(random_net(0))
    row = {"id_characteristic": 0, "step": 2, "voltage_ratio": 1.03, "angle_deg": 0.0}
    for side, vk in (("hv", 9.0), ("mv", 7.0), ("lv", 12.0)):
        row |= {f"vk_{side}_percent": vk, f"vkr_{side}_percent": vk / 30}
    net["trafo_characteristic_table"] = pd.DataFrame([row])
    columns = ["tap_dependency_table", "id_characteristic_table", "tap_pos", "tap_side"]
    net.trafo3w.loc[0, columns] = [True, 0, 2, "mv"]
    for at_star in (False, True):
        net.trafo3w["tap_at_star_point"] = at_star
        assert_same_flow(net, fr.load(net))


def test_the_star_has_a_negative_resistance_and_fails_once():
    net = copy.deepcopy(random_net(0))
    net.trafo3w[["vkr_hv_percent", "vkr_mv_percent", "vkr_lv_percent"]] = [0.1, 0.9, 0.1]
    network = fr.load(net)
    assert_same_flow(net, network)
    branches = network._data.branches
    windings = [k for k, name in enumerate(branches.ids) if name.startswith("trafo3w")]
    assert branches.r_ohm[windings].min() < 0
    assert branches.failures_per_year[windings].sum() == 0.015


def test_generators_on_one_busbar_share_the_work():
    net = ring()
    pp.create_switch(net, 9, busbar := pp.create_bus(net, 20), "b")
    for bus, most in ((9, 0.2), (9, 5), (busbar, 1)):
        pp.create_gen(net, bus, 0.5, 0.985, min_q_mvar=-most, max_q_mvar=most)
    assert_same_flow(net, fr.load(net))


@pytest.mark.parametrize("metres", [5, 60, 180])
def test_generators_that_work_against_each_other_end_at_their_limits(metres):
    net = ring()
    pp.create_line(net, 9, near := pp.create_bus(net, 20), metres / 1e3, CABLE)
    fixed = copy.deepcopy(net)
    for bus, voltage, mvar in ((9, 1.05, 1.2), (near, 0.9, -1.2)):
        pp.create_gen(net, bus, 0.5, voltage, min_q_mvar=-1.2, max_q_mvar=1.2)
        pp.create_sgen(fixed, bus, 0.5, mvar)
    pp.set_user_pf_options(net, enforce_q_lims=True)
    assert_same_flow(fixed, fr.load(net))


def test_a_freed_winding_without_a_switch_gets_one():
    net = copy.deepcopy(random_net(0))
    net.switch = net.switch[net.switch.et != "t3"]
    pp.create_transformer(net, 0, net.trafo3w.lv_bus[0], "25 MVA 110/10 kV")
    network = fr.load(net, free="transformers")
    opened = [*network.open_branches, "trafo3w:0:lv"]
    assert_same_flow(fr.evaluate(network, opened).to_pandapower(net), network, opened)


def test_scaling_generators_to_nothing_ends_their_control():
    net = ring()
    pp.create_gen(net, 9, 1.0, 1.0)
    off = fr.evaluate(fr.load(net, generation_scale=0))
    assert off.losses_kwh == pytest.approx(power_flow(ring())[1], rel=1e-6)


def test_idle_options_numpy_values_and_a_rating_of_zero(tmp_path):
    net = ring()
    net.user_pf_options |= {"enforce_q_lims": np.True_, "tdpf": True, "distributed_slack": True}
    net.user_pf_options |= {
        "neglect_open_switch_branches": np.False_,
        "switch_rx_ratio": np.float64(3),
    }
    net.line.loc[2, "max_i_ka"] = 0
    pp.to_json(net, str(tmp_path / "net.json"))
    state = fr.evaluate(tmp_path / "net.json")
    assert state.losses_kwh == pytest.approx(power_flow(ring())[1], rel=1e-6)
    assert np.isnan(state.branch_dataframe().loading["line:2"])
    assert any("taken as no limit, at branch line:2" in text for text in state.network.notices)
