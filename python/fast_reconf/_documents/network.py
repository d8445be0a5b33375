"""What was read of a network, and what was assumed."""

from __future__ import annotations

from decimal import Decimal

import numpy as np

from .._base.document import Document, Fact, Facts, Note, Section
from .._base.text import counted, listing, printable
from .._model.data import Settings
from .._objects.network import Network, model_of

_MOST_TIES_COUNTED = 300  # beyond that an exact count can take minutes


def outline(network: Network) -> str:
    return (
        f"{printable(network.name)}: {counted(len(network.bus_ids), 'bus', 'buses')}, "
        f"{counted(len(network.branch_ids), 'branch', 'branches')} "
        f"({len(network.open_branches):,} open), {counted(network.steps, 'time step')}"
    )


def first_line(network: Network) -> str:
    return f"{outline(network)} over {network.hours:,.6g} h"


def network_document(network: Network, operated: Section | None) -> Document:
    """`operated` is the section on the operated state, if that is radial."""
    facts = Facts([Fact(title, text) for title, text in _facts(network).items()])
    notices = Section([Note("", items=network.notices)], "Notices")
    if not network.notices:
        notices = Section([Note("Nothing was assumed or left out.")])
    if operated is None and (losses := network.operated_losses_kwh) is not None:
        lost = model_of(network).objectives["losses"].with_unit(losses)
        operated = Section([Note(f"As operated, with its loops closed, it loses {lost}.")])
    return Document([first_line(network)], [Section([facts]), notices, operated or Section([])])


def _facts(network: Network) -> dict[str, str]:
    data = model_of(network).data
    buses, branches, loads = data.buses, data.branches, data.loads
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
    }
    if len(idle := loads.q_kvar[~consumers & ~generators]):
        facts["Set to 0 kW"] = (
            f"{len(idle):,} more loads or generators, with {idle.sum():z,.1f} kvar"
        )
    facts |= {
        "Profiles": listing(data.profiles.names) or "none",
        "Voltage limits": listing([f"{low:g} to {high:g} pu" for low, high in bands]),
        "Current limits": f"on {counted(branches.rated.sum(), 'branch', 'branches')}",
        "Restoration": _restoration(data.settings),
        "Switchable": counted(branches.switchable.sum(), "branch", "branches"),
    }
    if controlled := int((branches.tap_bus >= 0).sum()):
        facts["Tap controllers"] = (
            f"{controlled:,}, {'run' if data.settings.tap_control else 'not run'}"
        )
    if len(branches.ids) - len(buses.ids) <= _MOST_TIES_COUNTED:
        count = network.count_configurations()
        facts["Configurations"] = f"{count:,}" if count < 10**18 else f"{Decimal(count):.3e}"
    return facts


def _restoration(settings: Settings) -> str:
    backfeed = "with back-feed within limits" if settings.backfeed_limits else "with back-feed"
    text = (
        f"remote after {settings.remote_h:g} h, manual after {settings.manual_h:g} h, "
        f"{backfeed if settings.backfeed else 'without back-feed'}"
    )
    return f"{text}; loads count at their mean" if settings.ens_load == "mean" else text
