"""What plans and reports call things: by the owner's names, where the input has them."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache

from .data import NetworkData

_SWITCH_IDS = re.compile(r"switch:\S+( and switch:\S+)+")  # several in series, from pandapower


class Labels:
    """A name that could be taken for another element is followed by its identifier."""

    def __init__(self, data: NetworkData) -> None:
        self._data = data
        self.buses = _labels(data.buses.ids, data.buses.names)
        self.branches = _labels(data.branches.ids, data.branches.names)
        self.place, self.switches = cache(self._place), cache(self._switches)

    def _switches(self, branch: int, ends: int) -> int:
        """How many switches it takes to open or close these ends of a branch, as in OPENS_AT."""
        ids = (switch for _, switch, _ in self._ends(branch, ends))
        return sum(each.count(" and ") + 1 if _SWITCH_IDS.fullmatch(each) else 1 for each in ids)

    def _place(self, branch: int, ends: int, named: bool) -> str:
        """Where a branch is opened or closed: `bus 7`, or `switch:5 (bus 7)`, for each end."""
        places = []
        for bus, switch, name in self._ends(branch, ends):
            own = named and self._data.buses.names[bus]
            at = self.buses[bus] if own else f"bus {self._data.buses.ids[bus]}"
            label = name if named and name else switch
            places.append(f"{label} ({at})" if label else at)
        return " and ".join(places)

    def each_switch(self, branch: int, ends: int) -> Iterator[tuple[int, str]]:
        """The bus and the name of every switch at these ends of a branch; "" if it has no name."""
        for bus, switch, name in self._ends(branch, ends):
            ids = switch.split(" and ") if _SWITCH_IDS.fullmatch(switch) else [switch]
            names = name.split(" and ") if len(ids) > 1 else [name]
            for own, each in zip(names if len(names) == len(ids) else ids, ids, strict=True):
                yield bus, own or each

    def _ends(self, branch: int, ends: int) -> list[tuple[int, str, str]]:
        each = self._data.branches
        both = (
            (int(each.from_bus[branch]), each.from_switch[branch], each.from_switch_name[branch]),
            (int(each.to_bus[branch]), each.to_switch[branch], each.to_switch_name[branch]),
        )
        return [end for bit, end in enumerate(both) if ends >> bit & 1]


def _labels(ids: Sequence[str], names: Sequence[str]) -> Sequence[str]:
    if not any(names):
        return ids
    uses = Counter(text for pair in zip(ids, names, strict=True) for text in set(pair))
    return [
        (name if uses[name] == 1 else f"{name} [{each}]") if name else each
        for each, name in zip(ids, names, strict=True)
    ]
