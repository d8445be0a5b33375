"""`review`: one recommendation, whose saving is there when the switching is done."""

import itertools
import json
import pickle
import re
from pathlib import Path

import numpy as np
import pytest

import fast_reconf as fr
from fast_reconf._cli import main
from tests.support import oracles
from tests.support.random_networks import RandomNetwork

PRICES = {"loss_price": 0.1, "ens_price": 8, "switching_price": 150}
REAL = {"backfeed_limits": True, "tap_control": True, "ens_load": "mean"}
CASES = Path(__file__).parents[1] / "data" / "cases" / "operated"


def words(shown):
    return " ".join(str(shown).split())


def two_rings(max_a=(100,) * 8, **settings):
    """Synthetic. Each ring feeds 900 kW from one end, which is 52 A, and could share it out."""
    ends = ["SA", "AB", "BC", "CS", "SD", "DE", "EF", "FS"]
    return fr.Network.from_tables(
        {
            "bus": [*"SABCDEF"],
            "kv": [10] * 7,
            "source_pu": [1] + [None] * 6,
            "p_kw": [0] + [300] * 6,
        },
        {
            "branch": ends,
            "from_bus": [name[0] for name in ends],
            "to_bus": [name[1] for name in ends],
            "r_ohm": [0.1] * 8,
            "x_ohm": [0.1] * 8,
            "max_a": list(max_a),
            "closed": [1, 1, 1, 0] * 2,
            "failures_per_year": [0.1] * 8,
            "repair_h": [5] * 8,
        },
        **settings,
    )


@pytest.mark.parametrize("seed", range(6))
def test_each_point_is_the_cheapest_for_its_operations(seed):
    case = RandomNetwork(seed, buses=12, ties=3, steps=3, load=2)
    result = fr.review(case.network(), **PRICES | {"switching_price": 5})
    network, cheapest = result.network, {}
    switchable = [b["branch"] for b in case.branches if b["switchable"]]
    count = len(set(network.open_branches) & set(switchable))
    for opened in itertools.combinations(switchable, count):
        try:
            state = fr.evaluate(network, opened)
        except fr.InputError:
            continue
        if state.feasible:
            cheapest[state.switching] = min(state.cost, cheapest.get(state.switching, np.inf))
    assert result.front[0].switching == 0
    if not any(notice.kind == "cure" for notice in result.notices):
        assert result.recommended.cost <= min(cheapest.values()) * (1 + 1e-9)
        assert all(p.cost <= cheapest[p.switching] * (1 + 1e-9) for p in result.front)
    assert result.recommended.ens_kwh == result.recommended.limited_ens_kwh
    assert result.saving == max(result.baseline.cost - result.recommended.cost, 0)


def test_the_saving_of_oberrhein_is_there_once_the_switches_are_set(grid):
    net, money = grid("oberrhein"), PRICES | {"hours_per_year": 3000}
    result = fr.review(net, **money)
    assert result.saving == pytest.approx(24_257, rel=0.02)  # of a trial with split lines
    assert result.front.objectives[:, 0].tolist() == [0, 2, 4, 6]
    switched = result.recommended.to_pandapower(net)
    before, after = (fr.evaluate(fr.load(each, **money, **REAL)) for each in (net, switched))
    operated = (switched.switch.closed != net.switch.closed).sum()
    assert before.cost - after.cost - 150 * operated == pytest.approx(result.saving)
    assert fr.review(switched, **money).saving < 0.01 * result.saving
    assert str(result).startswith(f"Operate {operated} switches")
    changed = set(net.switch.name[switched.switch.closed != net.switch.closed])
    assert set(re.findall(r"Switch \d+", str(result))) == changed


def test_what_does_not_pay_is_left_alone():
    result = fr.review(CASES / "twin_cables.json")
    assert (result.saving, result.recommended) == (0, result.baseline)
    assert str(result).startswith("Leave the grid as it is: no switching pays.")


def test_typical_values_are_stated_and_given_ones_are_kept():
    result = fr.review(two_rings(ens_price=3), loss_price=0.2, currency="SEK")
    first = words(str(result).split("\n\n")[0])
    assert f"save {result.saving:,.0f} SEK a year" in first
    assert first.endswith(
        "values: 150 SEK a year for each branch switched, 3,000 hours a year at this load."
    )
    point = result.recommended
    assert point.cost == pytest.approx(
        600 * point.losses_kwh + 3 * point.ens_kwh + 150 * point.switching
    )
    assert "typical" not in str(fr.review("baran33", **PRICES))


def test_an_argument_turns_a_part_of_the_model_off():
    taps = CASES / "tap_controller.json"
    assert fr.review(taps).baseline.tap_positions
    assert not fr.review(taps, tap_control=False).baseline.tap_positions
    plain = fr.review("template", backfeed_limits=False).baseline
    assert (plain.ens_kwh, fr.review("template").baseline.ens_kwh) == pytest.approx((2469, 3279))


