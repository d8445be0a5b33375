"""List each single fault with its restoration within limits, worst first."""

from __future__ import annotations

import argparse
import sys
from pathlib import Path

from .._base.arguments import warn_of_suffix
from .._base.text import printable
from .._documents.csv_tables import write_contingencies_csv
from .._objects.contingency import caveats
from .._objects.state import evaluate
from .options import names, network_from
from .output import print_network, print_wrapped

_MOST_ROWS = 30


def add_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--open", type=names, metavar="ID,ID", help="every open branch; default: as operated")
    add("--out", type=Path, metavar="FILE", help="write the whole list as CSV")


def main(options: argparse.Namespace) -> None:
    state = evaluate(network_from(options), options.open)
    cases = state.contingencies()
    if options.out:
        warn_of_suffix(options.out, (".csv",), "CSV")
        write_contingencies_csv(cases, options.out)
    print_network(state.network)
    if not state.feasible:
        print_wrapped(f"Warning: even without a fault, {state._broken_limits(1)[0]}.", indent="")
    print_wrapped(f"{cases._verdict()} {caveats(state.network)}", indent="")
    print(f"ENS within limits is {state.limited_ens_kwh:,.1f} kWh a year.")
    if cases:
        print(f"\n{cases._table(_MOST_ROWS)}")
    if len(cases) > _MOST_ROWS:
        print(f"... and {len(cases) - _MOST_ROWS:,} more; --out FILE writes them all.")
    if options.out:
        sys.stdout.flush()
        print(f"wrote {printable(str(options.out))}", file=sys.stderr)
