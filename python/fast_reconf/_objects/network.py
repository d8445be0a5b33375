"""The immutable network, and loading one."""

from __future__ import annotations

import dataclasses
import os
import warnings
from collections.abc import Collection
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from .. import _core
from .._base.arguments import warn_of_suffix
from .._base.errors import InputError, NetworkNotice
from .._base.text import counted, listing, printable
from .._io.read import read_source, refuse_free
from .._io.tables.export import from_columns, to_columns
from .._io.tables.table import Tables, table_from
from .._io.tables.validate import validate
from .._model.configurations import BranchNames, Configurations
from .._model.count import count_configurations
from .._model.data import PRICES, Flags, Floats, NetworkData
from .._model.labels import Labels
from .._model.objectives import Objective, for_period
from .._model.parallel import ParallelGroups
from .._model.plausibility import likely_unit
from .._model.time_steps import Period, select_period, without_profiles
from .._model.topology import refuse_unequal_shifts, require_radial, topology_problems
from .._model.what_if import scaled, without_branches


def kernel() -> str:
    """Return the name of the sweep kernel that networks loaded from now on will use.

    That is the value of FAST_RECONF_KERNEL if it is set, else the fastest on this processor.
    """
    available = _core.kernels()
    name = os.environ.get("FAST_RECONF_KERNEL") or available[0]
    if name not in available:
        raise InputError(
            f"FAST_RECONF_KERNEL is {name!r}, but this processor runs only {', '.join(available)}"
        )
    return name


