"""Where a line opens if the input does not say, and which lines may open at either end."""

import pytest

import fast_reconf as fr
from fast_reconf._io.tables.export import format_version, to_columns
from fast_reconf._model.data import OPENS_AT
from tests.support.table_samples import chain, refusal

# The supply s feeds s-a-b and s-c-d, with a-b written backwards. The ties are b-d, a-c and a-d.
BUSES = {"bus": list("sabcd"), "kv": [20] * 5, "source_pu": [1] + [None] * 4}
LINES = {"from_bus": "sbscbaa", "to_bus": "aacddcd"}
CLOSED = [None] * 4


def grid(ties=("to", "to", "to"), buses=(), **columns):
    branches = {name: list(buses) for name, buses in LINES.items()}
    branches |= {name: [0.1] * 7 for name in ("r_ohm", "x_ohm", "failures_per_year", "repair_h")}
    branches |= {"closed": [1] * 4 + [0] * 3, "opens_at": [*CLOSED, *ties], "switchable": ...}
    return chain(BUSES | dict(buses), branches | columns)


def ends(data):
    return [OPENS_AT[code] for code in data.branches.opens_at]


def told(data):
    return [notice.facts for notice in data.notices if notice.kind == "opened_at_one_end"]


def test_a_line_opens_at_its_one_remote_switch_or_else_away_from_the_supply():
    data = grid(to_device=[None, None, "remote", None, None, None, None])
    assert ends(data)[:4] == ["from", "from", "to", "to"]
    assert data.branches.either_end.all()
    assert told(data) == [{"single": 3, "count": 3}]


def test_ends_that_are_equally_far_or_dead_give_the_to_end():
    assert ends(grid((None, None, "to"), closed=[1, 1, 1, 1, 1, 1, 0]))[4:6] == ["to", "to"]
    assert ends(grid(closed=[0, 1, 1, 1, 0, 0, 0]))[1] == "to"


@pytest.mark.parametrize(
    ("ties", "columns", "single"),
    [
        ((None, None, None), {}, False),
        (("to", "both", None), {}, False),
        (("to", "from", None), {}, True),
        (("to", None, None), {"switchable": [1] * 6 + [0]}, True),
        (("to", None, None), {name: [1] * 6 + [0] for name in ("r_ohm", "x_ohm")}, True),
        (("to", "to", "to"), {name: [1] * 4 + [0] * 3 for name in ("r_ohm", "x_ohm")}, False),
        ((None, None, None), {"from_device": [*CLOSED, "none", "none", None]}, True),
        (("to", None, "to"), {"buses": {"kv": [20, 20, 20, 20, 10]}}, False),
        ((None, None, None), {"closed": [1] * 7}, False),
    ],
)
def test_the_open_lines_vote(ties, columns, single):
    data = grid(ties, **columns)
    assert ends(data)[1] == ("from" if single else "both")
    assert bool(told(data)) == single


def test_an_open_line_with_an_empty_cell_stays_open_at_both_ends():
    assert ends(grid(("to", "from", None)))[4:] == ["to", "from", "both"]


def test_stated_ends_and_transformers_stay():
    data = grid(
        opens_at=["both", "to", None, None, "to", "to", "both"], buses={"kv": [110] + [20] * 4}
    )
    assert ends(data) == ["both", "to", "both", "from", "to", "to", "both"]
    assert list(data.branches.either_end) == [0, 0, 0, 1, 1, 1, 0]


def test_either_end_overrides_the_default():
    data = grid(opens_at=["to", *CLOSED[1:], "to", "to", "to"], either_end=[1, 0, *CLOSED, 0])
    assert list(data.branches.either_end) == [1, 0, 1, 1, 1, 1, 0]


@pytest.mark.parametrize(
    "columns",
    [
        {"ties": ("to", "to", "both")},
        {"switchable": [1] * 6 + [0]},
        {"from_device": [None] * 6 + ["none"]},
        {"buses": {"kv": [20, 20, 20, 20, 10]}},
    ],
)
def test_either_end_is_refused_where_there_is_no_choice(columns):
    (problem,) = refusal(grid, either_end=[None] * 6 + [1], **columns)
    assert (problem.row, problem.column, problem.element) == (7, "either_end", "branch 7")


def test_a_misspelt_end_is_reported_once():
    (problem,) = refusal(grid, ("to", "to", "too"), either_end=[None] * 6 + [1])
    assert problem.column == "opens_at"


def test_the_column_is_written_only_where_it_says_more_than_opens_at():
    stated = grid(opens_at=["to"] * 7)
    assert ("either_end" in to_columns(stated)["branches"], format_version(stated)) == (False, 1)
    assert (to_columns(grid())["branches"]["either_end"], format_version(grid())) == ([1] * 7, 3)


def test_a_line_that_is_taken_out_of_service_loses_its_choice():
    network = fr.load(fr.load(fr.Network(grid()), out_of_service=["7"]), choose_ends=True)
    assert list(network._data.branches.either_end) == [1] * 6 + [0]
