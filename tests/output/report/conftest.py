import os
import shutil

import pytest

import fast_reconf as fr

BROWSERS = ("chromium", "chromium-browser", "google-chrome", "chrome")


@pytest.fixture(scope="package")
def browser():
    path = next(filter(None, map(shutil.which, BROWSERS)), None)
    if path is None:
        (pytest.fail if "CI" in os.environ else pytest.skip)("Chromium is not installed")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def view(browser, tmp_path):
    """Opens a result's report. The test fails if the page logs anything or asks for anything."""
    page = browser.new_page(viewport={"width": 1400, "height": 1500}, offline=True)
    path = tmp_path / "report.html"
    complaints, requests = [], set()
    page.on("console", lambda message: complaints.append(message.text))
    page.on("pageerror", lambda error: complaints.append(error.stack))
    page.on("request", lambda request: requests.add(request.url))

    def opened(result, **options):
        result.report(path, **options)
        page.goto(path.as_uri())
        page.wait_for_selector("main[aria-busy=false]")
        return page

    yield opened
    page.close()
    assert complaints == []
    assert requests == {path.as_uri()}


@pytest.fixture(scope="package")
def baran():
    return fr.run("baran33", method=fr.LocalSearch(effort=0.1), seeds=1)


@pytest.fixture
def ring():
    """Makes six buses in a ring, operated with the last branch open unless `closed` says else."""

    def made(*, buses="abcdef", branches="uvwxyz", closed=(1, 1, 1, 1, 1, 0), ohm=2, **settings):
        names = list(buses)
        return fr.Network.from_tables(
            {"bus": names, "kv": [10] * 6, "source_pu": [1] + [None] * 5, "p_kw": [200] * 6},
            {
                "branch": list(branches),
                "from_bus": names,
                "to_bus": names[1:] + names[:1],
                "r_ohm": [ohm] * 6,
                "x_ohm": [ohm] * 6,
                "closed": list(closed),
            },
            **settings,
        )

    return made
