"""The other forms of a dataset, msgpack and arrays in memory, as the document that JSON holds."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ...._base.errors import InputError, Problem
from ...._base.extras import require
from ...files.decode import read_bytes
from ...tables.limits import MAX_CELLS, MAX_LOADS, check


def from_msgpack(path: Path) -> dict[str, Any]:
    """The document in a file that `msgpack_serialize_to_file` wrote."""
    msgpack = require("msgpack", purpose="Reading a msgpack file")
    raw, cells = read_bytes(path), 0

    def counted(part: Any) -> Any:
        nonlocal cells
        cells += 1 + len(part)
        check(cells, MAX_CELLS, "cells", path.name)
        return part

    try:
        most = min(MAX_LOADS, len(raw))
        document = msgpack.unpackb(raw, list_hook=counted, object_hook=counted, max_array_len=most)
    except InputError:
        raise
    except (ValueError, TypeError) as error:
        reason = str(error)[:200] or type(error).__name__
        raise InputError(Problem(f"is not readable msgpack: {reason}", file=path.name)) from None
    if not isinstance(document, dict):
        raise InputError(Problem("is not a power-grid-model dataset", file=path.name))
    return document


def from_arrays(dataset: Mapping[Any, Any]) -> dict[str, Any]:
    """The document for a dict of structured arrays, or of dicts of columns."""
    if "data" in dataset or isinstance(dataset.get("node"), list):  # parsed JSON
        return dict(dataset)
    data, attributes = {}, {}
    for key, component in dataset.items():
        kind = str(getattr(key, "value", key))
        names = getattr(getattr(component, "dtype", None), "names", None)
        if not names and not isinstance(component, Mapping):
            raise InputError(
                Problem("must be a structured array or a dict of columns", element=kind)
            )
        columns = {
            str(getattr(n, "value", n)): np.asarray(component[n]) for n in names or component
        }
        shapes = {column.shape[:1] for column in columns.values()}
        if len(shapes) != 1 or "id" not in columns or columns["id"].ndim != 1:
            cause = "needs an id and columns of one length; a batch of scenarios is not read"
            raise InputError(Problem(cause, element=kind))
        check(len(columns["id"]), MAX_LOADS, f"components of the kind {kind}", None)
        attributes[kind] = list(columns)
        data[kind] = list(
            map(list, zip(*(cells.tolist() for cells in columns.values()), strict=True))
        )
    return {"type": "input", "attributes": attributes, "data": data}
