"""A planner's path: the template, the owner's names, the plan as a file, and `show`."""

import csv
import json

import pytest

import fast_reconf as fr
from fast_reconf._cli import main

NAMES = ["</td><b>x", "=1+1", "a\x1b[2Jb", "@twin", "@twin"]
PRICES = ["--loss-price", "0.1", "--ens-price", "8"]


def rows_of(path):
    return list(csv.DictReader(path.read_text(encoding="utf-8-sig").splitlines()))


@pytest.fixture
def named():
    """A ring in which the plan closes the first branch and opens the second."""
    return fr.Network.from_tables(
        {
            "bus": list("abcde"),
            "name": NAMES,
            "kv": [10] * 5,
            "source_pu": [1] + [None] * 4,
            "p_kw": [0, 900, 80, 10, 10],
        },
        {
            "name": NAMES,
            "from_bus": [NAMES[0], "b", "c", "d", "e"],
            "to_bus": list("bcdea"),
            "r_ohm": [1] * 5,
            "x_ohm": [1] * 5,
            "closed": [0, 1, 1, 1, 1],
            "from_switch": ["Q1", "=Q2", None, None, None],
        },
    )


def test_a_name_stands_for_its_identifier_unless_it_is_ambiguous(named):
    assert named.bus_names == named.branch_names == tuple(NAMES)
    assert fr.evaluate(named, ["=1+1"]) == fr.evaluate(named, ["=Q2"]) == fr.evaluate(named, [2])
    assert fr.run(named, fixed=[NAMES[0]]).recommended.open_branches == ("1",)
    with pytest.raises(fr.InputError, match="several branches; give one of 4, 5"):
        fr.evaluate(named, ["@twin"])
    assert fr.load("baran33").bus_names == (None,) * 33


def test_names_stay_text_in_the_plan_file_the_terminal_and_the_report(named, tmp_path, capsys):
    named.save(tmp_path / "grid")
    assert (
        main(["run", str(tmp_path / "grid"), "--objectives", "losses", "--out", str(tmp_path)]) == 0
    )
    assert main(["contingencies", str(tmp_path / "grid")]) == 0
    printed = "".join(capsys.readouterr())
    assert "\x1b" not in printed
    assert r"Open =1+1 at =Q2 (=1+1) and a\x1b[2Jb" in printed
    assert "@twin [4]" in printed
    (row,) = rows_of(tmp_path / "plan.csv")
    assert (row["close_name"], row["open_name"], row["open_at"][:4]) == (NAMES[0], "'=1+1", "'=Q2")
    assert "<b>x" not in (tmp_path / "report.html").read_text(encoding="utf-8")
    assert fr.load_result(tmp_path).network.branch_names == tuple(NAMES)


def test_the_template_is_small_has_back_feed_and_a_trade_off(tmp_path, capsys):
    assert main(["convert", "template", str(tmp_path / "grid")]) == 0
    assert len(rows_of(tmp_path / "grid" / "branches.csv")[0]) < 12
    result = fr.run(tmp_path / "grid")
    assert len(result.front) > 1
    assert any(case.close for case in result.baseline.contingencies())
    main(["run", str(tmp_path / "grid")])
    printed = capsys.readouterr().out
    assert str(result).split("\n\n")[1] in printed
    assert printed.count("--loss-price") == 1
    assert "Losses (kWh in 1 h)" in printed


def test_show_reopens_a_result_with_other_prices_weights_or_point(tmp_path, capsys):
    def shown(*options):
        assert main(["show", str(tmp_path), "--json", *options]) == 0
        return json.loads(capsys.readouterr().out)

    result = fr.run("baran33")
    result.save(tmp_path / "result.json")
    assert shown("--weights", "1,0")["recommended"]["point"] == 0
    priced = fr.run(fr.load("baran33", loss_price=0.1, ens_price=8))
    document = shown(*PRICES)["recommended"]
    assert document["cost"] == pytest.approx(priced.recommended.cost)
    assert document["saving"] == pytest.approx(priced.baseline.cost - priced.recommended.cost)

    assert shown("--point", "2", "--out", str(tmp_path / "two"))["chosen"]["point"] == 2
    steps = [(row["close"], row["open"]) for row in rows_of(tmp_path / "two" / "plan.csv")]
    assert steps == [(step.close, step.open) for step in result.front[2].switching_plan()]
    assert "Chosen: point 2" in (tmp_path / "two" / "report.html").read_text(encoding="utf-8")
    assert main(["show", str(tmp_path), "--point", "99"]) == 2


def test_a_front_of_costs_is_rescored_at_other_prices_and_no_longer_complete(tmp_path, capsys):
    main(["run", "template", *PRICES, "--objectives", "cost,switching", "--out", str(tmp_path)])
    capsys.readouterr()
    main(["show", str(tmp_path), "--json", "--ens-price", "1"])
    document = json.loads(capsys.readouterr().out)
    network = fr.load("template", loss_price=0.1, ens_price=1)
    for point in document["front"]:
        cost = fr.evaluate(network, point["open_branches"]).cost
        assert point["objectives"]["cost"] == pytest.approx(cost)
    assert not document["complete"]


def test_a_meshed_grid_is_told_what_going_radial_costs(tmp_path, capsys):
    main(["convert", "template", str(tmp_path)])
    table = tmp_path / "branches.csv"
    table.write_text(table.read_text().replace(",0,0.", ",1,0."))
    main(["run", str(tmp_path)])
    losses = fr.load(tmp_path).operated_losses_kwh
    assert f"the grid loses {losses:.2f} kWh in 1 h" in " ".join(capsys.readouterr().out.split())


def test_savings_and_stops_that_rest_on_ties_without_limits_are_flagged(shared, capsys):
    main(["run", str(shared / "networks" / "oberrhein"), *PRICES, "--hours-per-year", "3000"])
    printed = " ".join(capsys.readouterr().out.split())
    assert "With ENS within limits, it costs" in printed
    assert printed.startswith("Warning: Do not switch the grid on this evidence: with ENS within")
    assert "fast-reconf review" in printed[:300]
    assert "a stop here has more ENS within limits than today" in printed


def test_a_recommendation_that_does_not_pay_is_announced_first(capsys):
    main(["run", "template", *PRICES, "--switching-price", "9000"])
    assert capsys.readouterr().out.startswith("Warning: Do not switch the grid on this evidence")


def test_a_plan_for_maintenance_says_where_it_starts(tmp_path, capsys):
    main(["run", "template", "--out-of-service", "L3", "--out", str(tmp_path)])
    printed = " ".join(capsys.readouterr().out.split())
    for text in printed, rows_of(tmp_path / "plan.csv")[0]["remarks"]:
        assert "Taken out of service: L3. A plan starts with that done" in text
        assert "Before the first step, 2 buses are without supply" in text
        assert text.count("protection are not checked") == 1
