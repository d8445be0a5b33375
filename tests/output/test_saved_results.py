import copy
import json
import math
import os
import random
from pathlib import Path

import numpy as np
import pytest

import fast_reconf as fr

VERSION_1 = Path(__file__).parents[1] / "data" / "result_v1.json"


def contents(result):
    def front(points):
        return [(point.objectives, point.open_branches) for point in points]

    runs = [
        (repr(run), run.seconds, front(run.front), front(run.initial_front)) for run in result.runs
    ]
    runs += [run.objectives_at(run.iterations // 2).tolist() for run in result.runs]
    flags = result.complete, result.thinned, result.interrupted, result.seconds
    plan = list(result.best().switching_plan())
    return front(result.front), runs, flags, result.method, result.notices, plan


@pytest.mark.parametrize(
    "options",
    [
        {"method": fr.Exhaustive(limit_s=math.inf), "max_front": 5},
        {"method": fr.Mobpso(particles=np.int64(9), weights=[1, 2]), "seeds": [5, 2**63 - 1]},
        {"method": "local-search", "objectives": "saidi", "fixed": [7], "max_switching": 4},
    ],
    ids=["exhaustive", "mobpso", "local-search"],
)
def test_a_saved_result_comes_back_whole(baran33, tmp_path, options):
    result = fr.run(baran33, **options)
    result.save(tmp_path / "first.json")
    restored = fr.load_result(tmp_path / "first.json")
    assert contents(restored) == contents(result)
    restored.save(tmp_path / "second.json")
    assert (tmp_path / "second.json").read_bytes() == (tmp_path / "first.json").read_bytes()


def test_format_version_1_opens_with_plots_plans_and_report(tmp_path):
    result = fr.load_result(VERSION_1)
    assert result.method == fr.Ga(population=8, stall_iterations=3)
    assert [run.seed for run in result.runs] == [3, 4]
    for point in result.front:
        assert [point.losses_kwh, point.ens_kwh] == pytest.approx(list(point.objectives.values()))
    assert 2 * len(result.best().switching_plan()) == result.best().switching > 0
    assert "ENS" in result.plot().get_ylabel()
    result.report(tmp_path / "report.html")
    assert "synthetic" in (tmp_path / "report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda d: d.update(format_version=99), "format version 99"),
        (lambda d: d.pop("format"), "not a saved result"),
        (lambda d: d.pop("runs"), "lacks 'runs'"),
        (lambda d: d["front"]["objectives"].pop(), "differ in number"),
        (lambda d: d["front"]["open_points"][0].__setitem__(0, "1"), "not radial"),
    ],
)
def test_a_damaged_file_is_refused(tmp_path, change, message):
    document = json.loads(VERSION_1.read_text())
    change(document)
    (tmp_path / "result.json").write_text(json.dumps(document))
    with pytest.raises(fr.InputError, match=message):
        fr.load_result(tmp_path / "result.json")


def test_fuzzed_files_are_refused_or_usable(tmp_path):
    rng, original = random.Random(0), json.loads(VERSION_1.read_text())
    junk = [None, True, -1, 0, 10**400, 1e308, math.nan, "", "1", [], [[]], [1, "x"], {}, {"a": 1}]
    outcomes = set()
    for _ in range(250 * int(os.environ.get("FAST_RECONF_FUZZ", "1"))):
        document = holder = copy.deepcopy(original)
        while True:
            key = rng.choice(list(holder) if isinstance(holder, dict) else range(len(holder)))
            if not (isinstance(holder[key], dict | list) and holder[key] and rng.random() < 0.85):
                break
            holder = holder[key]
        if rng.random() < 0.2:
            del holder[key]
        else:
            holder[key] = rng.choice(junk)
        text = json.dumps(document)
        (tmp_path / "r.json").write_text(
            text[: rng.randrange(len(text))] if rng.random() < 0.03 else text
        )
        try:
            result = fr.load_result(tmp_path / "r.json")
            contents(result)
            result._repr_html_()
            outcomes.add("used")
        except fr.InputError:
            outcomes.add("refused")
    assert outcomes == {"used", "refused"}


def test_a_limit_on_switching_that_no_radial_state_meets_is_damage(tmp_path):
    meshed = Path(__file__).parents[1] / "data" / "release_0.1.0" / "irregular.json"
    document = json.loads(meshed.read_text())
    document["network"]["tables"]["branches"]["closed"][5] = True
    document["settings"]["max_switching"] = 0
    (tmp_path / "result.json").write_text(json.dumps(document))
    with pytest.raises(fr.InputError, match="is damaged: max_switching is 0, but it takes 1"):
        fr.load_result(tmp_path)
