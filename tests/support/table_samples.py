"""A small network that uses every table, as CSV text and as columns, and ways to read it."""

import csv
import dataclasses
import io

import numpy as np
import pytest

from fast_reconf import InputError
from fast_reconf._io.files.csv_folder import read_csv_folder
from fast_reconf._io.tables.table import Tables, table_from
from fast_reconf._io.tables.validate import validate

FILES = {
    "buses": """\
bus,kv,source_pu,v_min_pu,shunt_kvar,x,y
Süd,110,1.025,,,0,0
Mühle 1,20,,,,1200.5,-3.25
Café,20,,0.95,-300,2400,15000.75
7,20,,,,3600.125,8
""",
    "branches": """\
branch,from_bus,to_bus,r_ohm,x_ohm,closed,from_device,max_a,failures_per_year,repair_h
101,Süd,Mühle 1,0.05,1.234,1,breaker,1200,0.015,10
102,Mühle 1,Café,0.41,0.35,1,remote,,0.1,5
103,Café,7,1.125,-0.2,1,manual,250,0.2,4.5
104,7,Mühle 1,0.8,0.6,0,fuse,250,0.05,5
""",
    "loads": """\
bus,p_kw,q_kvar,profile,q_profile,customers
Café,1250,400,homes,,1500
7,2300.5,900,shops,homes,12
7,-1500,0,,,
""",
    "profiles": """\
time,homes,shops
2024-01-12 18:00,0.9,0.75
2024-01-12 21:00,1.125,0.236
2024-01-13 00:00,0.4,0.2
2024-01-13 03:00,0.3,0.2
""",
    "settings": """\
key,value
remote_h,0.25
v_max_pu,1.075
backfeed,0
""",
}

BUSES = {"bus": ["a", "b", "c"], "kv": [20, 20, 20], "source_pu": [1, None, None]}
BRANCHES = {
    "from_bus": ["a", "b"],
    "to_bus": ["b", "c"],
    "r_ohm": [0.1, 0.2],
    "x_ohm": [0.3, 0.4],
    "failures_per_year": [0.1, 0.1],
    "repair_h": [4, 4],
    "switchable": [1, None],
}
LOADS = {"bus": ["b", "c"], "p_kw": [100, 200]}


def chain(buses=(), branches=(), loads=(), profiles=None, settings=(), overrides=()):
    """The three buses a-b-c, validated, with some columns changed; `...` drops a column."""

    def table(base, changes, kind):
        columns = base | dict(changes)
        return table_from({name: c for name, c in columns.items() if c is not ...}, kind)

    tables = Tables(
        "chain",
        table(BUSES, buses, "buses"),
        table(BRANCHES, branches, "branches"),
        None if loads is None else table(LOADS, loads, "loads"),
        None if profiles is None else table_from(profiles, "profiles"),
        dict(settings),
    )
    return validate(tables, dict(overrides))


def refusal(action, *args, **kwargs):
    """The problems that an action raises."""
    with pytest.raises(InputError) as caught:
        action(*args, **kwargs)
    return caught.value.problems


def rows_of(text):
    return list(csv.reader(io.StringIO(text)))


def write_folder(folder, files):
    folder.mkdir(exist_ok=True)
    for kind, content in files.items():
        raw = content if isinstance(content, bytes) else content.encode()
        (folder / f"{kind}.csv").write_bytes(raw)
    return folder


def read_folder(folder):
    return validate(read_csv_folder(folder))


def read_sample(folder, **changed):
    """The sample network, with the files in `changed` in place of its own."""
    return read_folder(write_folder(folder, FILES | changed))


def assert_same(actual, expected):
    """Every value is equal to the last bit; the name and the notices may differ."""
    assert actual.settings == expected.settings
    for part in ("buses", "branches", "loads", "profiles"):
        for field in dataclasses.fields(getattr(expected, part)):
            left, right = (getattr(getattr(d, part), field.name) for d in (actual, expected))
            if isinstance(right, np.ndarray):
                np.testing.assert_array_equal(left, right, field.name, strict=True)
            else:
                assert left == right, field.name


def assert_is_sample(data):
    """`data` is what FILES says, with the defaults of the manual."""
    nan, inf = np.nan, np.inf
    expected = {
        "buses": {
            "ids": ["Süd", "Mühle 1", "Café", "7"],
            "kv": [110, 20, 20, 20],
            "source_pu": [1.025, nan, nan, nan],
            "v_min_pu": [0.9, 0.9, 0.95, 0.9],
            "v_max_pu": [1.075] * 4,
            "shunt_kw": [0] * 4,
            "shunt_kvar": [0, 0, -300, 0],
            "x": [0, 1200.5, 2400, 3600.125],
            "y": [0, -3.25, 15000.75, 8],
        },
        "branches": {
            "ids": ["101", "102", "103", "104"],
            "from_bus": [0, 1, 2, 3],
            "to_bus": [1, 2, 3, 1],
            "r_ohm": [0.05, 0.41, 1.125, 0.8],
            "x_ohm": [1.234, 0.35, -0.2, 0.6],
            "g_us": [0] * 4,
            "b_us": [0] * 4,
            "ratio": [1] * 4,
            "max_a": [1200, inf, 250, 250],
            "closed": [True, True, True, False],
            "from_device": [4, 2, 1, 3],
            "to_device": [4, 1, 1, 4],
            "opens_at": [3] * 4,
            "switchable": [True] * 4,
            "failures_per_year": [0.015, 0.1, 0.2, 0.05],
            "repair_h": [10, 5, 4.5, 5],
            "from_switch": [""] * 4,
            "to_switch": [""] * 4,
        },
        "loads": {
            "bus": [2, 3, 3],
            "p_kw": [1250, 2300.5, -1500],
            "q_kvar": [400, 900, 0],
            "profile": [0, 1, -1],
            "q_profile": [0, 0, -1],
            "customers": [1500, 12, 0],
        },
        "profiles": {
            "values": [[0.9, 1.125, 0.4, 0.3], [0.75, 0.236, 0.2, 0.2]],
            "hours": [3] * 4,
            "times": [f"2024-01-{time}:00:00" for time in ("12T18", "12T21", "13T00", "13T03")],
        },
    }
    for part, columns in expected.items():
        for name, values in columns.items():
            np.testing.assert_array_equal(getattr(getattr(data, part), name), values, name)
    assert [name.lower() for name in data.profiles.names] == ["homes", "shops"]
    assert data.settings == type(data.settings)(0.9, 1.075, 0.25, 1.0, False)
