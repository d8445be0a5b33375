"""Limits that the operated state breaks already."""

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

SPUR = Path(__file__).parents[1] / "data" / "cases" / "refused" / "one_overloaded_spur.json"


@pytest.mark.parametrize("seed", range(12))
def test_the_least_losses_are_those_of_brute_force(seed):
    case = RandomNetwork(seed, buses=9, ties=3, steps=3)
    operated = [branch["branch"] for branch in case.branches if not branch["closed"]]
    _, voltage, current, _ = oracles.power_flow(case, operated)
    fed = [not bus["source_pu"] for bus in case.buses]
    lowest = float(np.quantile(voltage[fed].min(axis=1), 0.3)) - 1e-7
    case.settings |= {"v_min_pu": lowest, "v_max_pu": 1.5}
    for branch, peak in zip(case.branches, current.max(axis=1), strict=True):
        branch["max_a"] = peak * case.rng.choice([0.9, 3]) if peak > 0.1 else 1e4
    _, voltage, _, loading = oracles.power_flow(case, operated)
    low, most = voltage[fed].min(axis=1), loading
    low, most = np.where(low < lowest, low * 0.999, lowest), np.where(most > 1, most * 1.001, 1)
    flows = (oracles.power_flow(case, opened) for opened in oracles.radial_configurations(case))
    least = min(
        flow[0]
        for flow in flows
        if flow and (flow[1][fed].min(axis=1) >= low).all() and (flow[3] <= most).all()
    )
    result = fr.run(case.network(), objectives="losses", limits="no-worse")
    assert result.complete
    assert result.best().losses_kwh == pytest.approx(least, rel=1e-6)


@pytest.mark.parametrize("method", ["exhaustive", "local-search", "ga", "mobpso"])
def test_the_default_raises_and_no_worse_keeps_the_true_loading(method):
    with pytest.raises(fr.NoFeasibleConfiguration, match="no-worse"):
        fr.run(SPUR, method=method)
    result = fr.run(SPUR, method=method, limits="no-worse")
    assert result.baseline.feasible
    assert result.best().branch_dataframe().loading["trafo:1"] > 1.05
    assert any("As operated, branch trafo:1 carries" in text for text in result.notices)
    assert any("No point of this front cures" in text for text in result.notices)


def test_it_says_when_switching_cures_the_limit():
    result = fr.run(fr.load("case33bw", v_min_pu=0.93), objectives="losses", limits="no-worse")
    assert any("Switching can cure that: 1 of the front's 1 point" in t for t in result.notices)


def test_with_nothing_broken_it_changes_nothing():
    network = fr.load("template")
    result = fr.run(network, limits="no-worse")
    assert result.network is network
    assert result.front.objectives.tolist() == fr.run(network).front.objectives.tolist()


def test_a_meshed_grid_starts_from_the_least_violating_radial_state():
    buses = {
        "bus": list("sab"),
        "kv": [10] * 3,
        "source_pu": [1, None, None],
        "p_kw": [0, 900, 900],
    }
    lines = {"from_bus": list("sas"), "to_bus": list("abb"), "r_ohm": [1] * 3, "x_ohm": [0] * 3}
    result = fr.run(fr.Network.from_tables(buses, lines | {"max_a": [50] * 3}), limits="no-worse")
    assert [point.open_branches for point in result.front] == [("2",)]
    assert any("In the least violating radial state, branch" in text for text in result.notices)


def test_the_command_fails_with_3_but_delivers_the_front(tmp_path, capsys):
    assert main(["run", str(SPUR), "--out", str(tmp_path)]) == 3
    out, err = capsys.readouterr()
    assert out.startswith("Warning: As operated, branch trafo:1 carries")
    assert "No switching cures it all" in " ".join(out.split())
    assert "error: no configuration keeps every limit" in err
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "No switching cures it all" in page
    assert "--limits no-worse" in page
    saved = fr.load_result(tmp_path)
    assert all(point.feasible for point in pickle.loads(pickle.dumps(saved)).front)
    assert main(["run", str(SPUR), "--limits", "no-worse", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["limits"] == "no-worse"


def test_whatever_breaks_limits_says_which():
    network = fr.load("case33bw", v_min_pu=0.935)
    result = fr.run(network, objectives="losses")
    assert re.search(r"breaks limits: bus 18 to 0.9131 pu,\s+under 0.935", str(result))
    assert "infeasible: bus 18 to 0.9131 pu" in repr(fr.evaluate(network))
    first, *_, last = plan = result.best().switching_plan()
    assert (first.feasible, last.broken) == (False, "")
    assert f"breaks limits: {first.broken}" in " ".join(repr(plan).split())
    assert "pu, under 0.935" in first.broken


def test_an_unknown_rule_is_refused():
    with pytest.raises(fr.InputError, match="did you mean 'no-worse'"):
        fr.run("template", limits="no_worse")
