"""The notices that follow from a network's topology and prices."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from .._base.notice import Notice
from .data import PRICES
from .model import Model
from .notices import Finding
from .topology import topology_causes


def remarks(model: Model) -> Iterator[Notice]:
    data, branches, settings = model.data, model.data.branches, model.data.settings
    if model.likely_unit:
        yield model.likely_unit
    if model.operated_fault:
        yield Finding.NOT_RADIAL(cause="; ".join(topology_causes(data, model.operated_fault)))
    bypassed = branches.closed & (np.array(model.core.edge_of) < 0)
    bypassed &= branches.from_bus != branches.to_bus
    guarded = branches.rated | (branches.from_device + branches.to_device > 0)
    if names := model.branches.names(bypassed & guarded):
        yield Finding.COUPLER_DEVICES(elements=list(names))
    if names := model.branches.names(bypassed & (branches.r_ohm + abs(branches.x_ohm) > 0)):
        yield Finding.COUPLER_IMPEDANCE(elements=list(names))
    if groups := [[branches.ids[k] for k in group] for group in model.core.parallel_groups]:
        yield Finding.PARALLEL_BRANCHES(groups=list(map(" and ".join, groups)), elements=groups)
    if spare := model.core.spare_buses:
        yield Finding.SPARE_BUSES(elements=[data.buses.ids[bus] for bus in spare])
    controlled = (branches.tap_bus >= 0) & (branches.closed | branches.switchable)
    if controlled.any() and not settings.tap_control:
        yield Finding.TAPS_STAND_STILL(elements=list(model.branches.names(controlled)))
    if settings.tap_control and not model.core.tapped:
        yield Finding.NO_TAP_CONTROLLER()
    if settings.choose_ends and not len(model.points.lines):
        yield Finding.NO_END_TO_CHOOSE()
    if settings.loss_price and settings.hours_per_year is None and model.steps == 1:
        yield Finding.COST_OF_ONE_STEP()
    unpriced = [name for name in PRICES[:2] if getattr(settings, name) is None]
    if settings.priced and unpriced:
        yield Finding.COST_WITHOUT_PRICE(prices=" and ".join(unpriced))
