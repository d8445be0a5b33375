"""Libraries that only some users need."""

from __future__ import annotations

import importlib
from collections.abc import Mapping, Sequence
from types import ModuleType
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd


class MissingExtra(ImportError):
    """An optional library is not installed."""


def require(module: str, *, extra: str, purpose: str) -> ModuleType:
    """Import `module`, or say which extra brings it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise MissingExtra(
            f"{purpose} needs {module}: pip install 'fast-reconf[{extra}]'", name=module
        ) from error


def data_frame(columns: Mapping[str, object], index: str, labels: Sequence[object]) -> pd.DataFrame:
    """A DataFrame of these columns, with a named index."""
    pandas = require("pandas", extra="pandas", purpose="A DataFrame")
    frame: pd.DataFrame = pandas.DataFrame(columns, index=pandas.Index(labels, name=index))
    return frame
