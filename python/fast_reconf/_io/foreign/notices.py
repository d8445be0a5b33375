"""What the readers of other tools' networks say they have assumed or left out."""

from __future__ import annotations

from typing import Any

from ..._base.notice import Wording


class ForeignNotice(Wording):
    """About a network from another tool. `elements` are the identifiers of its parts."""

    # Any format
    NOTHING_SWITCHABLE = "None of the {count:,} {count:branch|branches} can be switched."
    UNBALANCED_LOADS = (
        "These count as the sum of their phases. Unbalance adds losses and voltage drop that the "
        "balanced model does not see: {elements}."
    )
    DEAD_BUSES_LEFT_OUT = "Left out buses that are dead and that no switching can feed: {elements}."
    DEAD_LOADS_LEFT_OUT = (
        "Left out buses that are dead and that no switching can feed, with {count:,} "
        "{count:load|loads} of {p_kw:,.6g} kW net: {elements}."
    )
    DEAD_AS_OPERATED = (
        "Buses that are dead as operated, and that every configuration must feed: {elements}."
    )
    OPEN_END_BUSES = (
        "Added buses for the open ends of branches that stay energised and cannot be switched: "
        "{elements}."
    )
    EMPTY_VOLTAGE_BAND = "The default voltage limits replace an empty band at buses: {elements}."
    THREE_WINDING_STAR = (
        "A three-winding transformer is three branches that meet at an added bus: {elements}."
    )
    UNUSABLE_CONTROLLERS = (
        "These tap controllers cannot be run, and are an error with tap_control: "
        "{faults:each_with_cause}."
    )

    # MATPOWER
    UNREAD_FIELDS = "Fields that are not part of the case format are not read: {fields}."
    WIDE_BRANCH_TABLE = "The branch table has {count} columns; only the first 11 are read."
    BUSES_WITHOUT_GENERATOR = (
        "As in MATPOWER, these are load buses, for want of a generator in service: {elements}."
    )
    PV_BUS_AS_SUPPLY = (
        "As in MATPOWER, the first PV bus stands in for the reference bus: {elements}."
    )
    UNLIMITED_PV_BUSES = (
        "As in runpf by default, generators hold their voltage with any reactive power, at buses: "
        "{elements}."
    )
    ZERO_BASE_KV = (
        "A baseKV of 0 is read as that of the buses on the same lines, or else {kv:g} kV (which "
        "changes ohms and amperes, but no loss, loading or per-unit voltage), at buses: "
        "{elements}."
    )
    RATINGS_AS_CURRENTS = "Ratings in MVA are read as current limits at the nominal voltage."
    UNREAD_BRANCH_COLUMNS = "Named columns of the branches that are not read: {headings}."
    CASE_WITHOUT_SWITCHES = (
        "The case has no switch data, so every branch is taken as switchable; a column is_switch "
        "under a %column_names% line marks those that are."
    )
    CONFLICTING_STATUS = (
        "Branches with status 0 are open, although their z_branch_start is 1: {elements}."
    )
    OPEN_WITHOUT_SWITCH = (
        "Branches that are open and have no switch are out of service: {elements}."
    )

    # pandapower
    CONTROLLERS_NOT_RUN = (
        "These controllers are not run, so what they set stays as the tables have it: {elements}."
    )
    UNREAD_TABLES = "Tables that hold no elements are not read: {tables}."
    MISNAMED_COLUMN = "Column {heading!r} of net.{table} is not read; did you mean {suggestion!r}?"
    UNSET_VOLTAGE_LIMITS = (
        "The default voltage limits replace pandapower's 0 and 2 pu at buses: {elements}."
    )
    BRANCHES_LEFT_OUT = "Left out branches that are out of service: {elements}."
    INEXACT_IRON_LOSSES = (
        "With iron losses but next to no vkr_percent, losses are a little above pandapower's in: "
        "{elements}."
    )
    PHASE_SHIFTS_IGNORED = (
        "With calculate_voltage_angles off, closed loops are checked without the phase shifts of: "
        "{elements}."
    )
    TAPS_WITHOUT_EFFECT = (
        "As in pandapower, a tap counts as neutral without a tap_changer_type, a side and a step: "
        "{elements}."
    )
    NET_WITHOUT_SWITCHES = (
        "The net has no switches, so every branch is taken as switchable, apart from transformers "
        "and impedances. Lines out of service are ties."
    )
    TIES_OPEN_AT_ONE_END = (
        "Ties with a device at one end only are taken as energised from the other: {elements}."
    )
    LINES_WITHOUT_SWITCH = "Lines without a switch cannot be opened: {elements}."
    FIXED_TRANSFORMERS_AND_COUPLERS = (
        "Transformers and bus couplers stay as operated unless freed: {elements}."
    )
    LINES_AS_TRANSFORMERS = (
        "Lines between different nominal voltages act as transformers, as in pandapower: "
        "{elements}."
    )
    MAX_LOADING_APPLIED = (
        "max_loading_percent is the share of its rating that each of these may use in normal "
        "operation: {elements}."
    )
    UNLIMITED_REACTIVE_POWER = (
        "As in runpp without enforce_q_lims, these hold their voltage with any reactive power: "
        "{elements}."
    )
    MEAN_VOLTAGE_DEPENDENCE = (
        "As in runpp, the mean voltage dependence of a bus's loads holds for all the power there, "
        "which changes that of: {elements}."
    )
    UNUSED_PROFILES = "net.profiles is not used, as no element names a profile."
    ELEMENTS_WITHOUT_PROFILE = (
        "Elements without a profile keep their power at every time step: {elements}."
    )

    # power-grid-model
    ASSUMED_FREQUENCY = "A dataset does not give its frequency, so {frequency_hz:g} Hz is assumed."
    DATASET_WITHOUT_SWITCHES = (
        "A dataset has no switch data, so every branch is taken as switchable, apart from "
        "transformers and links."
    )
    FIXED_TRANSFORMERS_AND_LINKS = (
        "Transformers and links stay as operated unless freed: {elements}."
    )
    SOURCE_IMPEDANCE = (
        "A source's internal impedance is a branch from a supply bus of its own, and its losses "
        'count (an sk of "inf" leaves it out), for sources: {elements}.'
    )

    def phrase(self, fact: Any, spec: str) -> str:
        if spec == "each_with_cause":
            fact, spec = [f"{each['controller']} ({each['cause']})" for each in fact], "5"
        return super().phrase(fact, spec)
