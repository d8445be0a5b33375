"""The objectives: their names, units and meanings."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Iterable
from dataclasses import dataclass

from .. import _core
from .._base.errors import InputError
from .._base.text import suggestion


@dataclass(frozen=True)
class Objective:
    title: str
    unit: str
    column: str  # in tables, with its unit
    decimals: int

    @property
    def label(self) -> str:
        return f"{self.title} ({self.unit})"

    @property
    def word(self) -> str:
        """The title as it stands within a sentence."""
        return self.title if self.title.isupper() else self.title.lower()

    def with_unit(self, value: float) -> str:
        return f"{self.format(value)} {self.unit}"

    def format(self, value: float) -> str:
        """To the usual decimals, or more where a small value would read as zero."""
        if math.isnan(value):
            return "diverges"
        if 0 < abs(value) < 10 ** (1 - self.decimals) and self.decimals:
            return f"{value:.3g}"
        return f"{value:,.{self.decimals}f}"


OBJECTIVES = {
    "losses": Objective("Losses", "kWh", "losses_kwh", 2),
    "ens": Objective("ENS", "kWh/year", "ens_kwh", 1),
    "saidi": Objective("SAIDI", "h/year", "saidi_h", 4),
    "saifi": Objective("SAIFI", "1/year", "saifi", 4),
    "switching": Objective("Switching", "operations", "switching", 0),
    "voltage": Objective("Voltage deviation", "pu", "voltage_pu", 5),
    "loading": Objective("Loading", "of limit", "loading", 4),
    "cost": Objective("Cost", "a year", "cost", 0),
}
MEANINGS = {
    "losses": "Losses are the active energy that all branches absorb over the period.",
    "ens": "ENS is the energy not supplied in a year: load times outage hours, bus by bus.",
    "saidi": "SAIDI is the time that the average customer is without supply in a year.",
    "saifi": "SAIFI is the number of interruptions of the average customer in a year.",
    "switching": "Switching is the number of branches that differ from the operated state.",
    "voltage": "Voltage deviation is the largest distance from 1 pu over the period.",
    "loading": "Loading is the highest current over the period, as a share of its limit.",
    "cost": "Cost is the price of a year's losses and ENS, and of the switching.",
}
RELIABILITY = ("ens", "saidi", "saifi")
PER_CUSTOMER = ("saidi", "saifi")
EXTREMES = ("voltage", "loading")  # over the elements, where the others are sums


def for_period(hours: float, currency: str = "") -> dict[str, Objective]:
    """The objectives, with a unit of losses that says what period they cover."""
    losses = dataclasses.replace(OBJECTIVES["losses"], unit=f"kWh in {hours:,.6g} h")
    cost = dataclasses.replace(OBJECTIVES["cost"], unit=f"{currency} a year".lstrip())
    return OBJECTIVES | {"losses": losses, "cost": cost}


def checked_objectives(names: str | Iterable[str], priced: bool, most: int = 4) -> tuple[str, ...]:
    """The user's objectives as a tuple of known, distinct names."""
    chosen = (
        tuple(names) if isinstance(names, Iterable) and not isinstance(names, str) else (names,)
    )
    for name in chosen:
        if not isinstance(name, str) or name not in OBJECTIVES:
            raise InputError(f"unknown objective {name!r}; {suggestion(name, OBJECTIVES)}")
        if chosen.count(name) > 1:
            raise InputError(f"the objective {name!r} is given twice")
    if "cost" in chosen and not priced:
        raise InputError("the objective cost needs loss_price, ens_price or switching_price")
    if not 1 <= len(chosen) <= most:
        raise InputError(f"give 1 to {most} objectives, not {len(chosen)}")
    return chosen


def in_core(names: Iterable[str]) -> list[_core.Objective]:
    return [_core.Objective[name] for name in names]
