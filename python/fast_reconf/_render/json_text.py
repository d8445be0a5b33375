"""A document's facts as strict JSON, in which a value that does not exist is null."""

from __future__ import annotations

import dataclasses
import json
import math
from typing import Any

from .._base.document import Document, Facts


def json_text(document: Document) -> str:
    by_key = {f.key: f.value for part in document.every(Facts) for f in part.facts if f.key}
    return json.dumps(_plain(by_key), indent=2, allow_nan=False)


def _plain(value: Any) -> object:
    if callable(value):
        return _plain(value())
    if dataclasses.is_dataclass(value):
        return _plain({each.name: getattr(value, each.name) for each in dataclasses.fields(value)})
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_plain, value))
    return None if isinstance(value, float) and not math.isfinite(value) else value
