"""Say what to switch in the grid as it is operated, and what that saves."""

from __future__ import annotations

import argparse

from .._objects.result import Interrupted
from .._studies.review import review
from .options import add_search_options, load_arguments, search_arguments
from .output import add_output_options, deliver


def add_options(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        "Here --backfeed-limits, --tap-control and --choose-ends are on, and --ens-load is mean. "
        "Prices that are not given get typical values."
    )
    add = add_search_options(parser, objectives=False).add_argument
    add("--time-limit-s", type=float, metavar="X", help="for the whole search")
    files = "result.json, front.csv, plan.csv, sheet.csv and report.html"
    add_output_options(parser, files, weights=False)


def main(options: argparse.Namespace) -> None:
    if options.out:
        options.out.mkdir(parents=True, exist_ok=True)  # fail before the search, not after it
    try:
        with search_arguments(options, "time_limit_s") as arguments:
            result = review(options.source, **arguments, **load_arguments(options))
    except Interrupted as interruption:
        deliver(interruption.result, options, save=True)
        raise
    deliver(result, options, save=True)
