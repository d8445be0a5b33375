"""Random nets with taps, double cables and spare parts, against pandapower's own power flow."""

import os

import numpy as np
import pytest

import fast_reconf as fr
from tests.support.pandapower_peer import assert_same_flow, pp

SEEDS = range(8 * int(os.environ.get("FAST_RECONF_FUZZ", "1")))


def random_net(seed):
    rng = np.random.default_rng(seed)
    net = pp.create_empty_network()
    pp.set_user_pf_options(net, trafo_loading=["current", "power"][seed % 2])

    def transformer(hv, lv, hv_kv, lv_kv, mva):
        pp.create_transformer_from_parameters(
            *(net, hv, lv, mva, hv_kv * rng.uniform(0.97, 1.05), lv_kv * rng.uniform(1, 1.05)),
            vk_percent=6,
            vkr_percent=0.5,
            pfe_kw=mva,
            i0_percent=0.3,
            tap_side=rng.choice(["hv", "lv"]),
            tap_neutral=0,
            tap_step_percent=1,
            tap_pos=rng.integers(-4, 5),
            tap_changer_type="Ratio",
            df=rng.choice([1, 0.9]),
        )

    def cable(a, b, *, closed=True):
        ends = [a, b] if rng.random() < 0.5 else [b, a]
        line = pp.create_line_from_parameters(
            net, *ends, rng.uniform(0.5, 4), 0.2, 0.12, 250, rng.uniform(0.06, 0.3)
        )
        for k, bus in enumerate(rng.permutation(ends)[: rng.integers(1, 3)]):
            state = closed or (k > 0 and rng.random() < 0.5)
            pp.create_switch(net, bus, line, "l", closed=state, in_ka=rng.choice([np.nan, 0.2]))

    pp.create_ext_grid(net, supply := pp.create_bus(net, 110), 1.01)
    first, second, *buses = pp.create_buses(net, 9, 20)
    transformer(supply, first, 110, 20, rng.uniform(3, 9))
    pp.create_switch(net, first, second, "b")
    for k, bus in enumerate(buses):
        parent = rng.choice([first, *buses[max(k - 2, 0) : k]])
        cable(parent, bus)
        for _ in range(rng.choice([0, 0, 1, 1, 2])):  # also from the other half of the busbar
            cable(second if parent == first and rng.random() < 0.5 else parent, bus)
        pp.create_load(net, bus, rng.uniform(0.1, 1), rng.uniform(0, 0.3))
    transformer(rng.choice(buses), low := pp.create_bus(net, 0.4), 20, 0.4, 0.4)
    pp.create_sgen(net, low, rng.uniform(0.1, 0.42))
    for _ in range(2):
        cable(*rng.choice(buses, 2, replace=False), closed=False)
        spare, stub = pp.create_buses(net, 2, 20)
        cable(spare, stub)
        for bus in rng.choice(buses, rng.integers(1, 3), replace=False):
            cable(bus, spare, closed=False)
    return net


@pytest.mark.parametrize("seed", SEEDS)
def test_as_operated_saved_and_written_back(seed, tmp_path):
    net = random_net(seed)
    network = fr.load(net)
    assert_same_flow(net, network)
    network.save(tmp_path)
    assert_same_flow(net, fr.load(tmp_path))

    # Ratings are lifted for the search, so that overloaded states are compared too.
    roomy = pp.from_json_string(pp.to_json(net))
    roomy.line["max_loading_percent"] = roomy.trafo["max_loading_percent"] = 1000.0
    roomy.switch["in_ka"] = np.nan
    front = fr.run(fr.load(roomy, v_min_pu=0.7, v_max_pu=1.3), objectives=("losses", "saifi")).front
    for point in {front[0], front[-1]}:
        written = fr.evaluate(network, point.open_branches).to_pandapower(net)
        assert_same_flow(written, network, point.open_branches)
        assert_same_flow(written, fr.load(written))
