"""What a run returns."""

from __future__ import annotations

import math
import os
from collections.abc import Iterable, Mapping
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .. import metrics
from .._base.arguments import checked_weights, warn_of_suffix
from .._base.document import Document
from .._base.errors import InputError
from .._base.notice import Notice
from .._base.stored import Stored
from .._base.text import printable
from .._model.methods import Method
from .._model.request import Outcome
from .._model.revalue import up_to_date
from .front import Front, baseline_of
from .network import Network, model_of
from .recommendation import Recommendation, recommend
from .run import Run
from .shown import Shown
from .solution import Solution
from .state import State

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Weights = Iterable[float] | Mapping[str, float]


class Result(Stored, Shown):
    """The front that a run found, with the runs behind it."""

    _kept = ("_network", "_outcome", "_front", "_runs")

    def __init__(self, network: Network, outcome: Outcome) -> None:
        self._network = network
        self._outcome = outcome
        names = outcome.request.goal.objectives
        self._front = Front(network, names, outcome.front, outcome.threads)
        self._runs = tuple(Run(network, names, record) for record in outcome.records)

    @property
    def network(self) -> Network:
        """The network that was searched."""
        return self._network

    @property
    def front(self) -> Front:
        """The non-dominated solutions of all seeds together, sorted by the first objective."""
        return self._front

    @property
    def runs(self) -> tuple[Run, ...]:
        """A `Run` for each seed; a single one for exact and exhaustive search."""
        return self._runs

    @property
    def baseline(self) -> Solution | None:
        """The operated state, feasible or not; None if it is not radial."""
        return baseline_of(self._front)

    @property
    def method(self) -> Method:
        """The method that ran, with its parameters."""
        return self._outcome.request.method

    @property
    def complete(self) -> bool:
        """True only when it is proven that no configuration is missing from the front."""
        return self._outcome.complete

    @property
    def certified_gap(self) -> float | None:
        """The most by which a configuration can be ahead of the front in every objective at once.

        For each feasible one, some point times 1 - gap is at least as good in each objective. It is
        0 for a complete front, and None if it is not known.
        """
        return 0.0 if self.complete else self._outcome.gap

    @property
    def thinned(self) -> bool:
        """Whether crowded points were dropped from the front; its extremes never are."""
        return self._outcome.front.thinned

    @property
    def interrupted(self) -> bool:
        """Whether Ctrl-C cut the search short."""
        return self._outcome.interrupted

    @property
    def seconds(self) -> float:
        """The wall time of the whole search, in seconds."""
        return self._outcome.seconds

    @property
    def notices(self) -> tuple[Notice, ...]:
        """The network's notices, then the run's."""
        return self._network.notices + self._outcome.notices

    @property
    def recommended(self) -> Solution:
        """The solution that the command line and the report put forward.

        With prices it is the cheapest point. With `switching` as an objective that has no price,
        it has the fewest operations that give 80% of the front's gain. Otherwise it is `best()`.

        If reliability is among the objectives, a point with a higher `limited_ens_kwh` than the
        operated state is passed over for the next, of about 64 spread along the front. If all of
        those are, the first stays.

        A review recommends the cheapest point; of those that cure broken limits, if there are any.
        """
        return self._front[recommendation_of(self, None).point]

    @property
    def saving(self) -> float | None:
        """How much less the recommendation costs a year than the operated state, switching paid.

        It is 0 if the recommendation costs more, as a cure of broken limits may. It is None without
        prices, or if the operated state is not radial or has no power flow.
        """
        saved = saving_of(self, self.recommended)
        return saved if saved is None else max(saved, 0.0)

    def best(self, weights: Weights | None = None) -> Solution:
        """Return the solution that TOPSIS ranks first: the nearest to the ideal point.

        `weights` has one for each objective, in order or by name; they are equal by default.
        """
        closeness = metrics.topsis(self._front.objectives, weights=listed_weights(self, weights))
        return self._front[int(closeness.argmax())]

    def plot(self, *, ax: Axes | None = None, weights: Weights | None = None) -> Axes:
        """Draw the front, the operated state and the recommendation, and return the Axes."""
        from .. import plots

        return plots.front(self, ax=ax, weights=weights)

    def report(
        self,
        path: str | os.PathLike[str],
        *,
        weights: Weights | None = None,
        point: int | None = None,
    ) -> None:
        """Write one self-contained HTML page about `point`, by default the recommendation.

        Any other point can be picked on it.
        """
        from .._documents.report import report_document
        from .._render.page import write_page

        warn_of_suffix(Path(path), (".html", ".htm"), "an HTML page")
        listed = listed_weights(self, weights)
        write_page(lambda: report_document(self, listed, point), Path(path))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write JSON from which `load_result` restores all of this."""
        from .._io.result_file import write_result

        warn_of_suffix(Path(path), (".json",), "JSON")
        write_result(model_of(self._network), self._outcome, Path(path))

    def __setstate__(self, fields: dict[str, Any]) -> None:
        super().__setstate__(fields)
        outcome = up_to_date(model_of(self._network), self._outcome)
        if outcome is not self._outcome:
            vars(self).update(vars(Result(self._network, outcome)))

    def __repr__(self) -> str:
        from .._documents.front import headline

        names = ", ".join(self._front.objective_names)
        return f"<Result for {printable(self._network.name)}: {headline(self)}; {names}>"

    def _document(self) -> Document:
        from .._documents.advice import Advice
        from .._documents.review import review_document
        from .._documents.run import summary_document

        advice = Advice(self, None, None)
        is_review = self._outcome.request.is_review
        return review_document(advice) if is_review else summary_document(advice)

    @cached_property
    def _recommendations(self) -> dict[tuple[float, ...] | None, Recommendation]:
        return {}


def outcome_of(result: Result) -> Outcome:
    return result._outcome  # noqa: SLF001


def recommendation_of(result: Result, weights: Weights | None) -> Recommendation:
    known, listed = result._recommendations, listed_weights(result, weights)  # noqa: SLF001
    outcome = outcome_of(result)
    if listed is None and outcome.request.is_review:
        first = 1 if outcome.cure.get("cured") and len(result.front) > 1 else 0
        cheapest = first + int(result.front.objectives[first:, 1].argmin())
        return Recommendation(cheapest, cheapest, "cost")
    if listed not in known:
        known[listed] = recommend(result.front, listed)
    return known[listed]


def saving_of(result: Result, state: State) -> float | None:
    """How much less a point costs a year than the operated state, where both have a cost."""
    before = None if result.baseline is None else result.baseline.cost
    if before is None or state.cost is None or math.isnan(before):
        return None
    return before - state.cost


def listed_weights(result: Result, weights: Weights | None) -> tuple[float, ...] | None:
    """The weights, checked and in the order of the objectives."""
    names = result.front.objective_names
    # A pandas Series is no Mapping, but its labels count too.
    given: dict[Any, float] = dict(weights) if hasattr(weights, "keys") else {}  # type: ignore[arg-type]
    if isinstance(weights, Mapping) or any(isinstance(key, str) for key in given):
        if unknown := [name for name in given if name not in names]:
            raise InputError(f"{unknown[0]!r} is not among the objectives {', '.join(names)}")
        weights = [given.get(name, 0) for name in names]
    return None if weights is None else checked_weights(weights, len(names))


def load_result(path: str | os.PathLike[str]) -> Result:
    """Return the `Result` that `Result.save` wrote to a file, or to result.json in a folder."""
    from .._io.result_file import read_result

    model, outcome = read_result(Path(path, "result.json") if Path(path).is_dir() else Path(path))
    return Result(Network(model), up_to_date(model, outcome))


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped a run. `result` holds the front found until then."""

    def __init__(self, result: Result) -> None:
        super().__init__()
        self.result = result

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.result,)
