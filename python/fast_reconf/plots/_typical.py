"""The methods' fronts over the reference front."""

from __future__ import annotations

from matplotlib.axes import Axes

from .._base.text import counted
from .._documents.study import reference_kind
from .._objects.study import Study
from ._canvas import axes, finish, plain
from ._choices import Names, chosen_methods, chosen_objectives, typical_index
from ._plane import Plane
from ._style import dots, markers


def typical_fronts(
    study: Study, *, ax: Axes | None = None, methods: Names = None, objectives: Names = None
) -> Axes:
    """Draw each method's median run by mismatch over the reference front (Figs. 4a, 5a, 8a).

    Args:
        methods: Some of `study.methods`; all by default.
        objectives: One or two to show; the first two by default.

    Returns:
        The Axes drawn on: `ax`, or those of a new figure.
    """
    reference = study.reference
    shown = chosen_objectives(reference.objective_names, objectives)
    chosen = chosen_methods(study, methods)

    ax = axes(ax)
    plane = Plane(ax, reference.objective_names, shown)
    kind = reference_kind(study).capitalize()
    plane.draw(
        reference.objectives,
        f"{kind} front, {counted(len(reference), 'point')}",
        dots(len(reference)),
    )
    for series, method in chosen:
        index = typical_index(study, method)
        run = study.results[method].runs[index]
        outcome = (
            f"mismatch {study.mismatch[method][index]:.3f}" if run.front else "nothing feasible"
        )
        plane.draw(
            run.front.objectives,
            f"{plain(method)}, seed {run.seed}: {outcome}",
            markers(series, len(run.front)),
        )
    return finish(ax, study.network, "each method's median run by mismatch")
