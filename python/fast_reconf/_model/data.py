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
HOURS_PER_YEAR = 8760.0

# A code is a position in these.
DEVICES = ("none", "manual", "remote", "fuse", "breaker")
OPENS_AT = ("", "from", "to", "both")  # bit 0 is the from end, bit 1 the to end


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

    def __setstate__(self, fields: dict[str, Any]) -> None:
        count = len(fields["ids"])  # pickles of release 0.1.0 lack some columns
        vars(self).update({"names": ("",) * count, "source_degree": np.zeros(count)} | fields)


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

    @property
    def rated(self) -> Flags:
        """The branches with a limit on current or power."""
        limits = (self.max_a, self.from_max_a, self.max_kva, self.from_max_kva)
        return np.asarray(np.isfinite(limits).any(axis=0))

    def __setstate__(self, fields: dict[str, Any]) -> None:
        count = len(fields["ids"])  # pickles of release 0.1.0 lack some columns
        defaults = {"from_max_a": np.nan, "max_kva": np.inf, "from_max_kva": np.nan}
        defaults |= {"allowed_loading": 1.0, "shift_degree": 0.0}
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

    @property
    def priced(self) -> bool:
        return any(getattr(self, name) is not None for name in PRICES)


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
    def prices(self) -> UnitCosts:
        settings = self.settings
        periods = (settings.hours_per_year or HOURS_PER_YEAR) / float(self.profiles.hours.sum())
        loss, ens, switching = (getattr(settings, name) or 0.0 for name in PRICES)
        return UnitCosts(loss * periods, ens, switching)

    def __setstate__(self, fields: dict[str, Any]) -> None:
        vars(self).update(fields, notices=tuple(map(from_release_0_1, fields["notices"])))
