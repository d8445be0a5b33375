"""A comparison of methods: their means, the paper's tables, and a row for each run."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial

import numpy as np

from .._base.document import Columns, Document, Section, Table
from .._base.text import counted
from .._model.data import Floats
from .._objects.study import Study
from .front import front_columns


def study_document(study: Study) -> Document:
    seeds = max(len(result.runs) for result in study.results.values())
    headline = (
        f"{study.network.name}: means over {counted(seeds, 'seed')}, against the "
        f"{reference_kind(study)} front of {counted(len(study.reference), 'point')}"
    )
    header = ["Method", "Quality factor (%)", "Mismatch", "Evaluations", "Time a run (ms)"]
    rows = [
        [
            name,
            f"{study.quality_factor[name].mean():.1f}",
            f"{study.mismatch[name].mean():.4f}",
            f"{study.evaluations[name].mean():,.0f}",
            f"{1000 * study.seconds[name].mean():,.1f}",
        ]
        for name in study.methods
    ]
    files = {
        "table2_4_time.csv": partial(_statistics, study.seconds, "_s"),
        "table3_quality_factor.csv": partial(_statistics, study.quality_factor, "_percent"),
        "mismatch.csv": partial(_statistics, study.mismatch, ""),
        "runs.csv": partial(_runs, study),
        "reference_front.csv": partial(front_columns, study.reference),
    }
    saved = [Table(file=file, columns=columns) for file, columns in files.items()]
    return Document([headline], [Section([Table(header, rows), *saved])])


def reference_kind(study: Study) -> str:
    return "complete" if study.complete else "best-known"


def _statistics(by_method: Mapping[str, Floats], unit: str) -> Columns:
    samples = list(by_method.values())
    return {
        "method": list(by_method),
        "runs": list(map(len, samples)),
        f"max{unit}": [values.max() for values in samples],
        f"mean{unit}": [values.mean() for values in samples],
        f"sd{unit}": [values.std(ddof=1) if len(values) > 1 else None for values in samples],
        f"median{unit}": [np.median(values) for values in samples],
        f"p95{unit}": [np.percentile(values, 95) for values in samples],
    }


def _runs(study: Study) -> Columns:
    runs = [run for result in study.results.values() for run in result.runs]
    return {
        "method": [name for name, result in study.results.items() for _ in result.runs],
        "seed": [run.seed for run in runs],
        "quality_factor_percent": np.concatenate(list(study.quality_factor.values())),
        "mismatch": np.concatenate(list(study.mismatch.values())),
        "time_s": [run.seconds for run in runs],
        "evaluations": [run.evaluations for run in runs],
        "iterations": [run.iterations for run in runs],
        "points": [len(run.front) for run in runs],
        "stop_reason": [run.stop_reason for run in runs],
    }
