import os
from pathlib import Path

import pytest

# The oracles' matrices are small, and idle BLAS threads would spin on the other workers' cores.
if "PYTEST_XDIST_WORKER" in os.environ:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


@pytest.fixture(scope="session")
def shared():
    """The folder of reference networks and expected values, which is not part of the project."""
    folder = os.environ.get("FAST_RECONF_DATA")
    if not folder:
        pytest.skip("set FAST_RECONF_DATA to the folder with networks/ and expected/")
    return Path(folder)
