"""Input datasets of power-grid-model, with the models of its symmetric power flow."""

from .read import read_power_grid_model

__all__ = ["read_power_grid_model"]
