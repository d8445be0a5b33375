"""pandapower's open points and reserves, read and written back."""

import copy
from pathlib import Path

import numpy as np
import pytest

import fast_reconf as fr
from fast_reconf._io.foreign.pandapower import set_switches
from fast_reconf._model.data import OPENS_AT
from tests.support.pandapower_peer import pp, ring

pd = pytest.importorskip("pandas")
CASES = Path(__file__).parents[2] / "data" / "cases" / "operated"
RING = ring()  # its branches are line:12, line:2, line:8, line:1 and trafo:6


@pytest.fixture
def net():
    return copy.deepcopy(RING)


def branches(source):
    return fr.load(source)._data.branches


def test_new_open_points_are_like_the_tie(net):
    found = branches(net)
    assert [OPENS_AT[code] for code in found.opens_at[:4]] == ["from", "to", "to", "from"]
    assert list(found.either_end) == [1, 1, 1, 1, 0]
    net.switch.loc[4, "closed"] = False
    assert {OPENS_AT[code] for code in branches(net).opens_at[:4]} == {"both"}


def test_a_named_end_or_one_without_a_switch_leaves_no_choice(net):
    net.line["opens_at"] = pd.Series({2: "from", 8: "to"})
    assert list(branches(net).either_end) == [1, 0, 0, 1, 0]
    net.line = net.line.drop(columns="opens_at").assign(from_device="manual")
    net.switch = net.switch.drop([2, 4])
    assert list(branches(net).either_end) == [1, 0, 0, 1, 0]


def test_swapping_twin_cables_gains_nothing():
    result = fr.run(CASES / "twin_cables.json", objectives="ens")
    assert [result.baseline.ens_kwh, result.best().ens_kwh] == pytest.approx([260, 260])


def test_an_open_point_is_written_to_the_other_end(net):
    data = fr.load(net)._data
    written = set_switches(net, data, np.array([0, 0, 1, 0, 0]), {})
    assert list(written.switch.index[~written.switch.closed]) == [4]
    net.switch = net.switch.drop(4)
    with pytest.raises(fr.InputError, match="line:8: has other switches"):
        set_switches(net, data, np.array([0, 0, 1, 0, 0]), {})


@pytest.mark.parametrize(
    ("percent", "switch_a", "rating_a", "limit_a"),
    [
        (50, np.nan, 400, 200),
        (50, 500, 400, 200),
        (50, 300, 300, 200),
        (50, 100, 100, 100),
        (120, 440, 400, 440),
        (120, 300, 300, 300),
        (np.nan, 300, 300, 300),
    ],
)
def test_a_reserve_leaves_the_rating(net, percent, switch_a, rating_a, limit_a):
    net.line = net.line.assign(max_i_ka=0.4, max_loading_percent=percent)
    net.switch.loc[0, "in_ka"] = switch_a / 1e3
    found = branches(net)
    assert found.max_a[0] == pytest.approx(rating_a)
    assert found.max_a[0] * found.allowed_loading[0] == pytest.approx(limit_a)


@pytest.mark.parametrize(("switch_a", "limit_a"), [(100, 65.608), (40, 40)])
def test_the_weaker_end_of_a_transformer_sets_its_share(net, switch_a, limit_a):
    """25 MVA are 131.216 A at 110 kV."""
    net.trafo["max_loading_percent"] = 50.0
    pp.create_switch(net, 50, 6, "t", in_ka=switch_a / 1e3)
    found = branches(net)
    assert found.from_max_a[4] == pytest.approx(switch_a)
    assert found.from_max_a[4] * found.allowed_loading[4] == pytest.approx(limit_a, rel=1e-5)


def test_a_reserve_on_power_and_an_emergency_loading(net):
    pp.set_user_pf_options(net, trafo_loading="power")
    net.trafo = net.trafo.assign(max_loading_percent=50.0, emergency_loading=1.3)
    net.line["emergency_loading"] = pd.Series({2: 1.1})
    found = branches(net)
    assert (found.max_kva[4], found.allowed_loading[4]) == (25_000, 0.5)
    np.testing.assert_array_equal(found.emergency_loading, [np.nan, 1.1, np.nan, np.nan, 1.3])
