"""The names of the tables and their columns, and the values that each column admits."""

from __future__ import annotations

import functools
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass

from ..._model.data import EMERGENCY_VOLTAGES, REACTIVE_LIMITS, SHARES, TAP_DEFAULTS
from .phrases import as_question

FORMAT_VERSION = 3

LOAD = (
    *("p_kw", "q_kvar", "profile", "q_profile", "customers"),
    *(*SHARES, "held_pu", *REACTIVE_LIMITS),
)
COLUMNS = {
    "buses": (
        *("bus", "kv", "source_pu", "v_min_pu", "v_max_pu", "shunt_kw", "shunt_kvar", "x", "y"),
        *LOAD,
        *("name", "source_degree", *EMERGENCY_VOLTAGES),
    ),
    "branches": (
        *("branch", "from_bus", "to_bus", "r_ohm", "x_ohm", "g_us", "b_us", "ratio", "max_a"),
        *("closed", "from_device", "to_device", "opens_at", "switchable"),
        *("length_km", "failures_per_year", "repair_h", "from_switch", "to_switch"),
        *("from_max_a", "max_kva", "shift_degree", "name", "from_switch_name", "to_switch_name"),
        *("from_max_kva", "allowed_loading", "emergency_loading", "either_end", *TAP_DEFAULTS),
    ),
    "loads": ("bus", *LOAD),
    "profiles": ("hours", "time"),
    "settings": ("key", "value"),
}
REQUIRED_TABLES = ("buses", "branches")
REQUIRED = {
    "buses": ("bus", "kv"),
    "branches": ("from_bus", "to_bus", "r_ohm", "x_ohm"),
    "loads": ("bus", "p_kw"),
    "profiles": (),
    "settings": ("key", "value"),
}
# What meter exports call the column of timestamps.
TIME_ALIASES = ("timestamp", "datetime", "date")

# Products of a few numbers this large, in per unit, are still far from overflow.
_LARGE = 1e12


@dataclass(frozen=True)
class Range:
    """The values that a numeric column admits, ends included."""

    low: float = -_LARGE
    high: float = _LARGE
    advice: str = ""
    percent: bool = False  # whether "95%" is a way to write 0.95

    def complaint(self, value: float) -> str:
        """Why `value`, which is outside, is refused."""
        if abs(value) == float("inf"):
            cause = "must be finite"
        elif value <= 0 < self.low:
            cause = "must be greater than 0"
        elif value < 0 == self.low:
            cause = "must not be negative"
        elif value < self.low:
            cause = f"must be at least {self.low:g}"
        else:
            cause = f"must be at most {self.high:g}"
        return f"{cause}, but is {value:.12g}" + (f"; {self.advice}" if self.advice else "")


_PER_UNIT = "it is in per unit of the nominal voltage"
MULTIPLIER = Range(percent=True)
RANGES = {
    "kv": Range(1e-3, 2_000, "it is in kilovolts"),
    "source_pu": Range(0.1, 2, f"{_PER_UNIT}, and empty unless the bus is a supply", percent=True),
    "v_min_pu": Range(0, 2, _PER_UNIT, percent=True),
    "v_max_pu": Range(1e-3, _LARGE, _PER_UNIT, percent=True),
    "emergency_v_min_pu": Range(0, 2, _PER_UNIT, percent=True),
    "emergency_v_max_pu": Range(1e-3, _LARGE, _PER_UNIT, percent=True),
    "tap_step": Range(-1, 1, "it is a share of the voltage, such as 0.015 or 1.5%", percent=True),
    **dict.fromkeys(("tap_position", "tap_neutral", "tap_min", "tap_max"), Range(-1e6, 1e6)),
    "tap_set_pu": Range(0.5, 1.5, _PER_UNIT, percent=True),
    "tap_band_pu": Range(0, 0.5, _PER_UNIT, percent=True),
    **dict.fromkeys(("tap_r_ohm", "tap_x_ohm"), Range()),
    "emergency_loading": Range(
        1e-2, 10, "it is a factor on each rating, such as 1.2", percent=True
    ),
    "ratio": Range(1e-2, 1e2, "the nominal ratio is 1", percent=True),
    **dict.fromkeys(("max_a", "max_kva"), Range(0, float("inf"), "leave it empty for no limit")),
    "from_max_a": Range(0, float("inf"), "leave it empty if max_a holds at both ends"),
    "from_max_kva": Range(0, float("inf"), "leave it empty if max_kva holds at both ends"),
    "allowed_loading": Range(1e-2, _LARGE, "it is a factor on the rating", percent=True),
    "held_pu": Range(0.1, 2, _PER_UNIT, percent=True),
    **dict.fromkeys(REACTIVE_LIMITS, Range(high=float("inf"))),
    **dict.fromkeys(SHARES, Range(-10, 10, "it is a share, such as 0.3 or 30%", percent=True)),
    "s_kva": Range(),
    "power_factor": Range(1e-3, 1, "for a leading one give q_kvar instead", percent=True),
    "base_mva": Range(1e-6, 1e6, "it is in MVA"),
    "hours_per_year": Range(1e-3, 8784, "a year has at most 8,784 hours"),
    **dict.fromkeys(("shift_degree", "source_degree"), Range(-720, 720, "it is in degrees")),
    **dict.fromkeys(("loss_price", "ens_price", "switching_price"), Range(0)),
    "hours": Range(1e-9, 1e9, "it is the duration of the step"),
    **dict.fromkeys(("shunt_kw", "shunt_kvar", "x", "y", "r_ohm", "x_ohm", "b_us"), Range()),
    **dict.fromkeys(("p_kw", "q_kvar"), Range()),
    **dict.fromkeys(("g_us", "length_km", "failures_per_year", "customers"), Range(0)),
    **dict.fromkeys(("repair_h", "remote_h", "manual_h"), Range(0)),
}

