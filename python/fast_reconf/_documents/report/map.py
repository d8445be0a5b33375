"""A still map of the feeders, with each switch of a sheet under its number."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from ..._base.document import Figure
from ..._core import DEAD
from ..._model.configuration import Configuration
from ..._model.data import Flags, Floats
from ..._model.layout import feeder_colours, located, positions
from ..sheet import Line

_WIDTH, _MOST_HEIGHT, _MARGIN = 720, 620, 24
_MOST_DOTS, _MOST_NUMBERS, _MOST_KEYS = 1500, 40, 40
_BADGE = 19  # the distance between two
# Offsets along a sunflower spiral: evenly spread, the nearest first, and none on the switch itself.
_TURNS = np.arange(5, 120)
_ASIDE = (
    7.5 * np.sqrt(_TURNS)[:, None] * np.column_stack([np.cos(2.4 * _TURNS), np.sin(2.4 * _TURNS)])
)


def network_map(
    before: Configuration | None, after: Configuration, lines: Sequence[Line]
) -> Figure:
    model, head = after.model, after.feeders.head
    branches, earlier = model.data.branches, (before or after).feeders.head
    places = positions(model) * (1, -1)
    places -= places.min(axis=0)
    extent = np.maximum(places.max(axis=0), 1e-12)
    places *= (np.subtract((_WIDTH, _MOST_HEIGHT), 2 * _MARGIN) / extent).min()
    height = max(places[:, 1].max() + 2 * _MARGIN, 160)
    places += ((_WIDTH, height) - places.max(axis=0)) / 2
    colours = feeder_colours(model, [head, earlier], places)

    def segments(chosen: Flags) -> str:
        ends = np.hstack([places[branches.from_bus[chosen]], places[branches.to_bus[chosen]]])
        return "".join("M{:.1f} {:.1f}L{:.1f} {:.1f}".format(*row) for row in ends.tolist())

    def dots(chosen: Flags) -> str:
        return "".join("M{:.1f} {:.1f}h0".format(*row) for row in places[chosen].tolist())

    looks = np.array(
        [f"colour-{colours[k]}" if k >= 0 else "dimmed" if k == DEAD else "" for k in head.tolist()]
    )
    fed_end = np.where(
        head[branches.from_bus] > head[branches.to_bus], branches.from_bus, branches.to_bus
    )
    heads, supplies = np.unique(head[head >= 0]).tolist(), places[model.data.buses.source_pu > 0]
    fields = {
        "size": (_WIDTH, round(height)),
        "crowded": len(head) > _MOST_DOTS,
        "moved": dots(head != earlier),
        "ties": segments(~after.closed),
        "feeders": [
            (look, segments(after.closed & (looks[fed_end] == look)), dots(looks == look))
            for look in np.unique(looks).tolist()
        ],
        "supplies": supplies.round(1).tolist(),
        "badges": list(_badges(after, lines, places, supplies, height)),
        "keys": [
            (f"colour-{colours[k]}", model.labels.branches[k])
            for k in heads
            if len(heads) <= _MOST_KEYS
        ],
        "geographic": bool(located(model).all()),
    }
    return Figure("map", fields)


def _badges(
    state: Configuration, lines: Sequence[Line], places: Floats, taken: Floats, height: float
) -> Iterator[dict[str, object]]:
    """Each beside its switch, which is a quarter of the way along its branch."""
    branches = state.model.data.branches
    far = [
        branches.from_bus[line.branch] + branches.to_bus[line.branch] - line.bus for line in lines
    ]
    switches = 0.75 * places[[line.bus for line in lines]] + 0.25 * places[far]
    taken = np.vstack([taken, switches])
    for number, (line, at) in enumerate(zip(lines, switches, strict=True), 1):
        spot, numbered = at, number <= _MOST_NUMBERS
        if numbered:
            spots = np.clip(at + _ASIDE, 10, (_WIDTH - 10, height - 10))
            room = np.linalg.norm(spots[:, None] - taken, axis=2).min(axis=1)
            spot = spots[np.minimum(room, _BADGE).argmax()]
            taken = np.vstack([taken, spot])
        closes, label = line.action == "Close", number if numbered else ""
        yield {
            "closes": closes,
            "label": label,
            "at": at.round(1).tolist(),
            "spot": spot.round(1).tolist(),
        }
