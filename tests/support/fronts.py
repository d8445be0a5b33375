import csv
from pathlib import Path

import numpy as np

BUNDLED = Path(__file__).parents[1] / "data" / "fronts"


def reference_files(request, name):
    """What `load` takes for a reference network, and its front's file. Skips if not at hand."""
    if (BUNDLED / f"{name}.csv").exists():
        return name, BUNDLED / f"{name}.csv"
    shared = request.getfixturevalue("shared")
    return shared / "networks" / name, shared / "expected" / f"{name}-front.csv"


def source_and_front(request, name):
    source, path = reference_files(request, name)
    return source, read_front(path)[0]


def read_front(path):
    """The objectives and the open branches in a reference front's file."""
    with path.open() as file:
        rows = list(csv.DictReader(file))
    values = np.array([[float(row["losses_kwh"]), float(row["ens_kwh"])] for row in rows])
    return values, [row["open_branches"].split() for row in rows]


def share_reached(points, reference):
    """The share of the reference that some point matches, to the files' precision, or beats."""
    return np.mean([(points <= row * (1 + 2e-7)).all(axis=1).any() for row in reference])


def assert_same_points(found, wanted):
    found, wanted = np.asarray(found), np.asarray(wanted)
    assert found.shape == wanted.shape
    for row in wanted:
        assert np.isclose(found, row, rtol=1e-9, atol=0).all(axis=1).any(), row


def shortfall(front, reference):
    """The least relative amount by which `front` must improve to cover every reference point."""
    return max((front / point).max(axis=1).min() for point in reference) - 1
