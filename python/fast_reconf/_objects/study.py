"""What `compare` returns."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from pathlib import Path

import numpy as np

from .. import metrics
from .._base.arguments import figure_formats
from .._base.document import Document
from .._model.data import Floats
from .front import Front, network_of
from .network import Network
from .result import Result
from .run import Run
from .shown import Shown


class Study(Shown):
    """Each method's runs, measured against one reference front."""

    def __init__(self, results: Mapping[str, Result], reference: Front, complete: bool) -> None:
        self._results = results
        self._reference = reference
        self._complete = complete

    @property
    def network(self) -> Network:
        """The network that was searched."""
        return network_of(self._reference)

    @property
    def methods(self) -> tuple[str, ...]:
        """The methods' labels, which are the keys of `results` and of each measure."""
        return tuple(self._results)

    @property
    def results(self) -> dict[str, Result]:
        """Each method's result over all seeds."""
        return dict(self._results)

    @property
    def reference(self) -> Front:
        """The complete front if it could be had, else the best known from all runs together."""
        return self._reference

    @property
    def complete(self) -> bool:
        """Whether the reference is the complete front."""
        return self._complete

    @cached_property
    def quality_factor(self) -> dict[str, Floats]:
        """By method, for each seed: the per cent of the reference front's points that it found."""
        return self._each(lambda run: metrics.quality_factor(run.front, self._reference))

    @cached_property
    def mismatch(self) -> dict[str, Floats]:
        """By method, for each seed: the share of the reference's hypervolume that it lacks."""
        return self._each(lambda run: metrics.mismatch(run.front, self._reference))

    @cached_property
    def seconds(self) -> dict[str, Floats]:
        """By method, for each seed: the wall time of its run, in seconds."""
        return self._each(lambda run: run.seconds)

    @cached_property
    def evaluations(self) -> dict[str, Floats]:
        """By method, for each seed: the number of configurations that it evaluated."""
        return self._each(lambda run: run.evaluations)

    def save(self, folder: str | os.PathLike[str], *, formats: str | Sequence[str] = "png") -> None:
        """Write the tables and figures of Mazza, Chicco, Russo and Virjoghe (2016) for this study.

        Tables are CSV files. Each figure is written in all `formats`: "png", "pdf" or "svg".
        """
        from .._render.csv_files import write_tables
        from ..plots._study_figures import write_study_figures

        chosen = figure_formats(formats)
        Path(folder).mkdir(parents=True, exist_ok=True)
        write_tables(self._document(), Path(folder))
        write_study_figures(self, Path(folder), chosen)

    def _document(self) -> Document:
        from .._documents.study import study_document

        return study_document(self)

    def _each(self, value: Callable[[Run], float]) -> dict[str, Floats]:
        return {
            name: np.array([value(run) for run in result.runs], dtype=float)
            for name, result in self._results.items()
        }
