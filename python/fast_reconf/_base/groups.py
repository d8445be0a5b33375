"""Names that are joined into groups, pair by pair."""

from __future__ import annotations


class Groups:
    """Union-find. A name that was never joined is a group of its own."""

    def __init__(self) -> None:
        self._parent: dict[str, str] = {}

    def find(self, name: str) -> str:
        """The same name for all members of a group."""
        parent = self._parent
        while name in parent:
            parent[name] = parent.get(parent[name], parent[name])
            name = parent[name]
        return name

    def join(self, first: str, second: str) -> bool:
        """False if they were joined already."""
        first, second = self.find(first), self.find(second)
        if first != second:
            self._parent[second] = first
        return first != second
