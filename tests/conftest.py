import os
from pathlib import Path

import pytest

import fast_reconf as fr
from fast_reconf import _core


@pytest.fixture(scope="session")
def shared():
    """The folder of reference networks and expected values, which is not part of the project."""
    folder = os.environ.get("FAST_RECONF_DATA")
    if not folder:
        pytest.skip("set FAST_RECONF_DATA to the folder with networks/ and expected/")
    return Path(folder)


@pytest.fixture(params=_core.kernels())
def kernel(request, monkeypatch):
    """Each sweep kernel that this processor can run."""
    monkeypatch.setenv("FAST_RECONF_KERNEL", request.param)
    return request.param


@pytest.fixture(scope="session")
def baran33():
    return fr.load("baran33")
