"""Libraries that only some users need."""

from __future__ import annotations

import importlib
from types import ModuleType

# What to install for a module, where that is more than the module itself.
_PACKAGES = {"openpyxl": "openpyxl defusedxml", "scipy.io": "scipy"}


class MissingExtra(ImportError):
    """An optional library is not installed."""


def require(module: str, *, purpose: str) -> ModuleType:
    """Import `module`, or say how to install it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        advice = f"{purpose} needs {module}: pip install {_PACKAGES.get(module, module)}"
        raise MissingExtra(advice, name=module) from error
