"""Saved tables: they give the same network back, are safe to open, and survive failures."""

import csv
import errno
import itertools
import json
import os
import shutil
from pathlib import Path

import numpy as np
import openpyxl
import pytest

from fast_reconf._io.files.atomic import atomic_write
from fast_reconf._io.files.csv_file import write_csv
from fast_reconf._io.files.csv_folder import write_csv_folder
from fast_reconf._io.files.workbook import Workbook, read_workbook, write_workbook
from fast_reconf._io.tables.export import from_columns, to_columns
from fast_reconf._io.tables.validate import validate
from tests.support.table_samples import (
    assert_is_sample,
    assert_same,
    chain,
    read_folder,
    read_sample,
    refusal,
)

DATA = Path(__file__).parents[2] / "data"
NAMES = [
    *("=1+1", "+1", "-a", "-1", "@x", "'=1+1", "''-", "'a", '="007"', "</script><b>x", "#N/A"),
    *("# a", "007", "7", "7.0", "1.10", "1.1", "1e3", "nan", "None", "TRUE", "a,b", "a;b", '"'),
    *("a\nb", "a\r\nb", "a\tb", "\x1b[31m", "_x0041_", "_x005F_", "名前 😀", "kv", "Total", "date"),
]
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX permissions and links")


def through_folder(data, folder):
    write_csv_folder(data, folder / "saved")
    return read_folder(folder / "saved")


def through_workbook(data, folder):
    write_workbook(data, folder / "saved.xlsx")
    return validate(read_workbook(Workbook(folder / "saved.xlsx")))


def through_json(data, _folder):
    return validate(from_columns(json.loads(json.dumps(to_columns(data), allow_nan=False)), "x"))


def awkward():
    """Hostile names everywhere, and numbers that need all their digits."""
    size = len(NAMES)
    random = np.random.default_rng(0)

    def numbers(count=size - 1):
        return random.random(count) * 10.0 ** random.integers(-2, 2, count) + 0.01

    ends = {"branch": NAMES[1:], "from_bus": NAMES[:-1], "to_bus": NAMES[1:]}
    columns = ("r_ohm", "x_ohm", "g_us", "b_us", "ratio", "max_a", "failures_per_year", "repair_h")
    return chain(
        buses={"bus": NAMES, "kv": numbers(size), "source_pu": [1] + [None] * (size - 1)},
        branches=ends
        | {name: numbers() for name in columns}
        | {"to_switch": NAMES[1:], "opens_at": ["to"] * (size - 1), "switchable": [0] * (size - 1)},
        loads={"bus": NAMES, "p_kw": -numbers(size), "profile": NAMES, "q_profile": NAMES[::-1]},
        profiles={"time": ["2024-10-27T02:30+02:00", "2024-10-27T02:10+01:00"]}
        | {name: numbers(2) * 1e-300 for name in NAMES},
        settings={"remote_h": 0.1 + 0.2},
    )


@pytest.mark.parametrize("through", [through_folder, through_workbook, through_json])
def test_round_trip(tmp_path, through):
    assert_is_sample(through(read_sample(tmp_path), tmp_path))
    back = through(awkward(), tmp_path)
    assert back.buses.ids == back.profiles.names == tuple(NAMES)
    assert_same(back, awkward())
    assert_same(through(chain(loads=None), tmp_path), chain(loads=None))


def test_no_text_is_saved_as_a_formula(tmp_path):
    write_csv_folder(awkward(), tmp_path)
    cells = set()
    for path in tmp_path.iterdir():
        with path.open(encoding="utf-8-sig", newline="") as file:
            cells.update(*csv.reader(file))
    assert "'=1+1" in cells
    assert all(float(cell) < 0 for cell in cells if cell.startswith(("=", "+", "-", "@")))

    write_workbook(awkward(), tmp_path / "grid.xlsx")
    book = openpyxl.load_workbook(tmp_path / "grid.xlsx")
    assert book["buses"]["A2"].value == "=1+1"
    assert {cell.data_type for sheet in book for row in sheet for cell in row} == {"s", "n"}


def test_write_csv(tmp_path):
    rows = [(np.float64(0.1) + 0.2, "=1+1", None), (-2.0, "a,b", np.True_)]
    write_csv(tmp_path / "front.csv", ["losses", "open", "@best"], iter(rows))
    assert (tmp_path / "front.csv").read_text().splitlines() == [
        "losses,open,'@best",
        "0.30000000000000004,'=1+1,",
        '-2,"a,b",1',
    ]


def test_files_of_format_version_1_open_whole():
    for data in (
        read_folder(DATA / "tables_v1"),
        validate(read_workbook(Workbook(DATA / "tables_v1.xlsx"))),
    ):
        assert_is_sample(data)
        assert data.notices == ()


