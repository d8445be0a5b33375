"""The command line."""

from __future__ import annotations

import io
import os
import sys
import warnings
from collections.abc import Sequence

from .._base.errors import InputError, NetworkNotice
from .._base.extras import MissingExtra
from .._base.text import printable
from .._objects.errors import NoFeasibleConfiguration, failure_of
from .._render.terminal import WIDTH, wrapped
from . import check, compare, contingencies, convert, evaluate, review, run, show
from .options import main_parser

_BAD_INPUT, _INFEASIBLE, _INTERRUPTED, _PIPE_CLOSED = 2, 3, 130, 141


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command and return its exit code."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    options = main_parser(
        [run, review, show, evaluate, contingencies, compare, check, convert]
    ).parse_args(argv)
    told: set[str] = set()
    # A log keeps a notice on one line, but a review is meant to be passed on as it is.
    width = WIDTH if sys.stderr.isatty() or options.command is review.main else sys.maxsize

    def show_notice(message: Warning | str, *_: object) -> None:
        if str(message) not in told:
            _tell("\n".join(wrapped(str(message), width, "notice: ")))
        told.add(str(message))

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", NetworkNotice)
            warnings.showwarning = show_notice  # type: ignore[assignment]
            options.command(options)
        sys.stdout.flush()
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # for the flush at exit
        return _PIPE_CLOSED
    except (InputError, MissingExtra) as error:
        return _tell(f"error: {error}", _BAD_INPUT)
    except OSError as error:
        cause = f"{error.filename}: {error.strerror}" if error.filename else str(error)
        return _tell(f"error: {printable(cause)}", _BAD_INPUT)
    except MemoryError:
        return _tell("error: the input is too large for this machine's memory", _BAD_INPUT)
    except NoFeasibleConfiguration as error:
        failure = failure_of(error)
        said = failure.diagnosis if failure and failure.advice in told else error
        return _tell(f"error: {said}", _INFEASIBLE)
    except KeyboardInterrupt:
        return _tell("interrupted", _INTERRUPTED)
    return 0


def _tell(message: str, code: int = 0) -> int:
    if sys.stderr.isatty():
        lines = [
            (line.lstrip(), " " * (len(line) - len(line.lstrip()))) for line in message.split("\n")
        ]
        message = "\n".join(part for line, start in lines for part in wrapped(line, WIDTH, start))
    print(message, file=sys.stderr)
    return code
