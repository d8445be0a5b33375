"""The page, put together from its template, style sheet, scripts and data."""

from __future__ import annotations

import base64
import hashlib
from importlib.resources import files
from pathlib import Path

import jinja2

from ..._base.text import counted, printable
from ..._contingency import only_voltages
from ..._io.files.atomic import atomic_write
from ..._model.objectives import OBJECTIVES
from ..._result import Result, Weights
from ..layout import located
from ..summary import passed_over, summary_table, warning
from .assumptions import assumptions, shortcuts
from .details import details_of
from .gains import comparison
from .payload import packed
from .reproduce import command, python_code

# They share one scope, and each uses only those before it.
_SCRIPTS = (
    *("dom", "load", "axes", "front", "viewport"),
    *("drawing", "profile", "plan", "faults", "main"),
)


def write_report(result: Result, path: Path, weights: Weights | None) -> None:
    """Write the page, with the recommendation for these weights picked."""
    listed = result._listed(weights)
    # The file comes first, so that a bad path fails before the power flows.
    with atomic_write(path) as file:
        file.write(_rendered(result, listed).encode())


def _rendered(result: Result, weights: tuple[float, ...] | None) -> str:
    best = result._recommendation(weights).point
    details = details_of(result.front, best)
    style = _asset("report.css")
    script = "\n".join(_asset(f"scripts/{name}.js") for name in _SCRIPTS)
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters.update(counted=counted, printable=printable, source_hash=_source_hash)
    return environment.from_string(_asset("report.html.j2")).render(
        result=result,
        network=result.network,
        version=result._outcome.version,
        operated_fault=result.network._operated_fault,
        located=int(located(result.network).sum()),
        titles=[OBJECTIVES[name].title for name in result.front.objective_names],
        weights=weights,
        best=best,
        warning=warning(result, weights),
        passed_over=passed_over(result, weights),
        only_voltages=only_voltages(result.network),
        plan=details[best].plan,
        figures=comparison(result, best, details[best]),
        pickable={str(point) for point in details},
        brief=summary_table(result, weights),
        shortcuts=shortcuts(result, details),
        assumptions=assumptions(result),
        python_code=python_code(result, weights),
        command=command(result, weights),
        data=packed(result, best, details),
        style=style,
        script=script,
    )


def _asset(name: str) -> str:
    return files(__package__).joinpath(name).read_text(encoding="utf-8")


def _source_hash(text: str) -> str:
    """How a Content-Security-Policy names the one inline script or style that may run."""
    return "sha256-" + base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()
