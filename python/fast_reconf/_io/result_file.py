"""Results as versioned JSON."""

from __future__ import annotations

import dataclasses
import json
import math
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.arguments import real_number, seed_list, whole_number
from .._base.errors import InputError, Problem
from .._base.notice import Notice
from .._core import StopReason
from .._model.data import Floats, Indices
from .._model.methods import Exact, with_parameters
from .._model.model import Model
from .._model.notices import from_release_0_1
from .._model.records import History, Points, Record
from .._model.request import LIMITS, REVIEWED, Outcome, Request, checked_goal
from .files.atomic import atomic_write
from .files.decode import read_text
from .read import parse_json
from .tables.export import format_version, from_columns, to_columns
from .tables.validate import validate

FORMAT = "fast-reconf result"
FORMAT_VERSION = 3


def write_result(model: Model, outcome: Outcome, path: Path) -> None:
    """Write all that `read_result` needs."""
    request, data = outcome.request, model.data
    ids = np.array(data.branches.ids, dtype=object)

    def notices(told: tuple[Notice, ...]) -> dict[str, object]:
        if outcome.version == "0.1.0" and not outcome.revalued:  # whose notices were only sentences
            return {"notices": told}
        return {"notices": told, "findings": [{"kind": n.kind, "facts": n.facts} for n in told]}

    def names(opened: Indices) -> object:
        return [model.points.spelling(point) for point in opened[opened >= 0].tolist()]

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
    irregular = model.core.parallel_groups or model.core.spare_buses or request.limits != "keep"
    irregular = irregular or isinstance(request.method, Exact)
    least_version = 2 if irregular or "selection" in parameters else 1
    if outcome.revalued or request.is_review:
        least_version = 3
    document = {
        "format": FORMAT,
        "format_version": max(format_version(data), least_version),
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
            **({"review": True} if request.is_review else {}),
        },
        "complete": outcome.complete,
        **({"proven": True} if outcome.proven else {}),
        **({} if outcome.gap is None else {"certified_gap": outcome.gap}),
        "interrupted": outcome.interrupted,
        "seconds": outcome.seconds,
        **notices(outcome.notices),
        "front": points(outcome.front),
        "runs": [run(record) for record in outcome.records],
        "network": {"name": data.name, **notices(data.notices), "tables": to_columns(data)},
    }
    text = json.dumps(document, allow_nan=False, default=lambda number: number.item())
    with atomic_write(path) as file:
        file.write(text.encode() + b"\n")


def read_result(path: Path) -> tuple[Model, Outcome]:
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
        self._model = Model(dataclasses.replace(data, notices=_notices(stored)))
        parameters = _typed(settings["parameters"], dict)
        if str(settings["method"]).startswith("mobpso"):
            parameters.setdefault("selection", "none")
        limit = settings["time_limit_s"]
        self._request = Request(
            checked_goal(
                data,
                *(settings[key] for key in ("objectives", "fixed", "max_switching", "max_front")),
            ),
            with_parameters(
                settings["method"],
                {k: math.inf if v == "inf" else v for k, v in parameters.items()},
            ),
            seed_list(settings["seeds"]),
            None if limit is None else real_number("time_limit_s", limit, 0),
            whole_number("search_steps", settings["search_steps"], 1),
            LIMITS[LIMITS.index(settings.get("limits", "keep"))],
            is_review=_typed(settings.get("review", False), bool),
        )
        if self._request.is_review and self._request.goal.objectives != REVIEWED:
            raise ValueError("a review has the objectives switching and cost")
        self._model.search_space(self._request.goal)  # refuses a goal that nothing radial meets
        self._radial: set[bytes] = set()

    def result(self) -> tuple[Model, Outcome]:
        document = self._document
        gap = document.get("certified_gap")
        outcome = Outcome(
            self._request,
            self._points(document["front"]),
            [self._record(run) for run in _typed(document["runs"], list)],
            _typed(document["interrupted"], bool),
            real_number("seconds", document["seconds"], 0),
            _notices(document),
            _typed(document["package_version"], str),
            _typed(document.get("proven", False), bool),
            None if gap is None else real_number("certified_gap", gap, 0, 1),
        )
        if not len(outcome.front) or not outcome.records:
            raise ValueError("it has no front or no runs")
        return self._model, outcome

    def _record(self, run: dict[str, Any]) -> Record:
        if _typed(run["stop_reason"], str) not in StopReason.__members__:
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
        model = self._model
        lists = [_texts(row) for row in _typed(rows, list)]
        numbers = model.points.numbers([name for row in lists for name in row])
        lengths = np.array(list(map(len, lists)), dtype=int)
        opened = np.full((len(lists), lengths.max(initial=0)), -1, dtype=np.int32)
        opened[np.arange(opened.shape[1]) < lengths[:, None]] = numbers
        if not model.points.switchable[numbers].all():
            raise ValueError("a branch that cannot be switched is among the open points")
        for row in opened:
            if row.tobytes() not in self._radial:
                model.radial(model.points.with_open(row[None])[0], "a point")
                self._radial.add(row.tobytes())
        return opened


def _typed(value: Any, kind: type) -> Any:
    if not isinstance(value, kind):
        raise TypeError(f"expected {kind.__name__}, found {type(value).__name__}")
    return value


def _texts(values: object) -> tuple[str, ...]:
    return tuple(_typed(value, str) for value in _typed(values, list))


def _notices(stored: dict[str, Any]) -> tuple[Notice, ...]:
    texts = _texts(stored["notices"])
    if "findings" not in stored:
        return tuple(map(from_release_0_1, texts))
    return tuple(
        Notice(text, _typed(finding["kind"], str), _typed(finding["facts"], dict))
        for text, finding in zip(texts, _typed(stored["findings"], list), strict=True)
    )


def _column(values: object, dtype: type) -> NDArray[Any]:
    column: NDArray[Any] = np.array(_typed(values, list), dtype=dtype)
    if column.ndim != 1 or not np.isfinite(column).all():
        raise ValueError("a run's history must be lists of numbers")
    return column
