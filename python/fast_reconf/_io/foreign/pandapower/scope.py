"""What a pandapower net may hold that the model cannot, refused or noted by name."""

from __future__ import annotations

import difflib

from ...._base.errors import Problem
from ..draft import Draft
from ..notices import ForeignNotice
from ..records import Record, identifier
from .loads import TABLES
from .net import Net, is_in_service

_READ = {"bus", "ext_grid", "line", "trafo", "trafo3w", "impedance", "switch", "shunt", *TABLES}
_WITHOUT_EFFECT = {
    *("measurement", "poly_cost", "pwl_cost", "group", "substation", "loadcases"),
    *("controller", "protection", "output_writer"),
}
_FIXED_POWER = "replace it by a load or sgen with its power from a power flow"
_REFUSED = {
    "xward": "extended wards are not modelled; use "
    "pandapower.toolbox.replace_xward_by_internal_elements",
    "tcsc": "controlled series capacitors are not modelled; replace it by an impedance",
    **dict.fromkeys(("svc", "ssc"), f"voltage control is not modelled; {_FIXED_POWER}"),
    **dict.fromkeys(
        ("dcline", "vsc", "vsc_stacked", "vsc_bipolar", "b2b_vsc", "bi_vsc"),
        f"converters are not modelled; at each AC end, {_FIXED_POWER}",
    ),
    **dict.fromkeys(
        ("bus_dc", "line_dc", "load_dc", "source_dc"), "DC grids are not modelled; remove it"
    ),
}

# Options that the reader follows, or that only steer the solver or its report.
_ACCEPTED_OPTIONS = {
    *("trafo_model", "switch_rx_ratio", "voltage_depend_loads", "calculate_voltage_angles"),
    *("algorithm", "init", "init_vm_pu", "init_va_degree", "init_results", "max_iteration"),
    *("tolerance_mva", "check_connectivity", "numba", "lightsim2grid", "recycle", "v_debug"),
    *("use_umfpack", "permc_spec", "only_v_results", "copy_constraints_to_ppc", "delta", "delta_q"),
    *("trafo_loading", "trafo3w_losses", "tdpf_delay_s", "tdpf_update_r_theta"),
    *("enforce_q_lims", "enforce_p_lims", "run_control"),
}
_USUAL_OPTIONS = {"mode": "pf", "ac": True}

_FAULTS = ("failures_per_year", "repair_h")
_BRANCH_EXTRAS = (
    *_FAULTS,
    "from_device",
    "to_device",
    "opens_at",
    "switchable",
    "emergency_loading",
)
_EXTRA_COLUMNS = {
    "line": _BRANCH_EXTRAS,
    "trafo": _BRANCH_EXTRAS,
    "trafo3w": (*_FAULTS, "switchable", "emergency_loading"),
    "switch": (*_FAULTS, "device", "switchable", "emergency_loading"),
    "load": ("customers",),
}


def check_version(net: Net, draft: Draft) -> None:
    """Version 1 has other units and signs, and a later major version may have."""
    version = str(net.values.get("format_version") or net.values.get("version"))
    if version.partition(".")[0] not in ("2", "3"):
        cause = f"only pandapower's formats 2 and 3 are read, not {version:.20}"
        draft.problems.append(Problem(f"{cause}; load the net and save it with pandapower 3"))
        draft.raise_problems()


def check_scope(net: Net, draft: Draft) -> None:
    _check_tables(net, draft)
    draft.refuse(
        [
            f"user_pf_options[{key!r}]"
            for key, value in net.options.items()
            if key not in _ACCEPTED_OPTIONS
            and value
            and value != _USUAL_OPTIONS.get(key)
            and _acts(net, key)
        ],
        "may change the power flow in a way that is not modelled; remove the option",
    )
    for table, extras in _EXTRA_COLUMNS.items():
        for column in net.frames[table].columns if table in net.frames else ():
            close = difflib.get_close_matches(column.strip().lower(), extras, 1, 0.75)
            if close and column not in extras:
                draft.notices.append(
                    ForeignNotice.MISNAMED_COLUMN(table=table, heading=column, suggestion=close[0])
                )


def _acts(net: Net, option: str) -> bool:
    """False if the net holds nothing that the option could change."""
    lines = net.in_service("line")
    if option == "tdpf":
        return any(line.flag("tdpf", False) for line in lines)
    if option == "consider_line_temperature":
        return any(line.number_or("temperature_degree_celsius", 20) != 20 for line in lines)
    if option == "distributed_slack":
        sharing = [
            g
            for g in net.in_service("gen")
            if g.number_or("slack_weight", 0) or g.flag("slack", False)
        ]
        return len(sharing) + len(net.in_service("ext_grid")) > 1
    if option == "neglect_open_switch_branches":
        switches = net.records("switch").values()
        return any(s.cells.get("et") != "b" and not s.cells.get("closed") for s in switches)
    return True


def _check_tables(net: Net, draft: Draft) -> None:
    unread = []
    for table, frame in net.frames.items():
        if table in _READ or table in _WITHOUT_EFFECT or not frame.index:
            continue
        if table.endswith("_geodata") or "characteristic" in table or "capability" in table:
            continue
        if table in _REFUSED or any(c == "in_service" or "bus" in c for c in frame.columns):
            cause = _REFUSED.get(table, f"net.{table} is not known, so its effect is not modelled")
            draft.refuse(
                [record.name for record in net.in_service(table) if not _at_idle_bus(net, record)],
                f"{cause} (or set its in_service to False)",
            )
        else:
            unread.append(table)
    if unread:
        draft.notices.append(ForeignNotice.UNREAD_TABLES(tables=unread))


def _at_idle_bus(net: Net, record: Record) -> bool:
    bus = net.records("bus").get(identifier(record.cells.get("bus")) or "")
    return bus is not None and not is_in_service(bus)
