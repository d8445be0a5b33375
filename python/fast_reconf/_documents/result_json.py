"""Results as versioned JSON."""

from __future__ import annotations

import dataclasses
import json
import math
import os
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.arguments import real_number, seed_list, whole_number
from .._base.errors import InputError, Problem
from .._io.files.atomic import atomic_write
from .._io.files.decode import read_text
from .._io.read import parse_json
from .._io.tables.export import format_version, from_columns, to_columns
from .._io.tables.validate import validate
from .._model.data import Floats, Indices
from .._model.methods import Exact, with_parameters
from .._model.records import STOP_REASONS, History, Points, Record, closed_states
from .._model.request import LIMITS, Request
from .._objects.network import Network
from .._objects.result import Outcome, Result
from .._studies.arguments import checked_space

FORMAT = "fast-reconf result"
FORMAT_VERSION = 2


def write_result(result: Result, path: Path) -> None:
    """Write all that `load_result` needs."""
    network, outcome = result.network, result._outcome
    request = outcome.request
    ids = np.array(network.branch_ids, dtype=object)

    def names(opened: Indices) -> object:
        return ids[opened[opened >= 0]].tolist()

    def points(found: Points) -> dict[str, object]:
        opened = list(map(names, found.opened))
        return {
            "objectives": found.values.tolist(),
            "open_points": opened,
            "thinned": found.thinned,
        }

    def run(record: Record) -> dict[str, object]:
        return {
            "seed": record.seed,
            "evaluations": record.evaluations,
            "seconds": record.seconds,
            "stop_reason": record.stop_reason,
            "front": points(record.front),
            "initial_front": points(record.initial),
            "least_violating": names(record.closest),
            "violation": record.violation,
            "history": {key: cells.tolist() for key, cells in vars(record.history).items()},
        }

    parameters = dataclasses.asdict(request.method)
    if parameters.get("selection") == "none":
        del parameters["selection"]  # which is what its absence means
    irregular = network._parallel.groups or network._core.spare_buses or request.limits != "keep"
    irregular = irregular or isinstance(request.method, Exact)
    fits_version_1 = format_version(network._data) == 1 and not irregular
    document = {
        "format": FORMAT,
        "format_version": 1 if fits_version_1 and "selection" not in parameters else FORMAT_VERSION,
        "package_version": outcome.version,
        "settings": {
            "objectives": request.goal.objectives,
            "method": request.method.name,
            "parameters": {k: "inf" if v == math.inf else v for k, v in parameters.items()},
            "seeds": request.seeds,
            "time_limit_s": request.time_limit_s,
            "fixed": ids[list(request.goal.fixed)].tolist(),
            "max_switching": request.goal.max_switching,
            "max_front": request.goal.max_front,
            "search_steps": request.search_steps,
            **({} if request.limits == "keep" else {"limits": request.limits}),
        },
        "complete": result.complete,
        **({"proven": True} if outcome.proven else {}),
        **({} if outcome.gap is None else {"certified_gap": outcome.gap}),
        "interrupted": outcome.interrupted,
        "seconds": outcome.seconds,
        "notices": outcome.notices,
        "front": points(outcome.front),
        "runs": [run(record) for record in outcome.records],
        "network": {
            "name": network.name,
            "notices": network._data.notices,
            "tables": to_columns(network._data),
        },
    }
    text = json.dumps(document, allow_nan=False, default=lambda number: number.item())
    with atomic_write(path) as file:
        file.write(text.encode() + b"\n")


def load_result(path: str | os.PathLike[str]) -> Result:
    """Return the `Result` that `Result.save` wrote to a file, or to result.json in a folder."""
    path = Path(path, "result.json") if Path(path).is_dir() else Path(path)
    document = parse_json(read_text(path)[0], path)
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InputError(Problem("is not a saved result", file=str(path)))
    if (version := document.get("format_version")) not in range(1, FORMAT_VERSION + 1):
        cause = (
            f"has format version {version!r}; this release reads up to {FORMAT_VERSION}, so upgrade"
        )
        raise InputError(Problem(cause, file=str(path)))
    try:
        return _Reader(document).result()
    except KeyError as error:
        raise InputError(Problem(f"is damaged: it lacks {error}", file=str(path))) from None
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(Problem(f"is damaged: {error}", file=str(path))) from None


