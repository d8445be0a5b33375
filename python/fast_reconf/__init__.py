"""Multi-objective reconfiguration of distribution grids.

>>> import fast_reconf as fr
>>> len(fr.run("baran33").front)
12
"""

import importlib
from typing import TYPE_CHECKING

from . import metrics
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

if TYPE_CHECKING:
    from . import plots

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

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name == "plots":  # matplotlib is slow to import
            return importlib.import_module(".plots", __name__)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
