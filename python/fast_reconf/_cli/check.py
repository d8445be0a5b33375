"""Show what was read, what was assumed and what is wrong."""

from __future__ import annotations

import argparse
import warnings

from .._base.errors import NetworkNotice
from .._documents.network import network_document
from .._documents.state import state_section
from .._objects.network import model_of
from .._objects.state import evaluate
from .options import network_from
from .output import show


def add_options(parser: argparse.ArgumentParser) -> None:
    """It has only those of the source."""


def main(options: argparse.Namespace) -> None:
    warnings.simplefilter("ignore", NetworkNotice)  # here they are the result
    network = network_from(options)
    is_radial = model_of(network).operated_fault is None
    operated = state_section(evaluate(network), "As operated") if is_radial else None
    show(network_document(network, operated))
