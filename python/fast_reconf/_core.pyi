from collections.abc import Callable, Sequence

from ._data import Flags, Floats, Indices, NetworkData

class TopologyError(Exception):
    args: tuple[list[int], list[int]]  # branches of a loop, buses without a supply

def kernels() -> list[str]: ...

class Core:
    def __init__(self, data: NetworkData, kernel: str) -> None: ...
    @property
    def node_of(self) -> list[int]: ...
    @property
    def edge_of(self) -> list[int]: ...
    def require_radial(self, closed: Flags) -> None: ...
    def evaluate_many(
        self,
        closed: Flags,
        objectives: Sequence[int],
        threads: int,
        progress: Callable[[float], object] | None,
    ) -> tuple[Floats, Floats, int | None]: ...
    def detail(self, closed: Flags) -> tuple[Floats, Floats, Floats, Indices]: ...
