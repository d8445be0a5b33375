"""The page, put together from its template, style sheet, scripts and data."""

from __future__ import annotations

import base64
import hashlib
from datetime import datetime
from importlib.resources import files
from pathlib import Path

import jinja2

from ..._base.text import counted, printable
from ..._io.files.atomic import atomic_write
from ..._objects.contingency import caveats, only_voltages
from ..._objects.result import Result, Weights
from .. import advice
from ..layout import located
from ..summary import summary_table
from .assumptions import assumptions, shortcuts
from .details import details_of
from .gains import comparison, nearer_limit
from .payload import packed
from .reproduce import command, python_code

# They share one scope, and each uses only those before it.
_SCRIPTS = (
    *("dom", "load", "axes", "front", "viewport"),
    *("drawing", "profile", "plan", "gain", "faults", "main"),
)


def write_report(result: Result, path: Path, weights: Weights | None, point: int | None) -> None:
    """Write the page about a point, or else about the recommendation for these weights."""
    listed = result._listed(weights)
    shown = result._chosen(listed, point)
    # The file comes first, so that a bad path fails before the power flows.
    with atomic_write(path) as file:
        file.write(_rendered(result, listed, shown).encode())


def _rendered(result: Result, weights: tuple[float, ...] | None, shown: int) -> str:
    best = result._recommendation(weights).point
    details = details_of(result.front, best, shown)
    state, side = result.front[shown], nearer_limit(result.network, details[shown].flow)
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
        date=datetime.now().astimezone().date().isoformat(),
        shown=shown,
        best=best,
        warning=advice.warning(result, weights),
        why=advice.why(result, weights) * (shown == best),
        money=advice.money(result, state),
        going_radial=advice.going_radial(result, state),
        caveats=caveats(result.network),
        only_voltages=only_voltages(result.network),
        plan=details[shown].plan,
        figures=comparison(result, details[shown], side),
        pickable={str(point) for point in details},
        brief=summary_table(result, weights),
        shortcuts=shortcuts(result, details),
        assumptions=assumptions(result),
        python_code=python_code(result, weights, shown),
        command=command(result, weights),
        data=packed(result, best, shown, details, side),
        style=style,
        script=script,
    )


def _asset(name: str) -> str:
    return files(__package__).joinpath(name).read_text(encoding="utf-8")


def _source_hash(text: str) -> str:
    """How a Content-Security-Policy names the one inline script or style that may run."""
    return "sha256-" + base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()
