"""The grid as it is really operated, on which decisions are taken."""

from __future__ import annotations

import dataclasses
from typing import Any

from .._model.notices import Finding
from .._objects.network import Network, network_of_data, read_data

_REAL: dict[str, Any] = {
    "backfeed_limits": True,
    "tap_control": True,
    "choose_ends": True,
    "ens_load": "mean",
}
_TYPICAL: dict[str, Any] = {"loss_price": 0.1, "ens_price": 8.0, "switching_price": 150.0}
_PEAK_HOURS = 3000.0  # a year's losses, divided by those at peak load


def load_as_operated(source: object, arguments: dict[str, Any]) -> Network:
    """As `load`, with the real model wherever no argument says otherwise, and with every price."""
    given = {name: value for name, value in arguments.items() if value is not None}
    data = read_data(source, **given)
    real = {name: value for name, value in _REAL.items() if name not in given}
    typical: dict[str, Any] = _TYPICAL | (
        {"hours_per_year": _PEAK_HOURS} if len(data.profiles.hours) == 1 else {}
    )
    typical = {name: x for name, x in typical.items() if getattr(data.settings, name) is None}
    # A setting that would have no effect stays off, or the user would be told of it.
    unusable = any("faults" in notice.facts for notice in data.notices)
    effects = {
        "tap_control": unusable or (data.branches.tap_bus >= 0).any(),
        "choose_ends": data.branches.either_end.any(),
    }
    real = {name: value for name, value in real.items() if effects.get(name, True)}
    notices = (*data.notices, Finding.TYPICAL_VALUES(values=typical)) if typical else data.notices
    settings = dataclasses.replace(data.settings, **real, **typical)
    return network_of_data(dataclasses.replace(data, settings=settings, notices=notices), source)
