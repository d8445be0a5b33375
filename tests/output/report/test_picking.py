"""Picking a point in a real browser, and what then changes."""

import re

import numpy as np
import pytest

import fast_reconf as fr
from fast_reconf._documents.report import details


def attributes(page, selector, name):
    return page.eval_on_selector_all(selector, "(all, n) => all.map(e => e.getAttribute(n))", name)


def coordinates(page, selector):
    """Of a path's moves and lines."""
    return np.array(re.findall(r"[ML](\S+) ([-\d.]+)", page.get_attribute(selector, "d")), float)


def picked(page):
    return int(page.get_attribute("#front", "aria-valuenow"))


def assert_shows(page, result, number):
    solution = result.front[number]
    assert picked(page) == number
    operated, opened = set(result.network.open_branches), set(solution.open_branches)
    assert set(attributes(page, "#drawing .closes", "data-branch")) == operated - opened
    assert set(attributes(page, "#drawing .opens", "data-branch")) == opened - operated
    assert page.inner_text("#open-branches") == ", ".join(solution.open_branches)
    steps = [name for step in solution.switching_plan() for name in (step.close, step.open)]
    assert page.locator("#plan b").all_inner_texts() == steps
    assert f"{solution.losses_kwh:,.2f}" in page.inner_text("#figures")

    lowest = solution.voltage_pu.min(axis=1)
    assert f"This point: from {lowest.min():.4f} pu" in page.inner_text("#extremes")
    heights = np.sort(-coordinates(page, "#profile .lowest")[:, 1])
    drawn = np.interp(heights, heights[[0, -1]], [lowest.min(), lowest.max()])
    assert drawn == pytest.approx(np.sort(lowest), abs=2e-4)


def test_it_opens_on_the_recommendation_for_the_weights(view, baran):
    page = view(baran, weights={"ens": 1})
    last = len(baran.front) - 1
    assert_shows(page, baran, last)
    gain = 1 - baran.front[last].ens_kwh / fr.evaluate("baran33").ens_kwh
    assert f"-{gain:.1%}" in page.inner_text("#summary")
    assert "synthetic" in page.inner_text("#notices")


def test_a_click_picks_the_point_under_it(view, baran):
    page = view(baran)
    before = attributes(page, "#drawing .line", "d")
    box = page.locator("#front").bounding_box()
    for number in (len(baran.front) - 1, 0):
        x, y = coordinates(page, "#front .point:not(.faint)")[number] * box["width"] / 560
        page.mouse.click(box["x"] + x, box["y"] + y)
        assert_shows(page, baran, number)
        assert attributes(page, "#drawing .line", "d") != before


def test_the_keyboard_reaches_every_point(view, baran):
    page = view(baran)
    for _ in range(10):
        if page.evaluate("document.activeElement.id") != "front":
            page.keyboard.press("Tab")
    page.keyboard.press("Home")
    for number in range(len(baran.front)):
        assert picked(page) == number
        page.keyboard.press("ArrowRight")
    assert_shows(page, baran, len(baran.front) - 1)
    page.fill("#number", "1")
    page.keyboard.press("Enter")
    assert picked(page) == 1
    page.get_by_label("Pick point 0", exact=True).press("Enter")
    assert_shows(page, baran, 0)


def test_the_drawing_zooms_and_returns(view, baran):
    page = view(baran)

    def width():
        return np.ptp(coordinates(page, "#drawing [data-feeder='1']")[:, 0])

    whole = width()
    page.locator("#drawing").press("+")
    assert width() > 1.5 * whole
    page.click("#zoom-all")
    assert width() == whole
    page.get_by_label("Show step 1 in").click()
    assert width() > whole
    first = baran.best().switching_plan()[0]
    assert {first.close, first.open} <= set(attributes(page, "#drawing g", "data-branch"))


def test_a_feeder_can_be_told_apart_without_colour(view, ring):
    page = view(fr.run(ring(), objectives="losses", fixed=["w"]))
    options = page.locator("#feeder option").all_inner_texts()
    assert options == ["all", "via u (3 buses)", "via z (2 buses)"]
    page.select_option("#feeder", index=1)
    assert attributes(page, "#drawing .dimmed:not(.buses)", "data-feeder") == ["z"]


def test_more_than_two_objectives_get_axis_pickers(view):
    names = ("losses", "ens", "voltage", "switching")
    result = fr.run("baran33", objectives=names, max_switching=4)
    page = view(result)
    page.select_option("#across", "ENS (kWh/year)")
    page.select_option("#up", "Switching (operations)")
    titles = page.locator("#front .title").all_text_contents()
    assert titles == ["ENS (kWh/year)", "Switching (operations)"]
    page.locator("#front").press("Home")
    assert_shows(page, result, result.front.objectives[:, 1].argmin())


@pytest.mark.parametrize("budget", ["_MOST_VALUES", "_MOST_WORK"])
def test_over_budget_the_extremes_and_the_recommendation_remain(view, baran, monkeypatch, budget):
    monkeypatch.setattr(details, budget, 1)
    page = view(baran)
    count = len(baran.front)
    assert f"3 of the {count} points can be picked" in page.inner_text("#notices")
    assert page.inner_text("#open-branches") == ", ".join(baran.best().open_branches)
    page.click("#next")
    assert_shows(page, baran, count - 1)
    page.fill("#number", "1")
    page.keyboard.press("Enter")
    assert_shows(page, baran, 0)


def test_print_shows_the_whole_plan_and_no_controls(view, baran):
    page = view(baran)
    page.emulate_media(media="print")
    assert page.locator(".controls:visible").count() == 0
    assert page.locator("#plan tbody tr:visible").count() == len(baran.best().switching_plan())
    assert 2 <= len(re.findall(rb"/Type /Page\b", page.pdf(format="A4"))) <= 7


def test_the_plan_is_whole_on_a_phone_and_can_be_downloaded(view, baran, tmp_path):
    page = view(baran, point=0)
    assert_shows(page, baran, 0)
    plan = baran.front[0].switching_plan()
    assert page.locator("#gain circle").count() == len(plan) + 1
    with page.expect_download() as download:
        page.click("#download")
    plan.save(tmp_path / "plan.csv")
    assert download.value.path().read_bytes() == (tmp_path / "plan.csv").read_bytes()
    page.set_viewport_size({"width": 380, "height": 700})
    box = page.locator("#plan").bounding_box()
    assert box["x"] + box["width"] <= 380
    assert page.evaluate("document.documentElement.scrollWidth") <= 380


def test_the_voltage_that_is_nearer_its_limit_is_shown(view, ring):
    assert "Lowest voltage" in view(fr.run(ring(v_max_pu=1.2))).inner_text("#summary")
    assert "Highest voltage" in view(fr.run(ring(v_max_pu=1.001))).inner_text("#summary")
