"""The Python code and the command that repeat a run."""

from __future__ import annotations

import csv
import inspect
import io
import shlex

import numpy as np

from ..._base.document import Note, Section
from ..._model.data import PRICES, NetworkData, Settings
from ..._model.methods import METHODS, Exact, Proving, changed_parameters
from ..._objects.result import Result, outcome_of
from ..._studies.run import run
from ..advice import Advice

_LINE_WIDTH = 80
_MONEY = (*PRICES, "hours_per_year", "currency")


def reproduce_review(advice: Advice) -> Section:
    skipped = ("method", "objectives", "limits")
    arguments = {k: v for k, v in _arguments(advice.result).items() if k not in skipped}
    for name in ("backfeed_limits", "tap_control", "choose_ends", "ens_load"):
        arguments[name] = getattr(advice.settings, name)
    arguments |= _settings(advice.model.data)
    listed = "".join(f"    {key}={value!r},\n" for key, value in arguments.items())
    version = outcome_of(advice.result).version
    parts = [
        Note(f"It was made with fast_reconf {version}. In Python, from your own input:"),
        Note(f"result = fr.review(\n    source,\n{listed})", "code", name="python-code"),
    ]
    return Section(parts, "To repeat this review", "reproduce", is_appendix=True)


def reproduce(advice: Advice) -> Section:
    parts = [
        Note(
            f"The search was made with fast_reconf {outcome_of(advice.result).version}. On the "
            "same machine, the same version and arguments give the same front, unless a time limit "
            "or an interruption cuts in."
        ),
        Note("In Python, from the saved result; or load your own input as before:"),
        Note(_python_code(advice), "code", name="python-code"),
    ]
    if command := _command(advice):
        where = "where SOURCE is your own input, with the options that you loaded it with"
        parts += [Note(f"On the command line, {where}:"), Note(command, "code", name="command")]
    else:
        parts.append(Note("The command line cannot name this run's fixed branches."))
    return Section(parts, "To reproduce this run", "reproduce", is_appendix=True)


def _python_code(advice: Advice) -> str:
    """A script that needs only the saved result beside it."""
    result, method = advice.result, advice.result.method
    arguments = {key: repr(value) for key, value in _arguments(result).items()}
    if changed := changed_parameters(method):
        named = METHODS[method.name]
        plain = type(method)()
        implied = {key: value for key, value in vars(named).items() if value != vars(plain)[key]}
        listed = ", ".join(f"{key}={_plain(value)!r}" for key, value in (implied | changed).items())
        arguments["method"] = f"fr.{type(method).__name__}({listed})"
    settings = _settings(advice.model.data)
    prices = ", ".join(f"{name}={settings[name]!r}" for name in _MONEY if name in settings)
    lines = [
        "import fast_reconf as fr",
        "",
        'network = fr.load_result("result.json").network',
        *([f"network = fr.load(network, {prices})"] if prices else []),
        "result = fr.run(",
        "    network,",
        *(f"    {key}={value}," for key, value in arguments.items()),
        ")",
        f"solution = {_choice(advice)}",
    ]
    return "\n".join(lines)


def _choice(advice: Advice) -> str:
    if advice.weights is None and advice.is_recommended:
        return "result.recommended"
    if advice.weights is not None and advice.point == advice.found.first:
        return f"result.best({list(advice.weights)})"
    return f"result.front[{advice.point}]"


def _command(advice: Advice) -> str | None:
    """For a POSIX shell. None if a fixed branch's name holds a character that cannot be shown."""
    result, weights, arguments = advice.result, advice.weights, _arguments(advice.result)
    if not _joined(arguments.get("fixed", "")).isprintable():
        return None
    if isinstance(seeds := arguments.get("seeds"), list) and len(seeds) == 1:
        arguments["seeds"] = f"{seeds[0]},"  # without the comma it would be a count
    options = list((arguments | _settings(advice.model.data)).items())
    options += [
        ("set", f"{key}={_joined(value)}")
        for key, value in changed_parameters(result.method).items()
    ]
    if weights is not None:
        options.append(("weights", weights))
    words = ["fast-reconf run SOURCE"]
    for key, value in options:
        text = _joined(value)
        # After a blank, a name that starts with a dash would be read as an option.
        gap = "=" if text.startswith("-") else " "
        words.append(f"--{key.replace('_', '-')}{gap}{shlex.quote(text)}")
    if not advice.settings.backfeed:
        words.append("--no-backfeed")
    for name in ("backfeed_limits", "tap_control", "choose_ends"):
        if getattr(advice.settings, name):
            words.append(f"--{name.replace('_', '-')}")
    lines = [words[0]]
    for word in words[1:]:
        if len(lines[-1]) + len(word) > _LINE_WIDTH:
            lines.append("   ")
        lines[-1] += f" {word}"
    return " \\\n".join(lines)


def _arguments(result: Result) -> dict[str, object]:
    """Those of `run`: the ones that define the search, and others if they are not the default."""
    request = outcome_of(result).request
    goal, seeds = request.goal, list(request.seeds)
    arguments: dict[str, object] = {"method": request.method.name, "objectives": goal.objectives}
    if outcome_of(result).proven:
        arguments["method"] = Exact.name  # also where "auto" went on from local search
    elif not isinstance(request.method, Proving):
        arguments["seeds"] = len(seeds) if seeds == list(range(len(seeds))) else seeds
    optional = {
        "fixed": tuple(result.network.branch_ids[k] for k in goal.fixed),
        "max_switching": goal.max_switching,
        "max_front": goal.max_front,
        "search_steps": request.search_steps,
        "time_limit_s": request.time_limit_s,
        "limits": request.limits,
    }
    defaults = inspect.signature(run).parameters
    return arguments | {
        key: value for key, value in optional.items() if value != defaults[key].default
    }


def _settings(data: NetworkData) -> dict[str, object]:
    """The settings with a value that are not the default."""
    names = ["remote_h", "manual_h", "emergency_loading", "emergency_v_min_pu", "ens_load", *_MONEY]
    for name in ("v_min_pu", "v_max_pu"):
        # Given as an option, a limit would override those of single buses.
        limits = getattr(data.buses, name)[np.isnan(data.buses.source_pu)]
        if (limits == getattr(data.settings, name)).all():
            names.append(name)
    given = {name: getattr(data.settings, name) for name in names}
    return {name: value for name, value in given.items() if value != getattr(Settings(), name)}


def _plain(value: object) -> object:
    """A NumPy number as Python's own, whose repr needs no import."""
    return value.item() if isinstance(value, np.generic) else value


def _joined(value: object) -> str:
    """A list as the command line reads it: a line of CSV."""
    if not isinstance(value, tuple | list):
        return str(value)
    line = io.StringIO()
    csv.writer(line, lineterminator="").writerow(value)
    return line.getvalue()
