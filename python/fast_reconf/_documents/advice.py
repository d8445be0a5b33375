"""The sentences on a recommendation that the command line and the report share."""

from __future__ import annotations

import math
from collections.abc import Callable

from .._model.what_if import TOLERATED
from .._objects.recommendation import ENOUGH_GAIN
from .._objects.result import Result, Weights
from .._objects.state import State
from .summary import change

_FIRST = {
    "cost": "Point {} is the cheapest",
    "operations": "Point {} needs fewer operations for that gain, or gains more",
    "topsis": "TOPSIS ranks point {} first",
}
_WORTH_A_WORD = 0.05  # of a saving
NO_PRICES = (
    "For figures in money, give loss_price and ens_price for each kWh, and switching_price for "
    "each operation and year (--loss-price, --ens-price, --switching-price)."
)


def warning(result: Result, weights: Weights | None) -> str:
    """What to say first if limits stay broken, or the recommendation is no better than today."""
    broken = [text.removeprefix(TOLERATED) for text in result.notices if text.startswith(TOLERATED)]
    return " ".join(
        filter(None, (*broken, _less_reliable(result, weights), _dearer(result, weights)))
    )


def _dearer(result: Result, weights: Weights | None) -> str:
    state, settings = result.front[result._chosen(weights, None)], result.network._data.settings
    saved = saving(result, state)
    if saved is None or result.baseline is None or not result.baseline.feasible:
        return ""
    if min(saved, saved + _saving_within_limits(result.baseline, state)) >= 0:
        return ""
    text = "the operated state costs less than the recommendation"
    text = f"At these prices {text}." if saved < 0 else f"With ENS within limits, {text}."
    options = ["--objectives cost"] * ("cost" not in result.front.objective_names)
    options += ["--backfeed-limits"] * (settings.backfeed and not settings.backfeed_limits)
    return text + f" Search with {' and '.join(options)} before you switch." * bool(options)


def _saving_within_limits(operated: State, state: State) -> float:
    """What limits on back-feed add to a saving."""
    added = [each.limited_ens_kwh - each.ens_kwh for each in (operated, state)]
    return state.network._data.prices[1] * (added[0] - added[1])


def _less_reliable(result: Result, weights: Weights | None) -> str:
    if not (tried := result._recommendation(weights).all_worse):
        return ""
    count = len(result.front)
    which = (
        f"each of the {tried:,} points tried along the front"
        if tried < count
        else f"{'every' if count > 1 else 'the one'} point of the front"
    )
    broken = result.baseline._broken_limits(1) if result.baseline else []
    though = "".join(f", in which {each}" for each in broken)
    text = f"With back-feed held within limits, {which} has more ENS than the operated state"
    return f"{text}{though}.{_remedy(result)}"


def why(result: Result, weights: Weights | None) -> str:
    """The rule that chose the recommendation, and why its first point was passed over."""
    if len(result.front) == 1:
        return ""
    found, listed = result._recommendation(weights), result._listed(weights)
    titles = [result.network._objectives[name].word for name in result.front.objective_names]
    pairs = zip(titles, listed or (), strict=False)
    given = "the weights " + ", ".join(f"{title} {weight:g}" for title, weight in pairs)
    rule = {
        "cost": "It is the cheapest point",
        "operations": f"It has the fewest operations for {ENOUGH_GAIN:.0%} of the front's gain",
        "topsis": "It is the best compromise by TOPSIS (nearest to the best value of every "
        f"objective, farthest from the worst), with {given if listed else 'equal weights'}",
    }[found.rule]
    if found.point == found.first:
        return f"{rule}."
    return (
        f"{rule}, among the points that are as reliable as today. "
        f"{_FIRST[found.rule].format(found.first)}, but its ENS within limits is higher than as "
        f"operated.{_remedy(result)}"
    )


def _remedy(result: Result) -> str:
    settings = result.network._data.settings
    if settings.backfeed_limits or not settings.backfeed:
        return ""
    return " Set backfeed_limits (--backfeed-limits) to search with those limits."


def within_limits(result: Result, state: State) -> str:
    """A point's ENS with back-feed within limits, beside today's."""
    text = f"Its ENS within limits is {state.limited_ens_kwh:,.1f} kWh a year"
    if result.baseline is None:
        return f"{text}."
    before = result.baseline.limited_ens_kwh
    difference = change(state.limited_ens_kwh, before)
    return f"{text}, against {before:,.1f} as operated{f' ({difference})' * bool(difference)}."


def saving(result: Result, state: State) -> float | None:
    """How much less a point costs a year than the operated state, where both have a cost."""
    before = None if result.baseline is None else result.baseline.cost
    return (
        None if before is None or state.cost is None or math.isnan(before) else before - state.cost
    )


def money(result: Result, state: State) -> str:
    """What a point saves, or how to find that out."""
    if state.cost is None:
        return NO_PRICES
    shown = result.network._objectives["cost"].format
    if (saved := saving(result, state)) is None or not state.switching:
        return f"It costs {shown(state.cost)} a year."
    text = f"It {_saves(saved, shown)} than the operated state, with the switching paid for."
    assert result.baseline is not None
    limited = saved + _saving_within_limits(result.baseline, state)
    if abs(limited - saved) > _WORTH_A_WORD * abs(saved):
        text += f" With ENS within limits, it {_saves(limited, shown)}."
    return text


def _saves(amount: float, shown: Callable[[float], str]) -> str:
    return f"costs {shown(abs(amount))} a year {'less' if amount >= 0 else 'more'}"


def going_radial(result: Result, state: State) -> str:
    """For a grid that is operated with closed loops: its losses beside those of a point."""
    network = result.network
    if result.baseline is not None or (before := network.operated_losses_kwh) is None:
        return ""
    kind, difference = network._objectives["losses"], change(state.losses_kwh, before)
    return (
        f"As operated, with its loops closed, the grid loses {kind.format(before)} {kind.unit}. "
        f"Run radially like this it loses {kind.format(state.losses_kwh)}"
        f"{f' ({difference})' * bool(difference)}."
    )
