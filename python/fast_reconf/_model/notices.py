"""The words for all that is found out about a network or a search, once its input is read."""

from __future__ import annotations

import re

from .._base.notice import Notice, Wording

_ONE_POINT = "The front has one point because"
_NO_GRID = "The loads would drop the voltage by about {drop:,.0%}, which no grid can carry."
_WHAT_MOVES_IT = (
    "failure data that differ from branch to branch (failures_per_year or length_km, repair_h), "
    "breakers, fuses or remote switches along the feeders (from_device, to_device), or ties "
    "between feeders that each have a breaker"
)


class Finding(Wording):
    # Changes that the user asked for.
    TAKEN_OUT = (
        "Taken out of service: {elements}."
        "{any_closed: A plan starts with that done, and has no step for it.|}"
    )
    SCALED = "{loads:Loads|Generators} are scaled by {factor:g}."
    PERIOD = "Only time steps {first:,} to {last:,} of {span} are studied, numbered from 0 again."

    # Figures that are far from those of any real grid.
    LIKELY_PERCENT = (
        _NO_GRID + " The profiles {profiles} reach {peak:g}, so they are likely in percent; they "
        "are factors: write 0.35 or 35% for 35."
    )
    LIKELY_OTHER_UNITS = (
        _NO_GRID + " Check that the voltage is in kV between phases, the loads in kW, and the "
        "impedances in ohms for the whole line, not in percent, per unit or per km."
    )
    LIKELY_WATTS = (
        _NO_GRID + " They are likely in W where kW is meant, or in kW where MW is (the largest is "
        "read as {largest_kw:,.10g} kW); or else the impedances are in milliohms."
    )
    LIKELY_VOLTS = (
        "Loads of at most {largest_kw:.4g} kW at {kv:g} kV cause next to no losses. The voltage "
        "is likely in volts; it is read in kV: write {likely_kv:g}."
    )
    LIKELY_MEGAWATTS = (
        "The largest load is only {largest_kw:.4g} kW at {kv:g} kV, which causes next to no "
        "losses. The loads are likely in MW; they are read in kW, unless a heading says P (MW)."
    )

    # The topology and the prices.
    NOT_RADIAL = "The operated state is not radial: {cause}."
    COUPLER_DEVICES = (
        "Coupled supplies, and busbars that parallel branches feed, count as one, so the devices "
        "and current limits of their couplers are not used: {elements}."
    )
    COUPLER_IMPEDANCE = (
        "Couplers with a small impedance between parallel transformers or equal supplies are "
        "taken to have none: {elements}."
    )
    PARALLEL_BRANCHES = (
        "Parallel branches that are closed as operated open and close together: {groups}."
    )
    TAPS_STAND_STILL = (
        "Taps stay as operated, although they have controllers; tap_control (--tap-control) moves "
        "them: {elements}."
    )
    NO_TAP_CONTROLLER = "No transformer has a tap controller, so tap_control has no effect."
    NO_END_TO_CHOOSE = (
        "No line that opens at one end could open at the other instead, so choose_ends has no "
        "effect."
    )
    OTHER_END_OPENED = (
        "A line opens at one end only, and these stay closed, as theirs is opened at the other: "
        "{elements}. The column opens_at names the end, and with choose_ends it can be either."
    )
    SPARE_BUSES = (
        "Buses that are dead as operated and have no load are fed only where they serve as a tie: "
        "{elements}."
    )
    COST_OF_ONE_STEP = (
        "The cost takes the one time step to last all year, which overstates the losses if it is "
        "the peak. Set hours_per_year to a year's losses divided by those at peak."
    )
    COST_WITHOUT_PRICE = "The cost takes {prices} to be 0, as it is not given."

    TYPICAL_VALUES = "Typical values stand in for what was not given of prices and hours a year."

    # A search.
    NO_RATINGS = "No branch has a current limit, so loading is 0 in every configuration."
    NO_CUSTOMERS = "There are no customers, so SAIDI and SAIFI are 0 in every configuration."
    SAMPLED = (
        "The search used {sampled} representative time steps; the front's values and limits were "
        "then worked out on all {steps:,}."
    )
    ROUNDS_RAN_OUT = (
        "After {rounds} rounds the search still met time steps at which its best points break "
        "limits. Those points were dropped; a larger search_steps may find better ones than are "
        "left."
    )
    PROOF_UNFINISHED = "The front is not proven complete: {cause}."
    PROOF_WITH_GAP = (
        "The front is not proven complete: {cause}. No configuration beats it by more than "
        "{gap:.2%} in all objectives at once."
    )
    PROOF_FAILED_CHECK = (
        "The proof by bounds failed its own check, which is a fault of this package. No figure "
        "rests on it."
    )
    THINNED = "The front was thinned to {points:,} {points:point|points}; its extremes were kept."
    THINNED_AFTER_PROOF = "It was proven complete before that; a larger max_front keeps it so."
    UNEVALUATED = "Points that were not evaluated on all time steps in time were dropped."
    UNCONFIRMED = "Points whose restorations were not confirmed in time were dropped."
    CUT_SHORT = "A limit on time or work ended the search, so the front may still improve."
    REVALUED = (
        "The release that found this front took parallel units to fail together. Its points have "
        "been evaluated again without that; a new run may find better ones."
    )
    OTHER_PRICES = (
        "The search was made at other prices, so the best points at these may be missing."
    )
    ONE_POINT_FIXED = _ONE_POINT + " fixed and max_switching leave one radial configuration."
    ONE_POINT_NO_TIE = (
        _ONE_POINT + " the grid has one radial configuration. A choice needs a tie: a switchable "
        "branch with closed = 0 that would make a loop."
    )
    ONE_POINT_CUT_SHORT = _ONE_POINT + " the search ended before it found another."
    ONE_POINT_FEASIBLE = (
        _ONE_POINT + " no two configurations were found that keep every limit and differ."
    )
    ONE_POINT_CONSTANT = (
        _ONE_POINT + " {constant} {singular:is|are} the same in every feasible configuration tried."
        "{remedy}"
    )
    ONE_POINT_BEST = (
        _ONE_POINT + "{proven:|, of those tried,} one configuration is the best in every "
        "objective.{remedy}"
    )
    RELIABILITY_REMEDY = " {objectives} would {constant:move|pull another way} with " + (
        _WHAT_MOVES_IT + "."
    )

    # Limits that no configuration keeps.
    NOTHING_FEASIBLE = (
        "{proven:no configuration keeps|the search found no configuration that keeps} every limit"
        "{restricted: within fixed and max_switching|}{out_of_time: before time_limit_s ran out|}"
        "{out_of_work: before its rounds of work ran out|}"
    )
    MORE_BROKEN = "and {count:,} more {count:limit is|limits are} broken"
    CHECK_UNITS = (
        "Check the units: loads in kW, voltages in kV between phases, ohms for the whole line."
        "{holds_voltage: A generator may also be unable to hold its voltage; give it limits on "
        "reactive power.|}"
    )
    TRY_NO_WORSE = (
        'With limits="no-worse" (--limits no-worse), what is broken may stay as broken as it is.'
    )
    NO_WORSE = "No-worse limits: {finding}"  # which is one of the next four
    TOLERATED = (
        "{operated:As operated|In the least violating radial state}, {broken}. {cure}Each broken "
        "limit may stay as broken as that, to within {margin:.1%}, and all others hold."
    )
    NO_CURE = (
        "{proven:No switching cures it all|No cure was found}: {verdict}"
        "{cures_some:, though the closest cures {cured:,} of these|}. "
    )
    CURED = (
        "Switching can cure that: {curing:,} of the front's {points:,} {points:point|points} "
        '{curing:keeps|keep} every limit. With limits="keep" the front has only such points.'
    )
    NOT_CURED = 'No point of this front cures it all; limits="keep" searches for one that does.'

    CURE = (
        "As operated, {worst}. Of {broken:,} broken {broken:limit|limits}, {cured:,} can be cured "
        "by the switching that was found."
    )

    # A plan: its start, and why a loop must not be closed.
    DARK_START = "Before the first step, {buses:,} {buses:bus is|buses are} without supply."
    LOOP_OUT_OF_PHASE = "the two sides differ in phase"
    LOOP_OVERLOAD = (
        "the loop would load {element} to {loading:.0%}{at_generation: at the highest generation|}"
    )
    LOOP_DIVERGES = "the closed loop has no power flow"


