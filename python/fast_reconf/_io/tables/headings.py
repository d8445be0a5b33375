"""Other words and other units for the columns: "From", "R (ohm/km)", "Pd (MW)"."""

from __future__ import annotations

import functools
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace

from ..._base.identifiers import is_empty
from . import schema
from .numerals import is_number
from .table import Cells


@dataclass(frozen=True)
class Unit:
    """A cell times `factor`, and times the base that `per` names, is in the column's own unit."""

    factor: float = 1
    per: str = ""  # "km", or per unit of the base's "power", "impedance" or "admittance"


def _units(per: str = "", **factors: float) -> dict[str, Unit]:
    return {name: Unit(factor, per) for name, factor in factors.items()}


def _also_per_length(units: dict[str, Unit]) -> dict[str, Unit]:
    return units | {
        f"{name}/{length}": Unit(unit.factor / km.factor, "km")
        for name, unit in units.items()
        for length, km in _LENGTH.items()
    }


_LENGTH = _units(km=1, m=1e-3, mi=1.609344, mile=1.609344, miles=1.609344, ft=3.048e-4, kft=0.3048)
_APPARENT = _units(va=1e-3, kva=1, mva=1e3)
_ACTIVE = _units(w=1e-3, kw=1, mw=1e3) | _units("power", pu=1)
_REACTIVE = _units(var=1e-3, kvar=1, mvar=1e3) | _units("power", pu=1)
_OHMS = _also_per_length(_units(ohm=1, ohms=1, mohm=1e-3)) | _units("impedance", pu=1)
_SIEMENS = _also_per_length(_units(us=1, ms=1e3, s=1e6)) | _units("admittance", pu=1e6)
_PER_UNIT = _units(pu=1)
_NONE: dict[str, Unit] = {}


def _ends(words: str) -> str:
    places = ("", "bus", "node", "end", "endbus", "endnode", "busno", "nodeno")
    return " ".join(f"{word}{place} {place}{word}" for word in words.split() for place in places)


def _kinds_of_power(words: str) -> str:
    nouns = ("power", "load", "demand", "powerload", "powerdemand")
    return " ".join(word + noun for word in words.split() for noun in nouns)