class _Reader:
    def __init__(self, document: dict[str, Any]) -> None:
        self._document = document
        stored, settings = document["network"], document["settings"]
        data = validate(from_columns(stored["tables"], _typed(stored["name"], str)))
        self._network = Network(dataclasses.replace(data, notices=_texts(stored["notices"])))
        parameters = _typed(settings["parameters"], dict)
        if str(settings["method"]).startswith("mobpso"):
            parameters.setdefault("selection", "none")
        limit = settings["time_limit_s"]
        self._request = Request(
            checked_space(
                self._network,
                *(settings[key] for key in ("objectives", "fixed", "max_switching", "max_front")),
            ).goal,
            with_parameters(
                settings["method"],
                {k: math.inf if v == "inf" else v for k, v in parameters.items()},
            ),
            seed_list(settings["seeds"]),
            None if limit is None else real_number("time_limit_s", limit, 0),
            whole_number("search_steps", settings["search_steps"], 1),
            LIMITS[LIMITS.index(settings.get("limits", "keep"))],
        )
        self._radial: set[bytes] = set()

    def result(self) -> Result:
        document = self._document
        gap = document.get("certified_gap")
        outcome = Outcome(
            self._request,
            self._points(document["front"]),
            [self._record(run) for run in _typed(document["runs"], list)],
            _typed(document["interrupted"], bool),
            real_number("seconds", document["seconds"], 0),
            _texts(document["notices"]),
            _typed(document["package_version"], str),
            _typed(document.get("proven", False), bool),
            None if gap is None else real_number("certified_gap", gap, 0, 1),
        )
        if not len(outcome.front) or not outcome.records:
            raise ValueError("it has no front or no runs")
        return Result(self._network, outcome)

    def _record(self, run: dict[str, Any]) -> Record:
        if run["stop_reason"] not in STOP_REASONS:
            raise ValueError(f"unknown stop reason {run['stop_reason']!r}")
        stored = run["history"]
        history = History(
            _column(stored["evaluations"], np.int64),
            _column(stored["seconds"], np.float64),
            self._values(stored["entered"]),
            _column(stored["entered_at"], np.int32),
        )
        in_step = 0 < len(history.seconds) == len(history.evaluations)
        if not in_step or len(history.entered) != len(history.entered_at):
            raise ValueError("a run's history is ragged")
        return Record(
            whole_number("seed", run["seed"], 0, 2**63 - 1),
            self._points(run["front"]),
            self._points(run["initial_front"]),
            self._opened([run["least_violating"]])[0],
            real_number("violation", run["violation"], 0),
            whole_number("evaluations", run["evaluations"], 0, 2**63 - 1),
            real_number("seconds", run["seconds"], 0),
            run["stop_reason"],
            history,
        )

    def _points(self, stored: dict[str, Any]) -> Points:
        values, opened = self._values(stored["objectives"]), self._opened(stored["open_points"])
        if len(values) != len(opened):
            raise ValueError("a front's objectives and open points differ in number")
        return Points(values, opened, _typed(stored["thinned"], bool))

    def _values(self, rows: object) -> Floats:
        values = np.array(_typed(rows, list), dtype=float)
        shape = len(values), len(self._request.goal.objectives)
        if (len(values) and values.shape != shape) or not (abs(values) < 1e150).all():
            raise ValueError(f"objectives must be rows of {shape[1]} finite numbers")
        return values.reshape(shape)

    def _opened(self, rows: object) -> Indices:
        network = self._network
        lists = [_texts(row) for row in _typed(rows, list)]
        numbers = network._configurations.numbers([name for row in lists for name in row])
        lengths = np.array(list(map(len, lists)), dtype=int)
        opened = np.full((len(lists), lengths.max(initial=0)), -1, dtype=np.int32)
        opened[np.arange(opened.shape[1]) < lengths[:, None]] = numbers
        if not network._data.branches.switchable[numbers].all():
            raise ValueError("a branch that cannot be switched is among the open points")
        for row in opened:
            if row.tobytes() not in self._radial:
                network._require_radial(closed_states(network._data, row[None])[0], "a point")
                self._radial.add(row.tobytes())
        return opened


def _typed(value: Any, kind: type) -> Any:
    if not isinstance(value, kind):
        raise TypeError(f"expected {kind.__name__}, found {type(value).__name__}")
    return value


def _texts(values: object) -> tuple[str, ...]:
    return tuple(_typed(value, str) for value in _typed(values, list))


def _column(values: object, dtype: type) -> NDArray[Any]:
    column: NDArray[Any] = np.array(_typed(values, list), dtype=dtype)
    if column.ndim != 1 or not np.isfinite(column).all():
        raise ValueError("a run's history must be lists of numbers")
    return column
