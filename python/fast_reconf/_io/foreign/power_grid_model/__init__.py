"""Input datasets of power-grid-model, with the models of its symmetric power flow."""

from .forms import from_arrays, from_msgpack
from .read import read_power_grid_model

__all__ = ["from_arrays", "from_msgpack", "read_power_grid_model"]
