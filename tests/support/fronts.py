import csv

import numpy as np


def expected_front(shared, name):
    """The objectives and the open branches in one of the reference front files."""
    with (shared / "expected" / f"{name}-front.csv").open() as file:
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
