"""A network from another tool, element by element, on its way to becoming tables."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any

from ..._base.errors import InputError, Problem
from ..._base.notice import Notice
from ..._base.text import listing
from ..._model.data import OPENS_AT, TAP_DEFAULTS
from ..tables.table import Table, Tables
from .notices import ForeignNotice

FROM, TO, BOTH = 1, 2, 3  # sets of a branch's ends, as positions in OPENS_AT
NO_LIMITS_PU = (0.01, 10.0)  # for a bus that is not a real one
_NO_LIMIT_KVAR = 1e12


@dataclass(slots=True)
class Bus:
    bus: str
    kv: float
    source_pu: float | None = None
    v_min_pu: float | None = None
    v_max_pu: float | None = None
    shunt_kw: float = 0.0
    shunt_kvar: float = 0.0
    x: float | None = None
    y: float | None = None
    name: str = ""
    source_degree: float = 0.0


@dataclass(slots=True)
class Load:
    bus: str
    p_kw: float
    q_kvar: float
    customers: float | None = None
    profile: str | None = None
    q_profile: str | None = None
    p_impedance_share: float = 0.0
    p_current_share: float = 0.0
    q_impedance_share: float = 0.0
    q_current_share: float = 0.0
    held_pu: float | None = None
    max_injected_kvar: float | None = None
    max_absorbed_kvar: float | None = None

    def hold(
        self, voltage: float, least_kvar: float = -math.inf, most_kvar: float = math.inf
    ) -> None:
        """Make it a generator that holds a voltage, with limits on the Q that it feeds in."""
        self.q_kvar, self.held_pu = 0.0, voltage
        self.max_injected_kvar = most_kvar if most_kvar < _NO_LIMIT_KVAR else None
        self.max_absorbed_kvar = -least_kvar if -least_kvar < _NO_LIMIT_KVAR else None


@dataclass(slots=True)
class Section:
    """An ideal ratio at the from end, then a pi section referred to the to side."""

    z_ohm: complex = 0j
    y_siemens: complex = 0j
    ratio: float = 1.0
    shift_degree: float = 0.0
    max_a: float = math.inf
    from_max_a: float | None = None  # if the from end has a limit of its own
    max_kva: float = math.inf
    from_max_kva: float | None = None
    length_km: float | None = None
    allowed_loading: float = 1.0

    def limit_only(self, end: int, from_kv: float, to_kv: float) -> None:
        """Drop the limits of the other end."""
        if end == TO:
            self.from_max_a = math.inf if self.max_a < math.inf else None
            self.from_max_kva = math.inf if self.max_kva < math.inf else None
            return
        self.fix_from_limit(from_kv, to_kv)
        self.from_max_kva = self.max_kva if self.max_kva < math.inf else None
        self.max_a = self.max_kva = math.inf

    def fix_from_limit(self, from_kv: float, to_kv: float) -> None:
        """Make the limit on current that the to end implies the from end's own."""
        if self.from_max_a is None and 0 < self.max_a < math.inf:
            self.from_max_a = self.max_a * to_kv / (from_kv * self.ratio)

    def limit_ends(self, from_a: float, to_a: float, from_kv: float, to_kv: float) -> None:
        """Set each end's limit, in amperes at its own bus."""
        implied = to_a * to_kv / (from_kv * self.ratio)
        self.max_a = to_a
        self.from_max_a = None if math.isclose(from_a, implied, rel_tol=1e-12) else from_a


@dataclass(frozen=True)
class TapChanger:
    step: float
    position: float
    neutral: float
    low: float
    high: float
    side: int

    def cells(self) -> dict[str, Any]:
        return {
            "tap_step": self.step,
            "tap_position": self.position,
            "tap_neutral": self.neutral,
            "tap_min": self.low,
            "tap_max": self.high,
            "tap_side": OPENS_AT[self.side],
        }


@dataclass(frozen=True)
class Regulation:
    """The voltage that a tap changer keeps."""

    bus: str = ""
    set_pu: float = 1.0
    band_pu: float = 0.0
    z_ohm: complex = 0j

    def cells(self) -> dict[str, Any]:
        return {
            "tap_set_pu": self.set_pu,
            "tap_band_pu": self.band_pu,
            "tap_bus": self.bus,
            "tap_r_ohm": self.z_ohm.real,
            "tap_x_ohm": self.z_ohm.imag,
        }


@dataclass(frozen=True)
class Controller:
    name: str
    path: tuple[str, ...]  # the tapped branch, and that to the controlled bus; empty if unknown
    regulation: Regulation = Regulation()
    fault: str = ""  # why it cannot be run


@dataclass(slots=True)
class Branch:
    id: str
    buses: tuple[str, str]
    section: Section
    switchable: bool
    open_ends: int = 0  # as operated
    opens_at: int = 0  # 0 leaves it to the default
    devices: tuple[str | None, str | None] = (None, None)
    switches: tuple[str | None, str | None] = (None, None)
    failures_per_year: float | None = None
    repair_h: float | None = None
    name: str = ""
    switch_names: tuple[str, str] = ("", "")
    winding: bool = False  # one of the three branches of a transformer's star
    either_end: bool | None = None  # None leaves it to the default
    emergency_loading: float | None = None
    changer: TapChanger | None = None
    regulation: Regulation | None = None


