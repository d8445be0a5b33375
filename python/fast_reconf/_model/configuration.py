"""One radial configuration of a model. It is what stands behind a public `State`."""

from __future__ import annotations

from functools import cached_property

from .. import _core
from .._base.progress import reporting
from .data import Flags, Floats
from .model import Model
from .objectives import OBJECTIVES
from .violations import Violation, violation_of


class Configuration:
    """Each result is worked out when first asked for."""

    def __init__(self, model: Model, closed: Flags) -> None:
        self.model, self.row = model, model.points.widened(closed)  # by open point
        self.closed = model.points.by_branch(self.row)

    @cached_property
    def core(self) -> _core.Configuration:
        return self.model.radial(self.row)

    @cached_property
    def measures(self) -> dict[str, float]:
        """Every objective, and the `violation`: 0 if it is feasible."""
        found = self.model.measure(self.row[None], OBJECTIVES, threads=1)
        measures = dict(zip(OBJECTIVES, found.values[0].tolist(), strict=True))
        return measures | {"violation": float(found.violations[0])}

    @cached_property
    def limited_ens_kwh(self) -> float:
        found = self.model.measure(self.row[None], ["ens"], threads=1, within_limits=True)
        return float(found.values.item())

    @cached_property
    def envelope(self) -> _core.Envelope:
        with reporting(None, "power flow") as report:
            return self.core.envelope(progress=report)

    @cached_property
    def faults(self) -> _core.BranchFaults:
        return self._list_faults(within_limits=True)

    @cached_property
    def faults_in_ens(self) -> _core.BranchFaults:
        """The same with back-feed as the objectives count it."""
        limited = self.model.data.settings.backfeed_limits
        return self.faults if limited else self._list_faults(within_limits=False)

    def _list_faults(self, *, within_limits: bool) -> _core.BranchFaults:
        with reporting(None, "faults") as report:
            return self.core.faults(within_limits, report)

    @cached_property
    def taps(self) -> dict[int, Floats]:
        """By branch, the position of each tap that can move, at each time step."""
        if not (tapped := self.core.tapped):
            return {}
        return dict(zip(tapped, self.envelope.tap_position.reshape(len(tapped), -1), strict=True))

    @cached_property
    def feeders(self) -> _core.FeederMap:
        return _core.FeederMap(self.model.core, self.envelope)

    @cached_property
    def voltage_range(self) -> tuple[float, float]:
        """The lowest and the highest voltage of any live bus. NaN if a sweep diverges."""
        found = self.envelope
        live = found.fed_by != _core.DEAD
        lowest, highest = found.lowest_voltage.value[live], found.highest_voltage.value[live]
        return float(lowest.min()), float(highest.max())

    @cached_property
    def violations(self) -> tuple[Violation, ...]:
        if self.measures["violation"] == 0:
            return ()
        return tuple(violation_of(self.model, each) for each in self.core.violations(self.envelope))
