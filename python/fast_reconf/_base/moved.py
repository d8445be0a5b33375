"""The modules that pickles of earlier releases name, and where their classes are now."""

from __future__ import annotations

import importlib
import sys
from types import ModuleType

_PACKAGE = "fast_reconf"
_MOVED = {
    "_batch": {"_objects.batch": "Batch"},
    "_contingency": {"_objects.contingency": "Contingencies Contingency"},
    "_data": {"_model.data": "Branches Buses Loads NetworkData Profiles Settings"},
    "_envelope": {"_base.moved": "Envelope Extreme"},
    "_errors": {
        "_base.errors": "InputError NetworkNotice Problem",
        "_objects.errors": "NoFeasibleConfiguration",
    },
    "_extras": {"_base.extras": "MissingExtra"},
    "_front": {"_objects.front": "Front"},
    "_methods": {"_model.methods": "Exact Exhaustive Ga LocalSearch Mobpso"},
    "_network": {"_objects.network": "Network"},
    "_plan": {"_objects.plan": "SwitchingPlan SwitchingStep"},
    "_records": {"_model.records": "History Points Record"},
    "_request": {"_model.request": "Goal Request"},
    "_result": {"_objects.result": "Interrupted Result", "_model.request": "Outcome"},
    "_seed_run": {"_objects.run": "Run"},
    "_solution": {"_objects.solution": "Solution"},
    "_state": {"_objects.state": "State"},
    "_study": {"_objects.study": "Study"},
    "_violations": {"_model.violations": "Violation"},
}


class _Cached:
    """Takes in what a pickled state had worked out, which it then drops and works out again."""


Envelope = Extreme = _Cached


class _Alias(ModuleType):
    def __getattr__(self, name: str) -> object:
        for module, classes in _MOVED[self.__name__.removeprefix(f"{_PACKAGE}.")].items():
            if name in classes.split():
                return getattr(importlib.import_module(f"{_PACKAGE}.{module}"), name)
        raise AttributeError(name)


def install_aliases() -> None:
    """Let each old module be imported. It imports nothing itself until a class is asked for."""
    for name in _MOVED:
        sys.modules[f"{_PACKAGE}.{name}"] = _Alias(f"{_PACKAGE}.{name}")
