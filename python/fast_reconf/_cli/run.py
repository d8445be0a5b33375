"""Find the Pareto front and recommend a point of it."""

from __future__ import annotations

import argparse
import dataclasses
import sys
from pathlib import Path

from .._base.arguments import checked_weights
from .._base.errors import InputError
from .._base.text import counted, listing, printable
from .._contingency import only_voltages
from .._methods import METHODS, Method, with_parameters
from .._output.csv_tables import write_front_csv
from .._output.summary import change, passed_over, summary_table, warning
from .._result import Interrupted, Result
from .._search.run import run
from .._solution import Solution
from .options import add_search_options, names, network_from, numbers, search_arguments
from .output import print_json, print_network, print_wrapped

_MOST_STEPS = 30  # of a plan that is printed


def add_options(parser: argparse.ArgumentParser) -> None:
    add = add_search_options(parser).add_argument
    add("--method", default="auto", metavar="NAME", help=f"auto, {', '.join(METHODS)}")
    add("--set", action="append", metavar="KEY=VALUE", help="a parameter of that method")
    add("--time-limit-s", type=float, metavar="X", help="for the whole search")
    add("--max-front", type=int, metavar="N", help="thin a larger front to this size")
    add = parser.add_argument_group("output").add_argument
    add("--weights", type=numbers, metavar="X,X", help="for the recommendation; default: equal")
    add("--out", type=Path, metavar="DIR", help="write result.json, front.csv and report.html")
    add("--json", action="store_true", help="print the whole front as JSON")


def main(options: argparse.Namespace) -> None:
    method = _method(options.method, getattr(options, "set", []))
    if options.weights is not None:
        checked_weights(options.weights, len(getattr(options, "objectives", ("losses", "ens"))))
    network = network_from(options)
    if options.out:
        options.out.mkdir(parents=True, exist_ok=True)  # fail before the search, not after it
    try:
        with search_arguments(options, "time_limit_s", "max_front") as arguments:
            result = run(network, method=method, **arguments)
    except Interrupted as interruption:
        _deliver(interruption.result, options)
        raise
    _deliver(result, options)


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


def _deliver(result: Result, options: argparse.Namespace) -> None:
    # Files first, so that a closed pipe loses nothing; then print even if a disk is full.
    try:
        if options.out:
            result.save(options.out / "result.json")
            write_front_csv(result.front, options.out / "front.csv")
            result.report(options.out / "report.html", weights=options.weights)
    finally:
        (_print_document if options.json else _print_summary)(result, options.weights)
    if options.out:
        sys.stdout.flush()
        folder = printable(str(options.out))
        print(f"wrote result.json, front.csv and report.html to {folder}", file=sys.stderr)


def _print_summary(result: Result, weights: list[float] | None) -> None:
    for notice in result._outcome.notices:
        print(f"notice: {notice}", file=sys.stderr)
    if text := warning(result, weights):
        print_wrapped(f"Warning: {text}", indent="")
        print()
    print_network(result.network)
    print(f"{result._headline()}\n\n{summary_table(result, weights)}\n")
    if result.baseline is None:
        print("The operated state is not radial, so there is nothing to compare with.")
    number = result._recommendation(weights).point
    best = result.front[number]
    opened = listing(best.open_branches, most=300) or "none"
    print_wrapped(f"Recommended: point {number}. Open branches: {opened}")
    sentences = _within_limits(result, best), only_voltages(result.network)
    print_wrapped(" ".join(filter(None, [*sentences, passed_over(result, weights)])), indent="")
    if weights is None and "switching" in best.objectives and len(result.front) > 1:
        print("With equal weights the number of operations counts most; --weights changes that.")
    if result.interrupted:
        return
    plan = best.switching_plan()
    if len(plan) > _MOST_STEPS:
        steps = counted(len(plan), "switching step")
        print(f"Its plan has {steps}: see the report (--out) or --json.")
    elif plan:
        print(f"\n{plan._table()}")
    print_wrapped(plan._verdict(), indent="")


def _within_limits(result: Result, best: Solution) -> str:
    text = f"Its ENS within limits is {best.limited_ens_kwh:,.1f} kWh a year"
    if result.baseline is None:
        return f"{text}."
    before = result.baseline.limited_ens_kwh
    difference = change(best.limited_ens_kwh, before)
    return f"{text}, against {before:,.1f} as operated{f' ({difference})' * bool(difference)}."


def _print_document(result: Result, weights: list[float] | None) -> None:
    def point(solution: Solution) -> dict[str, object]:
        return {
            "objectives": solution.objectives,
            "gain": solution.gain,
            "switching": solution.switching,
            "open_branches": solution.open_branches,
        }

    def in_depth(solution: Solution) -> dict[str, object]:
        return point(solution) | {"limited_ens_kwh": solution.limited_ens_kwh}

    found = result._recommendation(weights)
    baseline, best = result.baseline, result.front[found.point]
    plan = None if result.interrupted else list(map(dataclasses.asdict, best.switching_plan()))
    print_json(
        {
            "network": result.network.name,
            "method": result.method.name,
            "objectives": result.front.objective_names,
            "seeds": [each.seed for each in result.runs],
            "seconds": result.seconds,
            "complete": result.complete,
            "thinned": result.thinned,
            "interrupted": result.interrupted,
            "notices": result.notices,
            "baseline": baseline and in_depth(baseline) | {"feasible": baseline.feasible},
            "recommended": {"point": found.point, **in_depth(best), "plan": plan},
            "topsis_point": found.first,
            "warning": warning(result, weights) or None,
            "front": list(map(point, result.front)),
        }
    )
