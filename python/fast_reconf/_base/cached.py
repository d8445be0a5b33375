"""Pickles and cached properties."""

from __future__ import annotations

from functools import cached_property
from typing import Any


def without_cached(kind: type, fields: dict[str, Any]) -> dict[str, Any]:
    """An object's attributes, less the values of its class's cached properties."""
    return {
        name: value
        for name, value in fields.items()
        if not isinstance(getattr(kind, name, None), cached_property)
    }
