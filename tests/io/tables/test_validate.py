"""Defaults and refusals of the validator."""

import csv
import subprocess
import sys
from math import inf, nan

import numpy as np
import pandas as pd
import pytest

from fast_reconf._base.identifiers import identifier
from fast_reconf._io.tables.table import Tables, table_from
from fast_reconf._io.tables.validate import validate
from tests.support.table_samples import BRANCHES, BUSES, assert_same, chain, read_folder, refusal

NONE, MANUAL, BREAKER = 0, 1, 4
NO_FAILURE_DATA = {"failures_per_year": ..., "repair_h": ...}


def test_defaults():
    data = chain()
    assert data.branches.ids == ("1", "2")
    assert data.branches.from_device.tolist() == [BREAKER, MANUAL]
    assert data.branches.to_device.tolist() == [MANUAL, MANUAL]
    assert data.branches.closed.tolist() == data.branches.switchable.tolist() == [True, True]
    assert data.branches.max_a.tolist() == [inf, inf]
    assert (data.buses.v_min_pu[1], data.buses.v_max_pu[1]) == (0.9, 1.1)
    assert data.loads.q_kvar.tolist() == [0, 0]
    assert data.profiles.hours.tolist() == [1]
    assert data.profiles.values.shape == (0, 1)
    assert data.notices == ()


def test_arrays_are_read_only_contiguous_copies():
    given = np.array([[0.1, 9], [0.2, 9]])[:, 0]
    data = chain(branches={"r_ohm": given}, profiles={"hours": given, "a": given})
    given[:] = 5
    assert data.branches.r_ohm.tolist() == data.profiles.hours.tolist() == [0.1, 0.2]
    parts = (data.buses, data.branches, data.loads, data.profiles)
    for array in (a for part in parts for a in vars(part).values() if isinstance(a, np.ndarray)):
        assert array.flags.c_contiguous
        assert not array.flags.writeable
        assert array.dtype in (np.float64, np.int32, np.uint8, np.bool_)


@pytest.mark.parametrize(
    ("kv", "from_device", "to_device"),
    [
        ([110, 20, 20], [BREAKER, BREAKER], [BREAKER, MANUAL]),
        ([20, 20, 0.4], [BREAKER, MANUAL], [MANUAL, BREAKER]),
        ([20, 20, 110], [BREAKER, BREAKER], [BREAKER, MANUAL]),
    ],
)
def test_breakers_stand_at_the_low_voltage_bus_of_a_transformer(kv, from_device, to_device):
    branches = chain(buses={"kv": kv}).branches
    assert (branches.from_device.tolist(), branches.to_device.tolist()) == (from_device, to_device)


def test_switching_follows_the_devices():
    devices = {"from_device": ["none", "none"], "to_device": ["Fuse", "none"]}
    data = chain(branches=devices | {"closed": [1, 0]})
    assert data.branches.opens_at.tolist() == [2, 0]
    assert data.branches.switchable.tolist() == [True, False]
    assert "out of service: branch 2" in data.notices[0]


def test_typical_failure_data_gives_one_notice():
    data = chain(buses={"kv": [110, 20, 20]}, branches=NO_FAILURE_DATA | {"length_km": [3, 2]})
    assert data.branches.failures_per_year.tolist() == [0.015, 0.13]
    assert data.branches.repair_h.tolist() == [10, 5]
    (notice,) = data.notices
    assert "2 branches without failures_per_year" in notice


def test_loads_in_the_table_of_buses():
    data = chain(buses={"p_kw": [0, -50, 70], "q_kvar": [0, None, 30]}, loads={"p_kw": [0, 5]})
    assert data.loads.bus.tolist() == [1, 2, 1, 2]
    assert data.loads.p_kw.tolist() == [-50, 70, 0, 5]
    assert data.loads.customers.tolist() == [0, 1, 0, 1]
    assert "added to those in loads at bus b, bus c" in data.notices[0]


