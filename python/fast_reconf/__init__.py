"""Multi-objective reconfiguration of distribution grids.

>>> import fast_reconf as fr
>>> len(fr.run("baran33").front)
12
"""

import importlib
from typing import TYPE_CHECKING

__all__ = [
    "Batch",
    "Exhaustive",
    "Front",
    "Ga",
    "InputError",
    "Interrupted",
    "LocalSearch",
    "Mobpso",
    "Network",
    "NetworkNotice",
    "NoFeasibleConfiguration",
    "Problem",
    "Result",
    "Run",
    "Solution",
    "State",
    "Study",
    "SwitchingPlan",
    "SwitchingStep",
    "Violation",
    "__version__",
    "compare",
    "evaluate",
    "evaluate_many",
    "kernel",
    "load",
    "load_result",
    "metrics",
    "plots",
    "run",
]

if TYPE_CHECKING:
    from . import metrics, plots
    from ._batch import Batch, evaluate_many
    from ._errors import InputError, NetworkNotice, NoFeasibleConfiguration, Problem
    from ._front import Front
    from ._methods import Exhaustive, Ga, LocalSearch, Mobpso
    from ._network import Network, kernel, load
    from ._plan import SwitchingPlan, SwitchingStep
    from ._result import Interrupted, Result, load_result
    from ._run import run
    from ._seed_run import Run
    from ._solution import Solution
    from ._state import State, evaluate
    from ._study import Study, compare
    from ._version import __version__
    from ._violations import Violation
else:
    # Each name is imported on first use, so nobody waits for what they do not need.
    _HOMES = {
        name: module
        for module, names in {
            "._batch": "Batch evaluate_many",
            "._errors": "InputError NetworkNotice NoFeasibleConfiguration Problem",
            "._front": "Front",
            "._methods": "Exhaustive Ga LocalSearch Mobpso",
            "._network": "Network kernel load",
            "._plan": "SwitchingPlan SwitchingStep",
            "._result": "Interrupted Result load_result",
            "._run": "run",
            "._seed_run": "Run",
            "._solution": "Solution",
            "._state": "State evaluate",
            "._study": "Study compare",
            "._version": "__version__",
            "._violations": "Violation",
        }.items()
        for name in names.split()
    }

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        module = importlib.import_module(_HOMES.get(name, f".{name}"), __name__)
        globals()[name] = getattr(module, name) if name in _HOMES else module
        return globals()[name]

    def __dir__() -> list[str]:
        return __all__