# Spreadsheets save TRUE and FALSE in the language of their menus.
_YES = "1 true t yes y on wahr vrai verdadero vero waar sant ja oui"
_NO = "0 false f no n off falsch faux falso onwaar falskt nein nej nee non"

YES_NO = dict.fromkeys(_YES.split(), 1) | dict.fromkeys(_NO.split(), 0)

# For a switch, NO is also short for normally open; it means open either way.
CLOSED_OPEN = YES_NO | {"closed": 1, "close": 1, "nc": 1, "open": 0, "opened": 0}

# Other programs' words, too far from ours for a spelling match and too vague to be read as ours.
_MEANT = {
    **dict.fromkeys(("status", "state", "open", "isopen", "normallyopen", "inservice"), "closed"),
    **dict.fromkeys(("rating", "ampacity", "imax", "maxika", "ratea"), "max_a"),
    **dict.fromkeys(("source", "slack", "supply", "vmpu"), "source_pu"),
    **dict.fromkeys(("failurerate", "lambda"), "failures_per_year"),
    **dict.fromkeys(("vnkv", "basekv", "voltage"), "kv"),
    **dict.fromkeys(("p", "pd", "load"), "p_kw"),
    **dict.fromkeys(("q", "qd"), "q_kvar"),
    "r": "r_ohm",
    "x": "x_ohm",
    "b": "b_us",
    "g": "g_us",
    "tap": "ratio",
    "shift": "shift_degree",
    "mttr": "repair_h",
    "node": "bus",
    "line": "branch",
    "lines": "branches",
    "nodes": "buses",
}
_SYMBOLS = str.maketrans({"\N{GREEK SMALL LETTER MU}": "u", "\N{GREEK SMALL LETTER OMEGA}": "ohm"})
_SEPARATORS = re.compile(r"[\s_\-.()\[\]\"'#*:\u200b\ufeff]+")


@functools.lru_cache(maxsize=512)
def plain(name: str) -> str:
    """A heading without case, spacing or brackets, so that "P (kW)" and "p_kw" are equal."""
    if not name.isascii():
        name = unicodedata.normalize("NFKC", name).casefold().translate(_SYMBOLS)
    return _SEPARATORS.sub("", name.lower())


_SPELLINGS = {kind: {plain(name): name for name in names} for kind, names in COLUMNS.items()}


def column_named(heading: str, kind: str) -> str | None:
    """The column of this kind of table that `heading` spells, if any."""
    return _SPELLINGS[kind].get(plain(heading))


def unread_columns(headings: Iterable[str], kind: str) -> set[str]:
    """Those of the taps, unless there is a set point: earlier formats left their names to users."""
    if kind != "branches" or any(column_named(name, kind) == "tap_set_pu" for name in headings):
        return set()
    return TAP_DEFAULTS.keys() - {"tap_set_pu"}


def closest(name: str, names: Iterable[str]) -> str | None:
    """The one of `names` that `name` may be a slip for."""
    import difflib  # only mistakes pay for the import

    spellings = {plain(known): known for known in names}
    typed = plain(name[:100])
    if (meant := _MEANT.get(typed)) in spellings.values():
        return meant
    matches = difflib.get_close_matches(typed, spellings, n=1, cutoff=0.65)
    return spellings[matches[0]] if matches else None


def did_you_mean(name: str, names: Iterable[str]) -> str:
    """A remark to append to a message about an unknown `name`; empty if nothing is close."""
    return as_question(closest(name, names))
