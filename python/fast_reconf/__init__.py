"""Multi-objective reconfiguration of distribution grids."""

from ._batch import Batch, evaluate_many
from ._errors import InputError, NetworkNotice, NoFeasibleConfiguration, Problem
from ._network import Network, kernel, load
from ._state import State, evaluate
from ._violations import Violation
