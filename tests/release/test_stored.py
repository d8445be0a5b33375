"""What users stored with release 0.1.0 opens whole, and gives what it gave then."""

import json
import pickle
from pathlib import Path

import pytest

import fast_reconf as fr
from tests.release import stored

FOLDER = Path(__file__).parents[1] / "data" / "release_0.1.0"
THEN = json.loads((FOLDER / "contents.json").read_text())


def unpickled(name):
    return pickle.loads((FOLDER / f"{name}.pickle").read_bytes())


def operations(plan):
    """Their order and pairing follow the gain, which release 0.1.0 did not weigh."""
    steps = [dict(zip(stored.STEP_FIELDS, step, strict=True)) for step in plan]
    return [{(step[verb], step[f"{verb}_at"]) for step in steps} for verb in ("close", "open")]


def assert_same(now, then):
    """Numbers may differ as they do between kernels."""
    if isinstance(then, dict):
        assert list(now) == list(then)
        assert_same(list(now.values()), list(then.values()))
    elif isinstance(then, list):
        for pair in zip(now, then, strict=True):
            assert_same(*pair)
    elif isinstance(then, str) and "\n" in then:  # printed text, which may wrap elsewhere
        assert sorted(now.split()) == sorted(then.split())
    else:
        assert now == (pytest.approx(then, rel=1e-6) if isinstance(then, float) else then)


@pytest.mark.parametrize("load", [lambda: unpickled("network"), lambda: fr.load(FOLDER / "tables")])
def test_a_network(load, tmp_path):
    assert_same(stored.state_contents(fr.evaluate(load())), THEN["network"])
    load().save(tmp_path)
    for file in (FOLDER / "tables").iterdir():
        assert (tmp_path / file.name).read_text() == file.read_text()


@pytest.mark.parametrize("name", ["result", "irregular"])
@pytest.mark.parametrize("load", [unpickled, lambda name: fr.load_result(FOLDER / f"{name}.json")])
def test_a_result(load, name, tmp_path):
    result = load(name)
    assert_same(stored.result_contents(result), THEN[name])
    result.report(tmp_path / "report.html")
    assert "Switching plan" in (tmp_path / "report.html").read_text(encoding="utf-8")
    result.save(tmp_path / "result.json")
    assert_same(stored.result_contents(fr.load_result(tmp_path)), THEN[name])
    assert_same(stored.result_contents(pickle.loads(pickle.dumps(result))), THEN[name])


def test_a_saved_result_is_saved_again_byte_for_byte(tmp_path):
    fr.load_result(FOLDER / "result.json").save(tmp_path / "result.json")
    assert (tmp_path / "result.json").read_bytes() == (FOLDER / "result.json").read_bytes()


def test_what_a_pickled_result_had_worked_out():
    result = unpickled("result")
    assert_same(stored.state_contents(result.baseline), THEN["baseline"])
    plan = stored.plan_contents(result.best().switching_plan())
    assert operations(plan) == operations(THEN["plan"])


def test_a_stored_method_repeats_its_runs():
    for result in (unpickled("result"), fr.load_result(FOLDER / "result.json")):
        again = fr.run(result.network, method=result.method, seeds=[3, 4])
        assert_same(stored.result_contents(again)["runs"], THEN["result"]["runs"])


def test_other_pickles():
    assert_same(stored.plan_contents(unpickled("plan")), THEN["plan"])
    assert "Close " in repr(unpickled("plan"))
    assert {k: v.tolist() for k, v in unpickled("study").quality_factor.items()} == THEN["study"]
    assert "Quality factor" in repr(unpickled("study"))
    assert isinstance(unpickled("error"), fr.InputError)


@pytest.mark.parametrize("name", stored.EXAMPLES)
def test_the_examples_give_the_same_operations_and_tables(name):
    plan = fr.evaluate(name, THEN[name]["open"]).switching_plan()
    assert operations(stored.plan_contents(plan)) == operations(THEN[name]["plan"])
    assert stored.table_digests(name) == THEN[name]["tables"]