def test_overrides_replace_settings_and_the_limits_of_single_buses():
    own = {"v_min_pu": [None, 0.95, None], "v_max_pu": [None, 1.02, None]}
    settings = {"v_min_pu": 0.92, "manual_h": 2}
    data = chain(own, settings=settings, overrides={"v_min_pu": "0.8", "manual_h": None})
    assert data.buses.v_min_pu.tolist() == [0.8] * 3
    assert data.buses.v_max_pu.tolist() == [1.1, 1.02, 1.1]
    assert (data.settings.v_min_pu, data.settings.manual_h) == (0.8, 2)


def test_a_supply_may_have_an_empty_band_and_a_reactance_may_be_negative():
    band = {"v_min_pu": [1, None, None], "v_max_pu": [1, None, None]}
    data = chain(band, {"x_ohm": [-1, 0], "r_ohm": [0, 0], "max_a": [inf, 5]})
    assert data.branches.x_ohm.tolist() == [-1, 0]


@pytest.mark.parametrize(
    ("table", "column", "cell", "cause"),
    [
        ("buses", "kv", 0, "greater than 0"),
        ("buses", "kv", 20_000, "kilovolts"),
        ("buses", "kv", nan, "is NaN"),
        ("buses", "source_pu", 0, "empty unless the bus is a supply"),
        ("buses", "source_pu", 20, "per unit"),
        ("buses", "v_min_pu", 90, "per unit"),
        ("buses", "shunt_kvar", "nan", "not a number"),
        ("branches", "to_bus", "z", "unknown bus 'z'"),
        ("branches", "to_bus", "C", "did you mean 'c'"),
        ("branches", "to_bus", None, "is empty"),
        ("branches", "r_ohm", -0.1, "not be negative"),
        ("branches", "r_ohm", inf, "finite"),
        ("branches", "r_ohm", 1e200, "at most"),
        ("branches", "r_ohm", 10**400, "out of range"),
        ("branches", "r_ohm", "1_0", "not a number"),
        ("branches", "r_ohm", True, "not a number"),
        ("branches", "ratio", 0, "greater than 0"),
        ("branches", "max_a", -1, "empty for no limit"),
        ("branches", "max_a", 1e-300, "at least"),
        ("branches", "failures_per_year", -1, "not be negative"),
        ("branches", "repair_h", -1, "not be negative"),
        ("branches", "length_km", -1, "not be negative"),
        ("branches", "closed", 2, "not 1 or 0"),
        ("branches", "switchable", "open", "not 1 or 0"),
        ("branches", "to_device", "recloser", "fuse or breaker"),
        ("branches", "opens_at", "middle", "from, to or both"),
        ("loads", "bus", "z", "unknown bus 'z'"),
        ("loads", "bus", "\ud800", "cannot store"),
        ("loads", "p_kw", nan, "is NaN"),
        ("loads", "customers", -1, "not be negative"),
        ("loads", "profile", "homes", "unknown profile 'homes'"),
    ],
    ids=lambda value: ascii(value)[:20],
)
def test_a_bad_cell_is_named(table, column, cell, cause):
    base = {"buses": BUSES, "branches": BRANCHES, "loads": {"bus": ["b", "c"], "p_kw": [1, 1]}}
    cells = list(base[table].get(column, [None] * (3 if table == "buses" else 2)))
    cells[1] = cell
    (problem,) = refusal(chain, **{table: {column: cells}})
    assert (problem.file, problem.row, problem.column) == (table, 2, column)
    assert cause in problem.cause
    if column != "bus":
        elements = {"buses": "bus b", "branches": "branch 2", "loads": "load at bus c"}
        assert problem.element == elements[table]


