"""Whole grids from pandapower and SimBench, against pandapower's own power flow."""

import os

import numpy as np
import pytest

import fast_reconf as fr
from fast_reconf._io.foreign.pandapower import read_pandapower
from fast_reconf._io.tables.validate import validate
from tests.support.grids import BUILDERS, SIMBENCH, WITH_STORAGE, networks, simbench
from tests.support.pandapower_peer import assert_same_flow, pp


def assert_front_flows_the_same(net, network, **options):
    front = fr.run(network, seeds=1, **options).front
    for k in {0, len(front) // 2, len(front) - 1}:
        assert_same_flow(front[k].to_pandapower(net), network, front[k].open_branches)


@pytest.mark.parametrize("name", [*BUILDERS, *SIMBENCH, WITH_STORAGE])
def test_the_operated_state_and_the_front_match_pandapower(grid, name):
    net = grid(name)
    network = fr.load(net, profiles=False)
    assert_same_flow(net, network)
    assert_front_flows_the_same(net, network)


def test_a_meshed_grid_below_its_voltage_limit_is_explained_and_gets_a_no_worse_front():
    net = networks.lv_schutterwald()
    with pytest.raises(fr.NoFeasibleConfiguration, match=r"below its 0\.9 pu"):
        fr.run(net, seeds=1, objectives=("losses",))
    assert_front_flows_the_same(net, fr.load(net), objectives=("losses",), limits="no-worse")


@pytest.mark.skipif(not os.environ.get("FAST_RECONF_SLOW"), reason="set FAST_RECONF_SLOW=1 to run")
def test_a_grid_of_ten_thousand_buses_solves(grid):
    net = grid("1-MVLV-urban-all-0-sw")
    network = fr.load(net, profiles=False)
    assert len(network.bus_ids) == 10_458
    assert_front_flows_the_same(net, network, objectives=("losses",))


def test_a_json_file_matches_pandapower(grid, tmp_path):
    net = grid("oberrhein-substations")
    pp.to_json(net, str(tmp_path / "net.json"))
    assert_same_flow(net, fr.load(tmp_path / "net.json"))


def test_a_year_of_profiles_gives_simbenchs_own_powers(grid):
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
