"""What users stored with commit dbe49ef opens whole, and gives what it gave then."""

import csv
import json
import pickle
from pathlib import Path

import pytest

import fast_reconf as fr
from tests.release import stored, stored_format_2
from tests.release.test_stored import assert_same

FOLDER = Path(__file__).parents[1] / "data" / "release_dbe49ef"
# Parallel units no longer fail together. Of the results, that changes the values of one.
THEN = json.loads(
    (FOLDER / "contents.json")
    .read_text()
    .replace("open, close and fail together", "open and close together")
    .replace(
        " Parallel branches are taken to fail together, which overstates the faults of 7, 11.", ""
    )
)
every_result = pytest.mark.parametrize("name", sorted({*stored_format_2.RESULTS} - {"outage"}))


def unpickled(name):
    return pickle.loads((FOLDER / f"{name}.pickle").read_bytes())


def again(value):
    return pickle.loads(pickle.dumps(value))


def cells(text):
    def typed(cell):
        try:
            return float(cell)
        except ValueError:
            return cell

    return [list(map(typed, row)) for row in csv.reader(text.splitlines())]


def test_the_files_are_in_format_2():
    assert "format_version,2" in (FOLDER / "tables" / "settings.csv").read_text()
    for name in ("proven", "no_worse", "outage"):
        assert json.loads((FOLDER / f"{name}.json").read_text())["format_version"] == 2


@pytest.mark.parametrize("source", ["network.pickle", "tables", "tables.xlsx"])
def test_a_network(source, tmp_path):
    network = unpickled("network") if source.endswith("pickle") else fr.load(FOLDER / source)
    assert_same(stored.state_contents(fr.evaluate(network)), THEN["network"])
    network.save(tmp_path)
    for file in (FOLDER / "tables").iterdir():
        assert (tmp_path / file.name).read_text() == file.read_text()


@every_result
@pytest.mark.parametrize("load", [unpickled, lambda name: fr.load_result(FOLDER / f"{name}.json")])
def test_a_result(load, name, tmp_path):
    result = load(name)
    for copy in (result, again(result)):
        assert_same(stored_format_2.whole_contents(copy), THEN[name])
    result.save(tmp_path / "result.json")
    assert (tmp_path / "result.json").read_bytes() == (FOLDER / f"{name}.json").read_bytes()


@pytest.mark.parametrize("load", [unpickled, lambda name: fr.load_result(FOLDER / f"{name}.json")])
def test_a_result_with_values_that_are_corrected(load, tmp_path):
    """At one point, 400 kW no longer wait 4 h for either cable's repair, 0.1 times a year."""
    then, result = THEN["outage"], load("outage")
    result.save(tmp_path / "result.json")
    for copy in (result, again(result), fr.load_result(tmp_path / "result.json")):
        now = stored_format_2.whole_contents(copy)
        (losses, ens), *others = then["objectives"]
        assert_same(now["objectives"], [[losses, ens - 2 * 0.1 * 4 * 400], *others])
        assert [n for n in now["notices"] if n.kind != "revalued"] == then["notices"]
        assert len(now["notices"]) == len(then["notices"]) + 1
        for key in set(then) - {"objectives", "front", "notices"}:
            assert_same(now[key], then[key])


def test_the_oldest_pickle_protocol():
    assert_same(stored_format_2.whole_contents(unpickled("protocol_0")), THEN["proven"])


@every_result
def test_json_and_csv_hold_what_they_held(name):
    now, then = stored_format_2.shown(FOLDER / f"{name}.json"), THEN[f"show {name}"]
    if name == "no_worse":  # less the same wait as above, in what is worked out afresh
        for point in ("baseline", "recommended"):
            now["json"][point]["limited_ens_kwh"] += 2 * 0.1 * 4 * 400
    assert_same(now["json"], then["json"])
    for table in ("front.csv", "plan.csv"):
        assert_same(cells(now[table]), cells(then[table]))


@pytest.mark.parametrize("load", [unpickled, lambda name: again(unpickled(name))])
def test_other_pickles(load):
    assert_same(stored.state_contents(load("state")), THEN["network"])
    assert_same(stored_format_2.plan_contents(load("plan")), THEN["plan"])
    assert_same(stored_format_2.fault_contents(load("faults")), THEN["faults"])
    assert_same(load("batch").objectives.tolist(), THEN["batch"])
    assert_same([str(load("failure")), load("failure").open_branches], THEN["failure"])
    assert_same(load("solution").open_branches, THEN["proven"]["recommended"])
    assert list(load("solution").objectives.values()) in THEN["proven"]["objectives"]
