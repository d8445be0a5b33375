"""Fronts, N-1 lists and studies as CSV files."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from .._io.files.csv_file import write_csv
from .._model.data import Floats
from .._objects.contingency import Contingencies
from .._objects.front import Front
from .._objects.study import Study

_STATISTICS = ("max", "mean", "sd", "median", "p95")


def write_front_csv(front: Front, path: Path) -> None:
    """A row for each point. Open branches are separated by spaces, and quoted if they hold one."""
    columns = {"point": list(range(len(front))), **front._columns()}
    columns["open_branches"] = [" ".join(map(_quoted, names)) for names in columns["open_branches"]]
    write_csv(path, list(columns), zip(*columns.values(), strict=True))


def write_contingencies_csv(cases: Contingencies, path: Path) -> None:
    """A row for each fault, with lists of names as in a front."""
    columns = {"branch": [case.branch for case in cases], **cases._columns()}
    for name in ("open", "close", "waiting_buses"):
        columns[name] = [" ".join(map(_quoted, names)) for names in columns[name]]
    write_csv(path, list(columns), zip(*columns.values(), strict=True))


def _quoted(name: str) -> str:
    if len(name.split()) == 1 and '"' not in name:
        return name
    return '"' + name.replace('"', '""') + '"'


def write_study_tables(study: Study, folder: Path) -> None:
    """The paper's tables, a row for each run, and the reference front."""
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
