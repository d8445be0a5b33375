import pytest
from matplotlib.figure import Figure

import fast_reconf as fr


@pytest.fixture
def ax():
    return Figure(layout="constrained").add_subplot()


@pytest.fixture(scope="session")
def study(baran33):
    """Weak methods, so that their runs differ from each other and from the reference."""
    methods = {
        "ga": fr.Ga(population=8, max_iterations=6),
        "swarm": fr.Mobpso(particles=10, max_iterations=20),
    }
    return fr.compare(baran33, methods=methods, seeds=range(10, 15), threads=1)
