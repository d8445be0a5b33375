"""Choosing the reader for a source."""

from __future__ import annotations

import json
import os
from collections.abc import Collection
from pathlib import Path

from .._base.errors import InputError, Problem
from .files.csv_folder import read_csv_folder
from .files.decode import read_text
from .tables.table import Tables

EXAMPLES = {
    "baran33": "Baran and Wu (1989)",
    "case33bw": "Baran and Wu (1989)",
    "mantovani136": "Mantovani, Casari and Romero (2000)",
    "kraftringen533": "Malmer and Thorin (2023, CC BY 4.0)",
    "template": "",
}
EXAMPLES_FOLDER = Path(__file__).parent.parent / "examples"
_FORMATS = "a folder of CSV tables, an .xlsx workbook, a MATPOWER .m file or a .json file"


def read_source(source: object, *, profiles: bool, free: Collection[str]) -> Tables:
    """The tables of a bundled name, a path or a pandapower net."""
    if any(kind.__name__ == "pandapowerNet" for kind in type(source).__mro__):
        from .foreign.pandapower import read_pandapower

        return read_pandapower(source, profiles=profiles, free=free)
    if not isinstance(source, str | os.PathLike):
        raise InputError(
            "the source must be a bundled name, a path, a pandapower net or a Network, "
            f"not {type(source).__name__}"
        )
    if is_example(source):
        refuse_free(free)
        return _read_example(str(source))
    path = Path(os.fsdecode(source))
    if not os.path.exists(path):  # noqa: PTH110 (Path.exists raises for a name that is too long)
        cause = f"no such file or folder; the bundled examples are {', '.join(EXAMPLES)}"
        raise InputError(Problem(cause, file=str(path)))
    if path.suffix.lower() == ".json" and not path.is_dir():
        return _read_json(path, profiles, free)
    refuse_free(free)
    return _read_path(path)


def refuse_free(free: Collection[str]) -> None:
    """For sources that say themselves what can be switched."""
    if free:
        raise InputError(
            "free is for pandapower and power-grid-model input; tables have a switchable column"
        )


def parse_json(text: str, path: Path) -> object:
    """The document in a JSON file."""
    try:
        return json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(Problem(f"is not readable JSON: {error}", file=str(path))) from error


def is_example(source: object) -> bool:
    """Release 0.1.0 took the later names for paths, so a folder that has one goes first."""
    if not isinstance(source, str) or source not in EXAMPLES:
        return False
    return source not in ("case33bw", "template") or not Path(source).is_dir()


def _read_example(name: str) -> Tables:
    tables = read_csv_folder(EXAMPLES_FOLDER / name)
    rest = (
        "The period is one hour at peak load, so its kWh read as kW. It has no published failure "
        "data, so its ENS is synthetic."
        if tables.profiles is None
        else "Its profiles, solar plants, customers, failure data, devices and restoration times "
        "are synthetic."
    )
    origin = f"{name} has the impedances and peak loads of {EXAMPLES[name]}. {rest}"
    tables.notices.append(
        origin if EXAMPLES[name] else f"{name} is a synthetic grid, to be edited."
    )
    if Path(name).exists():
        tables.notices.append(f"This is the bundled {name}; write ./{name} for the one here.")
    return tables


def _read_path(path: Path) -> Tables:
    suffix = path.suffix.lower()
    if path.is_dir():
        return read_csv_folder(path)
    if suffix in (".xlsx", ".xlsm"):
        from .files.workbook import read_workbook

        return read_workbook(path)
    if suffix == ".m":
        from .foreign.matpower import read_matpower

        return read_matpower(path)
    hints = {".csv": "; give the folder that holds it", ".xls": "; save it as .xlsx"}
    raise InputError(Problem(f"is not {_FORMATS}{hints.get(suffix, '')}", file=str(path)))


def _read_json(path: Path, profiles: bool, free: Collection[str]) -> Tables:
    text, notices = read_text(path)
    document = parse_json(text, path)
    keys = document if isinstance(document, dict) else {}
    if keys.get("_class") == "pandapowerNet" or "bus" in keys:
        from .foreign.pandapower import read_pandapower_json

        tables = read_pandapower_json(text, path.stem, profiles=profiles, free=free)
    elif "data" in keys or "node" in keys:
        from .foreign.power_grid_model import read_power_grid_model

        tables = read_power_grid_model(keys, path.stem, free=free)
    else:
        cause = "is neither a pandapower net nor power-grid-model input"
        hint = "; open a saved result with load_result" if "front" in keys else ""
        raise InputError(Problem(cause + hint, file=str(path)))
    tables.notices[:0] = notices
    return tables
