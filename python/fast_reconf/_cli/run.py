"""Find the Pareto front and recommend a point of it."""

from __future__ import annotations

import argparse
from typing import Any

from .._base.arguments import checked_weights
from .._base.errors import InputError
from .._base.progress import reporting
from .._model.methods import METHODS, Method, with_parameters
from .._model.request import LIMITS
from .._objects.errors import NoFeasibleConfiguration
from .._objects.network import Network
from .._objects.result import Interrupted, Result
from .._studies.executors import Resources
from .._studies.no_worse import no_worse_after
from .._studies.run import run
from .options import add_search_options, names, network_from, search_arguments
from .output import add_output_options, deliver


def add_options(parser: argparse.ArgumentParser) -> None:
    add = add_search_options(parser).add_argument
    add("--method", default="auto", metavar="NAME", help=f"auto, {', '.join(METHODS)}")
    add("--set", action="append", metavar="KEY=VALUE", help="a parameter of that method")
    add("--time-limit-s", type=float, metavar="X", help="for the whole search")
    add("--limits", choices=LIMITS, help="no-worse: what is broken today may stay as broken")
    add("--max-front", type=int, metavar="N", help="thin a larger front to this size")
    add_output_options(parser, "result.json, front.csv, plan.csv and report.html")


def main(options: argparse.Namespace) -> None:
    method = _method(options.method, getattr(options, "set", []))
    if options.weights is not None:
        checked_weights(options.weights, len(getattr(options, "objectives", ("losses", "ens"))))
    network = network_from(options)
    if options.out:
        options.out.mkdir(parents=True, exist_ok=True)  # fail before the search, not after it
    try:
        with search_arguments(options, "time_limit_s", "max_front", "limits") as arguments:
            result = _run_or_fall_back(network, method, arguments, options)
    except Interrupted as interruption:
        deliver(interruption.result, options, save=True)
        raise
    deliver(result, options, save=True)


def _run_or_fall_back(
    network: Network, method: str | Method, arguments: dict[str, Any], options: argparse.Namespace
) -> Result:
    """If nothing is feasible, that stays the error, but the no-worse front is delivered first."""
    try:
        return run(network, method=method, **arguments)
    except NoFeasibleConfiguration as failure:
        if arguments.get("limits", "keep") == "keep":
            with reporting(arguments.get("progress"), "no-worse") as report:
                resources = Resources(arguments.get("threads"), arguments.get("executor"), report)
                result = no_worse_after(failure, resources)
            deliver(result, options, save=True)
        raise


def _method(name: str, settings: list[str]) -> str | Method:
    if not settings:
        return name
    if name == "auto":
        raise InputError("--set needs --method, as each method has its own parameters")
    parameters: dict[str, object] = {}
    for setting in settings:
        key, _, text = setting.partition("=")
        key = key.strip().replace("-", "_")
        values = [cell if key == "variant" else _number_or_text(cell) for cell in names(text)]
        parameters[key] = values[0] if len(values) == 1 and key != "weights" else values
    return with_parameters(name, parameters)


def _number_or_text(text: str) -> object:
    try:
        return int(text) if text.isdecimal() else float(text)
    except ValueError:
        return text
