"""CSV files as people, Windows and spreadsheets save them."""

import codecs
import csv
import io
import re
import unicodedata

import pytest

from fast_reconf._io.files.decode import read_text
from tests.support.table_samples import (
    FILES,
    assert_is_sample,
    read_folder,
    read_sample,
    refusal,
    rows_of,
    write_folder,
)

NUMBER = re.compile(r"-?\d+(\.\d+)?")


def saved(text, cell=lambda cell: cell, heading=lambda cell: cell, **dialect):
    header, *rows = rows_of(text)
    out = io.StringIO()
    csv.writer(out, **dialect).writerows([map(heading, header), *(map(cell, row) for row in rows)])
    return out.getvalue()


def each_line(change):
    return lambda text: "".join(change(line) + "\n" for line in text.splitlines())


def under_header(line):
    return lambda text: text.replace("\n", f"\n{line(text.partition(chr(10))[0])}\n", 1)


def grouped(separator, mark):
    def respell(cell):
        if not NUMBER.fullmatch(cell):
            return cell
        whole, _, decimals = cell.partition(".")
        digits = re.sub(r"(?<=\d)(?=(\d{3})+$)", separator, whole)
        return digits + mark + decimals if decimals else digits

    return respell


def with_index(text):
    header, *lines = text.splitlines()
    return "\n".join([f",{header}", *(f"{row},{line}" for row, line in enumerate(lines))])


def exponent(cell):
    return f"{float(cell):.8E}" if re.fullmatch(r"-?\d+\.\d+", cell) else cell


SAME = {
    "clean": lambda text: text,
    "utf-8 with a mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 big-endian": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-le"),
    "utf-32": lambda text: text.encode("utf-32"),
    "windows-1252": lambda text: text.encode("cp1252"),
    "split accents": lambda text: unicodedata.normalize("NFD", text),
    "unicode text": lambda text: saved(text, delimiter="\t").encode("utf-16"),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "doubled line ends": lambda text: text.replace("\n", "\r\r\n"),
    "no last line end": str.rstrip,
    "ctrl-z": lambda text: text + "\x1a",
    "semicolons": lambda text: saved(text, delimiter=";"),
    "bars": lambda text: saved(text, delimiter="|"),
    "declared delimiter": lambda text: "sep=;\n" + saved(text, delimiter=";"),
    "decimal commas": lambda text: saved(text, grouped("", ","), delimiter=";"),
    "quoted decimal commas": lambda text: saved(text, grouped("", ",")),
    "thousands commas": lambda text: saved(text, grouped(",", ".")),
    "thousands spaces": lambda text: saved(text, grouped("\u202f", ","), delimiter=";"),
    "thousands apostrophes": lambda text: saved(text, grouped("'", "."), delimiter=";"),
    "exponents": lambda text: saved(text, exponent),
    "minus sign": lambda text: text.replace(",-", ",\u2212"),
    "wide digits": lambda text: text.replace("0.25", "\uff10\uff0e\uff12\uff15"),
    "percent": lambda text: text.replace("0.236", "23.6%").replace("1.025", "102.5 %"),
    "whole numbers with a point": lambda text: saved(text, lambda c: c + ".0" * c.isdigit()),
    "kept as text": lambda text: saved(text, lambda cell: f'="{cell}"'),
    "all quoted": lambda text: saved(text, quoting=csv.QUOTE_ALL),
    "spaces around cells": lambda text: text.replace(",", " , "),
    "spaces around quotes": lambda text: saved(text, quoting=csv.QUOTE_ALL).replace(",", " , "),
    "upper-case headings": lambda text: saved(text, heading=str.upper),
    "headings as words": lambda text: saved(text, heading=lambda h: h.replace("_", " ").title()),
    "units in brackets": lambda text: text.replace("p_kw", "P (kW)").replace("r_ohm", "R [Ω]"),
    "upper-case words": lambda text: re.sub("breaker|fuse|backfeed", lambda m: m[0].upper(), text),
    "title rows": lambda text: "Grid; version 2\nDate:,2024-01-05\n\n" + text,
    "group headings": lambda text: "Where,,What\n" + text,
    "row of units": lambda text: text.replace("customers\n", "customers\n-,[kW],[kvar],,,\n"),
    "blank rows": under_header(lambda header: "\n   \n" + "," * header.count(",")),
    "repeated header": under_header(lambda header: header),
    "remarks": lambda text: "# by hand\n" + text + "# the end\n",
    "trailing delimiter": each_line(lambda line: line + ","),
    "trailing delimiter in data": lambda text: text.replace("\n", ",\n").replace(",\n", "\n", 1),
    "empty cells left off": each_line(lambda line: line.rstrip(",")),
    "offset table": each_line(lambda line: ",," + line),
    "index column": with_index,
    "column of notes": each_line(lambda line: line + ',"note, or\ntwo"' * (line.count(",") > 2)),
}


