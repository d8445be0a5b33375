"""The one validator: tables from any reader in, a network with every default filled in out.

It checks all that needs no graph search. Islands, loops and radiality are left to the core.
"""

from __future__ import annotations

from collections.abc import Mapping
from types import MappingProxyType

import numpy as np

from ..._base.errors import InputError
from ..._base.text import printable
from ..._data import NetworkData
from .check_branches import check_branches, notice_lack_of_switches
from .check_buses import check_buses, refuse_total_row
from .check_loads import check_loads
from .check_profiles import check_profiles
from .check_settings import check_settings
from .columns import Columns, Findings
from .names import BusLookup
from .table import Table, Tables


def validate(tables: Tables, overrides: Mapping[str, object] = MappingProxyType({})) -> NetworkData:
    """Check `tables`, and raise one `InputError` that lists every problem.

    `overrides` are settings that win over those of the input, and voltage limits among them also
    over those of single buses. None means not given. Takes time in proportion to the input.
    """
    findings = Findings(notices=list(tables.notices))
    settings, overridden = check_settings(tables, overrides, findings)

    bus_columns = Columns(tables.buses, "buses", findings)
    buses = check_buses(bus_columns, settings, overridden)
    lookup = BusLookup(buses.ids, buses.names)
    branch_columns = Columns(tables.branches, "branches", findings)
    branches = check_branches(branch_columns, buses, lookup)
    refuse_total_row(bus_columns, buses, branches)
    profile_columns = _optional(tables.profiles, "profiles", findings)
    profiles = check_profiles(profile_columns)
    headings = profile_columns.others if profile_columns else []
    load_columns = _optional(tables.loads, "loads", findings)
    loads = check_loads(bus_columns, load_columns, lookup, profiles.names, headings)
    notice_lack_of_switches(branch_columns)
    if findings.problems:
        raise InputError(findings.problems)

    for part in (buses, branches, loads, profiles):
        for column in vars(part).values():
            if isinstance(column, np.ndarray):
                column.setflags(write=False)
    notices = tuple(dict.fromkeys(map(printable, findings.notices)))
    return NetworkData(tables.name, buses, branches, loads, profiles, settings, notices)


def _optional(table: Table | None, kind: str, findings: Findings) -> Columns | None:
    return None if table is None else Columns(table, kind, findings)
