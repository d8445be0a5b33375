"""The methods' measures over all seeds."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, NullFormatter

from .._base.text import counted
from .._documents.study import reference_kind
from .._model.data import Floats
from .._objects.study import Study
from ._canvas import axes, finish, label_axes, plain
from ._choices import Names, chosen_methods
from ._style import line, markers

MISMATCH = "Mismatch (0 is best)"


def mismatch_cdf(study: Study, *, ax: Axes | None = None, methods: Names = None) -> Axes:
    """Draw the cumulative distribution of each method's mismatch (Figs. 4b, 5b, 8b).

    Args:
        methods: Some of `study.methods`; all by default.

    Returns:
        The Axes drawn on: `ax`, or those of a new figure.
    """
    chosen = chosen_methods(study, methods)
    ax = axes(ax)
    worst = max(study.mismatch[method].max() for _, method in chosen)
    end = worst if worst > 1e-9 else 1
    for series, method in chosen:
        values = np.sort(study.mismatch[method])
        shares = np.linspace(0, 100, len(values) + 1)
        # The steps are spelled out, since markers are spaced along the vertices given.
        x, y = np.append(values.repeat(2), end), shares.repeat(2)[1:]
        label = f"{plain(method)}, {counted(len(values), 'run')}"
        ax.plot(x, y, label=label, **line(series))
    label_axes(ax, MISMATCH, "Runs with at most this mismatch (%)")
    return finish(ax, study.network, f"mismatch from the {reference_kind(study)} front")


def quality_against_time(study: Study, *, ax: Axes | None = None, methods: Names = None) -> Axes:
    """Draw each run's quality factor against its wall time (Fig. 9).

    Args:
        methods: Some of `study.methods`; all by default.

    Returns:
        The Axes drawn on: `ax`, or those of a new figure.
    """
    return _against_time(study, ax, methods, study.quality_factor, "Quality factor (%)")


def mismatch_against_time(study: Study, *, ax: Axes | None = None, methods: Names = None) -> Axes:
    """Draw each run's mismatch against its wall time (Fig. 10).

    Args:
        methods: Some of `study.methods`; all by default.

    Returns:
        The Axes drawn on: `ax`, or those of a new figure.
    """
    return _against_time(study, ax, methods, study.mismatch, MISMATCH)


def _against_time(
    study: Study, ax: Axes | None, methods: Names, values: Mapping[str, Floats], label: str
) -> Axes:
    chosen = chosen_methods(study, methods)
    ax = axes(ax)
    seconds = np.concatenate([study.seconds[method] for _, method in chosen])
    unit, scale = ("ms", 1000) if seconds.max() < 1 else ("s", 1)
    for series, method in chosen:
        style = markers(series, len(values[method]))
        ax.plot(scale * study.seconds[method], values[method], label=plain(method), **style)
    label_axes(ax, f"Time a run ({unit})", label)
    if 0 < 20 * seconds.min() < seconds.max():
        ax.set_xscale("log")
        if seconds.max() < 1000 * seconds.min():
            ax.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        ax.xaxis.set_major_formatter("{x:g}")
        ax.xaxis.set_minor_formatter(NullFormatter())
    else:
        ax.update_datalim([(0, 0)], updatey=False)
    ax.update_datalim([(1, 0)], updatex=False)
    ax.autoscale_view()
    return finish(
        ax, study.network, f"every run, measured against the {reference_kind(study)} front"
    )
