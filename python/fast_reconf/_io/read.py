"""Choosing the reader for a source."""

from __future__ import annotations

import json
import os
from collections.abc import Collection, Mapping
from pathlib import Path

from .._base.errors import InputError, Problem
from .files.csv_folder import read_csv_folder, read_csv_table
from .files.decode import read_text
from .notices import SYNTHETIC_ADDITIONS, SYNTHETIC_ENS, SYNTHETIC_GRID, ExampleNotice
from .tables.table import Tables, table_from

EXAMPLES = {
    "baran33": "Baran and Wu (1989)",
    "case33bw": "Baran and Wu (1989)",
    "mantovani136": "Mantovani, Casari and Romero (2000)",
    "kraftringen533": "Malmer and Thorin (2023, CC BY 4.0)",
    "template": "",
}
EXAMPLES_FOLDER = Path(__file__).parent.parent / "examples"
_FORMATS = "a folder of CSV tables, or a .csv, .xlsx, .m, .mat, .json or .msgpack file"


def read_source(source: object, *, profiles: bool, free: Collection[str]) -> Tables:
    """The tables of a bundled name, a path, a pandapower net, a dataset or one DataFrame."""
    if any(kind.__name__ == "pandapowerNet" for kind in type(source).__mro__):
        from .foreign.pandapower import read_pandapower

        return read_pandapower(source, profiles=profiles, free=free)
    if isinstance(source, Mapping) and ("node" in source or "data" in source):
        from .foreign.power_grid_model import from_arrays, read_power_grid_model

        return read_power_grid_model(from_arrays(source), "dataset", free=free)
    if hasattr(source, "columns") and hasattr(source, "items"):
        refuse_free(free)
        return Tables("network", None, table_from(source, "branches"))
    if not isinstance(source, str | os.PathLike):
        raise InputError(
            "the source must be a bundled name, a path, a pandapower net, a power-grid-model "
            f"dataset, a DataFrame of lines or a Network, not {type(source).__name__}"
        )
    if is_example(source):
        refuse_free(free)
        return _read_example(str(source))
    path = Path(os.fsdecode(source))
    if not os.path.exists(path):  # noqa: PTH110 (Path.exists raises for a name that is too long)
        cause = f"no such file or folder; the bundled examples are {', '.join(EXAMPLES)}"
        raise InputError(Problem(cause, file=str(path)))
    return _read_path(path, profiles, free)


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
    source = EXAMPLES[name]
    if name == "template":
        origin = ExampleNotice.EXAMPLE_TEMPLATE(example=name, synthetic=SYNTHETIC_GRID)
    elif tables.profiles is None:
        origin = ExampleNotice.EXAMPLE_AT_PEAK(example=name, source=source, synthetic=SYNTHETIC_ENS)
    else:
        origin = ExampleNotice.EXAMPLE_WITH_PROFILES(
            example=name, source=source, synthetic=SYNTHETIC_ADDITIONS
        )
    tables.notices.append(origin)
    if Path(name).exists():
        tables.notices.append(ExampleNotice.EXAMPLE_HIDES_PATH(example=name))
    return tables


def _read_path(path: Path, profiles: bool, free: Collection[str]) -> Tables:
    suffix = "" if path.is_dir() else path.suffix.lower()
    if suffix == ".json":
        return _read_json(path, profiles, free)
    if suffix in (".xlsx", ".xlsm"):
        return _read_workbook(path, profiles, free)
    if suffix in (".msgpack", ".pgmb", ".mpk"):
        from .foreign.power_grid_model import from_msgpack, read_power_grid_model

        return read_power_grid_model(from_msgpack(path), path.stem, free=free)
    refuse_free(free)
    if path.is_dir():
        return read_csv_folder(path)
    if suffix in (".csv", ".tsv", ".txt"):
        return read_csv_table(path)
    if suffix in (".m", ".mat"):
        from .foreign.matpower import read_matpower

        return read_matpower(path)
    hint = "; save it as .xlsx" if suffix == ".xls" else ""
    raise InputError(Problem(f"is not {_FORMATS}{hint}", file=str(path)))


def _read_workbook(path: Path, profiles: bool, free: Collection[str]) -> Tables:
    from .files.workbook import Workbook, read_workbook
    from .foreign.pandapower import is_pandapower, read_pandapower_workbook

    book = Workbook(path)
    if is_pandapower(book.titles):
        return read_pandapower_workbook(book, profiles=profiles, free=free)
    refuse_free(free)
    return read_workbook(book)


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
