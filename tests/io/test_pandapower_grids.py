"""Whole grids from pandapower and SimBench, against pandapower's own power flow."""

import functools

import numpy as np
import pytest

import fast_reconf as fr
from fast_reconf._io.pandapower import read_pandapower
from fast_reconf._io.validate import validate
from tests.io.pandapower_peer import assert_same_flow, pp

networks = pytest.importorskip("pandapower.networks")
simbench = pytest.importorskip("simbench")

BUILDERS = {
    "case33bw": networks.case33bw,
    "oberrhein": networks.mv_oberrhein,
    "oberrhein-substations": lambda: networks.mv_oberrhein(include_substations=True),
    "cigre": lambda: networks.create_cigre_network_mv(with_der="pv_wind"),
}
SIMBENCH = [f"1-MV-{kind}--0-sw" for kind in ("urban", "rural", "semiurb", "comm")]
WITH_STORAGE = "1-MV-urban--2-sw"


@functools.cache
def grid(name):
    return BUILDERS[name]() if name in BUILDERS else simbench.get_simbench_net(name)


def assert_front_flows_the_same(net, network):
    front = fr.run(network, seeds=1).front
    for k in {0, len(front) // 2, len(front) - 1}:
        assert_same_flow(front[k].to_pandapower(net), network, front[k].open_branches)


@pytest.mark.parametrize("name", [*BUILDERS, *SIMBENCH, WITH_STORAGE])
def test_the_operated_state_and_the_front_match_pandapower(name):
    net = grid(name)
    network = fr.load(net, profiles=False, v_min_pu=0.85, v_max_pu=1.15)
    assert_same_flow(net, network)
    assert_front_flows_the_same(net, network)


def test_a_json_file_matches_pandapower(tmp_path):
    net = grid("oberrhein-substations")
    pp.to_json(net, str(tmp_path / "net.json"))
    assert_same_flow(net, fr.load(tmp_path / "net.json"))


def test_a_year_of_profiles_gives_simbenchs_own_powers():
    net = grid(WITH_STORAGE)
    data = validate(read_pandapower(net))
    loads, profiles = data.loads, data.profiles
    assert profiles.values.shape[0] < 40
    assert list(profiles.hours) == [0.25] * 35_136
    assert profiles.times[-1].startswith("2016-12-31T23:45")

    absolute = simbench.get_absolute_values(net, profiles_instead_of_study_cases=True)
    steps = slice(0, None, 97)
    signs = {"load": 1e3, "sgen": -1e3, "storage": 1e3}
    p_kw = np.hstack([sign * absolute[table, "p_mw"][steps] for table, sign in signs.items()])
    np.testing.assert_allclose(profiles.values[loads.profile, steps].T * loads.p_kw, p_kw)
    q_kvar = profiles.values[loads.q_profile, steps].T * loads.q_kvar
    np.testing.assert_allclose(q_kvar[:, : len(net.load)], 1e3 * absolute["load", "q_mvar"][steps])
