"""Write any input, or an example, as tables to edit."""

from __future__ import annotations

import argparse
import sys

from .._text import printable
from .options import network_from


def add_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("out", metavar="OUT", help="a folder for CSV files, or an .xlsx workbook")


def main(options: argparse.Namespace) -> None:
    network_from(options).save(options.out)
    print(f"wrote {printable(options.out)}", file=sys.stderr)
