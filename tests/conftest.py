import signal

import pytest

import fast_reconf as fr
from fast_reconf import _core


@pytest.fixture(autouse=True, scope="session")
def ctrl_c_is_heard():
    """A job that a shell started in the background ignores it, and its tests would fail or hang."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.fixture(params=_core.kernels())
def kernel(request, monkeypatch):
    """Each sweep kernel that this processor can run."""
    monkeypatch.setenv("FAST_RECONF_KERNEL", request.param)
    return request.param


@pytest.fixture(scope="session")
def grid(pytestconfig, tmp_path_factory):
    """A function from the name of a pandapower or SimBench grid to a fresh copy of it."""
    from tests.support.grids import grid_builder

    return grid_builder(pytestconfig, tmp_path_factory)


@pytest.fixture(scope="session")
def baran33():
    return fr.load("baran33")
