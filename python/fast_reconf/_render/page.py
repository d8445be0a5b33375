"""A document as one self-contained HTML page."""

from __future__ import annotations

import base64
import hashlib
import json
import zlib
from collections.abc import Callable
from datetime import datetime
from importlib.resources import files
from pathlib import Path

import jinja2

from .._base.document import Document, Figure, Table
from .._base.text import counted, printable
from .._io.files.atomic import atomic_write
from .csv_files import columns_as_text

# By figure. Its scripts share one scope, and each uses only those before it.
_SCRIPTS = {
    "explorer": (
        *("dom", "load", "axes", "front", "viewport"),
        *("drawing", "profile", "plan", "gain", "faults", "main"),
    )
}


def write_page(make: Callable[[], Document], path: Path) -> None:
    """The file is opened first, so that a bad path fails before the work on the document."""
    with atomic_write(path) as file:
        file.write(_rendered(make()).encode())


def _rendered(document: Document) -> str:
    environment = jinja2.Environment(
        loader=jinja2.FunctionLoader(_asset),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(
        counted=counted, printable=printable, source_hash=_source_hash, packed=_packed
    )
    environment.tests["a"] = lambda part, kind: type(part).__name__ == kind
    scripts = (
        _asset(f"{figure.name}/{script}.js")
        for figure in document.every(Figure)
        for script in _SCRIPTS.get(figure.name, ())
    )
    return environment.get_template("page.html.j2").render(
        document=document,
        date=datetime.now().astimezone().date().isoformat(),
        style=_asset("page.css"),
        script="\n".join(scripts),
    )


def _asset(name: str) -> str:
    return files(__package__).joinpath("assets", name).read_text(encoding="utf-8")


def _packed(data: object) -> str:
    """Deflated JSON as base64, which no name in it can break out of. A table goes in as CSV."""

    def as_csv(table: Table) -> str:
        return columns_as_text(table.columns() if table.columns else {})

    text = json.dumps(data, separators=(",", ":"), allow_nan=False, default=as_csv)
    return base64.b64encode(zlib.compress(text.encode())).decode()


def _source_hash(text: str) -> str:
    """How a Content-Security-Policy names the one inline script or style that may run."""
    return "sha256-" + base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()
