"""Telling the user how far long work has come."""

from __future__ import annotations

import contextlib
import sys
from collections.abc import Callable, Iterator

from .errors import InputError

Progress = bool | Callable[[float], object] | None


@contextlib.contextmanager
def reporting(progress: Progress, title: str) -> Iterator[Callable[[float], object] | None]:
    """The user's callback, or a bar on standard error: by default only if that is a terminal."""
    if callable(progress):
        yield progress
        progress(1.0)
    elif progress is not None and not isinstance(progress, bool):
        raise InputError(f"progress must be True, False or a function, not {progress!r}")
    elif progress or (progress is None and sys.stderr is not None and sys.stderr.isatty()):
        from tqdm import tqdm

        layout = "{desc} {percentage:3.0f}%|{bar}| {elapsed}, about {remaining} left"
        delay = 0 if progress else 0.5
        with tqdm(
            desc=title,
            total=1.0,
            bar_format=layout,
            leave=False,
            delay=delay,
            miniters=0,
            smoothing=0,
        ) as bar:
            yield lambda done: bar.update(max(min(done, 0.999) - bar.n, 0))
    else:
        yield None
