"""pandapower nets, in and out. The element models are those of its balanced power flow."""

from .read import read_pandapower, read_pandapower_json, read_pandapower_workbook
from .workbook import is_pandapower
from .write import set_switches

__all__ = [
    "is_pandapower",
    "read_pandapower",
    "read_pandapower_json",
    "read_pandapower_workbook",
    "set_switches",
]
