"""Redraws a picture of the manual. Run it from the top of a clone, with the extra `bench`:

    python -m docs.images.draw report
    python -m docs.images.draw quality_over_time

The first needs Chromium. The second needs FAST_RECONF_DATA and an idle machine, and also prints
its table for docs/benchmarks.md.
"""

from __future__ import annotations

import argparse
import os
import shutil
import sys
import tempfile
import warnings
from pathlib import Path

from matplotlib.figure import Figure
from playwright.sync_api import sync_playwright

import fast_reconf as fr
from bench.quality_over_time import MOMENTS, NETWORKS, PEER, SEEDS, Curve, measure

Curves = dict[str, dict[str, Curve]]  # by network, and then by method

BROWSERS = ("chromium", "chromium-browser", "google-chrome", "chrome")
PAGE_WIDTH, MARGIN = 1400, 8  # pixels
TABLED_S = (0.1, 5)
# Okabe and Ito's colours, with markers that also tell the lines apart in grey.
STYLES = {
    "local-search": ("#0072b2", "o"),
    "ga": ("#e69f00", "s"),
    "mobpso": ("#009e73", "^"),
    "mobpso-base": ("#d55e00", "v"),
    "mobpso-2013": ("#cc79a7", "D"),
    PEER: ("#444444", "x"),
}


def draw_report(picture: Path) -> None:
    """Screenshot the first row of panels of a report: the front and the network."""
    chromium = next(filter(None, map(shutil.which, BROWSERS)), None)
    if chromium is None:
        sys.exit("Chromium is not installed")
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        report = Path(folder) / "report.html"
        fr.run("kraftringen533").report(report)
        browser = playwright.chromium.launch(executable_path=chromium)
        page = browser.new_page(viewport={"width": PAGE_WIDTH, "height": 1500}, offline=True)
        page.goto(report.as_uri())
        page.wait_for_selector("main[aria-busy=false]")
        row = page.locator("#front-panel").bounding_box()
        if row is None:
            sys.exit("the report shows no front")
        top, height = row["y"] - MARGIN, row["height"] + 2 * MARGIN
        page.screenshot(
            path=picture, clip={"x": 0, "y": top, "width": PAGE_WIDTH, "height": height}
        )


def draw_quality_over_time(picture: Path) -> None:
    """Time each method on each network, draw the curves, and print their table."""
    data = os.environ.get("FAST_RECONF_DATA")
    if not data:
        sys.exit("set FAST_RECONF_DATA to the folder with networks/ and expected/")
    curves = {name: measure(Path(data), name) for name in NETWORKS}
    quality_figure(curves).savefig(picture, dpi=120)
    print(quality_table(curves))


def quality_figure(curves: Curves) -> Figure:
    """A panel for each network, with a line for each method."""
    figure = Figure(figsize=(11, 4), layout="constrained")
    panels = figure.subplots(1, len(curves), sharey=True)
    for ax, (name, methods) in zip(panels, curves.items(), strict=True):
        for method, curve in methods.items():
            colour, marker = STYLES[method]
            ax.semilogx(
                MOMENTS,
                curve.quality_factor,
                color=colour,
                marker=marker,
                markersize=5,
                fillstyle="none",
                label=method,
            )
        ax.set(title=name, xlabel="Time (s)")
        ax.xaxis.set_major_formatter("{x:g}")
        ax.set_xticks([0.01, 0.1, 1, MOMENTS[-1]])
        ax.grid(color="0.9")
        ax.spines[["top", "right"]].set_visible(False)
    panels[0].set_ylabel("Points of the front found (%)")
    handles, labels = panels[0].get_legend_handles_labels()
    figure.legend(handles, labels, loc="outside lower center", ncols=len(labels), frameon=False)
    figure.suptitle(
        f"One thread, mean of {len(SEEDS)} seeds. Profiles and failure data are synthetic.",
        fontsize="medium",
    )
    return figure


def quality_table(curves: Curves) -> str:
    """The per cent of the front's points found, in Markdown."""
    columns = [(name, seconds) for name in curves for seconds in TABLED_S]
    header = ["Found (%)", *(f"`{name}`, {seconds:g} s" for name, seconds in columns)]
    rows = [header, ["---"] * len(header)]
    for method in STYLES:
        found = [curves[name][method].quality_factor[MOMENTS.index(s)] for name, s in columns]
        label = "pymoo" if method == PEER else f"`{method}`"
        rows.append([label, *(f"{share:.0f}" for share in found)])
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def main() -> None:
    pictures = {"report": draw_report, "quality_over_time": draw_quality_over_time}
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("picture", choices=pictures)
    name = parser.parse_args().picture
    warnings.simplefilter("ignore", fr.NetworkNotice)
    pictures[name](Path(__file__).with_name(f"{name}.png"))


if __name__ == "__main__":
    main()
