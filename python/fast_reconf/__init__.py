"""Multi-objective reconfiguration of distribution grids."""

from ._errors import InputError, NetworkNotice, NoFeasibleConfiguration, Problem

__all__ = ["InputError", "NetworkNotice", "NoFeasibleConfiguration", "Problem"]