_RATING = "rating max imax maxi capacity limit ampacity"
_BUS = "busno busnumber busid busi node nodeno nodenumber nodeid"
# A column; the words for it, the likelier first; those that mean it only with a unit; its units.
_Quantity = tuple[str, str, str, dict[str, Unit]]
_KV: _Quantity = (
    "kv",
    "kv basekv nominalkv",
    "vn un vnom unom vbase base voltage basevoltage nominalvoltage ratedvoltage urated v u",
    _units(kv=1, v=1e-3, volts=1e-3),
)
_LOADS: tuple[_Quantity, ...] = (
    (
        "p_kw",
        "p pd pl pj pload loadp " + _kinds_of_power("active real"),
        "load demand power peakload -",
        _ACTIVE,
    ),
    ("q_kvar", "q qd ql qj qload loadq " + _kinds_of_power("reactive"), "load demand -", _REACTIVE),
    ("s_kva", "", "s sd sl load demand apparentpower -", _APPARENT),
    (
        "power_factor",
        "powerfactor pf cosphi cos\N{GREEK SMALL LETTER PHI}",
        "",
        {"pu": Unit(), "%": Unit(0.01)},
    ),
    ("customers", "customers ncustomers numberofcustomers noofcustomers", "", _NONE),
)
_QUANTITIES: dict[str, tuple[_Quantity, ...]] = {
    "buses": (
        ("bus", f"{_BUS} id no number", "", _NONE),
        _KV,
        ("source_pu", "vset vsource sourcevoltage supplyvoltage slackvoltage", "source", _PER_UNIT),
        ("v_min_pu", "vmin minvm", "", _PER_UNIT),
        ("v_max_pu", "vmax maxvm", "", _PER_UNIT),
        *_LOADS,
    ),
    "branches": (
        (
            "branch",
            "branchno branchnumber branchid line lineno linenumber lineid "
            "section id no number sno slno",
            "",
            _NONE,
        ),
        (
            "from_bus",
            _ends("from sending send sd start") + " fbus bus1 node1 busi nodei i",
            "",
            _NONE,
        ),
        (
            "to_bus",
            _ends("to receiving receive recv rec rc")
            + " end endbus endnode tbus bus2 node2 busj nodej j",
            "",
            _NONE,
        ),
        ("r_ohm", "r r1 rij resistance", "", _OHMS),
        ("x_ohm", "x x1 xij reactance", "", _OHMS),
        ("g_us", "", "g conductance", _SIEMENS),
        ("b_us", "", "b susceptance", _SIEMENS),
        ("max_a", "", f"{_RATING} in maxcurrent ratedcurrent", _units(a=1, amps=1, ka=1e3)),
        ("max_kva", "", f"{_RATING} smax", _APPARENT),
        ("closed", "status state switchstatus inservice normallyclosed", "", _NONE),
        ("open", "open isopen normallyopen tie istie", "", _NONE),
        ("length_km", "length", "l len distance -", _LENGTH),
        (
            "failures_per_year",
            "",
            "failurerate failures",
            {f"{n}/{year}": Unit() for n in ("", "1", "f") for year in ("a", "yr", "year")},
        ),
        ("repair_h", "", "repair repairtime mttr", _units(h=1, hours=1, min=1 / 60)),
        _KV,
        *_LOADS,
        *((name, schema.plain(name), "", _NONE) for name in schema.LOAD[2:]),
    ),
    "loads": (("bus", _BUS, "", _NONE), *_LOADS),
}
# Without a unit of its own, a heading takes that of its partner.
_PARTNERS = {"p_kw": "q_kvar", "q_kvar": "p_kw", "r_ohm": "x_ohm", "x_ohm": "r_ohm"}
# Words that only say where a quantity is, as in "Line resistance" or "Load at receiving end P".
_WHERE = re.compile(
    r"^(?:line|section|branch)|(?:(?:load)?at(?:the)?)?(?:receiving|end(?=bus|node))(?:end|bus|node)+"
)
_STATED_BASE = re.compile(
    r"(?:\b(?:on|base|at)\b[\s:=]*)*(\d+(?:\.\d+)?)\s*([kM])VA(?:\s*base)?", re.I
)


@dataclass(frozen=True)
class Reading:
    """What a heading stands for."""

    column: str
    unit: Unit = Unit()
    assumed: bool = False  # the column has a unit, and the heading does not state it
    base_mva: float | None = None  # as in "R (pu on 10 MVA)"
    rank: int = -1  # among the words for that column; -1 for its own name


def _spelled(text: str) -> str:
    return schema.plain(text).replace("perunit", "pu").replace("per", "/").replace(",", "")


@functools.cache
def _readings(kind: str) -> dict[str, Reading]:
    found: dict[str, Reading] = {}
    for column, words, with_unit, units in _QUANTITIES.get(kind, ()):
        for rank, word in enumerate(words.split()):
            reading = Reading(
                column,
                assumed=bool(units) and "kv" not in word and column != "power_factor",
                rank=rank,
            )
            found.setdefault(_spelled(word), reading)
        for word in (words + " " + with_unit).split():
            for name, unit in units.items():
                for joint in ("", "in", "/"):
                    found.setdefault(_spelled(word + joint + name), Reading(column, unit, rank=0))
    for ambiguous in ("pu", "loadpu", "demandpu", "m"):
        found.pop(ambiguous, None)
    return found


def reading_of(heading: str, kind: str) -> Reading | None:
    """What a heading means in this kind of table, if anything."""
    if column := schema.column_named(heading, kind):
        return Reading(column)
    if len(heading) > 100:
        return None
    if base := _STATED_BASE.search(heading):
        rest = _readings(kind).get(_spelled(heading.replace(base[0], "")))
        mva = float(base[1]) / (1e3 if base[2] in "kK" else 1)
        per_unit = rest and rest.unit.per not in ("", "km") and mva > 0
        return replace(rest, base_mva=mva) if rest and per_unit else None
    if reading := _readings(kind).get(text := _spelled(heading)):
        return reading
    reading = _readings(kind).get(_WHERE.sub("", text))
    return reading if reading and reading.column in schema.RANGES else None


