"""What validation says it has assumed or left out.

`rows` are numbered as the user sees them, and `elements` name those rows, such as "branch 7". A
`column` is one of ours, and a `heading` is as the user wrote it.
"""

from __future__ import annotations

from .phrases import ReaderWording


class TableNotice(ReaderWording):
    """About the tables, from whichever reader they come."""

    # Any table
    EMPTY_TABLE = "{file}: has no rows, so it is ignored."
    HEADINGS_READ = "{file}: reads {readings:each_as_column}."
    UNKNOWN_COLUMNS = (
        "{file}: {headings:this column is|these columns are} unknown and ignored: "
        "{suggestions:each_with_question}."
    )
    NAN_AS_DEFAULT = "{file}: {column} is NaN, taken as {default}, at {elements:5}."
    NAN_AS_DEFAULT_DEVICE = "{file}: {column} is NaN, taken as the default device, at {elements:5}."
    THOUSANDS_SEPARATOR = "{file}: in column {column}, {cell} was read as {read_as}."
    WHOLE_IDENTIFIERS = "{file}: identifiers such as {column} {cell} were read as {read_as}."

    # Settings
    UNKNOWN_SETTING = (
        "{file}: the setting {setting:quoted} is unknown and ignored{suggestion:as_question}."
    )
    UNUSED_BASE_MVA = "base_mva is not used, as no heading says pu."
    UNUSED_KV = "{file}: every bus states its own voltage, so kv = {kv:g} is not used."
    UNUSED_BACKFEED_LIMITS = "backfeed is off, so backfeed_limits limits only parallel units."
    SLOW_REMOTE_CONTROL = (
        "remote_h ({remote_h:g}) is longer than manual_h ({manual_h:g}), so remote control "
        "restores nobody sooner."
    )

    # Buses
    HALF_POSITION = "{file}: only one of x and y is given at {elements:5}."
    INFERRED_SUPPLY = "{file}: the supply is the bus that no line feeds, at 1 pu: {elements}."
    INFERRED_SUPPLIES = (
        "{file}: check that it has {count} supplies, as a slip in a name or a missing row also "
        "makes one. They are the buses that no line feeds, at 1 pu: {elements}."
    )

    # Branches
    INFERRED_TIES = (
        "{file}: rows without load that close a loop or join two feeders are open ties: {elements}."
    )
    ZERO_LIMIT = "{file}: {column} is 0, taken as no limit, at {elements:5}."
    SELF_LOOP = (
        "{file}: joins a bus to itself, so it is not switched and only its charging and faults "
        "count: {elements:5}."
    )
    NO_SWITCH_DATA = (
        "{file}: there is no switch data, so every branch is taken as switchable; give the column "
        "switchable, or from_device and to_device."
    )
    OPEN_WITHOUT_DEVICE = "{file}: open and without a device, so out of service: {elements:5}."
    OPENED_AT_ONE_END = (
        "A line that is newly opened is opened at one end only, like {single:,} of the {count:,} "
        "open as operated: at its one remote-controlled switch, or else away from the supply. The "
        "column opens_at names the end, and choose_ends lets the search pick it."
    )
    TYPICAL_FAILURE_DATA = (
        "Reliability results rest on typical failure data for {lacking:branches_without}: "
        "{line_failures_per_km:g} failures a year per km and {line_repair_h:g} h for a line"
        "{length_assumed: (1 km where length_km is not given)|}, "
        "{transformer_failures:g} a year and {transformer_repair_h:g} h for a transformer."
    )

    # Loads
    LOADS_IN_TWO_TABLES = "{file}: a load here is added to those in {other_file} at {elements:5}."
    LOADS_AT_TO_BUS = (
        "{file}: the load in each row is at its to-bus{reactive:|, and has no reactive power}."
    )
    NO_ACTIVE_POWER = "{file}: p_kw is empty, taken as 0, for the load at {elements:5}."
    NO_LOADS = "The network has no loads, so its ENS is 0 and its losses are only those at no load."
    CONSTANT_LOADS = "No load names a profile, so every load is constant."

    # Profiles
    TOTAL_AS_TIME_STEP = (
        "{file}: row {rows} is the sum of the rows above it, but is read as a time step."
    )
    NOT_A_PROFILE = (
        "{file}: ignored for lack of a name or of any number: column {headings:each_quoted}."
    )
    UNREADABLE_TIMES = "{file}: the column time is ignored: {cause}."
    RISING_HOURS = (
        "{file}: hours counts up from {first_h:g} to {last_h:g}, but is read as the duration of "
        "each step, not as the time of day."
    )
    SINGLE_TIMESTAMP = "{file}: a single timestamp gives no duration, so the step lasts one hour."
    CLOCK_CHANGE = "{file}: the jump of one hour on {dates} is read as a clock change."
    UNEVEN_TIME_STEPS = (
        "{file}: most steps last {usual_h:g} h, but not at {elements:5} (the first lasts "
        "{first_h:g} h). Each lasts until the next timestamp."
    )
    AMBIGUOUS_DATES = (
        "{file}: {cell:quoted} may have the day or the month first. No duration depends on that; "
        "the dates are left out."
    )
    DATE_ORDER = "{file}: dates were read with the {first} first, which leaves no gaps in time."
