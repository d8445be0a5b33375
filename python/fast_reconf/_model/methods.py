"""The search methods and their parameters."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar, Literal

from .. import _core
from .._base.arguments import checked_weights, real_number, whole_number
from .._base.errors import InputError
from .._base.text import suggestion


@dataclass(frozen=True, kw_only=True)
class LocalSearch:
    """Pareto local search over branch exchanges: the best method for all but small networks."""

    effort: float = 1.0
    """Scales how long it goes on without a gain, and its limit on work."""

    name: ClassVar[str] = "local-search"

    def __post_init__(self) -> None:
        real_number("effort", self.effort, 0.001, 1000)


@dataclass(frozen=True, kw_only=True)
class Exhaustive:
    """Evaluates every radial configuration, which proves the front complete."""

    limit_s: float = 300.0
    """Refuse when the work on one core is estimated at more than this."""

    name: ClassVar[str] = "exhaustive"

    def __post_init__(self) -> None:
        real_number("limit_s", self.limit_s, 0, math.inf)


@dataclass(frozen=True, kw_only=True)
class Exact:
    """Local search, and then a proof by bounds that completes its front and shows it complete."""

    limit_s: float = 300.0
    """Give the proof up after this many seconds, and return the best front found."""

    name: ClassVar[str] = "exact"

    def __post_init__(self) -> None:
        real_number("limit_s", self.limit_s, 0, math.inf)


@dataclass(frozen=True, kw_only=True)
class _Iterative:
    stall_iterations: int = 15
    """Stop after this many iterations without a change in the front."""
    threshold: float = 1e-6
    """A new point is a change if it beats each earlier one by more than this, relative."""
    max_iterations: int = 1000

    def __post_init__(self) -> None:
        whole_number("stall_iterations", self.stall_iterations, 1)
        real_number("threshold", self.threshold, 0, 1)
        whole_number("max_iterations", self.max_iterations, 0, 1_000_000)


@dataclass(frozen=True, kw_only=True)
class Mobpso(_Iterative):
    """The binary particle swarm of Mazza, Chicco, Russo and Virjoghe (2016), with its defaults."""

    variant: Literal["customised", "base", "2013"] = "customised"
    """In "customised", velocities also choose the branch to open; in "base" that is random.
    "2013" is the authors' earlier swarm: "base" with no ranking by TOPSIS."""
    particles: int = 50
    leaders: int = 20
    """The most points of the front that particles are drawn towards."""
    inertia: tuple[float, float] = (0.9, 0.4)
    """The share of its velocity that a particle keeps: at the start, and at `max_iterations`."""
    weights: Sequence[float] | None = None
    """For TOPSIS, which decides moves and the local best: one an objective. Equal by default."""
    pruning: Literal["hypervolume", "crowding"] = "hypervolume"
    """What decides which leaders are kept."""
    selection: Literal["ranked", "none"] = "ranked"
    """Whether a particle stays where TOPSIS prefers its old configuration, or takes every feasible
    move. The 2013 variant has no ranking, so there it is always "none"."""

    def __post_init__(self) -> None:
        super().__post_init__()
        _require_choice("variant", self.variant, ("customised", "base", "2013"))
        _require_choice("pruning", self.pruning, ("hypervolume", "crowding"))
        _require_choice("selection", self.selection, ("ranked", "none"))
        if self.variant == "2013":
            object.__setattr__(self, "selection", "none")
        whole_number("particles", self.particles, 1, 10_000)
        whole_number("leaders", self.leaders, 1, 200)
        if not isinstance(self.inertia, tuple | list) or len(self.inertia) != 2:
            raise InputError(f"inertia must be (first, last), not {self.inertia!r}")
        inertia = tuple(real_number("inertia", value, 0, 1) for value in self.inertia)
        object.__setattr__(self, "inertia", inertia)
        if self.weights is not None:
            object.__setattr__(self, "weights", checked_weights(self.weights))

    def __setstate__(self, fields: dict[str, object]) -> None:
        vars(self).update({"selection": "none"} | fields)  # release 0.1.0 had no other

    @property
    def name(self) -> str:
        """The name by which `run` knows this variant."""
        return "mobpso" if self.variant == "customised" else f"mobpso-{self.variant}"


@dataclass(frozen=True, kw_only=True)
class Ga(_Iterative):
    """NSGA-II, with crossover and mutation made of branch exchanges."""

    population: int = 50
    crossover: float = 0.9
    """The chance that a child has two parents."""
    mutation: float = 0.5
    """The chance of a mutation. A child that was met before is always mutated."""

    name: ClassVar[str] = "ga"

    def __post_init__(self) -> None:
        super().__post_init__()
        whole_number("population", self.population, 2, 5_000)
        real_number("crossover", self.crossover, 0, 1)
        real_number("mutation", self.mutation, 0, 1)


Method = LocalSearch | Exhaustive | Exact | Mobpso | Ga
Proving = Exhaustive | Exact  # these make one run, whatever the seeds


def in_core(
    method: Method, objectives: int
) -> _core.LocalSearch | _core.Exhaustive | _core.Mobpso | _core.Genetic:
    """The core's form of a method. For "exact", that of the search which it starts with."""
    if isinstance(method, Exhaustive):
        return _core.Exhaustive()
    if isinstance(method, LocalSearch | Exact):
        return _core.LocalSearch(method.effort if isinstance(method, LocalSearch) else 1)
    stop = _core.StopRule(method.stall_iterations, method.threshold, method.max_iterations)
    if isinstance(method, Ga):
        return _core.Genetic(method.population, method.crossover, method.mutation, stop)
    return _core.Mobpso(
        particles=method.particles,
        leaders=method.leaders,
        inertia=method.inertia,
        weights=checked_weights(method.weights or [1] * objectives, objectives),
        guided_opening=method.variant == "customised",
        ranked_local_best=method.variant != "2013",
        prune_by_crowding=method.pruning == "crowding",
        ranked_selection=method.selection == "ranked",
        stop=stop,
    )


def _require_choice(name: str, value: object, choices: Sequence[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"unknown {name} {value!r}; {suggestion(value, choices)}")


METHODS: dict[str, Method] = {
    method.name: method
    for method in list[Method](
        [
            LocalSearch(),
            Exhaustive(),
            Exact(),
            Mobpso(),
            Mobpso(variant="base"),
            Mobpso(variant="2013"),
            Ga(),
        ]
    )
}


def as_method(method: str | Method) -> Method | None:
    """The method of that name with its defaults; None for "auto"."""
    if isinstance(method, Method):
        return method
    _require_choice("method", method, ("auto", *METHODS))
    return METHODS.get(method)


def changed_parameters(method: Method) -> dict[str, object]:
    """The parameters that differ from those which its name stands for."""
    defaults = dataclasses.asdict(METHODS[method.name])
    return {
        key: value for key, value in dataclasses.asdict(method).items() if value != defaults[key]
    }


def with_parameters(name: str, parameters: dict[str, object]) -> Method:
    """The named method, with these parameters changed."""
    _require_choice("method", name, tuple(METHODS))
    known = [field.name for field in dataclasses.fields(METHODS[name])]
    for key in parameters:
        _require_choice(f"parameter of {name}:", key, known)
    return dataclasses.replace(METHODS[name], **parameters)  # type: ignore[arg-type]