NO_DEVICES = {"from_device": [None, "none"], "to_device": [None, "none"]}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"buses": {"source_pu": [None] * 3}}, "no bus is a supply"),
        ({"buses": {"source_pu": ..., "sorce_pu": [1, None, None]}}, "'sorce_pu' meant to be"),
        ({"buses": {"bus": ...}}, "buses, column bus: is missing"),
        ({"buses": {"KV": [1, 1, 1]}}, "column kv: appears twice"),
        ({"buses": {"kv": [20, 20]}}, "column kv: has 2 cells, but bus has 3"),
        ({"buses": {"kv": 20}}, "column kv: must be a list"),
        ({"buses": {"v_min_pu": [None, 1.1, None]}}, "bus b: the voltage band is empty"),
        ({"branches": {"r_ohm": ..., "r_omh": [1, 1]}}, "'r_omh' meant to be r_ohm"),
        ({"branches": {"branch": ["k", "k"]}}, "branch k: duplicate identifier"),
        ({"branches": {"branch": [2, None]}}, "branch 2: duplicate identifier"),
        ({"branches": NO_DEVICES | {"switchable": [1, 1]}}, "branch 2: is 1, but there is no"),
        ({"branches": NO_DEVICES | {"opens_at": ["to", "to"]}}, "no device at the to end"),
        ({"profiles": {"a": [1]}}, "needs a column hours"),
        ({"profiles": {"hours": [1, -1]}}, "row 2, column hours: must be greater than 0"),
        ({"profiles": {"hours": [1, 1], "a": np.array([1, nan])}}, "row 2, column a: is NaN"),
        (
            {"profiles": {"hours": [1], "a": [nan]}, "loads": {"profile": ["a", None]}},
            "column 'a' of the profiles holds no number",
        ),
        (
            {"profiles": {"hours": [1], "homes": [1]}, "loads": {"profile": ["home", None]}},
            "did you mean homes",
        ),
        ({"settings": {"manual_h": -1}}, "setting manual_h: must not be negative"),
        ({"settings": {"format_version": 99}}, "format_version 99 is newer"),
        ({"settings": {"format_version": "one"}}, "must be a whole number"),
        ({"overrides": {"v_min": 0.9}}, "did you mean v_min_pu"),
        ({"overrides": {"v_min_pu": 1.2}}, "the voltage band is empty"),
        ({"overrides": {"v_min_pu": nan}}, "setting v_min_pu: is NaN"),
        ({"overrides": {"backfeed": "maybe"}}, "setting backfeed: 'maybe' is not"),
    ],
)
def test_one_mistake_gives_one_problem(changes, message):
    (problem,) = refusal(chain, **changes)
    assert message in str(problem)


def test_every_problem_is_listed_at_once():
    problems = refusal(
        chain,
        buses={"kv": [20, -1, "x"]},
        branches={"to_bus": ["y", "z"]},
        loads={"profile": ["p", None]},
        overrides={"remote_h": -1},
    )
    assert len(problems) == 6


@pytest.mark.parametrize(
    ("changes", "notice"),
    [
        ({"loads": {"profil": [1, 1]}}, "'profil' (did you mean profile?)"),
        ({"branches": {"max_a": [0, 1]}}, "max_a is 0, taken as no limit"),
        ({"branches": {"status": [1, 0]}}, "reads 'status' as closed"),
        ({"branches": {"status": ["new", "old"]}}, "ignored: 'status'"),
        ({"settings": {"back_fed": 0}}, "(did you mean backfeed?)"),
        ({"loads": {"q_kvar": np.array([1, nan])}}, "q_kvar is NaN, taken as 0, at load at bus c"),
        ({"branches": {"closed": [1, nan]}}, "closed is NaN, taken as closed, at branch 2"),
        ({"buses": {"x": [0, 1, 2], "y": [0, None, 2]}}, "only one of x and y is given at bus b"),
        ({"buses": {"q_kvar": [None, 5, None]}, "loads": None}, "p_kw is empty, taken as 0"),
        ({"loads": None}, "no loads"),
        ({"profiles": {"hours": [1], "a": [2]}}, "No load names a profile"),
        ({"profiles": {"hours": [1], "remark": ["noon"]}}, "column 'remark'"),
        ({"profiles": {"hours": [1, 2, 3, 4]}}, "not as the time of day"),
        ({"profiles": {"hours": [1, 1, 1, 3], "a": [1, 2, 2, 5]}}, "row 4 is the sum"),
    ],
)
def test_nothing_is_assumed_in_silence(changes, notice):
    assert notice in chain(**changes).notices[0]


