"""What a run returns."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .. import metrics
from .._base.arguments import checked_weights, warn_of_suffix, whole_number
from .._base.cached import without_cached
from .._base.errors import InputError
from .._base.text import counted, printable
from .._model.count import count_configurations
from .._model.methods import Exhaustive, Method, Proving
from .._model.records import Points, Record
from .._model.request import Request
from .front import Front
from .network import Network
from .recommendation import Recommendation, recommend
from .run import Run
from .solution import Solution

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Weights = Iterable[float] | Mapping[str, float]


@dataclass(frozen=True)
class Outcome:
    """All that a result holds besides its network."""

    request: Request
    front: Points
    records: Sequence[Record]
    interrupted: bool
    seconds: float
    notices: tuple[str, ...]  # of the run
    version: str
    proven: bool = False  # by bounds, or by the enumeration that stood in for them
    gap: float | None = None


class Result:
    """The front that a run found, with the runs behind it."""

    def __init__(self, network: Network, outcome: Outcome) -> None:
        self._network = network
        self._outcome = outcome
        names = outcome.request.goal.objectives
        self._front = Front(network, names, outcome.front)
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
        return self._front._baseline

    @property
    def method(self) -> Method:
        """The method that ran, with its parameters."""
        return self._outcome.request.method

    @property
    def complete(self) -> bool:
        """True only when it is proven that no configuration is missing from the front."""
        exhausted = all(run.stop_reason == "exhausted" for run in self._runs)
        enumerated = isinstance(self.method, Exhaustive) and exhausted
        return (enumerated or self._outcome.proven) and not self.thinned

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
    def notices(self) -> tuple[str, ...]:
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
        """
        return self._front[self._recommendation(None).point]

    def best(self, weights: Weights | None = None) -> Solution:
        """Return the solution that TOPSIS ranks first: the nearest to the ideal point.

        `weights` has one for each objective, in order or by name; they are equal by default.
        """
        closeness = metrics.topsis(self._front.objectives, weights=self._listed(weights))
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
        from .._documents.report import write_report

        warn_of_suffix(Path(path), (".html", ".htm"), "an HTML page")
        write_report(self, Path(path), weights, point)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write JSON from which `load_result` restores all of this."""
        from .._documents.result_json import write_result

        warn_of_suffix(Path(path), (".json",), "JSON")
        write_result(self, Path(path))

    def __repr__(self) -> str:
        return (
            f"<Result for {printable(self._network.name)}: {self._headline()}; "
            f"{', '.join(self._front.objective_names)}>"
        )

    def __str__(self) -> str:
        from .._documents.summary import summary_table

        return f"{printable(self._network.name)}: {self._headline()}\n\n{summary_table(self)}"

    def _repr_html_(self) -> str:
        from .._documents.summary import summary_table

        return summary_table(self).html(f"{self._network.name}: {self._headline()}")

    def _headline(self) -> str:
        status = f"the complete front{self._scope}" if self.complete else "the best front found"
        status += ", thinned" * self.thinned + ", interrupted" * self.interrupted
        seeds = f", {counted(len(self._runs), 'seed')}" * (not isinstance(self.method, Proving))
        return (
            f"{counted(len(self._front), 'point')}, {status} "
            f"({self.method.name}{seeds}, {self.seconds:.2f} s)"
        )

    @cached_property
    def _scope(self) -> str:
        """Words for the number of configurations, such as " of 50,751 configurations"."""
        goal, network = self._outcome.request.goal, self._network
        if not (count := count_configurations(network._data, goal.fixed, network._parallel.groups)):
            return ""  # a spare part that nothing can feed
        bounded = goal.max_switching is not None or bool(network._core.spare_buses)
        words = (
            counted(count, "configuration")
            if count < 1e9
            else f"{Decimal(count):.1e} configurations"
        )
        return f" of {'at most ' * bounded}{words.replace('e+', 'e')}"

    def _listed(self, weights: Weights | None) -> tuple[float, ...] | None:
        """The weights, checked and in the order of the objectives."""
        names = self._front.objective_names
        # A pandas Series is no Mapping, but its labels count too.
        given: dict[Any, float] = dict(weights) if hasattr(weights, "keys") else {}  # type: ignore[arg-type]
        if isinstance(weights, Mapping) or any(isinstance(key, str) for key in given):
            if unknown := [name for name in given if name not in names]:
                raise InputError(f"{unknown[0]!r} is not among the objectives {', '.join(names)}")
            weights = [given.get(name, 0) for name in names]
        return None if weights is None else checked_weights(weights, len(names))

    @cached_property
    def _recommendations(self) -> dict[tuple[float, ...] | None, Recommendation]:
        return {}

    def _recommendation(self, weights: Weights | None) -> Recommendation:
        if (listed := self._listed(weights)) not in self._recommendations:
            self._recommendations[listed] = recommend(self._front, listed)
        return self._recommendations[listed]

    def _chosen(self, weights: Weights | None, point: int | None) -> int:
        """The number of the point asked for, or else of the recommendation."""
        if point is None:
            return self._recommendation(weights).point
        return whole_number("point", point, 0, len(self._front) - 1)

    def __getstate__(self) -> dict[str, Any]:
        return without_cached(type(self), vars(self))


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped a run. `result` holds the front found until then."""

    def __init__(self, result: Result) -> None:
        super().__init__()
        self.result = result

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.result,)