@pytest.mark.parametrize("variant", SAME)
def test_variant_gives_the_same_network(tmp_path, variant):
    assert_is_sample(read_sample(tmp_path, **{k: SAME[variant](t) for k, t in FILES.items()}))


@pytest.mark.parametrize(
    "respell",
    [
        lambda text: unicodedata.normalize("NFD", text),
        lambda text: text.replace("Mühle 1", "Mühle\xa01"),
        lambda text: text.replace(",7,", ",7.0,"),
        lambda text: text.encode("cp1252"),
        lambda text: saved(text, grouped("", ","), delimiter=";"),
    ],
)
def test_one_file_saved_differently_still_matches_the_others(tmp_path, respell):
    assert_is_sample(read_sample(tmp_path, branches=respell(FILES["branches"])))


@pytest.mark.parametrize(
    "states", ["1.00E+00 0.0", "TRUE FALSE", "yes No", "Closed OPEN", "WAHR FALSCH", "Y N"]
)
def test_states_as_words(tmp_path, states):
    closed, opened = states.split()
    text = FILES["branches"].replace(",1,", f",{closed},").replace(",0,", f",{opened},")
    assert_is_sample(read_sample(tmp_path, branches=text))


def test_columns_in_any_order(tmp_path):
    text = each_line(lambda line: ",".join(line.split(",")[::-1]))(FILES["branches"])
    assert_is_sample(read_sample(tmp_path, branches=text))


def test_thousands_points_are_read_where_the_table_proves_them(tmp_path):
    loads = saved(FILES["loads"], grouped(".", ","), delimiter=";")
    assert "1.250" in loads
    assert_is_sample(read_sample(tmp_path, loads=loads))


@pytest.mark.parametrize(
    ("variant", "notice"),
    [
        ("windows-1252", "read as Windows-1252"),
        ("title rows", "skipped above the header: row 1, 2"),
        ("remarks", "skipped as a remark"),
        ("thousands commas", "1,200 was read as 1200"),
        ("whole numbers with a point", "bus 7.0 were read as 7"),
        ("empty cells left off", "count as empty"),
        ("index column", "lack of a heading: column 1"),
    ],
)
def test_guesses_are_noticed(tmp_path, variant, notice):
    data = read_sample(tmp_path, **{kind: SAME[variant](text) for kind, text in FILES.items()})
    assert notice in " ".join(data.notices)


@pytest.mark.parametrize("encoding", ["cp1251", "cp932", "gbk"])
def test_names_in_other_code_pages_keep_their_identity(tmp_path, encoding):
    names = {"Süd": "Юг", "Mühle 1": "Мельница", "Café": "Кафе"}
    pattern = re.compile("|".join(names))
    files = {k: pattern.sub(lambda m: names[m[0]], t).encode(encoding) for k, t in FILES.items()}
    data = read_sample(tmp_path, **files)
    assert data.branches.to_bus.tolist() == [1, 2, 3, 1]
    assert "save it as UTF-8" in data.notices[0]


