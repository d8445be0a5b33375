"""Documents on the terminal and in files."""

from __future__ import annotations

import argparse
import sys
import warnings
from collections.abc import Iterable
from functools import cache, partial
from pathlib import Path

from .._base.document import Document
from .._base.errors import NetworkNotice
from .._documents.advice import Advice
from .._documents.front import front_columns
from .._documents.review import review_document
from .._documents.run import run_document
from .._objects.result import Result, outcome_of
from .._render.csv_files import write_columns, write_tables
from .._render.json_text import json_text
from .._render.terminal import WIDTH, text, wrapped
from .options import numbers


def show(document: Document, *, as_json: bool = False) -> None:
    announce(() if as_json else document.notices)
    print(json_text(document) if as_json else text(document), flush=True)


def announce(notices: Iterable[str]) -> None:
    for notice in notices:
        warnings.warn(notice, NetworkNotice, stacklevel=1)  # which `main` prints, each once


def tell(message: str) -> None:
    print(*wrapped(message, WIDTH), sep="\n", file=sys.stderr)


def add_output_options(
    parser: argparse.ArgumentParser, files: str, *, weights: bool = True
) -> argparse._ArgumentGroup:
    group = parser.add_argument_group("output")
    add = group.add_argument
    parser.set_defaults(weights=None)
    if weights:
        add("--weights", type=numbers, metavar="X,X", help="recommend by TOPSIS with these weights")
    add("--out", type=Path, metavar="DIR", help=f"write {files}")
    add("--json", action="store_true", help="print the whole front as JSON")
    return group


def deliver(result: Result, options: argparse.Namespace, *, save: bool) -> None:
    """Files come first, so that a closed pipe loses nothing; it prints even if a disk is full."""
    weights, point, folder = options.weights, getattr(options, "point", None), options.out
    with_plan = bool(folder) or not result.interrupted
    is_review = outcome_of(result).request.is_review
    make = review_document if is_review else partial(run_document, with_plan=with_plan)
    document = cache(lambda: make(Advice(result, weights, point)))
    try:
        if folder and save:
            result.save(folder / "result.json")
        if folder:
            write_columns(front_columns(result.front), folder / "front.csv")  # a plan can take long
            write_tables(document(), folder)
            result.report(folder / "report.html", weights=weights, point=point)
    except OSError:
        show(document(), as_json=options.json)
        raise
    show(document(), as_json=options.json)
    if folder:
        files = f"front.csv, plan.csv{', sheet.csv' if is_review else ''} and report.html"
        tell(f"wrote result.json, {files} to {folder}" if save else f"wrote {files} to {folder}")
