"""How fronts improve during a search."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from .. import metrics
from .._base.arguments import whole_number
from .._base.errors import InputError
from .._base.text import counted
from .._model.methods import Proving
from .._objects.front import network_of
from .._objects.result import outcome_of
from .._objects.run import Run, record_of
from .._objects.study import Study
from ._canvas import axes, finish, label_axes, plain
from ._choices import Names, chosen_methods, chosen_objectives, typical_run
from ._plane import Plane
from ._statistics import MISMATCH
from ._style import line, markers

_MOST_MEASURED = 60  # iterations of one run


def front_by_iteration(
    run: Run,
    *,
    ax: Axes | None = None,
    iterations: Iterable[int] | None = None,
    objectives: Names = None,
) -> Axes:
    """Draw one run's front at several iterations.

    For a long period the values are those on the representative steps.

    Args:
        iterations: From 0, the start. By default the first, the last and up to two between.
        objectives: One or two to show; the first two by default.

    Returns:
        The Axes drawn on: `ax`, or those of a new figure.
    """
    names = run.front.objective_names
    shown = chosen_objectives(names, objectives)
    if iterations is None:
        iterations = sorted({0, *_milestones(run, 4)[:-1].tolist(), run.iterations})
    elif not isinstance(iterations, Iterable):
        raise InputError(f"iterations must be a list of whole numbers, not {iterations!r}")
    chosen = [whole_number("an iteration", k, 0, run.iterations) for k in iterations]

    ax = axes(ax)
    plane = Plane(ax, names, shown)
    for series, iteration in enumerate(chosen):
        points = run.objectives_at(iteration)
        style = markers(series, len(points))
        if len(names) == 2 and shown == names:
            style = line(series, markersize=style["markersize"], markevery=None, linewidth=0.9)
            style["drawstyle"] = "steps-post"
        plane.draw(points, f"Iteration {iteration}: {counted(len(points), 'point')}", style)
    return finish(ax, network_of(run.front), f"the front by iteration, seed {run.seed}")


def mismatch_by_iteration(study: Study, *, ax: Axes | None = None, methods: Names = None) -> Axes:
    """Draw how the mismatch falls in each method's median run by mismatch.

    Where a long period was searched on representative steps, only the values on those are known
    for each iteration. They are then measured against the best of all runs on the same steps.

    Args:
        methods: Some of `study.methods`; all by default.

    Returns:
        The Axes drawn on: `ax`, or those of a new figure.
    """
    chosen = chosen_methods(study, methods)
    shortened = {
        method: result
        for method, result in study.results.items()
        if outcome_of(result).request.search_steps < study.network.steps
        and not isinstance(result.method, Proving)
    }
    best = metrics.best_known_front(
        run.objectives_at(-1) for result in shortened.values() for run in result.runs
    )

    ax = axes(ax)
    for series, method in chosen:
        run = typical_run(study, method)
        reference = best if method in shortened and len(best) else study.reference.objectives
        iterations = np.union1d(_milestones(run, _MOST_MEASURED), [run.iterations])
        values = np.array([metrics.mismatch(run.objectives_at(k), reference) for k in iterations])
        style = line(series, markevery=[-1])
        name = f"{plain(method)}, seed {run.seed}"
        ax.plot(iterations, values, drawstyle="steps-post", label=name, **style)
    ax.update_datalim([(0, 0)])
    ax.autoscale_view()
    ax.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10], min_n_ticks=1))
    label = "Mismatch on the representative time steps" if shortened else MISMATCH
    label_axes(ax, "Iteration (a marker shows where the run stopped)", label)
    return finish(ax, study.network, "each method's median run by mismatch")


def _milestones(run: Run, most: int) -> NDArray[np.intp]:
    """The start and iterations that changed the front, more of the early ones if not all fit."""
    changed = np.union1d([0], record_of(run).history.entered_at).astype(np.intp)
    if len(changed) <= most:
        return changed
    places = np.linspace(0, 1, most) ** 2 * (len(changed) - 1)
    return np.unique(changed[np.ceil(places).astype(int)])
