import doctest
import itertools

import numpy as np
import pytest

import fast_reconf as fr
from fast_reconf import metrics
from tests.support import oracles

REFERENCE = [[0, 10], [2, 6], [6, 2], [10, 0]]


@pytest.mark.parametrize("module", [fr, metrics])
def test_the_docstring_examples(module):
    outcome = doctest.testmod(module)
    assert outcome.attempted > 0
    assert outcome.failed == 0


def test_quality_factor_counts_reference_points_within_the_tolerance():
    points = [[2 * (1 + 1e-8), 6], [2, 6], [6.001, 2], [0, 10]]
    assert metrics.quality_factor(points, REFERENCE) == 50
    assert metrics.quality_factor(points, REFERENCE, tolerance=1e-3) == 75
    assert metrics.quality_factor([], REFERENCE) == 0


@pytest.mark.parametrize(
    ("points", "area"),
    [
        (REFERENCE, 48),
        ([[2, 6]], 32),
        ([[2, 6], [1, 50], [11, -5]], 32),  # points beyond the corner add nothing
        ([[0, 10], [10, 0]], 0),
        ([], 0),
        ([[0, 0]], 100),
    ],
)
def test_mismatch_is_the_share_of_the_area_that_is_missing(points, area):
    assert metrics.mismatch(points, REFERENCE) == pytest.approx((48 - area) / 48)


def test_a_reference_without_area_is_scored_by_its_points():
    assert metrics.mismatch([[1, 4]], [[1, 4], [4, 1]]) == 0.5
    assert metrics.mismatch([[1, 3]], [[1, 4]]) == 0
    assert metrics.mismatch([[5]], [[4]]) == 1


@pytest.mark.parametrize("objectives", [1, 2, 3, 4])
def test_hypervolume_and_best_known_front_match_plain_counting(objectives):
    points = np.random.default_rng(objectives).integers(0, 7, (25, objectives))
    cells = itertools.product(range(6), repeat=objectives)
    covered = sum((points <= cell).all(axis=1).any() for cell in cells)
    assert metrics.hypervolume(points, [6] * objectives) == covered
    front = metrics.best_known_front([points[:10], [], points[10:]])
    assert front.tolist() == oracles.non_dominated(points).tolist()


def test_topsis_worked_through():
    # Both columns have the norm 13; with weights 3:1 the distances are in steps of 1/52.
    closeness = metrics.topsis([[3, 12], [4, 4], [12, 3]], weights=[3, 1])
    middle = np.hypot(24, 8) / (np.hypot(24, 8) + np.hypot(3, 1))
    assert closeness == pytest.approx([27 / 36, middle, 9 / 36])
    assert metrics.topsis([[0, 5]]).tolist() == [1]


@pytest.mark.parametrize(
    ("points", "reference", "message"),
    [
        ([[1, 2, 3]], REFERENCE, "3 objectives"),
        ([1, 2], REFERENCE, "shape"),
        ([[1, np.nan]], REFERENCE, "finite"),
        (REFERENCE, [], "empty"),
    ],
)
def test_bad_arrays_are_refused(points, reference, message):
    with pytest.raises(fr.InputError, match=message):
        metrics.mismatch(points, reference)
