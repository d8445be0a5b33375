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

from .._base.arguments import warn_of_suffix
from .._base.errors import InputError, NetworkNotice, Problem
from .._base.notice import Notice
from .._io.foreign.notices import ForeignNotice
from .._io.read import read_source, refuse_free
from .._io.tables.export import from_columns, to_columns
from .._io.tables.table import Tables, table_from
from .._io.tables.validate import validate
from .._model.branch_names import BranchNames
from .._model.data import NetworkData
from .._model.model import Model
from .._model.no_worse import without_lapsed
from .._model.remarks import remarks
from .._model.time_steps import Period, select_period, without_profiles
from .._model.what_if import scaled, without_branches


class Network:
    """A validated network. It cannot be changed, and threads may share it.

    Make one with `load` or `Network.from_tables`.
    """

    def __init__(self, data: NetworkData | Model) -> None:
        self._model = data if isinstance(data, Model) else Model(data)
        self._data = self._model.data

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
        return self._model.core.operated_losses()

    @property
    def open_branches(self) -> tuple[str, ...]:
        """The identifiers of the branches that are open as operated."""
        return self._model.branches.names(~self._data.branches.closed)

    @property
    def steps(self) -> int:
        """The number of time steps."""
        return self._model.steps

    @property
    def hours(self) -> float:
        """The length in hours of the period over which losses are summed."""
        return self._model.hours

    @property
    def notices(self) -> tuple[Notice, ...]:
        """A sentence for each thing that was assumed or left out in reading the network."""
        return self._notices

    def count_configurations(self) -> int:
        """Return the exact number of radial configurations that feed every bus."""
        return self._model.count_configurations()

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
        from .._documents.network import outline

        return f"<Network {outline(self)}>"

    @cached_property
    def _notices(self) -> tuple[Notice, ...]:
        return (*self._data.notices, *remarks(self._model))

    def __reduce__(self) -> tuple[Any, ...]:
        return Network, (self._data,)


def model_of(network: Network) -> Model:
    return network._model  # noqa: SLF001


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
            `emergency_loading`, `emergency_v_min_pu`, `tap_control`, `choose_ends`, `ens_load`,
            `loss_price`, `ens_price`, `switching_price`, `hours_per_year` and `currency`. They
            override the source's, voltage limits of single buses too. Also `kv`, for tables that
            state no voltage, and `base_mva`, for columns in per unit.
    """
    data = read_data(
        source, profiles, period, free, load_scale, generation_scale, out_of_service, **settings
    )
    return network_of_data(data, source)


def read_data(
    source: object,
    /,
    profiles: bool = True,
    period: Period | None = None,
    free: Collection[str] = (),
    load_scale: float = 1,
    generation_scale: float = 1,
    out_of_service: BranchNames = (),
    **settings: object,
) -> NetworkData:
    """The first half of `load`."""
    free = (free,) if isinstance(free, str) else tuple(free)
    if not isinstance(profiles, bool | np.bool_):
        raise InputError(f"profiles must be True or False, not {type(profiles).__name__}")
    if not isinstance(source, Network):
        data = validate(read_source(source, profiles=profiles, free=free), settings)
    else:
        refuse_free(free)
        data = model_of(source).data
        if settings:
            changed = validate(from_columns(to_columns(data), data.name), settings)
            data = without_lapsed(dataclasses.replace(changed, notices=data.notices))
    if not profiles:
        data = without_profiles(data)
    if period is not None:
        data = select_period(data, period)
    return without_branches(scaled(data, load_scale, generation_scale), out_of_service)


def network_of_data(data: NetworkData, source: object) -> Network:
    """The second half, which warns of each notice that the source did not have."""
    if data.settings.tap_control:
        _refuse_unusable_controllers(data)
    if isinstance(source, Network) and data is model_of(source).data:
        return source
    return _announced(data, source.notices if isinstance(source, Network) else ())


def _refuse_unusable_controllers(data: NetworkData) -> None:
    """Those that the reader only noted, unless their transformer has been taken out since."""
    branches = data.branches
    taken_out = {branches.ids[k] for k in np.flatnonzero(~branches.closed & ~branches.switchable)}
    problems = [
        Problem(
            f"tap_control cannot run it: {each['cause']}", data.name, element=each["controller"]
        )
        for notice in data.notices
        if notice.kind == ForeignNotice.UNUSABLE_CONTROLLERS.kind
        for each in notice.facts["faults"]
        if taken_out.isdisjoint(each["branches"])
    ]
    if problems:
        raise InputError(problems)


def _announced(data: NetworkData, shown: Collection[Notice] = ()) -> Network:
    network = Network(data)
    for notice in network.notices:
        if notice not in shown:
            warnings.warn(notice, NetworkNotice, stacklevel=_caller_level())
    return network


def _caller_level() -> int:
    """The stack level, for a warning from `_announced`, of the first code outside the package."""
    import inspect

    level, frame = 0, inspect.currentframe()
    while frame and str(frame.f_globals.get("__package__")).partition(".")[0] == "fast_reconf":
        level, frame = level + 1, frame.f_back
    return level