@dataclass
class Draft:
    name: str
    buses: dict[str, Bus] = field(default_factory=dict)
    branches: list[Branch] = field(default_factory=list)
    loads: list[Load] = field(default_factory=list)
    profiles: Table | None = None
    controllers: list[Controller] = field(default_factory=list)
    changers: dict[str, TapChanger] = field(default_factory=dict)  # by branch, if they can move
    problems: list[Problem] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)

    def note(self, notice: Notice) -> None:
        """Keep a notice about `elements`, unless there are none."""
        if notice.facts["elements"]:
            self.notices.append(notice)

    def refuse(self, names: Sequence[str], cause: str) -> None:
        """One problem for all the elements that share a cause, if any."""
        if names:
            self.problems.append(Problem(cause, element=listing(names)))

    def raise_problems(self) -> None:
        if self.problems:
            raise InputError(replace(problem, file=self.name) for problem in self.problems)

    def tables(self) -> Tables:
        self.raise_problems()
        if not any(branch.switchable for branch in self.branches):
            self.notices.append(ForeignNotice.NOTHING_SWITCHABLE(count=len(self.branches)))
        return Tables(
            name=self.name,
            buses=Table(_columns(Bus, self.buses.values()), self.name),
            branches=Table(_branch_columns(self.branches), self.name),
            loads=Table(_columns(Load, self.loads), self.name) if self.loads else None,
            profiles=self.profiles,
            notices=self.notices,
        )


class Freed:
    """The transformers and couplers that the user lets the search switch."""

    def __init__(self, free: Collection[str]) -> None:
        self._names = {free} if isinstance(free, str) else {str(name) for name in free}
        self._known = {"transformers", "couplers"}
        self._named: dict[str, set[str]] = defaultdict(set)

    def covers(self, group: str, branch: str, name: str = "") -> bool:
        self._known |= {branch, name or branch}
        self._named[name].add(branch)
        return not self._names.isdisjoint((group, branch, name or branch))

    def check(self, draft: Draft) -> None:
        """Refuse the names that no call of `covers` has met."""
        draft.refuse(
            sorted(self._names - self._known),
            "cannot be freed: give 'transformers', 'couplers', "
            "or the identifier of a transformer or bus coupler that is in service",
        )
        draft.refuse(
            sorted(name for name in self._names if len(self._named[name]) > 1),
            "is the name of several transformers or couplers; give an identifier",
        )


def ends(at_from: bool, at_to: bool) -> int:
    """The set of a branch's ends that are marked."""
    return (FROM if at_from else 0) | (TO if at_to else 0)


def rated_current_a(mva: float, kv: float) -> float:
    return 1e3 * mva / (math.sqrt(3) * kv)


def star_of(between: Sequence[float]) -> list[float]:
    """The three arms of a star, from what is measured between its ends 1-2, 2-3 and 3-1."""
    return [sum(between) / 2 - opposite for opposite in (between[1], between[2], between[0])]


def other_leg(hypotenuse: float, leg: float) -> float:
    """The reactive part of a magnitude; zero where the active part exceeds it."""
    return math.sqrt(max(hypotenuse * hypotenuse - leg * leg, 0.0))


def _columns(kind: type[Bus | Load], rows: Collection[Bus | Load]) -> dict[str, list[object]]:
    return {column.name: [getattr(row, column.name) for row in rows] for column in fields(kind)}


def _branch_columns(branches: list[Branch]) -> dict[str, Sequence[object]]:
    sections = [branch.section for branch in branches]
    return {
        "branch": [b.id for b in branches],
        "from_bus": [b.buses[0] for b in branches],
        "to_bus": [b.buses[1] for b in branches],
        "r_ohm": [s.z_ohm.real for s in sections],
        "x_ohm": [s.z_ohm.imag for s in sections],
        "g_us": [s.y_siemens.real * 1e6 for s in sections],
        "b_us": [s.y_siemens.imag * 1e6 for s in sections],
        "ratio": [s.ratio for s in sections],
        "max_a": [s.max_a if math.isfinite(s.max_a) else None for s in sections],
        "from_max_a": [s.from_max_a for s in sections],
        "max_kva": [s.max_kva for s in sections],
        "from_max_kva": [s.from_max_kva for s in sections],
        "length_km": [s.length_km for s in sections],
        "closed": [not b.open_ends for b in branches],
        "switchable": [b.switchable for b in branches],
        "opens_at": [OPENS_AT[b.opens_at] if b.switchable else None for b in branches],
        "from_device": [b.devices[0] for b in branches],
        "to_device": [b.devices[1] for b in branches],
        "from_switch": [b.switches[0] for b in branches],
        "to_switch": [b.switches[1] for b in branches],
        "name": [b.name for b in branches],
        "from_switch_name": [b.switch_names[0] for b in branches],
        "to_switch_name": [b.switch_names[1] for b in branches],
        "shift_degree": [math.remainder(s.shift_degree, 360) for s in sections],
        "failures_per_year": [b.failures_per_year for b in branches],
        "repair_h": [b.repair_h for b in branches],
        **_rare_columns(branches),
    }


def _rare_columns(branches: list[Branch]) -> dict[str, Sequence[object]]:
    """Those that most networks leave empty, and that would only cost them time."""
    columns: dict[str, Sequence[object]] = {}
    if any(b.section.allowed_loading != 1 for b in branches):
        columns["allowed_loading"] = [b.section.allowed_loading for b in branches]
    if any(b.emergency_loading is not None for b in branches):
        columns["emergency_loading"] = [b.emergency_loading for b in branches]
    if any(b.either_end is not None for b in branches):
        columns["either_end"] = [b.either_end for b in branches]
    if any(b.changer for b in branches):
        rows = [
            (b.changer.cells() if b.changer else {})
            | (b.regulation.cells() if b.regulation else {})
            for b in branches
        ]
        columns |= {name: [row.get(name) for row in rows] for name in TAP_DEFAULTS}
    return columns
