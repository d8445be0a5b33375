"""What all figures share: the axes, users' text, the legend and the footnote."""

from __future__ import annotations

import textwrap
import zlib
from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes

from .._base.text import printable
from .._model.objectives import OBJECTIVES
from .._objects.network import Network, model_of
from ._style import GREY

_FOOTNOTE_PT = 7
_LETTER_PT = 0.52 * _FOOTNOTE_PT  # the mean width of a letter


def axes(ax: Axes | None, size: tuple[float, float] = (7, 4.8)) -> Axes:
    """`ax`, or the axes of a new figure of `size` inches."""
    if ax is not None:
        return ax
    import matplotlib.pyplot as plt  # only here, since it looks for a display

    return plt.figure(figsize=size, layout="constrained").add_subplot()


def plain(text: str, most: int = 48) -> str:
    """A user's text, cut to `most` letters, in a form that matplotlib shows as it is."""
    text = printable(text)
    if len(text) > most:
        # Names that differ tend to do so at their ends.
        text = f"{text[: most // 2]}…{text[-(most // 2) + 1 :]}"
    if mpl.rcParams["text.parse_math"]:
        text = text.replace("$", r"\$")
    # Legends leave out labels that are empty or start with an underscore.
    return f" {text}" if text[:1] in ("", "_") else text


def label_axes(ax: Axes, x: str, y: str) -> None:
    ax.set_xlabel(x)
    ax.set_ylabel(y)
    ax.grid(color="0.9", linewidth=0.6)
    ax.set_axisbelow(True)


def set_title(ax: Axes, text: str) -> None:
    # Without a given height, every drawing measures all ticks again to find one.
    ax.set_title(text, fontsize="medium", y=1)


def finish(ax: Axes, network: Network | None, title: str, **legend: Any) -> Axes:
    """Add the title, the legend and, where the network's data are synthetic, a footnote."""
    set_title(ax, f"{plain(network.name, 24)}: {title}" if network else title)
    if ax.get_legend_handles_labels()[0]:
        options = {"loc": "best", "fontsize": "small", "handlelength": 3} | legend
        ax.legend(**options).set_in_layout(False)  # it lies within the axes, and is slow to place
    if network:
        for axis in (ax.xaxis, ax.yaxis):
            if axis.get_label_text() == OBJECTIVES["losses"].label:
                axis.set_label_text(model_of(network).objectives["losses"].label)
        _footnote(ax, network)
    return ax


def _footnote(ax: Axes, network: Network) -> None:
    found = " ".join(
        each.facts["synthetic"] for each in network.notices if "synthetic" in each.facts
    )
    note = plain(f"{network.name}: {found}", 240)
    figure, key = ax.figure, f"footnote-{zlib.crc32(note.encode())}"  # once a figure is enough
    if not found or any(text.get_gid() == key for each in figure.axes for text in each.texts):
        return
    # Without a layout engine nothing makes room below the axes, but there is some to their right.
    below = figure.figure.get_layout_engine() is not None
    # The engine also widens the axes, but only when the figure is drawn.
    room_pt = (1.1 * ax.bbox.width if below else ax.bbox.height) * 72 / figure.dpi
    place: dict[str, Any] = (
        {"xy": (0, 0), "xycoords": (ax.transAxes, ax.xaxis.label), "xytext": (0, -5), "va": "top"}
        if below
        else {"xy": (1, 0), "xycoords": ax.transAxes, "xytext": (5, 0), "rotation": 90}
    )
    ax.annotate(
        textwrap.fill(note, max(30, int(room_pt / _LETTER_PT)), break_long_words=False),
        textcoords="offset points",
        fontsize=_FOOTNOTE_PT,
        color=GREY,
        annotation_clip=False,
        gid=key,
        **place,
    )
