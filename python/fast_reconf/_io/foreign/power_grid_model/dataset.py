"""The components of a serialised dataset, from rows by name or in the compact form."""

from __future__ import annotations

import math
from typing import Any

from ...tables.limits import MAX_LOADS, check
from ..draft import Draft
from ..records import Record, identifier

# An integer attribute that is not given may be saved as the lowest value of its type.
_SMALL_INTEGERS = {"tap_pos", "tap_nom", "tap_min", "tap_max", "tap_side", "type"}
_SMALL_INTEGERS |= {"clock", "clock_12", "clock_13"}
_NOT_GIVEN = -128
_INFINITIES = {"inf": math.inf, "+inf": math.inf, "-inf": -math.inf}

Components = dict[str, dict[str, Record]]


def components(document: Any, draft: Draft) -> Components:
    """Each kind of component's rows, by their id as text."""
    data, attributes = _contents(document, draft)
    found: Components = {}
    seen = set()
    for kind, rows in data.items():
        found[kind := str(kind)] = {}
        if not isinstance(rows, list):
            draft.refuse([kind], "must be a list of components")
            continue
        check(len(rows), MAX_LOADS, f"components of the kind {kind}", draft.name)
        for position, row in enumerate(rows, start=1):
            cells = _cells(row, attributes.get(kind))
            key = None if cells is None else identifier(cells.get("id"))
            if cells is None:
                cause = "must be an object, or a list that matches the attributes at the top"
                draft.refuse([f"{kind} in position {position}"], cause)
            elif key is None or key in seen:
                cause = "needs a whole number as id that no other component has"
                draft.refuse([f"{kind} in position {position}"], cause)
            else:
                seen.add(key)
                found[kind][key] = Record(f"{kind} {key}", cells, draft.problems)
    return found


def _contents(document: Any, draft: Draft) -> tuple[dict[str, Any], dict[str, Any]]:
    match document:
        case {"type": "input", "data": dict(data)} if not document.get("is_batch"):
            if str(document.get("version", "1.0")).partition(".")[0] != "1":
                draft.refuse(["version"], "only version 1 of the format is read")
            attributes = document.get("attributes")
            return data, attributes if isinstance(attributes, dict) else {}
        case {"node": list()} if "data" not in document:
            # Early releases saved the components without a header.
            return document, {}
    draft.refuse(["the dataset"], 'must be a single power-grid-model dataset of type "input"')
    draft.raise_problems()
    return {}, {}


def _cells(row: Any, names: Any) -> dict[str, Any] | None:
    if isinstance(row, list) and isinstance(names, list) and len(row) == len(names):
        row = dict(zip(map(str, names), row, strict=True))
    if not isinstance(row, dict):
        return None
    return {
        str(name): _INFINITIES.get(cell, cell) if isinstance(cell, str) else cell
        for name, cell in row.items()
        if not (name in _SMALL_INTEGERS and cell == _NOT_GIVEN)
    }
