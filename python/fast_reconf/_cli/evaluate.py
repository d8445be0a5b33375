"""Evaluate one configuration."""

from __future__ import annotations

import argparse

from .._objects.state import evaluate
from .options import names, network_from
from .output import print_json, print_network, print_state, state_document


def add_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--open", type=names, metavar="ID,ID", help="every open branch; default: as operated")
    add("--json", action="store_true", help="print JSON")


def main(options: argparse.Namespace) -> None:
    network = network_from(options)
    state = evaluate(network, options.open)
    if options.json:
        print_json({"network": network.name, **state_document(state), "notices": network.notices})
    else:
        print_network(network)
        print_state(state)
