"""Reopen a saved result, with other weights or prices, without searching again."""

from __future__ import annotations

import argparse
import dataclasses
import sys
from pathlib import Path

from .._base.text import printable
from .._documents.result_json import load_result
from .._model.records import Points, closed_states
from .._objects.batch import measure
from .._objects.network import load
from .._objects.result import Result
from .._studies.space import SearchSpace
from .deliver import add_output_options, deliver
from .options import MONEY, add_money_options

READS_NETWORK = False


def add_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("result", type=Path, metavar="RESULT", help="result.json, or its folder")
    add_money_options(parser)
    add = add_output_options(parser, "front.csv, plan.csv and report.html").add_argument
    add("--point", type=int, metavar="K", help="the point to show; default: the recommendation")


def main(options: argparse.Namespace) -> None:
    result = load_result(options.result)
    for notice in result.network.notices:
        print(f"notice: {printable(notice)}", file=sys.stderr)
    if prices := {k: value for k in MONEY if (value := getattr(options, k)) is not None}:
        result = _repriced(result, prices)
    result._chosen(options.weights, options.point)  # refuses bad ones before a file is written
    if options.out:
        options.out.mkdir(parents=True, exist_ok=True)
    deliver(result, options, save=False)


def _repriced(result: Result, prices: dict[str, float]) -> Result:
    network, outcome = load(result.network, **prices), result._outcome  # type: ignore[arg-type]
    goal, opened = outcome.request.goal, outcome.front.opened
    if "cost" not in goal.objectives or network._data.prices == result.network._data.prices:
        return Result(network, outcome)
    values, _ = measure(network, closed_states(network._data, opened), goal.objectives, None)
    front = SearchSpace(network, goal).front_of([Points(values, opened, thinned=True)])
    notice = "The search was made at other prices, so the best points at these may be missing."
    return Result(
        network, dataclasses.replace(outcome, front=front, notices=(*outcome.notices, notice))
    )
