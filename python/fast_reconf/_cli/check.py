"""Show what was read, what was assumed and what is wrong."""

from __future__ import annotations

import argparse
import warnings
from decimal import Decimal

import numpy as np

from .._base.errors import NetworkNotice
from .._base.text import counted, listing
from .._model.data import Floats
from .._objects.network import Network
from .._objects.state import evaluate
from .options import network_from
from .output import print_network, print_state, print_wrapped

_MOST_TIES_COUNTED = 300  # beyond that an exact count can take minutes


def add_options(parser: argparse.ArgumentParser) -> None:
    """It has only those of the source."""


def main(options: argparse.Namespace) -> None:
    warnings.simplefilter("ignore", NetworkNotice)  # here they are the result
    network = network_from(options)
    print_network(network)
    for title, text in _facts(network).items():
        print_wrapped(f"{title:<16} {text}")
    print("\nNotices:" if network.notices else "\nNothing was assumed or left out.")
    for notice in network.notices:
        print_wrapped(f"- {notice}")
    if not network._operated_fault:
        print("\nAs operated:")
        print_state(evaluate(network))
    elif (losses := network.operated_losses_kwh) is not None:
        kind = network._objectives["losses"]
        print(f"\nAs operated, with its loops closed, it loses {kind.format(losses)} {kind.unit}.")


def _without_active_power(q_kvar: Floats) -> dict[str, str]:
    text = f"{len(q_kvar):,} more loads or generators, with {q_kvar.sum():z,.1f} kvar"
    return {"Set to 0 kW": text} if len(q_kvar) else {}


def _facts(network: Network) -> dict[str, str]:
    data = network._data
    buses, branches, loads, settings = data.buses, data.branches, data.loads, data.settings
    is_supply = ~np.isnan(buses.source_pu)
    supplies = [f"{buses.ids[k]} at {buses.source_pu[k]:g} pu" for k in np.flatnonzero(is_supply)]
    consumers = (loads.p_kw > 0) | ((loads.p_kw == 0) & (loads.customers > 0))
    generators = loads.p_kw < 0
    bands = sorted(set(zip(buses.v_min_pu[~is_supply], buses.v_max_pu[~is_supply], strict=True)))
    facts = {
        "Supplies": listing(supplies),
        "Voltage levels": listing([f"{kv:g} kV" for kv in np.unique(buses.kv)[::-1]]),
        "Loads": f"{consumers.sum():,}, rated {loads.p_kw[consumers].sum():,.1f} kW and "
        f"{loads.q_kvar[consumers].sum():,.1f} kvar; {loads.customers.sum():,.0f} customers",
        "Generators": f"{generators.sum():,}, rated {abs(loads.p_kw[generators].sum()):,.1f} kW",
        **_without_active_power(loads.q_kvar[~consumers & ~generators]),
        "Profiles": listing(data.profiles.names) or "none",
        "Voltage limits": listing([f"{low:g} to {high:g} pu" for low, high in bands]),
        "Current limits": f"on {counted(branches.rated.sum(), 'branch', 'branches')}",
        "Restoration": f"remote after {settings.remote_h:g} h, manual after "
        f"{settings.manual_h:g} h, {'with' if settings.backfeed else 'without'} back-feed"
        + " within limits" * (settings.backfeed and settings.backfeed_limits)
        + "; loads count at their mean" * (settings.ens_load == "mean"),
        "Switchable": counted(branches.switchable.sum(), "branch", "branches"),
    }
    if len(branches.ids) - len(buses.ids) <= _MOST_TIES_COUNTED:
        count = network.count_configurations()
        facts["Configurations"] = f"{count:,}" if count < 10**18 else f"{Decimal(count):.3e}"
    return facts
