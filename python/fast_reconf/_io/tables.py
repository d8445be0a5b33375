"""The tables that every reader produces and the one validator consumes."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any


@dataclass
class Table:
    """Columns of unchecked cells, each a list or an array. None or "" means the default."""

    columns: Mapping[str, Any]
    file: str | None = None  # for messages
    rows: list[int] | None = None  # each row's number in that file


@dataclass
class Tables:
    """A network as read, before validation."""

    name: str
    buses: Table
    branches: Table
    loads: Table | None = None
    profiles: Table | None = None
    settings: dict[str, Any] = field(default_factory=dict)
    notices: list[str] = field(default_factory=list)
