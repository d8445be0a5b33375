"""The options that commands share, and their meaning."""

from __future__ import annotations

import argparse
import contextlib
import csv
from collections.abc import Iterable, Iterator
from types import ModuleType
from typing import Any

from .._base.errors import InputError
from .._base.extras import require
from .._io.read import EXAMPLES
from .._model.data import ENS_LOADS
from .._model.objectives import OBJECTIVES
from .._objects.network import Network, load
from .._version import __version__

_SETTINGS = {
    "kv": "the nominal voltage, for tables that state none",
    "base_mva": "the base power, for columns in per unit",
    "v_min_pu": "lowest voltage allowed at every bus",
    "v_max_pu": "highest voltage allowed at every bus",
    "remote_h": "hours from a fault to remote switching",
    "manual_h": "hours from a fault to manual switching",
    "emergency_loading": "the factor on each rating in a restoration or a closed loop; default: 1",
    "emergency_v_min_pu": "lowest voltage allowed during restoration",
}
MONEY = {
    "loss_price": "of a kWh of losses",
    "ens_price": "of a kWh not supplied",
    "switching_price": "a year's share of what changing one branch costs",
    "hours_per_year": "that the period stands for; default: 8760",
}
_CONNECT_S = 10


def main_parser(commands: Iterable[ModuleType]) -> argparse.ArgumentParser:
    """A parser for these modules, each with `add_options` and `main`."""
    parser = argparse.ArgumentParser(
        prog="fast-reconf",
        description="Find which switches of a distribution grid to leave open.",
        epilog="Exit codes: 0 done, 2 bad input, 3 no feasible configuration, 130 interrupted.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    subparsers = parser.add_subparsers(required=True, metavar="COMMAND")
    for command in commands:
        name, job = command.__name__.rpartition(".")[2], command.__doc__
        subparser = subparsers.add_parser(name, help=job, description=job, allow_abbrev=False)
        if getattr(command, "READS_NETWORK", True):
            _add_source(subparser)
        command.add_options(subparser)
        subparser.set_defaults(command=command.main)
    return parser


def names(text: str) -> list[str]:
    """A comma-separated list. A name that holds a comma goes in double quotes."""
    try:
        cells = next(csv.reader([text], skipinitialspace=True), [])
    except csv.Error as error:
        raise argparse.ArgumentTypeError(str(error)) from None
    return [cell.strip() for cell in cells if cell.strip()]


def numbers(text: str) -> list[float]:
    """Comma-separated numbers."""
    return [float(cell) for cell in names(text)]


def seeds(text: str) -> int | list[int]:
    """A count, or with a comma a list."""
    return [int(cell) for cell in names(text)] if "," in text else int(text)


def period(text: str) -> tuple[int | str | None, ...]:
    """Start and stop, of which either may be empty."""
    ends = [end.strip() for end in text.split(",")]
    return tuple(int(end) if end.isdecimal() else end or None for end in ends)


def _add_source(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "source",
        metavar="SOURCE",
        help="a CSV file of lines, a folder of CSV tables, an .xlsx workbook, a MATPOWER .m or "
        f".mat file, a file of pandapower or power-grid-model, "
        f"or an example: {', '.join(EXAMPLES)}",
    )
    add = parser.add_argument_group("network").add_argument
    for setting, meaning in _SETTINGS.items():
        add("--" + setting.replace("_", "-"), type=float, metavar="X", help=meaning)
    add("--backfeed", action=argparse.BooleanOptionalAction, help="restore supply through ties")
    add(
        "--backfeed-limits",
        action=argparse.BooleanOptionalAction,
        help="count only the back-feed that keeps ratings and voltage limits",
    )
    add(
        "--tap-control",
        action=argparse.BooleanOptionalAction,
        help="let the transformers' controllers move their taps",
    )
    add(
        "--choose-ends",
        action=argparse.BooleanOptionalAction,
        help="let the search pick the end at which a line is opened",
    )
    add("--ens-load", choices=ENS_LOADS, help="the load that an outage counts; default: rated")
    add("--no-profiles", dest="profiles", action="store_false", help="one hour at rated loads")
    add("--period", type=period, metavar="START,STOP", help="time steps or times, without STOP")
    add(
        "--free",
        type=names,
        default=(),
        metavar="A,B",
        help="also switch transformers, couplers or single ones (pandapower, power-grid-model)",
    )
    add_money_options(parser)
    add = parser.add_argument_group("what if").add_argument
    add("--load-scale", type=float, default=1, metavar="X", help="a factor on every load")
    add("--generation-scale", type=float, default=1, metavar="X", help="one on every generator")
    add("--out-of-service", type=names, default=(), metavar="ID,ID", help="branches to take out")


def add_money_options(parser: argparse.ArgumentParser) -> None:
    """The prices, in any one currency."""
    add = parser.add_argument_group("prices").add_argument
    for setting, meaning in MONEY.items():
        add("--" + setting.replace("_", "-"), type=float, metavar="X", help=meaning)
    add("--currency", metavar="TEXT", help="a label for amounts, such as EUR")


def network_from(options: argparse.Namespace) -> Network:
    """The source, loaded as the options say."""
    return load(options.source, **load_arguments(options))


def load_arguments(options: argparse.Namespace) -> dict[str, Any]:
    keys = (
        *("profiles", "period", "free", "load_scale", "generation_scale", "out_of_service"),
        *("backfeed", "backfeed_limits", "tap_control", "choose_ends", "ens_load"),
        *(*_SETTINGS, *MONEY, "currency"),
    )
    return {key: getattr(options, key) for key in keys}


def add_search_options(
    parser: argparse.ArgumentParser, *, objectives: bool = True
) -> argparse._ArgumentGroup:
    """The options of every search. Those left out get the function's default."""
    group = parser.add_argument_group("search", argument_default=argparse.SUPPRESS)
    add = group.add_argument
    if objectives:
        add(
            "--objectives",
            type=names,
            metavar="A,B",
            help=f"one to four of {', '.join(OBJECTIVES)}",
        )
    add("--fixed", type=names, metavar="ID,ID", help="branches to leave as operated")
    add("--max-switching", type=int, metavar="N", help="most branches that may change state")
    add("--seeds", type=seeds, metavar="N", help="a count, or a list such as 3,5 or 7,")
    add("--search-steps", type=int, metavar="N", help="time steps to stand for a long period")
    add("--threads", type=int, metavar="N", help="default: one for each processor")
    add("--scheduler", metavar="ADDRESS", help="spread the seeds over a Dask cluster")
    add("--progress", action=argparse.BooleanOptionalAction, help="default: on a terminal only")
    return group


@contextlib.contextmanager
def search_arguments(options: argparse.Namespace, *more: str) -> Iterator[dict[str, Any]]:
    """Keyword arguments from those options and `more`, with a Dask client while it is needed."""
    keys = ("objectives", "fixed", "max_switching", "seeds", "search_steps", "threads", "progress")
    arguments = {key: getattr(options, key) for key in (*keys, *more) if key in options}
    if "scheduler" not in options:
        yield arguments
        return
    distributed = require("distributed", purpose="--scheduler")
    try:
        client = distributed.Client(options.scheduler, timeout=_CONNECT_S, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {options.scheduler}: {error}") from None
    with client:
        yield arguments | {"executor": client}
