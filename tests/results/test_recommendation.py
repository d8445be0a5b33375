"""`result.recommended`, and the N-1 list as a user reads it."""

import csv
import json
import pickle

import numpy as np
import pytest

import fast_reconf as fr
from fast_reconf._cli import main
from tests.support.restoration import five_buses, rated_network


def test_the_recommendation_is_the_first_by_topsis_that_is_no_worse_than_today():
    passed_over = 0
    for seed in range(60):
        case = rated_network(seed, buses=20, ties=4)
        case.settings["backfeed_limits"] = False
        result = fr.run(case.network())
        today = result.baseline.limited_ens_kwh * (1 + 1e-9)
        order = np.argsort(-fr.metrics.topsis(result.front), kind="stable")
        safe = [result.front[k] for k in order if result.front[k].limited_ens_kwh <= today]
        assert result.best() == result.front[order[0]]
        assert result.recommended == (safe[0] if safe else result.best())
        passed_over += result.recommended != result.best()
        again = pickle.loads(pickle.dumps(result))
        assert again.recommended.open_branches == result.recommended.open_branches
    assert passed_over > 3


def test_without_reliability_among_the_objectives_it_is_topsis(baran33):
    result = fr.run(baran33, objectives=("losses", "voltage"))
    assert result.recommended == result.best()


def test_if_every_point_is_worse_the_output_says_so_first(tmp_path, capsys):
    for seed in range(200):
        case = rated_network(seed, buses=14, ties=3)
        case.settings["backfeed_limits"] = False
        result = fr.run(case.network())
        if all(p.limited_ens_kwh > result.baseline.limited_ens_kwh * 1.001 for p in result.front):
            break
    else:
        pytest.fail("no such network")
    result.network.save(tmp_path / "grid")
    assert main(["run", str(tmp_path / "grid"), "--out", str(tmp_path)]) == 0
    first = " ".join(capsys.readouterr().out.split("\n\n")[0].split())
    assert first.startswith("Warning:")
    assert "more ENS than the operated state. A review" in first
    assert "more ENS than the operated state" in (tmp_path / "report.html").read_text()
    main(["run", str(tmp_path / "grid"), "--json"])
    document = json.loads(capsys.readouterr().out)
    assert document["recommended"]["limited_ens_kwh"] > document["baseline"]["limited_ens_kwh"]
    assert "fast-reconf review" in document["warning"]
    main(["run", str(tmp_path / "grid"), "--backfeed-limits"])
    assert "Warning" not in capsys.readouterr().out


def test_without_ratings_it_says_that_only_voltages_were_checked(capsys):
    for command in ("run", "contingencies"):
        main([command, "case33bw"])
        assert "only voltages were checked" in " ".join(capsys.readouterr().out.split())
    assert "only voltages" not in repr(fr.evaluate(five_buses()).contingencies())


def test_the_worked_example_of_the_manual():
    state = fr.evaluate(five_buses())
    assert state.ens_kwh == pytest.approx(0.1 * (3 * 900 + 500))
    assert state.limited_ens_kwh == pytest.approx(state.ens_kwh + 0.1 * 400 * 4)


def test_the_list_as_a_data_frame_and_as_csv(tmp_path):
    # By hand: SD's 60 A are 1,039 kW, which take D, C and B but not A as well.
    frame = fr.evaluate(five_buses()).contingencies().to_dataframe()
    worst = frame.iloc[0]
    assert (worst.name, worst.open, worst.close) == ("SA", ("SA", "AB"), ("CD",))
    assert (worst.waiting_buses, worst.limited_kw, worst.unreachable_kw) == (("A",), 400, 0)
    assert (worst.limit_kind, worst.limit_element) == ("overcurrent", "SD")
    assert worst.limit_value == pytest.approx(1400 / 10 / np.sqrt(3), rel=0.01)

    five_buses().save(tmp_path / "grid")
    command = ["contingencies", str(tmp_path / "grid"), "--out", str(tmp_path / "n1.csv")]
    assert main(command) == 0
    rows = list(csv.DictReader((tmp_path / "n1.csv").read_text().splitlines()))
    assert [row["branch"] for row in rows] == list(frame.index)
    assert (rows[0]["open"], rows[0]["limited_kw"], rows[0]["limit_allowed"]) == (
        "SA AB",
        "400",
        "60",
    )
    assert main([*command, "--emergency-loading", "1.4"]) == 0
    assert "overcurrent" not in (tmp_path / "n1.csv").read_text()


def test_the_settings_are_kept_by_tables_and_results(tmp_path):
    settings = {"backfeed_limits": True, "emergency_loading": 1.1, "emergency_v_min_pu": 0.85}
    network = five_buses(**settings, ens_load="mean")
    network.save(tmp_path / "grid")
    fr.run(network).save(tmp_path / "result.json")
    for again in fr.load(tmp_path / "grid"), fr.load_result(tmp_path / "result.json").network:
        assert again._data.settings == network._data.settings


@pytest.mark.parametrize(
    "setting",
    [
        {"emergency_loading": 120},
        {"emergency_v_min_pu": 1.5},
        {"ens_load": "peak"},
        {"backfeed_limits": "perhaps"},
    ],
    ids=str,
)
def test_a_bad_setting_is_named(setting):
    with pytest.raises(fr.InputError, match=next(iter(setting))):
        five_buses(**setting)
