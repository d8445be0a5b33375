from . import metrics, plots
from ._batch import Batch, evaluate_many
from ._contingency import Contingencies, Contingency
from ._errors import InputError, NetworkNotice, NoFeasibleConfiguration, Problem
from ._front import Front
from ._methods import Exact, Exhaustive, Ga, LocalSearch, Mobpso
from ._network import Network, kernel, load
from ._output.result_json import load_result
from ._plan import SwitchingPlan, SwitchingStep
from ._result import Interrupted, Result
from ._search.compare import compare
from ._search.run import run
from ._seed_run import Run
from ._solution import Solution
from ._state import State, evaluate
from ._study import Study
from ._version import __version__
from ._violations import Violation

__all__ = [
    "Batch",
    "Contingencies",
    "Contingency",
    "Exact",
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
