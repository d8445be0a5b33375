"""Telling the user how far long work has come."""

from __future__ import annotations

import contextlib
import contextvars
import sys
import threading
import time
from collections.abc import Callable, Iterator
from typing import Any

from .errors import InputError

Report = Callable[[float], Any]
Progress = bool | Report | None

_DELAY_S = 0.5
_is_nested = contextvars.ContextVar("is_nested", default=False)


@contextlib.contextmanager
def reporting(progress: Progress, title: str) -> Iterator[Report | None]:
    """The user's callback, or a bar on standard error.

    By default there is a bar only on a terminal, for work that takes a while and is no part of
    other work.
    """
    if not (progress is None or isinstance(progress, bool) or callable(progress)):
        raise InputError(f"progress must be True, False or a function, not {progress!r}")
    by_default = progress is None and not _is_nested.get() and _is_watched()
    bar = _Bar(title, 0 if progress else _DELAY_S) if progress is True or by_default else None
    token = _is_nested.set(True)
    try:
        yield progress if callable(progress) else bar
    finally:
        _is_nested.reset(token)
        if bar:
            bar.close()
    if callable(progress):
        progress(1.0)


def part_of(report: Report | None, start: float, stop: float) -> Report | bool:
    """The progress of one stage of a job."""
    return False if report is None else lambda done: report(start + done * (stop - start))


def _is_watched() -> bool:
    on_terminal = sys.stderr is not None and sys.stderr.isatty()
    return on_terminal and threading.current_thread() is threading.main_thread()


class _Bar:
    """It costs nothing until it is due."""

    def __init__(self, title: str, delay_s: float) -> None:
        self._title, self._due = title, time.perf_counter() + delay_s
        self._bar: Any = None
        if not delay_s:
            self(0)

    def __call__(self, done: float) -> None:
        if self._bar is None and time.perf_counter() >= self._due:
            from tqdm import tqdm

            layout = "{desc} {percentage:4.1f}%|{bar}| {elapsed}, about {remaining} left"
            options: dict[str, Any] = {"leave": False, "miniters": 0, "smoothing": 0}
            self._bar = tqdm(
                desc=self._title, total=1.0, initial=min(done, 0.999), bar_format=layout, **options
            )
        if self._bar is not None:
            self._bar.update(max(min(done, 0.999) - self._bar.n, 0))

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()
