"""Notices have a kind and plain facts, and every call gives the facts that its sentence names."""

import ast
import importlib
import json
import re
import string
from collections import Counter
from pathlib import Path

import pandas as pd
import pytest

import fast_reconf as fr
from fast_reconf._base.notice import Notice, Wording
from fast_reconf._io.read import EXAMPLES
from fast_reconf._io.tables.columns import Place

PACKAGE = Path(fr.__file__).parent
CASES = Path(__file__).parents[1] / "data" / "cases"
TREES = {path: ast.parse(path.read_text(encoding="utf-8")) for path in PACKAGE.rglob("*.py")}


def subclasses(base):
    for each in base.__subclasses__():
        yield each
        yield from subclasses(each)


def find_catalogues():
    """Also those of modules that are imported only when they are needed."""
    for path, tree in TREES.items():
        classes = (node for node in ast.walk(tree) if isinstance(node, ast.ClassDef))
        if any(ast.unparse(base).endswith("Wording") for node in classes for base in node.bases):
            parts = path.relative_to(PACKAGE.parent).with_suffix("").parts
            importlib.import_module(".".join(parts))
    return [each for each in subclasses(Wording) if each.__module__.startswith("fast_reconf.")]


CATALOGUES = find_catalogues()
MEMBERS = {f"{each.__name__}.{member.name}": member for each in CATALOGUES for member in each}


def member_named(node):
    if isinstance(node, ast.Attribute):
        return MEMBERS.get(".".join(ast.unparse(node).split(".")[-2:]))
    return None


CALLS = [
    (f"{path.relative_to(PACKAGE)}:{node.lineno}", member, node)
    for path, tree in TREES.items()
    for node in ast.walk(tree)
    if isinstance(node, ast.Call) and (member := member_named(node.func))
]


def facts_named(sentence):
    for _, field, spec, _ in string.Formatter().parse(sentence):
        if field is not None:
            yield re.split(r"[.\[]", field)[0]
            yield from facts_named(spec)


def facts_given(call):
    """Of all that can be unpacked with **, only the keys of `Columns.place` are known here."""
    for keyword in call.keywords:
        if keyword.arg:
            yield keyword.arg
        elif re.match(r"\w+\.place\(", ast.unparse(keyword.value)):
            yield from Place.__annotations__


def test_every_call_gives_the_facts_that_its_sentence_names():
    lacking = {
        where: missing
        for where, member, call in CALLS
        if (missing := set(facts_named(member.value)) - set(facts_given(call)))
    }
    assert not lacking
    assert not [where for where, _, call in CALLS if call.args]


def test_every_member_is_called():
    assert {"TableNotice", "FileNotice", "ForeignNotice"} <= {each.__name__ for each in CATALOGUES}
    called = {member for _, member, _ in CALLS}
    assert not [name for name, member in MEMBERS.items() if member not in called]


def test_the_readers_call_members_where_they_name_them():
    """A member that is passed on, and called later, would escape the check of its facts."""
    called = {call.func for _, _, call in CALLS}
    assert not [
        f"{path.name}:{node.lineno}"
        for path, tree in TREES.items()
        if path.is_relative_to(PACKAGE / "_io")
        for node in ast.walk(tree)
        if member_named(node) and node not in called
    ]


def test_kinds_are_unique_and_none_is_an_alias():
    kinds = Counter(member.kind for each in CATALOGUES for member in each.__members__.values())
    assert not [kind for kind, count in kinds.items() if count > 1]


def is_plain(value):
    """By exact type, as json.dumps also takes a numpy float."""
    if type(value) is dict:
        return all(type(key) is str and is_plain(item) for key, item in value.items())
    if type(value) is list:
        return all(map(is_plain, value))
    return value is None or type(value) in (str, int, float, bool)


def notices_of(source, **options):
    notices = fr.load(source, **options)._data.notices
    for notice in notices:
        assert type(notice) is Notice
        assert is_plain(notice.facts), notice.kind
        assert json.loads(json.dumps(notice.facts, allow_nan=False)) == notice.facts
    return {notice.kind: notice for notice in notices}


def test_a_list_is_whole_in_the_facts_and_cut_in_the_sentence():
    rows = list(range(1, 8))
    lines = {"from_bus": rows, "to_bus": [row + 1 for row in rows], "r_ohm": 1.0, "x_ohm": 1.0}
    found = notices_of(pd.DataFrame(lines | {"p_kw": 10.0, "max_a": 0.0}), kv=10)
    assert found["zero_limit"] == (
        "branches: max_a is 0, taken as no limit, at branch 1, branch 2, branch 3, branch 4, "
        "branch 5 and 2 more."
    )
    assert found["zero_limit"].facts == {
        "file": "branches",
        "column": "max_a",
        "rows": rows,
        "elements": [f"branch {row}" for row in rows],
    }
    assert found["inferred_supply"].facts == {"file": "branches", "elements": ["1"]}
    assert found["loads_at_to_bus"].facts == {"file": "branches", "reactive": False}
    assert found["typical_failure_data"].facts["lacking"] == {"failures_per_year": 7, "repair_h": 7}


def test_headings_are_facts_as_they_were_typed(tmp_path):
    long = "remark " * 10 + "end"
    text = f"Feeder Süd\nfrom_bus,to_bus,r_ohm,x_ohm,P (MW),{long}\n1,2,1,1,0.1,a\n2,3,1,1,0.1\n"
    (tmp_path / "f.csv").write_bytes(text.encode("cp1252"))
    found = notices_of(tmp_path / "f.csv", kv=10)
    assert found["not_utf8"].facts["file"] == "f.csv"
    assert found["rows_above_header"].facts == {"file": "f.csv", "rows": [1]}
    assert found["short_rows"].facts == {"file": "f.csv", "rows": [4]}
    assert found["headings_read"] == "f.csv: reads 'P (MW)' as p_kw (converted)."
    assert found["headings_read"].facts["readings"] == [
        {"heading": "P (MW)", "column": "p_kw", "converted": True, "unit_assumed": False}
    ]
    unknown = found["unknown_columns"]
    assert unknown == f"f.csv: this column is unknown and ignored: '{long[:56]}...."
    assert unknown.facts == {"file": "f.csv", "headings": [long], "suggestions": {long: None}}


def test_a_pandapower_net_names_what_is_left_out():
    pandapower = pytest.importorskip("pandapower")
    net = pandapower.create_empty_network()
    supply, fed, dead = pandapower.create_buses(net, 3, vn_kv=20)
    pandapower.create_ext_grid(net, supply)
    pandapower.create_line(net, supply, fed, 1, "NA2XS2Y 1x95 RM/25 12/20 kV")
    pandapower.create_loads(net, [fed, dead], p_mw=[1, 1.5])
    found = notices_of(net)
    assert found["net_without_switches"].facts == {}
    assert found["dead_loads_left_out"].facts == {"elements": ["2"], "count": 1, "p_kw": 1500}
    assert found["dead_loads_left_out"].endswith("feed, with 1 load of 1,500 kW net: 2.")


@pytest.mark.parametrize("case", ["switch_column.m", "tapped_transformer.json", "long_period"])
def test_facts_are_plain(case):
    notices_of(CASES / case)


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_carries_its_sentences_on_synthetic_data(name):
    (notice,) = (each for each in notices_of(name).values() if "synthetic" in each.facts)
    sentences = [part for part in re.split(r"(?<=\.) ", notice) if "synthetic" in part]
    assert notice.facts["synthetic"] == " ".join(sentences)
    assert notice.facts["example"] == name
