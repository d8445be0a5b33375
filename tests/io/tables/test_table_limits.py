"""Past the size limits comes a refusal, in little memory and time."""

import os
import subprocess
import sys
import zipfile

import numpy as np
import pytest
import scipy.io

import fast_reconf as fr
from fast_reconf._io.files import worksheet
from fast_reconf._io.files.workbook import Workbook, read_workbook, write_workbook
from fast_reconf._io.tables import limits
from tests.support.table_samples import FILES, chain, refusal, write_folder

CAPPED = """
import resource, sys
from pathlib import Path
from fast_reconf import InputError, load

resource.setrlimit(resource.RLIMIT_DATA, (400 << 20, 400 << 20))
resource.setrlimit(resource.RLIMIT_CPU, (20, 20))
path = Path(sys.argv[1])
try:
    load(path)
except InputError as error:
    print(error)
"""


def refusal_under_caps(path):
    if sys.platform != "linux":
        pytest.skip("only Linux enforces a cap on memory")
    # A thread for each core would reserve more memory than the cap.
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    command = [sys.executable, "-c", CAPPED, path]
    return subprocess.check_output(command, text=True, env=environment, timeout=120)


@pytest.mark.parametrize(
    ("kind", "header", "piece", "count", "message"),
    [
        ("buses", "bus,kv\n", "10,20\n", 3_000_000, "2,000,000 rows"),
        ("profiles", "hours,a\n", "1,0.5\n", 2_000_000, "1,100,000 rows"),
        ("profiles", "hours", ",a", 20_000_000, "100,000 columns"),
        ("profiles", "hours" + ",a" * 90_000 + "\n", "1\n", 100_000, "20,000,000 cells left off"),
    ],
    ids=["buses", "steps", "columns", "cells"],
)
def test_too_large_a_table(tmp_path, kind, header, piece, count, message):
    write_folder(tmp_path, FILES | {kind: header + piece * count})
    assert f"{kind}.csv: has more than the limit of {message}" in refusal_under_caps(tmp_path)


def test_too_large_a_single_table(tmp_path):
    (tmp_path / "feeder.csv").write_text("From,To,R,X,P\n" + "1,2,1,1,1\n" * 3_100_000)
    assert "limit of 3,000,000 rows" in refusal_under_caps(tmp_path / "feeder.csv")


@pytest.mark.parametrize("suffix", [".csv", ".mat", ".msgpack", ".xlsx"])
def test_too_large_a_file_of_any_kind(tmp_path, suffix):
    with (tmp_path / f"grid{suffix}").open("wb") as file:
        file.truncate(limits.MAX_FILE_BYTES + 1)
    assert "2,147,483,648 bytes" in refusal_under_caps(tmp_path / f"grid{suffix}")


def test_a_mat_file_that_unpacks_too_far(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 1 << 20)
    scipy.io.savemat(tmp_path / "case.mat", {"bus": np.zeros((1000, 200))}, do_compression=True)
    assert "1,048,576 bytes unpacked" in refusal(fr.load, tmp_path / "case.mat")[0].cause


def test_a_msgpack_file_that_claims_a_huge_list(tmp_path):
    (tmp_path / "grid.msgpack").write_bytes(b"\xdd\x7f\xff\xff\xff" * 200)
    assert "not readable msgpack" in refusal_under_caps(tmp_path / "grid.msgpack")


def test_too_large_a_file(tmp_path):
    with (write_folder(tmp_path, FILES) / "loads.csv").open("wb") as file:
        file.truncate(limits.MAX_FILE_BYTES + 1)
    assert "2,147,483,648 bytes" in refusal_under_caps(tmp_path)


def test_a_workbook_that_unpacks_to_too_much(tmp_path):
    path = tmp_path / "grid.xlsx"
    with (
        zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/sharedStrings.xml", "w") as part,
    ):
        for _ in range(513):
            part.write(bytes(1 << 20))
    assert "536,870,912 bytes unpacked" in refusal_under_caps(path)


def test_columns_in_memory_are_held_to_the_same_limits():
    (problem,) = refusal(chain, profiles={"hours": np.ones(1_100_001)})
    assert str(problem) == "profiles: has more than the limit of 1,100,000 rows"
    assert "1,000 characters" in refusal(chain, branches={"branch": ["a", "b" * 1001]})[0].cause


def test_a_workbook_that_could_not_be_read_again_is_not_written(tmp_path, monkeypatch):
    write_workbook(chain(), tmp_path / "grid.xlsx")
    monkeypatch.setattr(worksheet, "MAX_ROWS", 3)
    problems = refusal(write_workbook, chain({"kv": [1, 1, 1]}), tmp_path / "grid.xlsx")
    assert "save it as a folder" in problems[0].cause
    assert read_workbook(Workbook(tmp_path / "grid.xlsx")).buses.columns["kv"] == [20, 20, 20]


def test_the_list_of_problems_is_bounded(monkeypatch):
    monkeypatch.setattr(limits, "MAX_PROBLEMS", 3)
    problems = refusal(chain, profiles={"hours": -np.ones(10)})
    assert [problem.row for problem in problems] == [1, 2, 3, None]
    assert "more problems" in problems[-1].cause
