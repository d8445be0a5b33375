"""Damaged tables are either refused with an InputError or read into a sound network.

FAST_RECONF_FUZZ multiplies the number of cases.
"""

import copy
import datetime
import io
import json
import os
import random
import re
import zipfile
from pathlib import Path

import msgpack
import numpy as np
import pytest
import scipy.io

from fast_reconf import InputError
from fast_reconf._io.files.csv_folder import read_csv_folder
from fast_reconf._io.read import read_source
from fast_reconf._io.tables.export import from_columns, to_columns
from fast_reconf._io.tables.validate import validate
from tests.support.table_samples import FILES, assert_same, read_sample, write_folder

EFFORT = int(os.environ.get("FAST_RECONF_FUZZ", "1"))
WORKBOOK = Path(__file__).parents[2] / "data" / "tables_v1.xlsx"
CASES = WORKBOOK.parent / "cases" / "refused"
WORDS = [
    *"\n\r\t\0,;|\"'#=-+.%: ",
    *("", "nan", "inf", "1e999", "1e-999", "-0", "0", "1", "7.0", "1,234", "9" * 5000, "²", "٣"),
    *("bus", "time", "hours", "date", "key", "format_version", "none", "both", "sep=;\n", "s", "e"),
    *("24:00", "9999-12-31 24:00", "0001-01-01T00:00+14:00", "1/2/03", "12:00 pm", "1:00+99"),
    *(
        "A0",
        "XFD1048576",
        "_xD800_",
        "<f>1</f>",
        '<mergeCells><mergeCell ref="A1:C9"/></mergeCells>',
    ),
]
VALUES = [
    *(None, True, -1, 0, 1.5, 10**5000, float("nan"), float("inf"), 1j, b"\xff", "\ud800"),
    *([], [[1]], {}, {"a": 1}, np.ones(2), np.timedelta64(1), np.datetime64("NaT")),
    *(datetime.datetime.max, datetime.timedelta.max, datetime.time(1), datetime.date.min),
]


def damaged(raw, rng, pattern):
    """`raw` with a few of its pieces replaced, repeated, dropped or changed in one byte."""
    pieces = re.split(pattern, raw)
    for _ in range(rng.randint(1, 3)):
        place = rng.randrange(len(pieces))
        word, old = rng.choice(WORDS).encode(), pieces[place]
        choices = (word, word, old + word, rng.choice(pieces), b"", old[:-1] + rng.randbytes(1))
        pieces[place] = rng.choice(choices)
    return b"".join(pieces)


def is_read(read, *source):
    try:
        data = validate(read(*source))
    except InputError as error:
        assert_fit_to_show(error)
        return False
    for ends in (data.branches.from_bus, data.branches.to_bus, data.loads.bus):
        assert ((ends >= 0) & (ends < len(data.buses.ids))).all()
    for shapes in (data.loads.profile, data.loads.q_profile):
        assert ((shapes >= -1) & (shapes < len(data.profiles.names))).all()
    for values in (data.buses.kv, data.branches.r_ohm, data.loads.p_kw, data.profiles.values):
        assert np.isfinite(values).all()
    assert (data.profiles.hours > 0).all()
    assert_same(validate(from_columns(to_columns(data), "again")), data)
    return True


def assert_fit_to_show(error):
    assert error.problems
    assert all(line.isprintable() for line in str(error).split("\n"))


def test_csv_files(tmp_path):
    write_folder(tmp_path, FILES)
    outcomes = set()
    for seed in range(200 * EFFORT):
        rng = random.Random(seed)
        kind = rng.choice(list(FILES))
        write_folder(tmp_path, {kind: damaged(FILES[kind].encode(), rng, rb"([,\n])")})
        outcomes.add(is_read(read_csv_folder, tmp_path))
        write_folder(tmp_path, {kind: FILES[kind]})
    assert outcomes == {True, False}


def read_any(path):
    tables = read_source(path, profiles=True, free=())
    tables.settings["kv"] = 11
    return tables


@pytest.mark.parametrize("name", ["one_table.csv", "case.mat", "packed.mat", "grid.msgpack"])
def test_single_files(name, tmp_path):
    path = tmp_path / name
    if name == "packed.mat":
        case = scipy.io.loadmat(CASES / "case.mat")["mpc"]
        scipy.io.savemat(path, {"other": [["a", 1j]], "case": case}, do_compression=True)
    elif name == "grid.msgpack":
        path.write_bytes(
            msgpack.packb(json.loads((CASES.parent / "winding_voltage.json").read_text()))
        )
    sound = (path if path.exists() else CASES / name).read_bytes()
    path.write_bytes(sound)
    assert is_read(read_any, path)
    outcomes = set()
    for seed in range(300 * EFFORT):
        rng, raw = random.Random(seed), bytearray(sound)
        if name.endswith(".csv") or seed % 5 == 0:
            raw = damaged(sound, rng, rb"([,\n\0])")
        else:
            for _ in range(rng.randint(1, 3)):
                raw[rng.randrange(len(raw))] = rng.choice([rng.randrange(20), rng.randrange(256)])
        path.write_bytes(raw)
        outcomes.add(is_read(read_any, path))
    assert outcomes == {True, False}


@pytest.mark.parametrize(
    "book",
    [WORKBOOK, CASES / "one_sheet.xlsx", CASES / "pandapower_workbook.xlsx"],
    ids=lambda p: p.stem,
)
def test_workbooks(book, tmp_path):
    with zipfile.ZipFile(book) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    outcomes = set()
    for seed in range(50 * EFFORT):
        rng = random.Random(seed)
        victim = rng.choice([name for name in parts if seed % 4 == 0 or "sheets/" in name])
        packed = io.BytesIO()
        with zipfile.ZipFile(packed, "w") as archive:
            for name, part in parts.items():
                # Splitting at contents and attribute values leaves most of the XML well-formed.
                pattern = rb'((?<=>)[^<]+|(?<==")[^"]{1,9}(?="))'
                archive.writestr(
                    name, damaged_values(part, rng, pattern) if name == victim else part
                )
        raw = packed.getvalue()
        (tmp_path / "grid.xlsx").write_bytes(raw if seed % 10 else damaged(raw, rng, rb"(\0)"))
        outcomes.add(is_read(read_any, tmp_path / "grid.xlsx"))
    assert outcomes == {True, False}


def damaged_values(xml, rng, pattern):
    pieces = re.split(pattern, xml)
    place = rng.randrange(1, len(pieces), 2)
    pieces[place] = damaged(pieces[place], rng, rb"( )")
    return b"".join(pieces)


def test_columns_in_memory(tmp_path):
    sound = to_columns(read_sample(tmp_path))
    outcomes = set()
    for seed in range(300 * EFFORT):
        rng = random.Random(seed)
        columns = copy.deepcopy(sound)
        if seed % 2:
            del columns["profiles"]["hours"]
        holder = columns
        key = rng.choice(list(holder))
        for _ in range(rng.choice((0, 1, 2, 2, 2, 2, 2, 2))):
            holder = holder[key]
            key = rng.choice(list(holder) if isinstance(holder, dict) else range(len(holder)))
        holder[key] = rng.choice(rng.choice((WORDS, VALUES)))
        outcomes.add(is_read(from_columns, columns, "fuzz"))
    assert outcomes == {True, False}
