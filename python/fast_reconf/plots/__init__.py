"""Figures of results and studies, with those of Mazza, Chicco, Russo and Virjoghe (2016).

Each function draws on `ax`, or on a new pyplot figure if that is None, and returns the Axes.
"""

from ._areas import mismatch_areas
from ._front import front
from ._network import network
from ._progress import front_by_iteration, mismatch_by_iteration
from ._statistics import mismatch_against_time, mismatch_cdf, quality_against_time
from ._typical import typical_fronts
from ._voltages import initial_and_final_voltages, voltage_profiles

__all__ = [
    "front",
    "front_by_iteration",
    "initial_and_final_voltages",
    "mismatch_against_time",
    "mismatch_areas",
    "mismatch_by_iteration",
    "mismatch_cdf",
    "network",
    "quality_against_time",
    "typical_fronts",
    "voltage_profiles",
]
