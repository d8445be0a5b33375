"""Each renderer shows a document of a study that it has never heard of."""

import json

from fast_reconf._base.document import Document, Fact, Facts, Note, Section, Table, values
from fast_reconf._render import csv_files, json_text, notebook, page, terminal

TABLE = Table(
    ["Tree", "Height (m)"],
    [["<oak>", "31"], ["=yew", "9"]],
    more="... and 1 more",
    file="trees.csv",
    columns=lambda: {"tree": ["<oak>", "=yew"], "near": [("ash", "old elm"), ()]},
)
FACTS = [Fact("Tallest", "31", "tallest_m", 31.0, unit="m"), Fact(key="age", value=float("nan"))]
DOCUMENT = Document(
    ["Two trees"],
    [
        Section([Note("Fell\x1b none."), Facts(FACTS), values(later=lambda: (1, 2))], "Advice"),
        Section([TABLE]),
    ],
    warnings=[Note("It is windy.", items=["at <noon>"])],
    notices=["The heights are synthetic."],
    title="A <wood>",
)


def test_a_terminal():
    assert terminal.text(DOCUMENT).splitlines() == [
        "Warning: It is windy.",
        "- at <noon>",
        "",
        "Two trees",
        "",
        "Advice. Fell\\x1b none.",
        "Tallest          31 m",
        "",
        "Tree   Height (m)",
        "<oak>          31",
        "=yew            9",
        "... and 1 more",
    ]


def test_prose_is_wrapped_on_request():
    document = Document((), [Section([Note("one two three", items=["four five six"])])])
    assert terminal.text(document, 11) == "one two\nthree\n- four five\n  six"


def test_json_and_csv(tmp_path):
    assert json.loads(json_text.json_text(DOCUMENT)) == {
        "tallest_m": 31,
        "age": None,
        "later": [1, 2],
    }
    csv_files.write_tables(DOCUMENT, tmp_path)
    assert (tmp_path / "trees.csv").read_text() == 'tree,near\n<oak>,"ash ""old elm"""\n\'=yew,\n'


def test_a_page_and_a_notebook(tmp_path):
    page.write_page(lambda: DOCUMENT, tmp_path / "page.html")
    html = (tmp_path / "page.html").read_text()
    said = ["A &lt;wood&gt;", "Two trees", "It is windy", "&lt;noon&gt;", "Advice", "Tallest"]
    places = [html.index(words) for words in (*said, "&lt;oak&gt;", "heights are synthetic")]
    assert places == sorted(places)
    assert "&lt;oak&gt;" in notebook.html(DOCUMENT)
    assert "<oak>" not in html + notebook.html(DOCUMENT)