def is_numeric(heading: str, kind: str) -> bool:
    """Whether the column under `heading` is meant to hold numbers."""
    name = reading.column if (reading := reading_of(heading, kind)) else None
    if kind == "profiles":
        return name != "time" and schema.plain(heading) not in schema.TIME_ALIASES
    return name in schema.RANGES or name == "value"


def is_unit(text: str) -> bool:
    """Whether a cell could stand in a row of units."""
    return _spelled(text) in _all_units()


@functools.cache
def _all_units() -> set[str]:
    known = {
        name for quantities in _QUANTITIES.values() for *_, units in quantities for name in units
    }
    return known | {"", "unit", "units"}


def with_unit(heading: str, unit: str, kind: str) -> str | None:
    """A heading with the unit that stands in the row below it; None if it states another."""
    reading, joined = reading_of(heading, kind), f"{heading} ({unit.strip('()[] ')})"
    if not _spelled(unit) or _spelled(unit) in ("unit", "units"):
        return heading
    if reading is None or reading.assumed:
        return joined if reading or reading_of(joined, kind) else heading
    units = next((u for name, *_, u in _QUANTITIES.get(kind, ()) if name == reading.column), {})
    if not units:
        return (
            heading
            if _spelled(unit) not in ("w", "mw", "var", "mvar", "va", "mva", "ka", "min")
            else None
        )
    return heading if units.get(_spelled(unit)) == reading.unit else None


def read_headings(columns: Mapping[str, Cells], kind: str) -> dict[str, Reading]:
    """The headings that are read, the columns' own names first. A column may come twice."""
    found = {name: reading for name in columns if (reading := reading_of(name, kind))}
    unread = schema.unread_columns(columns, kind)
    found = {name: reading for name, reading in found.items() if reading.column not in unread}
    own = {reading.column for reading in found.values() if reading.rank < 0}
    # Release 0.1.0 read such a table whatever else it held, and numbered its branches.
    as_released = own.issuperset(schema.REQUIRED[kind])
    per_km = any(reading.unit == Unit(1, "km") for reading in found.values())
    stated = {reading.column: reading for reading in found.values() if not reading.assumed}
    chosen: dict[str, Reading] = {}

    def is_passed_over(heading: str, column: str, assumed: bool) -> bool:
        taken = column in {each.column for each in chosen.values()}
        if column in own or (column == "open" and "closed" in own):
            return True
        if column == "length_km" and assumed and not per_km:
            return True
        if as_released and column not in ("p_kw", "q_kvar"):
            return taken or column == "branch" or not _fits(columns[heading], column)
        return taken and column not in schema.RANGES

    for heading, reading in sorted(found.items(), key=lambda pair: pair[1].rank):
        if reading.rank >= 0 and is_passed_over(heading, reading.column, reading.assumed):
            continue
        if reading.assumed and (partner := stated.get(_PARTNERS.get(reading.column, ""))):
            reading = replace(reading, unit=partner.unit, base_mva=partner.base_mva)
        chosen[heading] = reading
    return chosen


def _fits(cells: Cells, column: str) -> bool:
    """Whether every cell is of the kind that the column takes, unlike a status of "planned"."""
    filled = [cell for cell in cells if not is_empty(cell)]
    words = {str(cell).strip().casefold().removesuffix(".0") for cell in filled}
    if column in ("closed", "open"):
        return words <= schema.CLOSED_OPEN.keys()
    if column in ("v_min_pu", "v_max_pu") and not all(
        word[:2].rstrip(".,") in "01" for word in words
    ):
        return False  # they are in kV
    return column not in schema.RANGES or all(map(is_number, filled))
