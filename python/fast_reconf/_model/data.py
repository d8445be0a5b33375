"""A validated network as read-only columns, with every default filled in."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._base.notice import Notice
from .notices import from_release_0_1

Floats = NDArray[np.float64]
Indices = NDArray[np.int32]
Flags = NDArray[np.bool_]
Codes = NDArray[np.uint8]

ENS_LOADS = ("rated", "mean")
PRICES = ("loss_price", "ens_price", "switching_price")
SHARES = ("p_impedance_share", "p_current_share", "q_impedance_share", "q_current_share")
REACTIVE_LIMITS = ("max_injected_kvar", "max_absorbed_kvar")
EMERGENCY_VOLTAGES = ("emergency_v_min_pu", "emergency_v_max_pu")
HOURS_PER_YEAR = 8760.0

# A code is a position in these.
DEVICES = ("none", "manual", "remote", "fuse", "breaker")
OPENS_AT = ("", "from", "to", "both")  # bit 0 is the from end, bit 1 the to end

# What a branch without a tap changer has. From tap_set_pu on, also one without a controller.
TAP_DEFAULTS: dict[str, np.generic] = {
    "tap_step": np.float64(np.nan),
    **dict.fromkeys(("tap_position", "tap_neutral", "tap_min", "tap_max"), np.float64(0)),
    "tap_side": np.uint8(OPENS_AT.index("from")),
    "tap_set_pu": np.float64(np.nan),
    "tap_band_pu": np.float64(0),
    "tap_bus": np.int32(-1),
    **dict.fromkeys(("tap_r_ohm", "tap_x_ohm"), np.float64(0)),
}


@dataclass(frozen=True, eq=False)
class Buses:
    ids: tuple[str, ...]
    kv: Floats
    source_pu: Floats  # NaN unless a supply
    v_min_pu: Floats
    v_max_pu: Floats
    shunt_kw: Floats
    shunt_kvar: Floats
    x: Floats  # NaN where not given
    y: Floats
    names: tuple[str, ...]  # the owner's, or ""
    source_degree: Floats
    emergency_v_min_pu: Floats  # during restoration; NaN for the setting, or else v_min_pu
    emergency_v_max_pu: Floats  # NaN for v_max_pu

    def __setstate__(self, fields: dict[str, Any]) -> None:
        count = len(fields["ids"])  # pickles of earlier releases lack some columns
        defaults = {"source_degree": 0.0} | dict.fromkeys(EMERGENCY_VOLTAGES, np.nan)
        added = {name: np.full(count, value) for name, value in defaults.items()}
        vars(self).update({"names": ("",) * count, **added, **fields})


@dataclass(frozen=True, eq=False)
class Branches:
    ids: tuple[str, ...]
    from_bus: Indices
    to_bus: Indices
    r_ohm: Floats
    x_ohm: Floats
    g_us: Floats
    b_us: Floats
    ratio: Floats
    max_a: Floats  # infinite without a limit
    closed: Flags
    from_device: Codes
    to_device: Codes
    opens_at: Codes  # only ends with a device; never 0 on a switchable branch
    switchable: Flags
    failures_per_year: Floats
    repair_h: Floats
    from_switch: tuple[str, ...]  # the device's own name for switching plans, or ""
    to_switch: tuple[str, ...]
    from_max_a: Floats  # NaN where max_a, referred to the from end, holds there too
    max_kva: Floats  # infinite without a limit
    shift_degree: Floats
    names: tuple[str, ...]  # the owner's, or ""
    from_switch_name: tuple[str, ...]  # the same, where from_switch is only an identifier
    to_switch_name: tuple[str, ...]
    from_max_kva: Floats  # NaN where max_kva holds there too
    allowed_loading: Floats  # the share of its limits that a feasible state may use
    emergency_loading: Floats  # the share in a restoration or a closed loop; NaN for the setting
    either_end: Flags  # with choose_ends it may open at the other end than opens_at
    tap_step: Floats  # a share of the winding's voltage; NaN without a tap changer
    tap_position: Floats  # at which ratio, ohms and siemens hold
    tap_neutral: Floats
    tap_min: Floats
    tap_max: Floats
    tap_side: Codes  # from or to, as in OPENS_AT
    tap_set_pu: Floats  # NaN without a controller
    tap_band_pu: Floats  # its whole width; 0 for continuous control
    tap_bus: Indices  # the controlled bus; -1 without a controller
    tap_r_ohm: Floats  # line-drop compensation, at the voltage of that bus
    tap_x_ohm: Floats
    length_km: Floats  # NaN where not given; it is only shown

    @property
    def rated(self) -> Flags:
        """The branches with a limit on current or power."""
        limits = (self.max_a, self.from_max_a, self.max_kva, self.from_max_kva)
        return np.asarray(np.isfinite(limits).any(axis=0))

    def transformers(self, buses: Buses) -> Flags:
        """The branches between different nominal voltages."""
        return np.asarray(buses.kv[self.from_bus] != buses.kv[self.to_bus])

    def with_two_open_points(self, buses: Buses) -> Flags:
        """The switchable lines that open at one end, and have a device at the other too."""
        equipped = (self.from_device != 0) & (self.to_device != 0)
        single = self.opens_at != OPENS_AT.index("both")
        return np.asarray(self.switchable & equipped & single & ~self.transformers(buses))

    def __setstate__(self, fields: dict[str, Any]) -> None:
        count = len(fields["ids"])  # pickles of earlier releases lack some columns
        defaults: dict[str, Any] = {"from_max_a": np.nan, "max_kva": np.inf, "from_max_kva": np.nan}
        defaults |= {"allowed_loading": 1.0, "shift_degree": 0.0, "emergency_loading": np.nan}
        defaults |= {"length_km": np.nan}
        defaults |= TAP_DEFAULTS  # either_end depends on the buses, so NetworkData adds it
        added = {name: np.full(count, value) for name, value in defaults.items()}
        texts = dict.fromkeys(("names", "from_switch_name", "to_switch_name"), ("",) * count)
        vars(self).update({**added, **texts, **fields})


@dataclass(frozen=True, eq=False)
class Loads:
    bus: Indices
    p_kw: Floats
    q_kvar: Floats
    profile: Indices  # row of Profiles.values; -1 is constant
    q_profile: Indices
    customers: Floats
    p_impedance_share: Floats
    p_current_share: Floats
    q_impedance_share: Floats
    q_current_share: Floats
    held_pu: Floats  # NaN unless it is a generator that holds a voltage
    max_injected_kvar: Floats  # infinite without a limit
    max_absorbed_kvar: Floats

    def __setstate__(self, fields: dict[str, Any]) -> None:
        count = len(fields["bus"])  # pickles of release 0.1.0 lack some columns
        defaults = {"held_pu": np.nan} | dict.fromkeys(SHARES, 0.0)
        defaults |= dict.fromkeys(REACTIVE_LIMITS, np.inf)
        vars(self).update({name: np.full(count, x) for name, x in defaults.items()} | fields)


@dataclass(frozen=True, eq=False)
class Profiles:
    names: tuple[str, ...]
    values: Floats  # profiles x steps
    hours: Floats  # one a step; a network without profiles has one step of one hour
    times: tuple[str, ...] | None  # ISO 8601, where the input had timestamps


@dataclass(frozen=True)
class Settings:
    v_min_pu: float = 0.9
    v_max_pu: float = 1.1
    remote_h: float = 0.1
    manual_h: float = 1.0
    backfeed: bool = True
    backfeed_limits: bool = False
    emergency_loading: float = 1.0
    emergency_v_min_pu: float | None = None
    ens_load: str = "rated"
    loss_price: float | None = None
    ens_price: float | None = None
    switching_price: float | None = None
    hours_per_year: float | None = None  # HOURS_PER_YEAR unless given
    tap_control: bool = False
    choose_ends: bool = False
    currency: str = ""  # only a label

    @property
    def priced(self) -> bool:
        return any(getattr(self, name) is not None for name in PRICES)

    def money(self, amount: float) -> str:
        return f"{amount:,.0f} {self.currency}".rstrip()


class UnitCosts(NamedTuple):
    """What a year costs for each kWh lost in the period, kWh of ENS, and operation."""

    losses: float
    ens: float
    switching: float


@dataclass(frozen=True, eq=False)
class NetworkData:
    name: str
    buses: Buses
    branches: Branches
    loads: Loads
    profiles: Profiles
    settings: Settings
    notices: tuple[Notice, ...]

    @property
    def periods_a_year(self) -> float:
        return (self.settings.hours_per_year or HOURS_PER_YEAR) / float(self.profiles.hours.sum())

    @property
    def prices(self) -> UnitCosts:
        loss, ens, switching = (getattr(self.settings, name) or 0.0 for name in PRICES)
        return UnitCosts(loss * self.periods_a_year, ens, switching)

    def __setstate__(self, fields: dict[str, Any]) -> None:
        vars(self).update(fields, notices=tuple(map(from_release_0_1, fields["notices"])))
        if "either_end" not in (columns := vars(self.branches)):
            ties = self.branches.with_two_open_points(self.buses) & ~self.branches.closed
            columns["either_end"] = ties
