"""The point that a result puts forward, why, and what to know before acting on it."""

from __future__ import annotations

from .._base.arguments import whole_number
from .._base.text import joined
from .._model.notices import Finding
from .._model.objectives import OBJECTIVES
from .._model.violations import in_full
from .._objects.network import model_of
from .._objects.recommendation import ENOUGH_GAIN
from .._objects.result import Result, Weights, listed_weights, recommendation_of, saving_of
from .._objects.state import State
from .front import change

_FIRST = {
    "cost": "Point {} is the cheapest",
    "operations": "Point {} needs fewer operations for that gain, or gains more",
    "topsis": "TOPSIS ranks point {} first",
}
_WORTH_A_WORD = 0.05  # of a saving
_NO_PRICES = (
    "For figures in money, give the prices of a kWh lost, of a kWh not supplied and of an "
    "operation, or make a review (fast-reconf review)."
)


class Advice:
    """On the point asked for, or else on the recommendation for these weights."""

    def __init__(self, result: Result, weights: Weights | None, point: int | None) -> None:
        self.result, self.baseline = result, result.baseline
        self.model = model_of(result.network)
        self.settings = self.model.data.settings
        self.weights = listed_weights(result, weights)
        asked = None if point is None else whole_number("point", point, 0, len(result.front) - 1)
        self.found = recommendation_of(result, self.weights)
        self.point = self.found.point if asked is None else asked
        self.is_recommended = self.point == self.found.point
        self.state = result.front[self.point]
        self.recommended = self.state if self.is_recommended else result.front[self.found.point]

    def title(self) -> str:
        text = f"{'Recommended' if self.is_recommended else 'Chosen'}: point {self.point}"
        return text if self.state.switching else f"{text}, which is the operated state"

    def notices(self) -> list[str]:
        """The result's, but for those that the warning has."""
        return [each for each in self.result.notices if each.kind != Finding.NO_WORSE.kind]

    def warning(self) -> str:
        """What to say first if limits stay broken, or if the recommendation is no gain."""
        tolerated = (
            n.facts["finding"] for n in self.result.notices if n.kind == Finding.NO_WORSE.kind
        )
        return joined(self.dearer(), *tolerated, self._less_reliable())

    def why(self) -> str:
        """The rule that chose the recommendation, and why its first point was passed over."""
        if len(self.result.front) == 1 or not self.is_recommended:
            return ""
        pairs = zip(self.result.front.objective_names, self.weights or (), strict=False)
        given = ", ".join(f"{OBJECTIVES[name].word} {weight:g}" for name, weight in pairs)
        rule = {
            "cost": "It is the cheapest point",
            "operations": f"It has the fewest operations for {ENOUGH_GAIN:.0%} of the front's gain",
            "topsis": "It is the best compromise by TOPSIS (nearest to the best value of every "
            "objective, farthest from the worst), with "
            + (f"the weights {given}" if given else "equal weights"),
        }[self.found.rule]
        if self.found.point == self.found.first:
            return f"{rule}."
        return joined(
            f"{rule}, among the points that are as reliable as today.",
            f"{_FIRST[self.found.rule].format(self.found.first)}, but its ENS within limits is "
            "higher than as operated.",
            self._remedy(),
        )

    def within_limits(self) -> str:
        """The point's ENS with back-feed within limits, beside today's."""
        ens = self.state.limited_ens_kwh
        text = f"Its ENS within limits is {ens:,.1f} kWh a year"
        if self.baseline is None:
            return f"{text}."
        before = self.baseline.limited_ens_kwh
        return f"{text}, against {before:,.1f} as operated{_in_brackets(change(ens, before))}."

    def money(self) -> str:
        """What the point saves, or how to find that out."""
        state = self.state
        if state.cost is None:
            return _NO_PRICES
        if (saved := saving_of(self.result, state)) is None or not state.switching:
            return f"It costs {self.settings.money(state.cost)} a year."
        text = f"It {self._saves(saved)} than the operated state, with the switching paid for."
        if abs(added := self._added_by_limits(state)) > _WORTH_A_WORD * abs(saved):
            text += f" With ENS within limits, it {self._saves(saved + added)}."
        return text

    def going_radial(self) -> str:
        """For a grid that is operated with closed loops: its losses beside those of the point."""
        if self.baseline or (before := self.result.network.operated_losses_kwh) is None:
            return ""
        kind, losses = self.model.objectives["losses"], self.state.losses_kwh
        return (
            f"As operated, with its loops closed, the grid loses {kind.with_unit(before)}. Run "
            f"radially like this it loses {kind.format(losses)}"
            f"{_in_brackets(change(losses, before))}."
        )

    def _added_by_limits(self, state: State) -> float:
        """What limits on back-feed add to a saving."""
        today, then = (
            each.limited_ens_kwh - each.ens_kwh for each in (self.baseline or state, state)
        )
        return self.model.data.prices.ens * (today - then)

    def _saves(self, amount: float) -> str:
        return (
            f"costs {self.settings.money(abs(amount))} a year {'less' if amount >= 0 else 'more'}"
        )

    def dearer(self) -> str:
        """If the recommendation fails its own check."""
        saved = saving_of(self.result, self.recommended)
        if saved is None or self.baseline is None or not self.baseline.feasible:
            return ""
        if (checked := saved + self._added_by_limits(self.recommended)) >= 0 and saved >= 0:
            return ""
        when = "with ENS within limits" if checked < 0 <= saved else "at these prices"
        return (
            f"Do not switch the grid on this evidence: {when}, the operated state costs less than "
            "the recommendation. Use review (fast-reconf review) to find what really pays."
        )

    def _less_reliable(self) -> str:
        tried, count = self.found.all_worse, len(self.result.front)
        if not tried or self.baseline is None:
            return ""
        which = f"{'every' if count > 1 else 'the one'} point of the front"
        if tried < count:
            which = f"each of the {tried:,} points tried along the front"
        text = f"With back-feed held within limits, {which} has more ENS than the operated state"
        for broken in in_full(self.model, self.baseline.violations[:1], 1):
            text += f", in which {broken}"
        return joined(f"{text}.", self._remedy())

    def _remedy(self) -> str:
        if self.settings.backfeed_limits or not self.settings.backfeed:
            return ""
        return "A review (fast-reconf review) searches with those limits."


def _in_brackets(text: str) -> str:
    return f" ({text})" if text else ""