@pytest.mark.parametrize(
    ("loads", "row", "cause"),
    [
        ("bus;p_kw\n7;1.250\n", 2, "'1.250' is ambiguous"),
        ("bus;p_kw\n7;1,250\n", 2, "write 1,2500 or 1250"),
        ("bus;p_kw;q_kvar\n7;1.250;0,5\n", 2, "'1.250' is ambiguous"),
        ("bus,p_kw\n7,1\n7,2,5\n", 3, "has 3 cells, but the header has 2"),
        ("bus,p_kw,q_kvar\n7,1,\n7,2,5,\n", 3, "has 4 cells"),
        ("Title\n\nbus,p_kw\n\n7,NaN\n", 5, "'NaN' is not a number"),
        ("bus,p_kw,q_kvar\n7,1,n/a\n", 2, "must be empty"),
        ("bus,p_kw\n7,inf\n", 2, "finite"),
        ("bus,p_kw\n7,#DIV/0!\n", 2, "not a number"),
        ("bus,p_kw\n7,5 MW\n", 2, "not a number"),
        ("bus,p_kw\n7,50%\n", 2, "not a number"),
        ("bus,p_kw\n7,(5)\n", 2, "starts with a minus sign"),
        ("bus,p_kw\n7,5-\n", 2, "starts with a minus sign"),
        ("bus,p_kw\n7,5\nTotal,5\n", 3, "unknown bus 'Total'"),
        ("bus,p_kw\n-,MW\n7,5\n", 2, "the unit 'MW' is not that of the heading"),
        ("7,5\nbus,p_kw\nCafé,3\n", 1, "above the header"),
        ("7,5\nCafé,3\n", 1, "no header row"),
        ("bus,p_kw,p_kw\n7,1,2\n", 1, "appears twice"),
        ('bus,p_kw,note\n7,1,"open\n7,2,x\n', 2, "is not closed"),
        ('bus,p_kw,note\n7,1,"open\n7,2,"x\n', 2, "is not closed until row 3"),
        ("bus,p_kw\n7,1\0\n7,2\n", None, "zero bytes"),
        (b"PK\x03\x04...", None, "is a workbook"),
        (codecs.BOM_UTF8 + b"bus,p_kw\n\xfc,1\n", None, "starts as UTF-8"),
    ],
)
def test_refusal_names_the_row_and_the_cause(tmp_path, loads, row, cause):
    problem = refusal(read_sample, tmp_path, loads=loads)[0]
    assert (problem.file, problem.row) == ("loads.csv", row)
    assert cause in problem.cause


def test_a_row_of_totals_is_not_a_supply(tmp_path):
    (problem,) = refusal(read_sample, tmp_path, buses=FILES["buses"] + "Total,170,1.025,,,,\n")
    assert (problem.row, problem.element) == (6, "bus Total")


def test_a_setting_given_twice_is_refused(tmp_path):
    (problem,) = refusal(read_sample, tmp_path, settings="key,value\nmanual_h,1\nManual_H,2\n")
    assert str(problem) == "settings.csv, row 3, column key: manual_h is set twice"


@pytest.mark.parametrize("content", ["", "key,value\n"])
def test_an_empty_file_is_noticed(tmp_path, content):
    assert read_sample(tmp_path, settings=content).notices == (
        "settings.csv: has no rows, so it is ignored.",
    )
    assert str(refusal(read_sample, tmp_path, branches="")[0]) == "branches.csv: has no rows"


def test_file_names(tmp_path):
    write_folder(tmp_path, FILES)
    (tmp_path / "buses.csv").rename(tmp_path / "Buses.CSV")
    (tmp_path / "._loads.csv").write_bytes(b"\0")
    assert_is_sample(read_folder(tmp_path))

    (tmp_path / "settings.csv").rename(tmp_path / "setting.csv")
    assert "did you mean settings.csv" in read_folder(tmp_path).notices[0]
    (tmp_path / "branches.csv").rename(tmp_path / "lines.csv")
    assert "has no branches.csv (is 'lines.csv'" in refusal(read_folder, tmp_path)[0].cause


def test_what_is_not_there_or_not_a_file(tmp_path):
    assert "cannot be read" in refusal(read_folder, tmp_path / "absent")[0].cause
    assert "cannot be read" in refusal(read_text, tmp_path / "absent")[0].cause
    assert "not a regular file" in refusal(read_text, tmp_path)[0].cause


@pytest.mark.parametrize(("delimiter", "mark"), [(",", "."), (";", ",")])
def test_long_profiles(tmp_path, delimiter, mark):
    # The shops, all like 1.234, rely on the homes to show what the mark means.
    steps = range(1000, 9000)
    lines = [f"1|{step}e-4|{step // 1000}.{step % 1000:03}|0.5" for step in steps]
    text = "\n".join(["hours|homes|shops|spare", *lines]).replace(".", mark).replace("|", delimiter)
    values = read_sample(tmp_path, profiles=text).profiles.values
    assert values[0].tolist() == [step / 10_000 for step in steps]
    assert values[1].tolist() == [step / 1_000 for step in steps]

    (problem,) = refusal(read_sample, tmp_path, profiles=text.replace("5000e-4", ""))
    assert (problem.row, problem.column) == (4002, "homes")
