"""Multi-objective reconfiguration of distribution grids.

>>> import fast_reconf as fr
>>> len(fr.run("baran33").front)
12
"""

import lazy_loader

from ._base import moved as _moved

_moved.install_aliases()

# The public names are those in __init__.pyi. Each is imported on first use.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
