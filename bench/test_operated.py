"""The grid as it is operated: what moving taps cost, and whether each point of a front is real."""

import copy
from functools import cache, partial

import numpy as np
import pandapower as pp
import pandapower.networks
import pytest
import simbench

import fast_reconf as fr
from bench.timing import side_by_side

GRIDS = ["mv_oberrhein", *(f"1-MV-{k}--0-sw" for k in ("rural", "semiurb", "urban", "comm"))]


@cache
def net_of(name):
    return pp.networks.mv_oberrhein() if name == GRIDS[0] else simbench.get_simbench_net(name)


def controlled(net, continuous):
    """From neutral taps, so that they have a way to go."""
    net = copy.deepcopy(net)
    net.trafo[["tap_pos", "tap_changer_type"]] = 0, "Ratio"
    for k in net.trafo.index:
        if continuous:
            pp.control.ContinuousTapControl(net, k, 1.04)
        else:
            pp.control.DiscreteTapControl(net, k, 1.03, 1.05)
    return net


@pytest.mark.parametrize("continuous", [False, True])
@pytest.mark.parametrize(
    ("name", "steps"), [(GRIDS[0], 1), (GRIDS[1], 96), (GRIDS[3], 96), (GRIDS[4], 8760)]
)
def test_cost_of_tap_control(benchmark, record, name, steps, continuous):
    net = controlled(net_of(name), continuous)
    still = fr.load(net, period=(0, steps))
    moving = fr.load(still, tap_control=True)
    assert all(at.any() for at in fr.evaluate(moving).tap_positions.values())
    closed = ~np.isin(still.branch_ids, still.open_branches)
    rows = np.tile(closed, (20_000 // (steps + 10) + 1, 1))
    jobs = [partial(fr.evaluate_many, each, rows, threads=1) for each in (still, moving)]
    plain, tapped = benchmark.pedantic(side_by_side, (jobs, 9))
    row = {"network": name, "time steps": steps, "continuous": continuous}
    row["plain (us)"] = f"{1e6 * plain.min() / len(rows):.1f}"
    record("Tap control", row | {"with taps / plain": f"{np.median(tapped / plain):.2f}"})


@pytest.mark.parametrize("choose_ends", [False, True])
@pytest.mark.parametrize("name", GRIDS)
def test_every_point_is_real_once_it_is_written_back(benchmark, record, name, choose_ends):
    net = net_of(name)
    network = fr.load(net, choose_ends=choose_ends)
    front = benchmark.pedantic(fr.run, (network,), {"limits": "no-worse"}).front
    worst = 0
    for point in front:
        written = point.to_pandapower(net)
        afresh = fr.evaluate(fr.load(written))
        values = np.array([afresh.losses_kwh, afresh.ens_kwh])
        worst = max(worst, *abs(values / list(point.objectives.values()) - 1))
        assert (~written.switch.closed).sum() == (~net.switch.closed).sum()
    row = {"network": name, "choose_ends": choose_ends, "points": len(front)}
    record("Written back and loaded afresh", row | {"off by, at most": f"{worst:.1e}"})
    assert worst < 1e-7
