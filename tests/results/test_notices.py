"""A notice is a string, with a kind and facts that are stored with it."""

import pickle
from pathlib import Path
from types import SimpleNamespace

import pytest

import fast_reconf as fr
from bench.samples import generated_grid
from fast_reconf import _core
from fast_reconf._cli import main
from fast_reconf._model.notices import OBSTACLES
from fast_reconf._model.objectives import MEANINGS, OBJECTIVES

STORED = Path(__file__).parents[1] / "data" / "release_dbe49ef"


def findings(result):
    return [(str(notice), notice.kind, notice.facts) for notice in result.notices]


def test_kinds_and_facts_are_saved_and_pickled(tmp_path):
    network = fr.load("case33bw", v_min_pu=0.93, out_of_service=["33"], load_scale=1.1)
    result = fr.run(network, objectives=("losses", "switching"), limits="no-worse", max_front=2)
    by_kind = {notice.kind: notice for notice in result.notices}
    assert by_kind["taken_out"] == "Taken out of service: 33."
    assert by_kind["taken_out"].facts["elements"] == ["33"]
    assert by_kind["scaled"].facts == {"loads": True, "factor": 1.1}
    assert by_kind["thinned"].facts == {"points": 2}
    result.save(tmp_path / "result.json")
    for copy in (fr.load_result(tmp_path), pickle.loads(pickle.dumps(result))):
        assert findings(copy) == findings(result)


def test_what_is_done_about_a_notice_does_not_depend_on_its_words(tmp_path, capsys):
    network = fr.load("case33bw", v_min_pu=0.93, out_of_service=["33"])
    fr.run(network, limits="no-worse").save(path := tmp_path / "result.json")
    text = path.read_text().replace("Taken out of service", "Out").replace("No-worse limits", "Lax")
    path.write_text(text)
    assert main(["show", str(path)]) == 0
    printed = " ".join(capsys.readouterr().out.split())
    assert printed.startswith("Warning: As operated, bus 18 is at")
    assert "Out: 33. The plan changes" in printed


@pytest.mark.parametrize("name", ["no_worse.json", "no_worse.pickle"])
def test_notices_that_were_stored_as_sentences_get_their_kinds(name):
    path = STORED / name
    result = fr.load_result(path) if path.suffix == ".json" else pickle.loads(path.read_bytes())
    kinds = [notice.kind for notice in result.notices]
    assert (kinds[0], kinds.count("no_worse")) == ("stored", 2)


def test_each_member_of_the_cores_enums_has_its_words():
    assert set(OBJECTIVES) == set(MEANINGS) == set(_core.Objective.__members__)
    assert set(OBSTACLES) - {"interrupted"} == set(_core.Obstacle.__members__) - {"none"}


@pytest.fixture
def failing_proof(monkeypatch):
    """The core's answers, as if the bounds had ruled out a known point."""
    find = _core.SearchSpace.find

    def contradicted(space, request, **options):
        found = find(space, request, **options)
        fields = {name: getattr(found, name) for name in ("searched", "whole", "interrupted")}
        proof = SimpleNamespace(contradicted=True, gap=None) if found.proof else None
        return SimpleNamespace(**fields, proof=proof, proven=False)

    monkeypatch.setattr(_core.SearchSpace, "find", contradicted)


def test_a_proof_that_fails_its_own_check_is_never_dropped_in_silence(failing_proof):
    result = fr.run(generated_grid(100, 4), objectives="losses")
    assert not result.complete
    assert "proof_failed_check" in [notice.kind for notice in result.notices]
    with pytest.warns(RuntimeWarning, match="failed its own check"):
        fr.compare(generated_grid(100, 5), methods=[fr.Ga(max_iterations=1)], seeds=1)
