"""Reports of results that are not a plain front over a healthy operated state."""

import dataclasses
import re
from pathlib import Path

import numpy as np
import pytest

import fast_reconf as fr
from fast_reconf._documents.report import details
from fast_reconf._model.no_worse import given_voltage_limits

DATA = Path(__file__).parents[2] / "data"
HOSTILE = ["</script><b>x", "=1+1", "<img src=x>", "{{ 7 * 7 }}", "<!--", "a'\"&amp;"]


def test_hostile_names_stay_text(view, ring):
    data = ring(buses=HOSTILE, branches=HOSTILE[::-1], v_min_pu=0.95)._data
    notices = tuple(fr.Notice(text, "hostile", {}) for text in HOSTILE)
    network = fr.Network(dataclasses.replace(data, name=HOSTILE[0], notices=notices))
    result = fr.run(network, fixed=[HOSTILE[-1]])
    page = view(result)
    assert page.title() == page.inner_text("h1") == "Reconfiguration of </script><b>x"
    assert page.locator("#notices li").all_inner_texts()[: len(HOSTILE)] == HOSTILE
    assert page.locator("#drawing .name").all_text_contents() == HOSTILE
    assert page.locator("#plan b").all_inner_texts() == [HOSTILE[0], *result.best().open_branches]
    assert page.locator("img").count() == 0
    assert page.locator("script").count() == 2
    assert "x" not in page.locator("b").all_inner_texts()


def test_the_policy_lets_nothing_be_fetched_or_added(view, ring):
    page = view(fr.run(ring()))
    policy = page.get_attribute("meta[http-equiv=Content-Security-Policy]", "content")
    assert policy.startswith("default-src 'none';")
    assert "unsafe" not in policy


@pytest.mark.parametrize("objectives", ["switching", ("switching", "loading")])
def test_the_operated_state_as_the_only_point(view, ring, objectives):
    page = view(fr.run(ring(), objectives=objectives))
    assert "point 0, which is the operated state" in page.inner_text("#summary")
    assert "Nothing to switch" in page.inner_text("#verdict")
    assert page.locator("#front .best").is_visible()


def test_a_meshed_operated_state_has_no_gains_and_a_plan_that_only_opens(view, ring):
    result = fr.run(ring(closed=[1] * 6))
    page = view(result)
    assert "not radial" in page.inner_text("#summary")
    assert "%" not in page.inner_text(".cards")
    assert "with its loops closed, the grid loses" in page.inner_text("#summary")
    assert page.locator("#front .operated").count() == 0
    cells = page.locator("#plan tbody td").all_inner_texts()
    assert cells[1].startswith(f"Open {result.best().open_branches[0]}")
    assert "Close" not in cells[1]


@pytest.mark.parametrize(
    ("changes", "finding"),
    [({"v_min_pu": 0.95}, "below its 0.95 pu"), ({"ohm": 10, "v_min_pu": 0.6}, "diverges")],
)
def test_an_infeasible_operated_state_is_explained(view, ring, changes, finding):
    page = view(fr.run(ring(**changes)))
    assert finding in page.inner_text("#summary .warning")
    assert "nan" not in page.inner_text("main").lower().split()


def test_steps_that_break_limits_are_marked_and_a_short_search_is_owned_up_to(view, monkeypatch):
    network = fr.load("baran33", v_min_pu=1.004)
    result = fr.run(network, objectives="losses", method=fr.LocalSearch(effort=0.1), seeds=1)
    failing = sum(not step.feasible for step in result.best().switching_plan())
    page = view(result)
    assert page.locator("#plan .fails", has_text="breaks limits").count() == failing > 0
    assert "cut short" not in page.inner_text("#notices")
    monkeypatch.setattr(details, "_MOST_WORK", 1)
    assert "cut short" in view(result).inner_text("#notices")


def test_a_thinned_and_interrupted_result_says_so(view):
    result = fr.run("baran33", max_switching=4, max_front=2)
    page = view(fr.Result(result.network, dataclasses.replace(result._outcome, interrupted=True)))
    assert "interrupted" in page.inner_text("#summary")
    assert "thinned to 2 points" in page.inner_text("#notices")
    assert "not proven complete" in page.inner_text("#assumptions")


def test_the_assumptions_follow_the_settings(view, ring):
    text = view(fr.run(ring(remote_h=0.25, manual_h=2))).inner_text("#assumptions")
    for words in ("0.25 h", "after 2 h", "back-feed capacity is not checked", "1 h in 1 time step"):
        assert words in text


def test_a_dead_spare_bus_is_not_taken_for_a_collapse(view):
    page = view(fr.run(DATA / "cases" / "spare_cable.json"))
    extremes = page.inner_text("#extremes")
    assert "diverges" not in extremes
    assert extremes.count("from 0.9") == 2
    assert "nan" not in page.inner_text("main").split()


def test_the_assumptions_say_which_power_is_not_constant(view, ring):
    assert "Loads and generators have constant power" in view(fr.run(ring())).inner_text("main")
    for case, words in (
        ("voltage_dependent_loads", "whose power depends on the voltage"),
        ("voltage_controlled_generator", "Generators that hold a voltage"),
    ):
        text = view(fr.run(DATA / "cases" / "refused" / f"{case}.json")).inner_text("#assumptions")
        assert words in text
        assert "have constant power" not in text


def test_a_limit_that_stays_broken_is_not_called_kept(view):
    result = fr.run(DATA / "cases" / "refused" / "one_overloaded_spur.json", limits="no-worse")
    page = view(
        result, point=max(range(len(result.front)), key=lambda k: result.front[k].switching)
    )
    assert "no limit made worse" in page.inner_text("#plan")
    assert "within limits" not in page.inner_text("#plan")
    assert "counts as kept" not in page.inner_text("#summary")
    assert "Limits that were broken before may stay as broken" in page.inner_text("#assumptions")


@pytest.mark.parametrize("is_saved", [False, True])
def test_the_given_limit_is_drawn_as_the_limit_and_not_the_relaxed_one(view, tmp_path, is_saved):
    result = fr.run(fr.load("case33bw", v_min_pu=0.95), objectives="losses", limits="no-worse")
    result.save(tmp_path / "result.json")
    page = view(fr.load_result(tmp_path) if is_saved else result)

    def heights(look):
        return {float(y) for y in re.findall(r" ([\d.]+)", page.get_attribute(look, "d"))}

    (limit,) = heights("#profile .limit")
    assert limit < min(heights("#profile .tolerated"))  # y runs downwards
    assert "Tolerated" in page.inner_text("#profile-panel")
    assert "within 0.95 to 1.1 pu" in page.inner_text("#assumptions")


def test_a_stored_result_does_not_take_its_relaxed_limits_for_the_given_ones(view):
    result = fr.load_result(DATA / "release_dbe49ef" / "no_worse.json")
    assert np.isnan(given_voltage_limits(result.network._model, "v_min_pu")).sum() == 7
    assert set(given_voltage_limits(result.network._model, "v_max_pu")) == {1.1}
    page = view(result)
    assert page.get_attribute("#profile .limit", "d") == ""
    assert page.get_attribute("#profile .tolerated", "d")


def test_new_limits_replace_the_relaxed_ones_in_all_that_is_said(view, ring):
    relaxed = fr.run(ring(v_min_pu=0.97), limits="no-worse").network
    assert "may stay as broken" in view(fr.run(fr.load(relaxed, manual_h=2))).inner_text("main")
    text = view(fr.run(fr.load(relaxed, v_min_pu=0.8))).inner_text("main")
    assert "Every point keeps voltages within 0.8 to 1.1 pu" in text
    assert "may stay" not in text
