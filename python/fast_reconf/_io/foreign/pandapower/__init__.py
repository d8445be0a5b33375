"""pandapower nets, in and out. The element models are those of its balanced power flow."""

from .read import read_pandapower, read_pandapower_json
from .write import set_switches

__all__ = ["read_pandapower", "read_pandapower_json", "set_switches"]
