"""A result on the terminal and in files, for `run` and `show`."""

from __future__ import annotations

import argparse
import dataclasses
import sys
from pathlib import Path

from .._base.text import printable
from .._documents import advice
from .._documents.csv_tables import write_front_csv
from .._documents.summary import summary_table
from .._model.what_if import TOLERATED
from .._objects.contingency import only_voltages
from .._objects.plan import SwitchingPlan
from .._objects.result import Result
from .._objects.solution import Solution
from .options import numbers
from .output import print_json, print_network, print_open_branches, print_wrapped

_MOST_STEPS = 30  # of a plan that are printed


def add_output_options(parser: argparse.ArgumentParser, files: str) -> argparse._ArgumentGroup:
    group = parser.add_argument_group("output")
    add = group.add_argument
    add("--weights", type=numbers, metavar="X,X", help="recommend by TOPSIS with these weights")
    add("--out", type=Path, metavar="DIR", help=f"write {files}")
    add("--json", action="store_true", help="print the whole front as JSON")
    return group


def deliver(result: Result, options: argparse.Namespace, *, save: bool) -> None:
    """Files come first, so that a closed pipe loses nothing; it prints even if a disk is full."""
    weights, point, folder = options.weights, getattr(options, "point", None), options.out
    plan = None
    try:
        if folder and save:
            result.save(folder / "result.json")
        number = result._chosen(weights, point)
        if folder:
            write_front_csv(result.front, folder / "front.csv")
        if folder or not result.interrupted:
            plan = result.front[number].switching_plan()
        if folder and plan is not None:
            plan.save(folder / "plan.csv")
            result.report(folder / "report.html", weights=weights, point=point)
    except OSError:
        _print(result, options, plan)
        raise
    _print(result, options, plan)
    if folder:
        sys.stdout.flush()
        files = "result.json, " * save + "front.csv, plan.csv and report.html"
        print(f"wrote {files} to {printable(str(folder))}", file=sys.stderr)


def _print(result: Result, options: argparse.Namespace, plan: SwitchingPlan | None) -> None:
    number = result._chosen(options.weights, getattr(options, "point", None))
    if result.interrupted:
        plan = None
    elif plan is None:
        plan = result.front[number].switching_plan()
    (_print_document if options.json else _print_summary)(result, options.weights, number, plan)


def _print_summary(
    result: Result, weights: list[float] | None, number: int, plan: SwitchingPlan | None
) -> None:
    for notice in result._outcome.notices:
        if not notice.startswith(TOLERATED):  # the warning has it
            print(f"notice: {printable(notice)}", file=sys.stderr)
    if text := advice.warning(result, weights):
        print_wrapped(f"Warning: {text}", indent="")
        print()
    print_network(result.network)
    print(f"{result._headline()}\n\n{summary_table(result, weights)}\n")
    point, recommended = result.front[number], number == result._chosen(weights, None)
    if result.baseline is None:
        alone = "The operated state is not radial, so there is nothing to compare with."
        print_wrapped(advice.going_radial(result, point) or alone, indent="")
    print_open_branches(point, f"{'Recommended' if recommended else 'Chosen'}: point {number}. ")
    reliability = f"{advice.within_limits(result, point)} {only_voltages(result.network)}"
    for text in (
        advice.why(result, weights) * recommended,
        reliability,
        advice.money(result, point),
    ):
        if text:
            print_wrapped(text, indent="")
    if plan is None:
        return
    if plan:
        table = plan._table()
        starts = [k for k, row in enumerate(table.rows) if row[0]] + [len(table.rows)]
        shown = table.rows[: starts[min(_MOST_STEPS, len(plan))]]
        print(f"\n{dataclasses.replace(table, rows=shown)}")
    if len(plan) > _MOST_STEPS:
        print(f"... and {len(plan) - _MOST_STEPS:,} more: see plan.csv (--out) or --json.")
    print_wrapped(plan._verdict(), indent="")


def _print_document(
    result: Result, weights: list[float] | None, number: int, plan: SwitchingPlan | None
) -> None:
    def point(solution: Solution) -> dict[str, object]:
        return {
            "objectives": solution.objectives,
            "gain": solution.gain,
            "switching": solution.switching,
            "open_branches": solution.open_branches,
        }

    def in_depth(solution: Solution) -> dict[str, object]:
        return point(solution) | {
            "limited_ens_kwh": solution.limited_ens_kwh,
            "cost": solution.cost,
        }

    def with_plan(k: int) -> dict[str, object]:
        own = plan if k == number or plan is None else result.front[k].switching_plan()
        return {
            "point": k,
            **in_depth(result.front[k]),
            "saving": advice.saving(result, result.front[k]),
            "plan": None if own is None else list(map(dataclasses.asdict, own)),
        }

    baseline, recommended = result.baseline, result._chosen(weights, None)
    print_json(
        {
            "network": result.network.name,
            "hours": result.network.hours,
            "method": result.method.name,
            "objectives": result.front.objective_names,
            "seeds": [each.seed for each in result.runs],
            "seconds": result.seconds,
            "limits": result._outcome.request.limits,
            "complete": result.complete,
            "certified_gap": result.certified_gap,
            "thinned": result.thinned,
            "interrupted": result.interrupted,
            "notices": result.notices,
            "warning": advice.warning(result, weights) or None,
            "baseline": baseline and in_depth(baseline) | {"feasible": baseline.feasible},
            "recommended": with_plan(recommended),
            **({} if number == recommended else {"chosen": with_plan(number)}),
            "front": list(map(point, result.front)),
        }
    )
