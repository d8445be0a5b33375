"""The objects in `net.controller` as plain values. Nothing that a file names is imported."""

from __future__ import annotations

import json
from typing import Any

DISCRETE, CONTINUOUS = "DiscreteTapControl", "ContinuousTapControl"
_ATTRIBUTES = (
    *("element", "element_index", "side", "vm_set_pu", "vm_lower_pu", "vm_upper_pu"),
    *("trafotable", "tid", "controlled_bus"),  # of pandapower 2
)


def tap_controller(cell: object) -> tuple[str, dict[str, Any]] | None:
    """The class and attributes of one of pandapower's two plain tap controllers, else None.

    The cell is the object itself, what `to_json` makes of it, or that as text in a workbook.
    """
    try:
        cell = json.loads(cell) if isinstance(cell, str) else cell
        if isinstance(cell, dict):
            module, kind, content = (cell.get(key) for key in ("_module", "_class", "_object"))
        else:
            module, kind = type(cell).__module__, type(cell).__name__
            content = getattr(cell, "__dict__", None)
        if kind not in (DISCRETE, CONTINUOUS) or not str(module).startswith("pandapower."):
            return None
        content = json.loads(content) if isinstance(content, str) else content
        if not isinstance(content, dict):
            return None
        return kind, {name: _plain(content[name]) for name in _ATTRIBUTES if name in content}
    except (ValueError, RecursionError):
        return None


def _plain(value: Any) -> Any:
    """Arrays, indexes and tuples as lists, and numpy's numbers as Python's."""
    if isinstance(value, dict) and "_object" in value:
        kind, value = str(value.get("_class")), value["_object"]
        if isinstance(value, str) and kind.startswith(("float", "int", "uint")):
            return float(value)
        if isinstance(value, str) and kind == "Series":
            value = json.loads(value)
            value = value.get("data") if isinstance(value, dict) else value
    if hasattr(value, "tolist"):
        value = value.tolist()
    return [_plain(each) for each in value] if isinstance(value, list | tuple | range) else value
