"""List each single fault with its restoration within limits, worst first."""

from __future__ import annotations

import argparse
from pathlib import Path

from .._base.arguments import warn_of_suffix
from .._base.document import Table
from .._documents.faults import faults_document
from .._objects.state import evaluate
from .._render.csv_files import write_columns
from .options import names, network_from
from .output import show, tell


def add_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--open", type=names, metavar="ID,ID", help="every open branch; default: as operated")
    add("--out", type=Path, metavar="FILE", help="write the whole list as CSV")


def main(options: argparse.Namespace) -> None:
    document = faults_document(evaluate(network_from(options), options.open))
    (table,) = document.every(Table)
    if options.out and table.columns:
        warn_of_suffix(options.out, (".csv",), "CSV")
        write_columns(table.columns(), options.out)
    show(document)
    if options.out:
        tell(f"wrote {options.out}")
