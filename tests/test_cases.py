"""Small synthetic inputs with known answers, from pandapower, power-grid-model or brute force."""

from pathlib import Path

import pytest

import fast_reconf as fr
from fast_reconf._cli import main

CASES = Path(__file__).parent / "data" / "cases"


@pytest.mark.parametrize(
    ("file", "branch", "loading", "digits"),
    [("tapped_transformer.json", "trafo:0", 1.0542, 4), ("winding_voltage.json", "4", 1.063, 3)],
)
def test_an_overloaded_transformer_is_not_feasible(file, branch, loading, digits):
    state = fr.evaluate(CASES / file)
    assert round(state.branch_dataframe().loading[branch], digits) == loading
    (violation,) = state.violations
    assert (violation.kind, violation.element) == ("overcurrent", branch)
    assert round(violation.value / violation.limit, digits) == loading
    assert not state.feasible


@pytest.mark.parametrize(
    ("file", "operated", "least", "opened"),
    [
        ("double_cable.json", 15.4888, 15.4888, ("line:2",)),
        ("spare_cable.json", 53.3175, 18.8514, ("line:2", "line:5")),
        ("switch_column.m", 73.5444, 35.9031, ("2",)),
    ],
)
@pytest.mark.parametrize("method", ["exhaustive", "local-search", "ga", "mobpso"])
def test_losses_as_operated_and_at_best(file, operated, least, opened, method):
    result = fr.run(CASES / file, objectives="losses", method=method)
    assert round(result.baseline.losses_kwh, 4) == operated
    assert (round(result.best().losses_kwh, 4), result.best().open_branches) == (least, opened)


def test_one_of_two_cables_can_still_be_opened():
    state = fr.evaluate(CASES / "double_cable.json", ["line:2", "line:5"])
    assert round(state.losses_kwh, 4) == 18.8514
    assert [(s.close, s.open, s.feasible) for s in state.switching_plan()] == [
        (None, "line:5", True)
    ]


def test_a_plan_lists_both_cables():
    plan = fr.evaluate(CASES / "double_cable.json", ["line:0", "line:5"]).switching_plan()
    steps = [(step.close, step.open, step.feasible) for step in plan]
    assert steps == [("line:2", "line:0", None), (None, "line:5", True)]
    assert repr(plan).count("open line:0 and line:5 together") == 2


def test_datetime_profiles_last_four_minutes():
    state = fr.evaluate(CASES / "datetime_profiles.json")
    assert state.network.hours == pytest.approx(4 / 60)
    assert round(state.losses_kwh, 4) == 3.5545


def test_a_loop_and_a_dead_bus():
    result = fr.run(CASES / "loop_and_dead_bus", objectives="losses", max_switching=2)
    assert result.complete
    assert (round(result.best().losses_kwh, 2), result.best().open_branches) == (3.52, ("sc", "sa"))


def test_a_long_period_in_which_only_the_operated_state_is_feasible():
    method = fr.LocalSearch(effort=0.1)
    result = fr.run(CASES / "long_period", objectives=("losses", "voltage"), method=method)
    assert [point.switching for point in result.front] == [0]
    assert not any("rounds" in notice for notice in result.notices)


def test_the_plain_33_bus_case_gives_the_published_losses():
    result = fr.run("case33bw")
    assert (round(result.baseline.losses_kwh, 2), round(result.best().losses_kwh, 2)) == (
        202.68,
        139.55,
    )


def test_a_folder_called_case33bw_is_still_the_users_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    fr.load(CASES / "switch_column.m").save("case33bw")
    assert len(fr.load("case33bw").bus_ids) == 5


@pytest.mark.parametrize(
    ("file", "options", "operated", "least", "opened"),
    [
        ("one_overloaded_spur.json", {}, 59.9073, 23.6974, "line:2"),
        ("asymmetric_load.json", {}, 56.8713, 20.4614, "line:2"),
        ("voltage_controlled_generator.json", {}, 26.3729, 16.2677, "line:3"),
        ("voltage_dependent_loads.json", {}, 50.9501, 18.4044, "line:2"),
        ("coupled_supplies.json", {}, 53.3175, 18.8514, "line:2"),
        ("pandapower_workbook.xlsx", {}, 53.3175, 18.8514, "line:2"),
        ("plot_after_case.m", {}, 73.5444, 23.5952, "3"),
        ("case.mat", {}, 73.5444, 23.5952, "3"),
        ("one_sheet.xlsx", {"kv": 11}, 73.5444, 23.5952, "3"),
        ("one_table.csv", {"kv": 12.66}, 202.677, 139.551, "7 9 14 32 37"),
    ],
)
def test_ordinary_grids_get_a_front(file, options, operated, least, opened):
    result = fr.run(
        fr.load(CASES / "refused" / file, **options), objectives="losses", limits="no-worse"
    )
    rounding = 5e-4 if operated > 100 else 5e-5
    assert result.baseline.losses_kwh == pytest.approx(operated, abs=rounding)
    assert result.best().losses_kwh == pytest.approx(least, abs=rounding)
    assert result.best().open_branches == tuple(opened.split())


@pytest.mark.parametrize(
    "name", ["headings", "mw_heading", "q_heading", "pq_on_branches", "pu_heading"]
)
def test_the_33_bus_grid_as_people_type_it(name):
    network = fr.load(CASES / "typed" / name, **({"base_mva": 10} if name == "pu_heading" else {}))
    assert fr.evaluate(network).losses_kwh == pytest.approx(202.677, abs=5e-4)


@pytest.mark.parametrize(
    ("name", "code", "words"),
    [
        ("pu_heading", 2, "needs the base power"),
        ("mw_values", 0, "likely in MW"),
        ("watts", 3, "likely in W"),
        ("pct_profile", 3, "likely in percent"),
        ("volts", 2, "looks like volts"),
        ("hours_index", 2, "reads as a clock"),
        ("no_load.json", 0, "has no load"),
    ],
)
def test_a_slip_gets_one_message_that_names_it(name, code, words, capsys):
    assert main(["run", str(CASES / "typed" / name)]) == code
    assert capsys.readouterr().err.count(words) == 1


def test_the_error_for_a_grid_that_cannot_carry_its_load_names_the_unit():
    with pytest.raises(fr.NoFeasibleConfiguration, match="likely in W"):
        fr.run(CASES / "typed" / "watts", limits="no-worse")
