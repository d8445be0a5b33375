from . import metrics, plots
from ._base.errors import InputError, NetworkNotice, Problem
from ._base.notice import Notice
from ._model.methods import Exact, Exhaustive, Ga, LocalSearch, Mobpso
from ._model.model import kernel
from ._model.violations import Violation
from ._objects.batch import Batch, evaluate_many
from ._objects.contingency import Contingencies, Contingency
from ._objects.errors import NoFeasibleConfiguration
from ._objects.front import Front
from ._objects.network import Network, load
from ._objects.plan import SwitchingPlan, SwitchingStep
from ._objects.result import Interrupted, Result, load_result
from ._objects.run import Run
from ._objects.solution import Solution
from ._objects.state import State, evaluate
from ._objects.study import Study
from ._studies.compare import compare
from ._studies.review import review
from ._studies.run import run
from ._version import __version__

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
    "Notice",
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
    "review",
    "run",
]
