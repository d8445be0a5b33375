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
THEN = json.loads((FOLDER / "contents.json").read_text())
every_result = pytest.mark.parametrize("name", stored_format_2.RESULTS)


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


def test_the_oldest_pickle_protocol():
    assert_same(stored_format_2.whole_contents(unpickled("protocol_0")), THEN["proven"])


@every_result
def test_json_and_csv_hold_what_they_held(name):
    now, then = stored_format_2.shown(FOLDER / f"{name}.json"), THEN[f"show {name}"]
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
