"""Compare methods over many seeds, with the paper's tables and figures."""

from __future__ import annotations

import argparse
from pathlib import Path

from .._base.arguments import FIGURE_FORMATS, figure_formats
from .._base.errors import InputError
from .._model.methods import METHODS
from .._studies.compare import compare
from .options import add_search_options, names, network_from, search_arguments
from .output import tell


def add_options(parser: argparse.ArgumentParser) -> None:
    add = add_search_options(parser).add_argument
    add("--methods", type=names, metavar="A,B", help=f"any of {', '.join(METHODS)}")
    parser.add_argument("--out", type=Path, metavar="DIR", help="write the tables and figures")
    formats = f"of the figures: any of {', '.join(FIGURE_FORMATS)}; default: png"
    parser.add_argument("--formats", type=names, metavar="A,B", help=formats)


def main(options: argparse.Namespace) -> None:
    if options.formats is not None and not options.out:
        raise InputError("--formats needs --out, the folder for the figures")
    formats = figure_formats("png" if options.formats is None else options.formats)
    network = network_from(options)
    if options.out:
        options.out.mkdir(parents=True, exist_ok=True)  # fail before the study, not after it
    with search_arguments(options, "methods") as arguments:
        study = compare(network, **arguments)
    print(repr(study), flush=True)
    if options.out:
        study.save(options.out, formats=formats)
        tell(f"wrote the tables and figures to {options.out}")
