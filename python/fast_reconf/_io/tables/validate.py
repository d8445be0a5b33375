"""The one validator: tables from any reader in, a network with every default filled in out.

It checks all that needs no graph search. Islands, loops and radiality are left to the core.
"""

from __future__ import annotations

from collections.abc import Mapping
from types import MappingProxyType

import numpy as np

from ..._base.errors import InputError
from ..._model.data import NetworkData
from .check_branches import check_branches, notice_lack_of_switches
from .check_buses import check_buses, refuse_total_row
from .check_loads import check_loads
from .check_profiles import check_profiles
from .check_settings import check_settings
from .columns import Columns, Findings
from .names import BusLookup, ProfileLookup
from .notices import TableNotice
from .one_table import split_one_table, with_evident_supply
from .table import Table, Tables


def validate(tables: Tables, overrides: Mapping[str, object] = MappingProxyType({})) -> NetworkData:
    """Check `tables`, and raise one `InputError` that lists every problem.

    `overrides` are settings that win over those of the input, and voltage limits among them also
    over those of single buses. None means not given. Takes time in proportion to the input.
    """
    findings = Findings(notices=list(tables.notices))
    settings, overridden, given = check_settings(tables, overrides, findings)
    bus_table, branch_table = tables.buses, tables.branches
    if bus_table is None:
        bus_table, branch_table = split_one_table(tables, given, findings)
    else:
        bus_table = with_evident_supply(bus_table, branch_table, given, findings)

    def read(table: Table, kind: str) -> Columns:
        return Columns(table, kind, findings, given)

    bus_columns = read(bus_table, "buses")
    buses = check_buses(bus_columns, settings, overridden)
    lookup = BusLookup(buses.ids, buses.names)
    branch_columns = read(branch_table, "branches")
    if tables.buses is not None:
        branch_columns.ignore("kv")
    branches = check_branches(branch_columns, buses, lookup)
    refuse_total_row(bus_columns, buses, branches)
    profile_columns = read(tables.profiles, "profiles") if tables.profiles else None
    profiles = check_profiles(profile_columns)
    unread = tables.profiles is not None and tables.profiles.problems is not None
    finder = ProfileLookup(
        profiles.names, None if unread else profile_columns.others if profile_columns else []
    )
    load_columns = read(tables.loads, "loads") if tables.loads else None
    loads = check_loads(bus_columns, branch_columns, branches.to_bus, load_columns, lookup, finder)
    if tables.buses is None:
        branch_columns.numbers("kv")  # only for its faults
    every = list(filter(None, (bus_columns, branch_columns, load_columns)))
    for columns in every:
        columns.notice_other_columns()
    if given.base_mva and not any(
        r.unit.per not in ("", "km") for c in every for r in c.readings.values()
    ):
        findings.notices.append(TableNotice.UNUSED_BASE_MVA(base_mva=given.base_mva))
    notice_lack_of_switches(branch_columns)
    if findings.problems:
        raise InputError(findings.problems)

    for part in (buses, branches, loads, profiles):
        for column in vars(part).values():
            if isinstance(column, np.ndarray):
                column.setflags(write=False)
    notices = tuple(dict.fromkeys(findings.notices))
    return NetworkData(tables.name, buses, branches, loads, profiles, settings, notices)