@pytest.mark.parametrize(
    ("ratings", "opened", "said"),
    [
        ((40, 100), 1, "to cure the limit that is broken today, at a cost of"),
        ((40, 40), 2, "to cure the 2 limits that are broken today"),
        ((10, 100), 0, "Switching cannot cure the limit that is broken today"),
        ((40, 10), 1, "to cure 1 of the 2 limits that are broken today"),
    ],
)
def test_a_cure_comes_before_money(ratings, opened, said, tmp_path):
    """A ring's two heads have the same rating, so 10 A is too little in any configuration."""
    first, second = ratings
    network = two_rings((first, 100, 100, first, second, 100, 100, second))
    result = fr.review(network, switching_price=1e5)
    result.save(tmp_path / "result.json")
    for each in (result, fr.load_result(tmp_path), pickle.loads(pickle.dumps(result))):
        assert said in words(each)
        assert (each.front[0].switching, each.recommended.switching, each.saving) == (
            0,
            2 * opened,
            0,
        )
    left = fr.evaluate(network, result.recommended.open_branches).violations
    assert len(left) == ratings.count(10)
    assert result.recommended.switching_plan().feasible


def test_a_meshed_grid_has_no_saving_to_give(tmp_path):
    two_rings().save(tmp_path)
    table = tmp_path / "branches.csv"
    table.write_text(table.read_text().replace("100,0,", "100,1,"))
    result = fr.review(tmp_path)
    assert result.saving is None
    assert "As operated it is not radial" in words(result)
    result.report(tmp_path / "report.html")


def test_the_command_and_show(tmp_path, capsys):
    assert main(["review", "baran33", "--currency", "EUR", "--out", str(tmp_path)]) == 0
    printed = capsys.readouterr()
    assert max(map(len, (printed.out + printed.err).splitlines())) <= 100
    result = fr.load_result(tmp_path)
    assert printed.out.strip() == str(result)
    sheet = (tmp_path / "sheet.csv").read_text().splitlines()
    assert len(sheet) - 1 == result.recommended.switching_plan().switches > 0
    assert main(["show", str(tmp_path), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["saving"] == result.saving
    assert main(["show", str(tmp_path), "--switching-price", "1e9"]) == 0
    assert capsys.readouterr().out.startswith("Leave the grid as it is")


def test_the_report_is_for_readers(grid, tmp_path):
    net = grid("oberrhein")
    net.line.loc[88, "name"] = "<b>Line</b> 88"
    result = fr.review(net, currency="<EUR>")
    result.report(tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text()
    assert "<script" not in page
    assert "<b>Line" not in page
    assert "<EUR>" not in page
    prose = re.sub(r"<[^>]*>", " ", re.sub(r"<(style|pre)\b.*?</\1>", "", page, flags=re.S))
    order = [
        "Operate 6 switches",
        "The grid after",
        "Switching sheet",
        "Feeders, before",
        "Faults whose",
    ]
    assert sorted(order, key=prose.index) == order
    assert not re.search(
        r"--[a-z]|backfeed_limits|choose_ends|tap_control|_price|line:\d|trafo:\d", prose
    )
    assert re.search(r"%\s+[-+]\d\.\d points", prose)


@pytest.mark.parametrize("limited", [False, True])
def test_feeders_by_hand(limited):
    """As in the manual: with SD rated 60 A, 400 kW at A wait 4 h more, 0.1 times a year."""
    network = fr.Network.from_tables(
        {"bus": [*"SABCD"], "kv": [10] * 5, "source_pu": [1, None, None, None, None]}
        | {"p_kw": [0, 400, 300, 200, 500], "customers": [0, 1, 2, 1, 5]},
        {"branch": ["SA", "AB", "BC", "CD", "SD"], "from_bus": [*"SABCS"], "to_bus": [*"ABCDD"]}
        | {"r_ohm": [0.1] * 5, "x_ohm": [0.1] * 5, "max_a": [100, 100, 100, 100, 60]}
        | {"closed": [1, 1, 1, 0, 1], "failures_per_year": [0.1] * 5, "repair_h": [5] * 5}
        | {"length_km": [1, 2, 3, 4, 5]},
        backfeed_limits=limited,
    )
    frame = fr.evaluate(network).feeder_dataframe()
    assert list(frame.index) == ["SA", "SD"]
    assert frame[["load_kw", "customers", "length_km"]].values.tolist() == [
        [900, 4, 6],
        [500, 5, 5],
    ]
    assert frame.ens_kwh.tolist() == pytest.approx([270 + 160 * limited, 50])
    assert frame.saidi_h.tolist() == pytest.approx([0.3 + 0.1 * limited, 0.1])
    assert frame.loading.tolist() == pytest.approx([0.52, 28.9 / 60], rel=0.01)


def test_the_feeders_add_up_to_the_oracles_ens():
    for seed in range(30):
        case = RandomNetwork(seed, buses=15, ties=4)
        state = fr.evaluate(case.network())
        expected = oracles.simulate_faults(case, state.open_branches)[0]
        assert state.feeder_dataframe().ens_kwh.sum() == pytest.approx(expected), seed


def test_a_meshed_grid_that_cannot_be_run_radially_is_told_so(tmp_path):
    two_rings((30, 100, 100, 30) * 2).save(tmp_path)  # 26 A at each head, and 35 A once it is open
    table = tmp_path / "branches.csv"
    table.write_text(table.read_text().replace("30,0,", "30,1,"))
    said = words(fr.review(tmp_path))
    assert "That state breaks limits" in said
    assert "above its 30 A" in said


def test_a_restriction_is_named_where_nothing_is_found():
    result = fr.review("case33bw", v_min_pu=0.93, max_switching=0)
    assert "no switching pays within 0 operations. Switching cannot cure" in words(result)
    assert "broken today within 0 operations" in words(result)
