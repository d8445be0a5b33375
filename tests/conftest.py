import pytest

import fast_reconf as fr
from fast_reconf import _core


@pytest.fixture(params=_core.kernels())
def kernel(request, monkeypatch):
    """Each sweep kernel that this processor can run."""
    monkeypatch.setenv("FAST_RECONF_KERNEL", request.param)
    return request.param


@pytest.fixture(scope="session")
def baran33():
    return fr.load("baran33")
