"""Workbooks as people and other programs save them."""

import re
import sys
import zipfile
from datetime import datetime, timedelta

import openpyxl
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from fast_reconf._io.files.workbook import Workbook, read_workbook
from fast_reconf._io.tables.validate import validate
from tests.support.table_samples import FILES, assert_is_sample, refusal, rows_of


def typed(cell):
    if re.fullmatch(r"-?[\d.]+", cell):
        return float(cell)
    return datetime.fromisoformat(cell) if ":" in cell else cell or None


def sample_book(convert=typed):
    book = openpyxl.Workbook()
    for kind, text in FILES.items():
        sheet = book.create_sheet(kind.title())
        for row in rows_of(text):
            sheet.append(list(map(convert, row)))
    return book


@pytest.fixture
def read(tmp_path):
    """Save a workbook, apply a replacement to its XML, and read it."""

    def read(book, old=b"", new=b""):
        book.save(tmp_path / "plain.xlsx")
        with zipfile.ZipFile(tmp_path / "plain.xlsx") as source:
            parts = {name: source.read(name) for name in source.namelist()}
        assert any(re.search(old, part) for part in parts.values())
        with zipfile.ZipFile(tmp_path / "grid.xlsx", "w") as target:
            for name, part in parts.items():
                target.writestr(name, re.sub(old, new, part) if old else part)
        return validate(read_workbook(Workbook(tmp_path / "grid.xlsx")))

    return read


@pytest.mark.parametrize("convert", [typed, str])
def test_numbers_and_dates_as_values_or_as_text(read, convert):
    data = read(sample_book(convert))
    assert_is_sample(data)
    assert (data.name, data.notices) == ("grid", ())


def test_layouts(read):
    book = sample_book()
    book.epoch = CALENDAR_MAC_1904
    buses, branches = book["Buses"], book["Branches"]
    buses.move_range("A1:G5", rows=3, cols=2)
    buses["C1"] = "Our grid"
    buses.merge_cells("C1:I1")
    buses.merge_cells("D6:D8")  # the three buses at 20 kV
    buses["XFD900"].number_format = "0.00"
    for row, state in enumerate([True, True, True, False], start=2):
        branches.cell(row, 6, state)
    branches["K1"], branches["K2"], branches["M3"] = "note", "#REF!", "ask the operator"
    branches.insert_rows(3)
    book["Profiles"]["A3"].value -= timedelta(milliseconds=3)
    assert_is_sample(read(book))


def test_a_wrong_declared_size_loses_no_rows(read):
    assert_is_sample(read(sample_book(), rb'<dimension ref="[^"]*"', b'<dimension ref="A1:B2"'))


def test_formulas_count_as_their_saved_results(read):
    book = sample_book()
    book["Loads"]["C2"] = "=2*200"
    blank = rb"><f>2\*200</f>(<v ?/>|<v></v>)"
    assert_is_sample(read(book, blank, b"><f>2*200</f><v>400</v>"))
    assert read(book, blank, b' t="str"><f>""</f><v></v>').loads.q_kvar[0] == 0
    assert "saved result 0" in read(book, blank, b"><f>2*200</f><v>0</v>").notices[0]


@pytest.mark.parametrize(
    ("column", "value", "cause"),
    [
        ("q_kvar", "=2*200", "formula without a saved result"),
        ("q_kvar", "#DIV/0!", "spreadsheet error #DIV/0!"),
        ("q_kvar", datetime(2024, 5, 1), "is not a number"),
        ("q_kvar", "1,234", "ambiguous"),
        ("bus", datetime(2024, 1, 2), "is a date or time, not a name"),
        ("bus", 1.2345678901234568e17, "lost digits"),
        ("profile", "#N/A", "spreadsheet error #N/A"),
    ],
)
def test_a_bad_cell_is_named(read, column, value, cause):
    book = sample_book()
    book["Loads"].cell(2, rows_of(FILES["loads"])[0].index(column) + 1, value)
    (problem,) = refusal(read, book)
    assert (problem.file, problem.row, problem.column) == ("grid.xlsx, sheet Loads", 2, column)
    assert cause in problem.cause


def test_sheet_names(read):
    book = sample_book()
    book["Loads"].title = "Load"
    assert "did you mean sheet loads" in read(book).notices[0]
    del book["Buses"]
    assert (
        refusal(read, book)[0].cause
        == "has no column of loads, such as P (kW), and no table of buses"
    )


@pytest.mark.parametrize(
    ("content", "cause"),
    [(b"", "not a readable"), (b"bus,kv\n", "not a readable"), (b"\xd0\xcf\x11\xe0", "older .xls")],
)
def test_other_files_are_refused(tmp_path, content, cause):
    (tmp_path / "grid.xlsx").write_bytes(content)
    assert (
        cause
        in refusal(lambda path: read_workbook(Workbook(path)), tmp_path / "grid.xlsx")[0].cause
    )


def test_without_openpyxl_the_error_says_what_to_install(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(ImportError, match=r"pip install openpyxl defusedxml"):
        read_workbook(Workbook(tmp_path / "grid.xlsx"))
