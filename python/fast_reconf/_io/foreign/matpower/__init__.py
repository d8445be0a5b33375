"""MATPOWER case files, read without running them."""

from .case import read_matpower

__all__ = ["read_matpower"]