@pytest.mark.parametrize(
    ("value", "text"),
    [
        *[(seven, "7") for seven in (7, 7.0, " 7 ", np.int64(7), np.float32(7), "\u200b7\xa0")],
        *[(text, text) for text in ("007", "1.10", "1e3", "nan")],
        *[(empty, "") for empty in (None, nan, pd.NA)],
        (1.1, "1.1"),
    ],
)
def test_identifier(value, text):
    assert identifier(value) == text


def named(ids, ends):
    return chain({"bus": ids}, {"from_bus": ends[:2], "to_bus": ends[1:]}, loads=None)


@pytest.mark.parametrize("ids", [["1.1", "1.10", "1.0"], ["007", "7", "7.0"], ["a", "A", "1.000"]])
def test_similar_identifiers_stay_distinct(ids):
    data = named(ids, ids)
    assert data.buses.ids == tuple(ids)
    assert data.branches.to_bus.tolist() == [1, 2]


@pytest.mark.parametrize(("ids", "number"), [(["s", "1.1", "1.10"], 1.1), (["s", "007", "7"], 7)])
def test_a_number_that_may_be_two_buses_is_refused(ids, number):
    assert "give it as text" in refusal(named, ids, ["s", number, ids[1]])[0].cause


def test_dataframes_with_an_index_and_nullable_columns():
    index = pd.date_range("2024-03-31 01:00", periods=2, freq="h", tz="Europe/Rome")
    big = 2**53 + 1
    frames = {
        "buses": pd.DataFrame(BUSES).set_index("bus"),
        "branches": pd.DataFrame(
            BRANCHES
            | {
                "branch": pd.array([big, None], dtype="Int64"),
                "closed": pd.array([None, False], dtype="boolean"),
                "to_device": pd.Categorical(["fuse", None]),
            }
        ),
        "profiles": pd.DataFrame({"a": np.array([0.5, 1], dtype=np.float32)}, index=index),
    }
    data = validate(Tables("frames", **{kind: table_from(f, kind) for kind, f in frames.items()}))
    times = ["2024-03-31T01:00+01:00", "2024-03-31T03:00+02:00"]
    branches = {"branch": [str(big), "2"], "closed": [1, 0], "to_device": ["fuse", "manual"]}
    assert_same(data, chain(branches=branches, loads=None, profiles={"time": times, "a": [0.5, 1]}))
    assert data.profiles.hours.tolist() == [1, 1]


def test_masked_cells_are_empty():
    data = chain(branches={"ratio": np.ma.masked_array([1.05, 7], mask=[False, True])})
    assert data.branches.ratio.tolist() == [1.05, 1]


def test_only_columns_make_a_table():
    assert "DataFrame or a dict" in refusal(table_from, [{"bus": 1}], "buses")[0].cause


def test_reading_tables_imports_no_optional_library():
    names = ("tables.validate", "files.csv_folder", "files.workbook")
    modules = ", ".join(f"fast_reconf._io.{name}" for name in names)
    code = f"import sys, {modules}; print(sorted({{'pandas', 'openpyxl'}} & set(sys.modules)))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"


def test_reference_networks_are_read_as_written(shared):
    folders = sorted((shared / "networks").iterdir())
    assert folders
    for folder in folders:
        data = read_folder(folder)
        with (folder / "branches.csv").open() as file:
            rows = list(csv.DictReader(file))
        assert data.branches.r_ohm.tolist() == [float(row["r_ohm"]) for row in rows]
        assert [data.buses.ids[bus] for bus in data.branches.to_bus] == [r["to_bus"] for r in rows]
        assert all(
            "failure data" in notice or "no switch data" in notice for notice in data.notices
        )
