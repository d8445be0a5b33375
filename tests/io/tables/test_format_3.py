"""The columns for taps and emergency limits, and the version of the tables that holds them."""

import copy
import pickle

import numpy as np
import pytest

import fast_reconf as fr
from fast_reconf._cli import main
from fast_reconf._io.tables.export import format_version
from fast_reconf._model.data import EMERGENCY_VOLTAGES, TAP_DEFAULTS
from tests.support.table_samples import assert_same, chain, refusal

TAP = {"tap_step": "1.5%", "tap_min": -9, "tap_max": 9, "tap_set_pu": 1.02}
EVERY_CELL = {
    "tap_step": -0.0125,
    "tap_position": 7.5,
    "tap_neutral": 10,
    "tap_min": 1,
    "tap_max": 19,
    "tap_side": "to",
    "tap_set_pu": 1.03,
    "tap_band_pu": 0,
    "tap_bus": "b",
    "tap_r_ohm": 0.5,
    "tap_x_ohm": -1.5,
}


def tapped(kv=(110, 20, 20), **cells):
    return chain({"kv": list(kv)}, {name: [cell, None] for name, cell in (TAP | cells).items()})


def row(data, k):
    return {name: getattr(data.branches, name)[k] for name in TAP_DEFAULTS}


def test_the_defaults_of_a_controller():
    assert row(tapped(), 0) == pytest.approx(
        {"tap_step": 0.015, "tap_position": 0, "tap_neutral": 0, "tap_min": -9, "tap_max": 9}
        | {"tap_side": 1, "tap_set_pu": 1.02, "tap_band_pu": 0.017, "tap_bus": 1}
        | {"tap_r_ohm": 0, "tap_x_ohm": 0}
    )
    assert row(tapped(tap_neutral=3), 0)["tap_position"] == 3
    assert row(tapped([20] * 3), 0)["tap_bus"] == 1
    with pytest.raises(fr.InputError, match=r"tap_bus.*is a supply"):
        tapped([10, 20, 20])
    plain = row(tapped(), 1)
    assert np.isnan([plain["tap_step"], plain["tap_set_pu"]]).all()
    assert plain["tap_bus"] == -1


def test_every_cell_is_read():
    assert row(tapped(**EVERY_CELL), 0) == EVERY_CELL | {"tap_side": 2, "tap_bus": 1}
    assert row(tapped(tap_bus="c"), 0)["tap_bus"] == 2


def test_without_a_column_of_set_points_the_others_are_unknown():
    data = chain(
        branches={"tap_min": ["low", "1,5"], "tap_side": ["hv", "lv"], "r_ohm": ["1.234"] * 2}
    )
    (notice,) = (each for each in data.notices if each.kind == "unknown_columns")
    assert notice.facts["headings"] == ["tap_min", "tap_side"]
    assert not {"tap_min", "tap_side"} & set(notice.facts["suggestions"].values())
    assert (data.branches.r_ohm[0], format_version(data)) == (1.234, 1)


@pytest.mark.parametrize(
    ("cells", "column", "cause"),
    [
        ({"tap_step": 0}, "tap_step", "must not be 0"),
        ({"tap_step": None}, "tap_step", "is needed with tap_set_pu"),
        ({"tap_step": 1.5}, "tap_step", "such as 0.015"),
        ({"tap_step": 0.125}, "tap_step", "no voltage at position -9"),
        ({"tap_step": -0.125}, "tap_step", "no voltage at position 9"),
        ({"tap_min": None}, "tap_min", "is needed with tap_step"),
        ({"tap_max": None}, "tap_max", "is needed with tap_step"),
        ({"tap_min": 10}, "tap_min", "above tap_max 9"),
        ({"tap_max": 992}, "tap_max", "1001 steps"),
        ({"tap_position": 10}, "tap_position", "outside -9 to 9"),
        ({"tap_min": 1}, "tap_position", "is 0, which is outside 1 to 9"),
        ({"tap_side": "both"}, "tap_side", "is not from or to"),
        ({"tap_band_pu": -0.01}, "tap_band_pu", "must not be negative"),
        ({"tap_set_pu": 0.4}, "tap_set_pu", "at least 0.5"),
        ({"tap_set_pu": 20.4}, "tap_set_pu", "at most 1.5"),
        ({"tap_bus": "z"}, "tap_bus", "unknown bus"),
        ({"tap_bus": "c", "tap_x_ohm": 1}, "tap_x_ohm", "must be an end of this branch"),
        ({"emergency_loading": 120}, "emergency_loading", "such as 1.2"),
    ],
)
def test_a_mistake_names_its_row_and_branch(cells, column, cause):
    (problem,) = refusal(tapped, **cells)
    assert (problem.row, problem.column, problem.element) == (1, column, "branch 1")
    assert cause in problem.cause


