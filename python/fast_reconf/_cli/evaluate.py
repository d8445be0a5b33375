"""Evaluate one configuration."""

from __future__ import annotations

import argparse

from .._documents.state import state_document
from .._objects.state import evaluate
from .options import names, network_from
from .output import show


def add_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--open", type=names, metavar="ID,ID", help="every open branch; default: as operated")
    add("--json", action="store_true", help="print JSON")


def main(options: argparse.Namespace) -> None:
    show(state_document(evaluate(network_from(options), options.open)), as_json=options.json)
