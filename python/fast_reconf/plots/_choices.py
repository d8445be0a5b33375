"""Which objectives, methods and runs a figure shows."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np

from .._base.errors import InputError
from .._base.text import listing
from .._model.objectives import checked_objectives
from .._objects.run import Run
from .._objects.study import Study

Names = str | Sequence[str] | None


def chosen_objectives(names: tuple[str, ...], wanted: Names, most: int = 2) -> tuple[str, ...]:
    """The objectives asked for, or else the first `most` of `names`."""
    if wanted is None:
        return names[:most]
    chosen = checked_objectives(wanted, True, most)
    if unknown := [name for name in chosen if name not in names]:
        raise InputError(f"{unknown[0]!r} is not among the objectives {', '.join(names)}")
    return chosen


def chosen_methods(study: Study, wanted: Names) -> list[tuple[int, str]]:
    """Each method with its place in the study, which gives it the same look in every figure."""
    if wanted is None:
        return list(enumerate(study.methods))
    chosen = [wanted] if isinstance(wanted, str) or not isinstance(wanted, Iterable) else [*wanted]
    if not chosen:
        raise InputError("give at least one method")
    if unknown := [name for name in chosen if name not in study.methods]:
        raise InputError(f"{unknown[0]!r} is not among the methods {listing(study.methods)}")
    return [(study.methods.index(name), name) for name in chosen]


def typical_index(study: Study, method: str) -> int:
    """The place of the median run by mismatch; of two in the middle, the better."""
    order = np.argsort(study.mismatch[method], kind="stable")
    return int(order[(len(order) - 1) // 2])


def typical_run(study: Study, method: str) -> Run:
    return study.results[method].runs[typical_index(study, method)]
