"""What a pickle holds of an object."""

from __future__ import annotations

from typing import Any, ClassVar


class Stored:
    """Only the attributes in `_kept` are pickled. All else is worked out again when asked for."""

    _kept: ClassVar[tuple[str, ...]]

    def __getstate__(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self._kept}

    def __setstate__(self, fields: dict[str, Any]) -> None:
        vars(self).update({name: fields[name] for name in self._kept})
