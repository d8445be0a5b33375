"""The closed loop of each switching step, against pandapower's meshed power flow."""

import copy
import itertools
import re
from pathlib import Path

import numpy as np
import pandapower as pp
import pandapower.networks
import pytest

import fast_reconf as fr

CASES = Path(__file__).parents[1] / "data" / "cases" / "safety"


def switch(net, line, closed):
    net.switch.loc[(net.switch.et == "l") & (net.switch.element == line), "closed"] = closed


def number(branch):
    return int(branch.partition(":")[2])


def solve(net):
    pp.runpp(net, calculate_voltage_angles=True, init="dc", numba=False, tolerance_mva=1e-10)
    return np.nan_to_num([*net.res_line.loading_percent, *net.res_trafo.loading_percent]) / 100


def loop_of(net, line):
    """The current in a line once it is closed, and whether that overloads anything."""
    before, net = solve(net), copy.deepcopy(net)
    switch(net, line, True)
    during = solve(net)
    return 1e3 * net.res_line.i_ka[line], bool((during > np.maximum(before, 1) + 1e-6).any())


def assert_agrees(net, plan):
    net = copy.deepcopy(net)
    for step in plan:
        current, overloads = loop_of(net, number(step.close))
        assert step.loop_current_a == pytest.approx(current, rel=1e-4)
        assert step.open_first == overloads or "phase" in step.reason
        switch(net, number(step.close), True)
        for name in re.findall(r"switch:\d+", step.open_at):
            net.switch.loc[number(name), "closed"] = False


def two_substations(seed, *, shift=None):
    """Taps, supply angles, charging and generators, with three ties."""
    rng, net = np.random.default_rng(seed), pp.create_empty_network()
    buses = list(pp.create_buses(net, 12, 20))
    for k in (0, 1):
        high = pp.create_bus(net, 110)
        pp.create_ext_grid(net, high, rng.uniform(1, 1.03), va_degree=rng.uniform(-2, 2))
        trafo = pp.create_transformer(net, high, k, "25 MVA 110/20 kV", tap_pos=rng.integers(-2, 3))
        net.trafo.loc[trafo, "shift_degree"] = shift if k and shift is not None else 150
    pairs = [(k - 2 * rng.integers(1, k // 2 + 1), k) for k in buses[2:]]
    pairs += [rng.choice(buses[2:], 2, replace=False) for _ in range(3)]
    for k, ends in enumerate(pairs):
        rated = rng.uniform(0.08, 0.4)
        pp.create_line_from_parameters(net, *ends, rng.uniform(1, 4), 0.2, 0.12, 280, rated)
        for bus in ends:
            pp.create_switch(net, bus, k, "l", closed=k < 10 or bus == ends[0])
    for bus in buses[2:]:
        pp.create_load(net, bus, rng.uniform(0.1, 0.9), rng.uniform(0, 0.3))
    pp.create_sgen(net, rng.choice(buses[2:]), 1.5)
    return net


@pytest.mark.parametrize(
    ("name", "current", "open_first"),
    [("same_shift_tie", 69.2, False), ("phase_shift_tie", 888.7, True)],
)
def test_a_tie_between_two_substations(name, current, open_first, tmp_path):
    network = fr.load(CASES / f"{name}.json")
    network.save(tmp_path)
    for source in (network, tmp_path):
        (step,) = plan = fr.evaluate(source, ["line:2"]).switching_plan()
        assert step.loop_current_a == pytest.approx(current, abs=0.05)
        assert (step.open_first, step.interrupted_kw) == (open_first, 1500 * open_first)
        assert (repr(plan).index("Open line:2") < repr(plan).index("Close line:3")) == open_first


def test_random_nets_agree_with_pandapower():
    steps = []
    for seed in range(8):
        net = two_substations(seed, shift=180 if seed == 7 else None)
        result = fr.run(fr.load(net, v_min_pu=0.8, v_max_pu=1.2))
        for point in {result.front[0], result.front[-1]}:
            assert_agrees(net, plan := point.switching_plan())
            steps += plan
    assert 0 < sum(step.open_first for step in steps) < len(steps) / 2


def test_every_step_on_oberrhein_also_after_a_trip_through_csv(tmp_path):
    net = pandapower.networks.mv_oberrhein()
    result = fr.run(net, method=fr.LocalSearch(effort=0.1))
    plan = result.front[0].switching_plan()
    assert_agrees(net, plan)
    result.network.save(tmp_path)
    again = fr.evaluate(tmp_path, result.front[0].open_branches).switching_plan()
    assert again.steps == plan.steps

    written = result.front[0].to_pandapower(net)
    changed = net.switch[written.switch.closed != net.switch.closed]
    assert plan.switches == len(changed)
    assert all(f"{name} (" in repr(plan) for name in changed.name)


def test_an_order_whose_loops_are_all_safe_is_found():
    """Against every order and pairing, with each loop judged by a plan of that one step."""
    helped = 0
    for seed in range(19, 23):
        net = two_substations(seed)
        net.switch["closed"] = net.switch.element < 10
        network = fr.load(net, v_min_pu=0.5, v_max_pu=1.5)
        start = set(network.open_branches)
        target = set(fr.run(network, objectives="losses").best().open_branches)

        def hazards(closes, opens, net=net, start=start):
            opened, found = start, np.zeros(2)
            for close, open_ in zip(closes, opens, strict=True):
                net.switch["closed"] = ~net.switch.element.isin(list(map(number, opened)))
                opened = opened - {close} | {open_}
                try:
                    (step,) = fr.evaluate(fr.load(net, v_min_pu=0.5), opened).switching_plan()
                except fr.InputError:  # not radial
                    return np.inf, np.inf
                found += not step.feasible, step.open_first
            return tuple(found)

        plan = fr.evaluate(network, target).switching_plan()
        if len(plan) == 2:
            orders = map(itertools.permutations, (start - target, target - start))
            every = [hazards(*order) for order in itertools.product(*orders)]
            assert hazards([s.close for s in plan], [s.open for s in plan]) == min(every)
            helped += any(min(every)[1] < unsafe < np.inf for _, unsafe in every)
    assert helped > 0


def test_the_losses_of_a_grid_that_is_operated_with_closed_loops():
    for seed in range(4):
        net = two_substations(seed)
        net.switch.loc[net.switch.element < 12, "closed"] = True
        solve(net)
        expected = 1e3 * (net.res_line.pl_mw.sum() + net.res_trafo.pl_mw.sum())
        assert fr.load(net).operated_losses_kwh == pytest.approx(expected, rel=1e-6)


def test_supply_angles_and_shifts_of_matpower_cases_count(tmp_path):
    (tmp_path / "case.m").write_text(
        "mpc.version = '2'; mpc.baseMVA = 1;\n"
        "mpc.bus = [1 3 0 0 0 0 1 1 0 10 1 1.1 0.9; 2 3 0 0 0 0 1 1 0.2 10 1 1.1 0.9;"
        " 3 1 0 0 0 0 1 1 0 10 1 1.1 0.9];\n"
        "mpc.gen = [1 0 0 0 0 1 1 1; 2 0 0 0 0 1 1 1];\n"
        "mpc.branch = [1 3 0 0.01 0 0 0 0 0 0.5 1; 2 3 0 0.01 0 0 0 0 0 0 0];\n"
    )
    (step,) = fr.evaluate(tmp_path / "case.m", ["1"]).switching_plan()
    across = 2 * np.sin(np.radians(0.7) / 2)
    assert step.loop_current_a == pytest.approx(across / 0.02 * 1e3 / 10 / np.sqrt(3))
