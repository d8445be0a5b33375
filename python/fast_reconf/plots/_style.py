"""Series that can be told apart in grey: each has its own marker and dashes besides a colour."""

from __future__ import annotations

from typing import Any

Style = dict[str, Any]

# From Okabe and Ito's palette for colour-blind readers.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9")
BLUE, RED = COLOURS[:2]
GREY = "#666666"

# These lengths differ so that the combinations do not repeat soon.
_MARKERS = ("o", "s", "^", "D", "v", "P", "X")
_DASHES = ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)))


def markers(series: int, count: int) -> Style:
    """For `count` separate points. They are hollow, so that those underneath still show."""
    return {
        "color": COLOURS[series % len(COLOURS)],
        "marker": _MARKERS[series % len(_MARKERS)],
        "markersize": 8 if count <= 40 else 5.5 if count <= 300 else 3.5,
        "markeredgewidth": 1.2 if count <= 40 else 0.8,
        "markerfacecolor": "none",
        "linestyle": "none",
    }


def dots(count: int) -> Style:
    """For a reference front of `count` points, which lie inside the markers that match them."""
    size = 6 if count <= 40 else 4 if count <= 300 else 1.5
    return {"color": "black", "marker": ".", "markersize": size, "linestyle": "none", "zorder": 3}


def line(series: int, **changes: Any) -> Style:
    """For a curve with a few markers, staggered so that equal curves do not hide each other."""
    return markers(series, 1) | {
        "linestyle": _DASHES[series % len(_DASHES)],
        "linewidth": 1.5,
        "markersize": 6,
        "markevery": (0.03 * (series % 4), 0.12),
        **changes,
    }