def test_an_argument_overrides_the_buses_emergency_voltage_and_the_table_of_settings_does_not():
    buses, setting = {"emergency_v_min_pu": [None, "85%", None]}, {"emergency_v_min_pu": 0.8}
    own = chain(buses, settings=setting).buses.emergency_v_min_pu
    np.testing.assert_array_equal(own, [np.nan, 0.85, np.nan])
    assert np.isnan(chain(buses, overrides=setting).buses.emergency_v_min_pu).all()


@pytest.mark.parametrize(("column", "cell"), list(zip(EMERGENCY_VOLTAGES, (1.1, 0.9), strict=True)))
def test_an_empty_emergency_band_is_refused(column, cell):
    (problem,) = refusal(chain, {column: [None, cell, None]})
    assert (problem.column, problem.element) == (column, "bus b")


NETWORKS = {
    "controller": tapped,
    "every cell": lambda: tapped(**EVERY_CELL),
    "follower": lambda: tapped(tap_set_pu=None, tap_band_pu=0.1, tap_bus="c"),
    "emergency loading": lambda: chain(branches={"emergency_loading": [None, 1.3]}),
    "emergency voltages": lambda: chain(
        {"emergency_v_min_pu": [None, 0, None], "emergency_v_max_pu": [None, None, 1.15]}
    ),
    "either end": lambda: chain(branches={"opens_at": ["to", None], "either_end": [1, None]}),
    "tap_control": lambda: chain(settings={"tap_control": "yes"}),
    "choose_ends": lambda: chain(overrides={"choose_ends": True}),
}


@pytest.mark.parametrize("name", NETWORKS)
def test_it_needs_version_3_and_comes_back_the_same(name, tmp_path):
    data = NETWORKS[name]()
    assert format_version(data) == 3
    network = fr.Network(data)
    for path in (tmp_path / "folder", tmp_path / "book.xlsx"):
        network.save(path)
        assert_same(fr.load(path)._data, data)
    assert_same(pickle.loads(pickle.dumps(network))._data, data)
    assert_same(fr.load(network, backfeed=True)._data, data)


def test_a_pickle_without_the_new_fields_gets_what_reading_gives():
    tie = {"closed": [1, 0], "opens_at": ["to", "from"]}
    old = copy.deepcopy(chain(branches=tie))
    for part, names in (
        (old.buses, EMERGENCY_VOLTAGES),
        (old.branches, ("emergency_loading", "either_end", *TAP_DEFAULTS)),
        (old.settings, ("tap_control", "choose_ends")),
    ):
        for name in names:
            del vars(part)[name]
    opened = pickle.loads(pickle.dumps(old))
    assert list(opened.branches.either_end) == [False, True]
    assert_same(opened, chain(branches=tie))


def test_the_options_set_the_settings(tmp_path):
    on, off = tmp_path / "on", tmp_path / "off"
    assert main(["convert", "template", str(on), "--tap-control", "--choose-ends"]) == 0
    assert "tap_control,1\nchoose_ends,1" in (on / "settings.csv").read_text()
    assert main(["convert", str(on), str(off), "--no-tap-control", "--no-choose-ends"]) == 0
    assert format_version(fr.load(off)._data) < 3
