"""The file itself, and the instructions in it."""

import html
import re
import shlex

import pytest

import fast_reconf as fr
from fast_reconf._cli import main

AWKWARD = ["-u", "it's $v", 'w, "x"', "x", "y", "z"]


def block(path, name):
    return html.unescape(re.search(f'<pre id="{name}">(.*?)</pre>', path.read_text(), re.S)[1])


@pytest.fixture(
    params=[
        {"method": "exhaustive", "objectives": ("saidi",), "fixed": AWKWARD[:3]},
        {"method": fr.LocalSearch(effort=0.1), "seeds": [7], "max_switching": 2, "max_front": 9},
        {
            "method": fr.Mobpso(variant="base", particles=5, inertia=(0.8, 0.5), weights=(1, 2)),
            "seeds": 2,
            "time_limit_s": 600,
            "search_steps": 50,
        },
    ]
)
def original(request, ring, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    ring(branches=AWKWARD).save("SOURCE")
    result = fr.run(fr.load("SOURCE", v_min_pu=0.8, manual_h=2, backfeed=False), **request.param)
    result.save("result.json")
    result.report("report.html", weights=iter([3] * len(result.front.objective_names)))
    return result


def test_the_python_code_repeats_the_run(original, tmp_path):
    scope = {}
    exec(block(tmp_path / "report.html", "python-code"), scope)
    assert scope["result"]._outcome.request == original._outcome.request
    assert scope["solution"].objectives == original.best().objectives


def test_the_command_repeats_the_run(original, tmp_path):
    words = shlex.split(block(tmp_path / "report.html", "command").replace("\\\n", ""))
    assert main([*words[1:], "--out", "again"]) == 0
    again = fr.load_result("again/result.json")
    assert again._outcome.request == original._outcome.request
    assert again.network._data.settings == original.network._data.settings


def test_a_result_always_gives_the_same_page(baran, tmp_path):
    baran.report(tmp_path / "a.html")
    baran.report(tmp_path / "b.html")
    assert (tmp_path / "a.html").read_bytes() == (tmp_path / "b.html").read_bytes()


@pytest.mark.parametrize("weights", [[1], {"loses": 1}, [0, 0]])
def test_bad_weights_leave_an_earlier_report_alone(baran, tmp_path, weights):
    path = tmp_path / "report.html"
    path.write_text("earlier")
    with pytest.raises(fr.InputError):
        baran.report(path, weights=weights)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["earlier"]


def test_every_point_of_a_large_front_can_be_picked_in_a_small_file(view, tmp_path):
    result = fr.run("kraftringen533", method=fr.LocalSearch(effort=0.001), seeds=1, max_front=40)
    page = view(result)
    assert "can be picked" not in page.inner_text("#notices")
    # Fewer points share less, so this overstates the size for the whole front of 1,164.
    data = len(page.text_content("#data"))
    rest = (tmp_path / "report.html").stat().st_size - data
    assert rest + data * 1164 / len(result.front) < 5e6
