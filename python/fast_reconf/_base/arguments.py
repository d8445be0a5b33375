"""Checks of the plain arguments that several functions share."""

from __future__ import annotations

import math
import numbers
import os
import re
import warnings
from collections.abc import Collection, Iterable
from pathlib import Path
from typing import Any

from .errors import InputError
from .text import printable

MAX_SEEDS = 100_000
MAX_THREADS = 1_024
FIGURE_FORMATS = ("png", "pdf", "svg")

_FORMAT_SUFFIX = re.compile(r"\.[A-Za-z]{1,7}")  # not the end of grid-v1.2


def whole_number(name: str, value: Any, low: int, high: int = 2**31 - 1) -> int:
    """`value` as an int within its bounds."""
    if _is(value, numbers.Integral) and low <= value <= high:
        return int(value)
    raise InputError(f"{name} must be a whole number from {low:,} to {high:,}, not {value!r}")


def real_number(name: str, value: Any, low: float, high: float = math.inf) -> float:
    """`value` as a float within its bounds."""
    if _is(value, numbers.Real) and low <= value <= high:
        return float(value)
    span = f"from {low:g} to {high:g}" if high < math.inf else f"of at least {low:g}"
    raise InputError(f"{name} must be a number {span}, not {value!r}")


def _is(value: object, kind: type) -> bool:
    return isinstance(value, kind) and not isinstance(value, bool)


def thread_count(threads: int | None) -> int:
    """The threads asked for, or one for each processor that this process may use."""
    if threads is not None:
        return whole_number("threads", threads, 1, MAX_THREADS)
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def seed_list(seeds: int | Iterable[int]) -> tuple[int, ...]:
    """Seeds 0 to n - 1 for a count, else the seeds given."""
    if isinstance(seeds, str) or not isinstance(seeds, Iterable):
        return tuple(range(whole_number("seeds", seeds, 1, MAX_SEEDS)))
    listed = tuple(
        whole_number("a seed", seed, 0, 2**63 - 1)
        for _, seed in zip(range(MAX_SEEDS + 1), seeds, strict=False)
    )
    if not 1 <= len(listed) <= MAX_SEEDS:
        raise InputError(f"give 1 to {MAX_SEEDS:,} seeds")
    return listed


def checked_weights(weights: Iterable[float], count: int | None = None) -> tuple[float, ...]:
    """Weights that are finite, not negative and not all zero; `count` of them if that is given."""
    if isinstance(weights, str) or not isinstance(weights, Iterable):
        raise InputError(f"weights must be a number for each objective, not {weights!r}")
    listed = tuple(real_number("a weight", weight, 0, 1e100) for weight in weights)
    if count is not None and len(listed) != count:
        raise InputError(f"give one weight for each objective: {count}, not {len(listed)}")
    if not any(listed):
        raise InputError("at least one weight must be above 0")
    return listed


def figure_formats(formats: str | Iterable[str]) -> list[str]:
    """One or more of FIGURE_FORMATS, in any letter case."""
    several = isinstance(formats, Iterable) and not isinstance(formats, str)
    chosen = [str(name).lower().removeprefix(".") for name in (formats if several else [formats])]
    if not chosen or not set(chosen) <= set(FIGURE_FORMATS):
        raise InputError(f"figure formats are {', '.join(FIGURE_FORMATS)}, not {formats!r}")
    return chosen


def warn_of_suffix(path: Path, suffixes: Collection[str], content: str) -> None:
    """Warn the caller's caller if a path's suffix promises another format than `content`."""
    if _FORMAT_SUFFIX.fullmatch(path.suffix) and path.suffix.lower() not in suffixes:
        message = f"{printable(str(path))} is written as {content}, despite its suffix"
        warnings.warn(message, UserWarning, stacklevel=3)
