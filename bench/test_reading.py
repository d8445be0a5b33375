"""Reading and validating tables. The time for each bus should not grow with the network.

pytest bench/test_reading.py
"""

import numpy as np
import pytest

from fast_reconf._io.files.csv_folder import read_csv_folder, write_csv_folder
from fast_reconf._io.files.workbook import Workbook, read_workbook, write_workbook
from fast_reconf._io.tables.table import Table, Tables
from fast_reconf._io.tables.validate import validate

SIZES = [1_000, 10_000, 100_000]


def tables(buses, steps=24, profiles=4):
    """A random tree with a load at every bus, as arrays."""
    random = np.random.default_rng(0)
    fed = np.arange(1, buses)
    names = [f"shape {number}" for number in range(profiles)]
    times = np.datetime64("2024-01-01") + np.arange(steps) * np.timedelta64(15, "m")

    def numbers(*columns, size=buses - 1):
        return {column: random.random(size).round(5) for column in columns}

    source_pu = np.append(1, np.full(buses - 1, np.nan))
    ends = {"from_bus": random.integers(fed), "to_bus": fed}
    shapes = [names[bus % profiles] for bus in fed]
    return Tables(
        "tree",
        Table({"bus": np.arange(buses), "kv": np.full(buses, 20), "source_pu": source_pu}),
        Table(ends | numbers("r_ohm", "x_ohm", "failures_per_year", "repair_h")),
        Table({"bus": fed, "profile": shapes} | numbers("p_kw", "q_kvar")),
        Table({"time": times} | numbers(*names, size=steps)),
    )


def measure(benchmark, source, read, expected, rounds=3):
    data = benchmark.pedantic(lambda: validate(read(source)), rounds=rounds)
    np.testing.assert_array_equal(data.branches.r_ohm, expected.branches.columns["r_ohm"])
    np.testing.assert_array_equal(data.profiles.values[0], expected.profiles.columns["shape 0"])


@pytest.mark.benchmark(group="arrays")
@pytest.mark.parametrize("buses", SIZES)
def test_arrays(benchmark, buses):
    given = tables(buses)
    measure(benchmark, given, lambda source: source, given)


@pytest.mark.benchmark(group="CSV folder")
@pytest.mark.parametrize("buses", SIZES)
def test_csv_folder(benchmark, tmp_path, buses):
    given = tables(buses)
    write_csv_folder(validate(given), tmp_path)
    measure(benchmark, tmp_path, read_csv_folder, given)


@pytest.mark.benchmark(group="workbook")
@pytest.mark.parametrize("buses", SIZES[:2])
def test_workbook(benchmark, tmp_path, buses):
    given = tables(buses)
    write_workbook(validate(given), tmp_path / "tree.xlsx")
    measure(
        benchmark,
        tmp_path / "tree.xlsx",
        lambda path: read_workbook(Workbook(path)),
        given,
        rounds=1,
    )


@pytest.mark.benchmark(group="a year of quarter-hours, 200 profiles")
def test_year_as_arrays(benchmark):
    given = tables(1_000, steps=35_136, profiles=200)
    measure(benchmark, given, lambda source: source, given)


@pytest.mark.benchmark(group="a year of quarter-hours, 200 profiles")
def test_year_as_csv(benchmark, tmp_path):
    given = tables(1_000, steps=35_136, profiles=200)
    write_csv_folder(validate(given), tmp_path)
    measure(benchmark, tmp_path, read_csv_folder, given)