# Why a proof did not finish, by the names of the core's obstacles.
OBSTACLES = {
    "objectives": "the proof covers one or two of losses, ENS and SAIDI",
    "varying_power": "the proof does not cover generators that hold a voltage, or loads that "
    "depend on it",
    "tap_control": "the proof does not cover losses with taps that move",
    "negative_resistance": "the proof does not cover branches of negative resistance",
    "no_upper_voltage": "the proof needs an upper voltage limit at each bus",
    "remote_spare_tie": "the proof does not cover remote-controlled ties to spare parts",
    "too_large": "the grid is too large for the proof",
    "too_many_feeders": "the bounds leave too many feeders to keep in memory",
    "contradiction": "the proof failed its own check, which is a fault of this package",
    "budget": "the time for the proof, limit_s, ran out",
    "interrupted": "it was interrupted",
}


def from_release_0_1(text: str) -> Notice:
    """A notice that was stored as its sentence alone, with what can be told of its kind.

    These beginnings are part of that stored format. They stay, however the words above change.
    """
    if isinstance(text, Notice):
        return text
    if (finding := text.removeprefix("No-worse limits: ")) != text:
        return Notice(text, Finding.NO_WORSE.kind, {"finding": finding})
    if text.startswith("Taken out of service: "):
        return Notice(text, Finding.TAKEN_OUT.kind, {})
    synthetic = [part for part in re.split(r"(?<=\.) ", text) if "synthetic" in part.lower()]
    return Notice(text, "stored", {"synthetic": " ".join(synthetic)} if synthetic else {})
