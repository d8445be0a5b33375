"""A table's columns as a DataFrame."""

from __future__ import annotations

from typing import TYPE_CHECKING

from .._base.document import Columns
from .._base.extras import require

if TYPE_CHECKING:
    import pandas as pd


def data_frame(columns: Columns) -> pd.DataFrame:
    pandas = require("pandas", purpose="A DataFrame")
    (name, labels), *others = columns.items()
    frame: pd.DataFrame = pandas.DataFrame(dict(others), index=pandas.Index(labels, name=name))
    return frame
