"""The folder that a study is saved as: the paper's tables as CSV and its figures as PNG."""

from __future__ import annotations

from pathlib import Path

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg

from ._data import Floats
from ._io.atomic import atomic_write
from ._io.csv_file import write_csv
from ._io.front_csv import write_front_csv
from ._study import Study
from .plots._study_figures import study_figures

_DPI = 150
_STATISTICS = ("max", "mean", "sd", "median", "p95")


def write_study(study: Study, folder: Path) -> None:
    """Write every table and figure, and remove figures that only an earlier study could have."""
    folder.mkdir(parents=True, exist_ok=True)
    _write_tables(study, folder)
    for name, figure in study_figures(study):
        path = folder / f"{name}.png"
        if figure is None:
            path.unlink(missing_ok=True)
            continue
        figure.set_dpi(_DPI)
        canvas = FigureCanvasAgg(figure)
        with atomic_write(path) as file:
            # savefig would lay the figure out, and then draw it a second time.
            canvas.print_png(file, pil_kwargs={"compress_level": 3})  # type: ignore[no-untyped-call]


def _write_tables(study: Study, folder: Path) -> None:
    for name, unit, measure in (
        ("table2_4_time", "_s", study.seconds),
        ("table3_quality_factor", "_percent", study.quality_factor),
        ("mismatch", "", study.mismatch),
    ):
        write_csv(
            folder / f"{name}.csv",
            ["method", "runs", *(statistic + unit for statistic in _STATISTICS)],
            ([method, len(values), *_statistics(values)] for method, values in measure.items()),
        )
    write_csv(
        folder / "runs.csv",
        [
            *("method", "seed", "quality_factor_percent", "mismatch", "time_s"),
            *("evaluations", "iterations", "points", "stop_reason"),
        ],
        (
            [
                *(method, run.seed, study.quality_factor[method][k], study.mismatch[method][k]),
                *(run.seconds, run.evaluations, run.iterations, len(run.front), run.stop_reason),
            ]
            for method, result in study.results.items()
            for k, run in enumerate(result.runs)
        ),
    )
    write_front_csv(study.reference, folder / "reference_front.csv")


def _statistics(values: Floats) -> list[object]:
    deviation = values.std(ddof=1) if len(values) > 1 else None
    return [values.max(), values.mean(), deviation, np.median(values), np.percentile(values, 95)]
