"""The loads: the rows of their own table, after those given in the table of buses."""

from __future__ import annotations

import dataclasses
import functools
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._base.text import listing
from ..._data import Floats, Indices, Loads
from . import schema
from .cells import shown
from .columns import EMPTY, Columns, marked
from .names import BusLookup, Lookup, respelled


def check_loads(
    buses: Columns,
    loads: Columns | None,
    lookup: BusLookup,
    profiles: tuple[str, ...],
    headings: Sequence[str],
) -> Loads:
    """Every load, with its bus and its profiles found by name.

    `headings` are those of the table of profiles, also of its columns that hold no profile.
    """
    finder = _ProfileLookup(profiles, headings)
    found = _from_buses(buses, finder)
    if loads is not None:
        listed = _from_table(loads, lookup, finder)
        if both := sorted(set(found.bus.tolist()) & set(listed.bus.tolist())):
            buses.notice(
                f"a load here is added to those in {loads.file} at {buses.describe(both)}."
            )
        found = Loads(
            *(np.concatenate(pair) for pair in zip(_arrays(found), _arrays(listed), strict=True))
        )
    if not len(found.bus):
        buses.findings.notices.append("The network has no loads.")
    elif profiles and (found.profile == EMPTY).all() and (found.q_profile == EMPTY).all():
        buses.findings.notices.append("No load names a profile, so every load is constant.")
    return found


class _ProfileLookup(Lookup):
    """Profile names are headings, so their case does not matter unless it tells two apart."""

    _MOST_ADVISED = 20  # a spelling match takes time in proportion to the number of profiles

    def __init__(self, names: tuple[str, ...], headings: Sequence[str]) -> None:
        super().__init__(names, key=_as_heading)
        self._names = names
        self._headings = set(headings)
        self._advised = 0
        self._unknown = functools.cache(self._explain)

    def column(self, columns: Columns, column: str) -> Indices:
        return self.positions(columns, column, columns.names(column), self._unknown)

    def _explain(self, name: str) -> str:
        if name in self._headings:
            return f"the column {shown(name)} of the profiles holds no number"
        self._advised += 1
        advice = (
            schema.did_you_mean(name, self._names) if self._advised <= self._MOST_ADVISED else ""
        )
        known = (
            f"the profiles are {listing(self._names)}" if self._names else "there are no profiles"
        )
        return f"unknown profile {shown(name)}{advice or '; ' + known}"


def _from_table(columns: Columns, lookup: BusLookup, profiles: _ProfileLookup) -> Loads:
    names = columns.names("bus", required=True)
    columns.element = lambda row: f"load at bus {names[row]}" if names[row] else None
    columns.notice_other_columns()
    bus = lookup.column(columns, "bus", names)
    return _rows(columns, bus, columns.numbers("p_kw", required=True), profiles)


def _from_buses(columns: Columns, profiles: _ProfileLookup) -> Loads:
    bus = np.arange(columns.size, dtype=np.int32)
    loads = _rows(columns, bus, columns.numbers("p_kw"), profiles)
    no_power = np.isnan(loads.p_kw)
    loads.p_kw[no_power] = 0
    kept = (loads.p_kw != 0) | (loads.q_kvar != 0) | (loads.customers != 0)
    if partial := marked(kept & no_power):
        columns.notice(f"p_kw is empty, taken as 0, for the load at {columns.describe(partial)}.")
    return Loads(*(array[kept] for array in _arrays(loads)))


def _rows(columns: Columns, bus: Indices, p_kw: Floats, profiles: _ProfileLookup) -> Loads:
    profile, q_profile = profiles.column(columns, "profile"), profiles.column(columns, "q_profile")
    columns.notice_nan("q_kvar", "0", among=~np.isnan(p_kw))
    return Loads(
        bus=bus,
        p_kw=p_kw,
        q_kvar=columns.numbers("q_kvar", 0),
        profile=profile,
        q_profile=np.where(q_profile == EMPTY, profile, q_profile),
        customers=columns.numbers("customers", (p_kw > 0).astype(np.float64)),
    )


def _arrays(loads: Loads) -> list[NDArray[Any]]:
    return [getattr(loads, field.name) for field in dataclasses.fields(Loads)]


def _as_heading(name: str) -> str:
    return " ".join(respelled(name).casefold().replace("_", " ").split())
