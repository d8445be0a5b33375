"""Reopen a saved result, with other weights or prices, without searching again."""

from __future__ import annotations

import argparse
from pathlib import Path

from .._documents.advice import Advice
from .._objects.result import load_result, outcome_of
from .._studies.reprice import repriced
from .options import MONEY, add_money_options
from .output import add_output_options, announce, deliver

READS_NETWORK = False


def add_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("result", type=Path, metavar="RESULT", help="result.json, or its folder")
    add_money_options(parser)
    add = add_output_options(parser, "front.csv, plan.csv and report.html").add_argument
    add("--point", type=int, metavar="K", help="the point to show; default: the recommendation")


def main(options: argparse.Namespace) -> None:
    result = load_result(options.result)
    if not outcome_of(result).request.is_review:  # whose document has those that apply
        announce(result.network.notices)
    if prices := {
        k: value for k in (*MONEY, "currency") if (value := getattr(options, k)) is not None
    }:
        result = repriced(result, prices)
    Advice(result, options.weights, options.point)  # refuses bad ones before a file is written
    if options.out:
        options.out.mkdir(parents=True, exist_ok=True)
    deliver(result, options, save=False)