def test_exported_limits_that_equal_the_settings_follow_new_settings():
    columns = to_columns(chain({"v_min_pu": [None, 0.95, 0.9]}))
    assert columns["buses"]["v_min_pu"] == [None, 0.95, None]
    assert columns["profiles"] == {}
    assert (columns["settings"]["key"][0], columns["settings"]["value"][0]) == ("format_version", 1)


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ([], "must be a mapping"),
        ({}, "buses: the table is missing"),
        ({"buses": [1]}, "must be a DataFrame or a dict"),
        ({"buses": {"bus": "abc"}}, "must be a list"),
        ({"cables": {}}, "unknown table 'cables'"),
    ],
)
def test_columns_of_the_wrong_shape(columns, message):
    assert message in str(refusal(from_columns, columns, "x")[0])


def test_saving_over_a_folder_replaces_its_tables_and_nothing_else(tmp_path):
    read_sample(tmp_path)
    (tmp_path / "profiles.csv").rename(tmp_path / "Profiles.CSV")
    (tmp_path / "loads_old.csv").write_text("mine")
    assert_same(through_folder(chain(), tmp_path), chain())
    write_csv_folder(chain(), tmp_path)
    assert_same(read_folder(tmp_path), chain())
    assert sorted(path.name for path in tmp_path.iterdir()) == [
        *("branches.csv", "buses.csv", "loads.csv", "loads_old.csv", "saved", "settings.csv")
    ]


def before_each_disk_operation(monkeypatch, action):
    def watched(operation):
        def call(*args, **kwargs):
            action()
            return operation(*args, **kwargs)

        return call

    monkeypatch.setattr(os, "fsync", watched(lambda _descriptor: None))
    for name in ("replace", "rename", "unlink", "mkdir"):
        monkeypatch.setattr(Path, name, watched(getattr(Path, name)))


def assert_sample_or_chain(folder):
    """Whether the folder holds the new network; it must hold one of the two, whole."""
    data = read_folder(folder)
    if is_new := data.buses.ids[0] == "a":
        assert_same(data, chain())
    else:
        assert_is_sample(data)
    return is_new


def test_a_kill_at_any_moment_leaves_a_whole_network(tmp_path, monkeypatch):
    read_sample(tmp_path / "grid")
    moments = []

    def photograph():
        moments.append(shutil.copytree(tmp_path / "grid", tmp_path / str(len(moments))))

    with monkeypatch.context() as patch:
        before_each_disk_operation(patch, photograph)
        write_csv_folder(chain(), tmp_path / "grid")
    outcomes = list(map(assert_sample_or_chain, moments))
    assert outcomes == sorted(outcomes)
    assert set(outcomes) == {False, True}

    cut_short = [folder for folder in moments if read_folder(folder).notices]
    assert "did not finish" in read_folder(cut_short[-1]).notices[0]
    write_csv_folder(chain(), cut_short[-1])
    assert assert_sample_or_chain(cut_short[-1])


@pytest.mark.parametrize("lasting", [False, True])
def test_a_disk_error_at_any_moment_keeps_the_earlier_network(tmp_path, monkeypatch, lasting):
    failures = 0
    for moment in range(30):
        folder = tmp_path / str(moment)
        read_sample(folder)
        count = itertools.count()

        def fail(count=count, moment=moment):
            if (now := next(count)) == moment or (lasting and now > moment):
                raise OSError(errno.ENOSPC, "No space left on device")

        with monkeypatch.context() as patch:
            before_each_disk_operation(patch, fail)
            try:
                write_csv_folder(chain(), folder)
                saved = True
            except OSError:
                saved = False
        assert assert_sample_or_chain(folder) == saved
        failures += not saved
    assert failures > 10
    assert saved


def test_a_failed_write_leaves_the_file_and_no_litter(tmp_path):
    def interrupted():
        with atomic_write(tmp_path / "out") as file:
            file.write(b"new")
            raise KeyboardInterrupt

    (tmp_path / "out").write_bytes(b"old")
    with pytest.raises(KeyboardInterrupt):
        interrupted()
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"old"]


def test_a_write_error_names_the_file_asked_for(tmp_path):
    with pytest.raises(FileNotFoundError) as caught:
        write_csv(tmp_path / "absent" / "front.csv", ["a"], [])
    assert caught.value.filename == str(tmp_path / "absent" / "front.csv")


@posix_only
def test_permissions_and_links_are_as_with_a_plain_write(tmp_path):
    plain, new, link = (tmp_path / name for name in ("plain", "new", "link"))
    plain.touch()
    write_csv(new, ["a"], [])
    assert new.stat().st_mode == plain.stat().st_mode

    plain.chmod(0o600)
    link.symlink_to(plain)
    write_csv(link, ["a"], [])
    assert (plain.read_text(), plain.stat().st_mode & 0o777) == ("a\n", 0o600)
