"""The figures of a saved study, each named after its content and its numbers in the paper."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from itertools import combinations
from pathlib import Path

import numpy as np
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from .._io.files.atomic import atomic_write
from .._model.objectives import OBJECTIVES
from .._objects.study import Study
from ._areas import AREAS, mismatch_areas
from ._canvas import plain, set_title
from ._choices import typical_index, typical_run
from ._network import NETWORK_SIZE, network
from ._progress import front_by_iteration, mismatch_by_iteration
from ._statistics import mismatch_against_time, mismatch_cdf, quality_against_time
from ._typical import typical_fronts
from ._voltages import initial_and_final_voltages

_DPI = 150
_VOLTAGE_FIGURES = {"losses": "fig11_", "ens": "fig12_"}


def write_study_figures(study: Study, folder: Path, formats: list[str]) -> None:
    """Write every figure in each format, and remove those that only an earlier study could have."""
    for (name, figure), suffix in ((f, suffix) for f in study_figures(study) for suffix in formats):
        path = folder / f"{name}.{suffix}"
        if figure is None:
            path.unlink(missing_ok=True)
            continue
        with atomic_write(path) as file:
            if suffix == "png":
                figure.set_dpi(_DPI)
                # savefig would lay the figure out, and then draw it a second time.
                FigureCanvasAgg(figure).print_png(file, pil_kwargs={"compress_level": 3})  # type: ignore[no-untyped-call]
            else:
                with rc_context({"pdf.fonttype": 42}):  # journals refuse Type 3 fonts
                    figure.savefig(file, format=suffix)


def study_figures(study: Study) -> Iterator[tuple[str, Figure | None]]:
    """Every name that any study can have, with None where this one has no such figure."""
    yield "fig01_mismatch_areas", _areas(study)
    yield "fig02_07_network", _single(partial(network, study.network), NETWORK_SIZE)
    yield "fig04a_05a_08a_fronts", _fronts(study)
    yield "fig04b_05b_08b_mismatch_cdf", _single(partial(mismatch_cdf, study))
    yield "fig09_quality_against_time", _single(partial(quality_against_time, study))
    yield "fig10_mismatch_against_time", _single(partial(mismatch_against_time, study))
    yield "mismatch_by_iteration", _single(partial(mismatch_by_iteration, study))

    method = _featured(study)
    run, names = typical_run(study, method), study.reference.objective_names

    def of_run(draw: Callable[..., Axes], subject: str, wanted: bool) -> Figure | None:
        if not wanted or not run.front:
            return None
        figure = _single(partial(draw, run))
        _title(figure, study, method, subject)
        return figure

    yield "front_by_iteration", of_run(front_by_iteration, "the front by iteration", True)
    yield "fig06_voltages", of_run(initial_and_final_voltages, "voltage profiles", len(names) > 1)
    for name in OBJECTIVES:
        draw = partial(initial_and_final_voltages, objectives=name)
        file = f"{_VOLTAGE_FIGURES.get(name, '')}voltages_at_least_{name}"
        yield file, of_run(draw, "voltage profiles", name in names)


def _single(draw: Callable[..., Axes], size: tuple[float, float] = (7, 4.8)) -> Figure:
    figure = Figure(size, layout="constrained")
    draw(ax=figure.add_subplot())
    return figure


def _areas(study: Study) -> Figure | None:
    if len(study.reference.objective_names) != 2 or len(study.reference) < 3:
        return None
    # The areas are easiest to see where neither of the two parts is tiny.
    method = min(study.methods, key=lambda method: abs(_typical_mismatch(study, method) - 0.5))
    front = typical_run(study, method).front
    figure = Figure((13, 4.8), layout="constrained")
    for ax, letter, area in zip(figure.subplots(1, 3, sharey=True), "abc", AREAS, strict=True):
        mismatch_areas(front, study.reference, ax=ax, area=area)
        set_title(ax, f"({letter}) {area} area")
        ax.label_outer()
    subject = f"mismatch = (c) / (a) = {_typical_mismatch(study, method):.3f}"
    _title(figure, study, method, subject)
    return figure


def _fronts(study: Study) -> Figure:
    """A panel for each pair of objectives."""
    pairs = list(combinations(study.reference.objective_names, 2))
    if len(pairs) < 2:
        return _single(partial(typical_fronts, study))
    rows = len(pairs) // 3
    figure = Figure((14, 0.8 + 4 * rows), layout="constrained")
    panels = figure.subplots(rows, 3).ravel()
    # The first panel drawn gets the footnote, which belongs at the bottom left.
    for k in sorted(range(len(pairs)), key=lambda k: -(k // 3)):
        ax = typical_fronts(study, ax=panels[k], objectives=pairs[k])
        figure.suptitle(ax.get_title())
        ax.set_title("")
        ax.legend().remove()
    figure.legend(*ax.get_legend_handles_labels(), loc="outside lower center", ncols=2)
    return figure


def _featured(study: Study) -> str:
    """The method to show a run of: the paper's own if its front improved, else the best."""

    def rank(method: str) -> tuple[bool, bool, bool, float]:
        run, name = typical_run(study, method), study.results[method].method.name
        stuck = np.array_equal(run.front.objectives, run.initial_front.objectives)
        return not run.front, stuck, name != "mobpso", _typical_mismatch(study, method)

    return min(study.methods, key=rank)


def _typical_mismatch(study: Study, method: str) -> float:
    return float(study.mismatch[method][typical_index(study, method)])


def _title(figure: Figure, study: Study, method: str, subject: str) -> None:
    """Name the method too, which a run does not know."""
    text = (
        f"{plain(study.network.name, 24)}: {subject}\n"
        f"{plain(method)}, median run by mismatch (seed {typical_run(study, method).seed})"
    )
    if len(figure.axes) > 1:
        figure.suptitle(text, fontsize="medium")
    else:
        set_title(figure.axes[0], text)