class Network:
    """A validated network. It cannot be changed, and threads may share it.

    Make one with `load` or `Network.from_tables`.
    """

    def __init__(self, data: NetworkData) -> None:
        self._data = data
        self._configurations = Configurations(data.branches)
        try:
            self._core = _core.Core(data, kernel())
        except _core.TopologyError as error:
            raise InputError(topology_problems(data, error, in_every_configuration=True)) from None
        refuse_unequal_shifts(self._core, data)
        self._parallel = ParallelGroups(self._core, data.branches)

    @classmethod
    def from_tables(
        cls,
        buses: object,
        branches: object,
        loads: object = None,
        profiles: object = None,
        **settings: object,
    ) -> Network:
        """Return the network in these DataFrames or dicts of columns; `settings` as in `load`.

        With None for `buses`, `branches` is the whole network: each line with the load at its end.
        """
        tables = Tables(
            "network",
            None if buses is None else table_from(buses, "buses"),
            table_from(branches, "branches"),
            None if loads is None else table_from(loads, "loads"),
            None if profiles is None else table_from(profiles, "profiles"),
        )
        return _announced(validate(tables, settings))

    @property
    def name(self) -> str:
        """The name of the file or example that the network came from."""
        return self._data.name

    @property
    def bus_ids(self) -> tuple[str, ...]:
        """The identifiers of the buses, in input order."""
        return self._data.buses.ids

    @property
    def branch_ids(self) -> tuple[str, ...]:
        """The identifiers of the branches, in input order."""
        return self._data.branches.ids

    @property
    def bus_names(self) -> tuple[str | None, ...]:
        """The owner's name for each bus, in input order; None where the input has none."""
        return tuple(name or None for name in self._data.buses.names)

    @property
    def branch_names(self) -> tuple[str | None, ...]:
        """The same for each branch. A name may stand wherever an identifier does."""
        return tuple(name or None for name in self._data.branches.names)

    @cached_property
    def operated_losses_kwh(self) -> float | None:
        """The losses over the period as operated, also with closed loops.

        None if a load is not fed, the power flow diverges, or more than 1,000 loops are closed.
        """
        return self._core.operated_losses()

    @property
    def open_branches(self) -> tuple[str, ...]:
        """The identifiers of the branches that are open as operated."""
        return self._configurations.names(~self._data.branches.closed)

    @property
    def steps(self) -> int:
        """The number of time steps."""
        return len(self._data.profiles.hours)

    @property
    def hours(self) -> float:
        """The length in hours of the period over which losses are summed."""
        return float(self._data.profiles.hours.sum())

    @property
    def notices(self) -> tuple[str, ...]:
        """A sentence for each thing that was assumed or left out in reading the network."""
        return self._data.notices + self._remarks

    def count_configurations(self) -> int:
        """Return the exact number of radial configurations that feed every bus."""
        return count_configurations(self._data, (), self._parallel.groups)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the tables as an .xlsx workbook, or else as a folder of CSV files."""
        from .._io.files.csv_folder import write_csv_folder
        from .._io.files.workbook import write_workbook

        target = Path(path)
        if target.suffix.lower() in (".csv", ".json", ".m", ".xls") and not target.is_dir():
            raise InputError(f"{target}: a network is saved as a folder or as an .xlsx workbook")
        write = write_workbook if target.suffix.lower() == ".xlsx" else write_csv_folder
        if write is write_csv_folder and not target.is_dir():
            warn_of_suffix(target, (), "a folder of CSV files")
        write(self._data, target)

    def __repr__(self) -> str:
        return f"<Network {self._outline()}>"

    def _outline(self) -> str:
        return (
            f"{printable(self.name)}: {counted(len(self.bus_ids), 'bus', 'buses')}, "
            f"{counted(len(self.branch_ids), 'branch', 'branches')} "
            f"({len(self.open_branches):,} open), {counted(self.steps, 'time step')}"
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return Network, (self._data,)

    def _require_radial(self, closed: Flags, what: str) -> None:
        require_radial(self._parallel.core_for(closed), self._data, closed, what)

    @cached_property
    def _labels(self) -> Labels:
        return Labels(self._data)

    @cached_property
    def _customers(self) -> Floats:
        """By bus."""
        loads = self._data.loads
        return np.bincount(loads.bus, loads.customers, len(self.bus_ids)).astype(float)

    @cached_property
    def _objectives(self) -> dict[str, Objective]:
        return for_period(self.hours)

    @cached_property
    def _operated_fault(self) -> str | None:
        """Why the operated state is not radial, or None if it is."""
        try:
            self._core.require_radial(self._data.branches.closed)
        except _core.TopologyError as error:
            return "; ".join(problem.cause for problem in topology_problems(self._data, error))
        return None

    @cached_property
    def _likely_unit(self) -> str | None:
        return likely_unit(self._data, self._core.rough_drop())

    @cached_property
    def _remarks(self) -> tuple[str, ...]:
        """The notices that follow from the topology and the period."""
        remarks = [self._likely_unit] if self._likely_unit else []
        if self._operated_fault:
            remarks.append(f"The operated state is not radial: {self._operated_fault}.")
        branches = self._data.branches
        bypassed = branches.closed & (np.array(self._core.edge_of) < 0)
        bypassed &= branches.from_bus != branches.to_bus
        guarded = branches.rated | (branches.from_device + branches.to_device > 0)
        if names := self._configurations.names(bypassed & guarded):
            remarks.append(
                "Coupled supplies, and busbars that parallel branches feed, count as one, so the "
                f"devices and current limits of their couplers are not used: {listing(names)}."
            )
        if names := self._configurations.names(
            bypassed & (branches.r_ohm + abs(branches.x_ohm) > 0)
        ):
            remarks.append(
                "Couplers with a small impedance between parallel transformers or equal supplies "
                f"are taken to have none: {listing(names)}."
            )
        if groups := [" and ".join(branches.ids[k] for k in g) for g in self._parallel.groups]:
            remarks.append(
                "Parallel branches that are closed as operated open, close and fail together: "
                f"{listing(groups)}."
            )
        if spare := [self.bus_ids[bus] for bus in self._core.spare_buses]:
            remarks.append(
                "Buses that are dead as operated and have no load are fed only where they serve "
                f"as a tie: {listing(spare)}."
            )
        settings = self._data.settings
        if settings.loss_price and settings.hours_per_year is None and self.steps == 1:
            remarks.append(
                "The cost takes the one time step to last all year, which overstates the losses if "
                "it is the peak. Set hours_per_year to a year's losses divided by those at peak."
            )
        unpriced = [name for name in PRICES[:2] if getattr(settings, name) is None]
        if settings.priced and unpriced:
            remarks.append(f"The cost takes {' and '.join(unpriced)} to be 0, as it is not given.")
        return tuple(remarks)


def load(
    source: object,
    *,
    profiles: bool = True,
    period: Period | None = None,
    free: Collection[str] = (),
    load_scale: float = 1,
    generation_scale: float = 1,
    out_of_service: BranchNames = (),
    **settings: object,
) -> Network:
    """Read and validate a network, and return it.

    Args:
        source: A bundled name, a pandapower net, a power-grid-model dataset, a DataFrame of lines,
            a `Network`, or the path of a CSV file or folder, a workbook, a MATPOWER case, or a
            file of pandapower or power-grid-model.
        profiles: False studies one hour at the rated loads.
        period: `(start, stop)` keeps those time steps, without `stop`: numbers from 0, or times.
        free: What may be switched in pandapower or power-grid-model input besides lines:
            "transformers", "couplers", or single identifiers.
        load_scale: A factor on every load, for a study of growth.
        generation_scale: The same on every generator.
        out_of_service: Branches to take out, as for maintenance.
        settings: `v_min_pu`, `v_max_pu`, `remote_h`, `manual_h`, `backfeed`, `backfeed_limits`,
            `emergency_loading`, `emergency_v_min_pu`, `ens_load`, `loss_price`, `ens_price`,
            `switching_price` and `hours_per_year`. They override the source's, voltage limits of
            single buses too. Also `kv`, for tables that state no voltage, and `base_mva`, for
            columns in per unit.
    """
    free = (free,) if isinstance(free, str) else tuple(free)
    if not isinstance(profiles, bool | np.bool_):
        raise InputError(f"profiles must be True or False, not {type(profiles).__name__}")
    shown: tuple[str, ...] = ()
    if not isinstance(source, Network):
        data = validate(read_source(source, profiles=profiles, free=free), settings)
    else:
        refuse_free(free)
        data, shown = source._data, source.notices
        if settings:
            changed = validate(from_columns(to_columns(data), data.name), settings)
            data = dataclasses.replace(changed, notices=data.notices)
    if not profiles:
        data = without_profiles(data)
    if period is not None:
        data = select_period(data, period)
    data = without_branches(scaled(data, load_scale, generation_scale), out_of_service)
    if isinstance(source, Network) and data is source._data:
        return source
    return _announced(data, shown)


def _announced(data: NetworkData, shown: Collection[str] = ()) -> Network:
    network = Network(data)
    for notice in network.notices:
        if notice not in shown:
            warnings.warn(printable(notice), NetworkNotice, stacklevel=_caller_level())
    return network


def _caller_level() -> int:
    """The stack level, for a warning from `_announced`, of the first code outside the package."""
    import inspect

    level, frame = 0, inspect.currentframe()
    while frame and str(frame.f_globals.get("__package__")).partition(".")[0] == "fast_reconf":
        level, frame = level + 1, frame.f_back
    return level
