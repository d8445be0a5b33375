import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import fast_reconf as fr
from fast_reconf import plots
from tests.plots.drawn import legend, median_run, points, ring, series, with_empty_runs


def area(ax, label):
    """By the shoelace formula."""
    x, y = series(ax, label).get_paths()[0].vertices.T
    return abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) / 2


def test_typical_fronts_are_the_median_runs(study, ax):
    plots.typical_fronts(study, ax=ax)
    assert_array_equal(points(ax, "Complete front, 12 points"), study.reference.objectives)
    for method in study.methods:
        run = median_run(study, method)
        assert_array_equal(points(ax, f"{method}, seed {run.seed}"), run.front.objectives)
    assert "median run" in ax.get_title()


def test_a_run_that_found_nothing_says_so(study, ax):
    plots.typical_fronts(with_empty_runs(study), ax=ax)
    assert legend(ax)[1].endswith("nothing feasible")


def test_a_method_keeps_a_look_of_its_own_without_colour(study, ax):
    plots.mismatch_cdf(study, ax=ax)
    plots.mismatch_cdf(study, ax=ax, methods="swarm")
    ga, swarm, alone = [(line.get_marker(), line.get_linestyle()) for line in ax.lines]
    assert alone == swarm
    assert not set(ga) & set(swarm)


def test_the_cdf_counts_the_runs_at_or_below_each_mismatch(study, ax):
    plots.mismatch_cdf(study, ax=ax)
    for method, values in study.mismatch.items():
        x, y = points(ax, method).T
        assert (x[0], y[0]) == (values.min(), 0)
        for value in values:
            assert y[x == value].max() == pytest.approx(100 * np.mean(values <= value))


@pytest.mark.parametrize(
    ("draw", "measure"),
    [(plots.quality_against_time, "quality_factor"), (plots.mismatch_against_time, "mismatch")],
)
def test_measures_against_time(study, ax, draw, measure):
    draw(study, ax=ax)
    per_second = {"Time a run (ms)": 1000, "Time a run (s)": 1}[ax.get_xlabel()]
    for method, result in study.results.items():
        score = getattr(fr.metrics, measure)
        wanted = [
            (run.seconds * per_second, score(run.front, study.reference)) for run in result.runs
        ]
        assert_allclose(points(ax, method), wanted)


def test_the_three_areas(ax):
    reference, found = [[1, 5], [2, 2], [5, 1]], [[0.5, 9], [3, 4], [4, 3], [7, 1.5]]
    plots.mismatch_areas(found, reference, ax=ax, area="reference")
    plots.mismatch_areas(found, reference, ax=ax)
    areas = [area(ax, label) for label in ("Reference area", "Solution area", "Difference")]
    assert areas == [9, 3, 6]
    assert ax.get_title() == "mismatch 0.667"


def test_an_area_beyond_the_reference_is_told_apart(ax):
    plots.mismatch_areas([[3, 1]], [[1, 5], [2, 2], [5, 1]], ax=ax)
    assert (area(ax, "Difference"), area(ax, "Negative difference")) == (3, 2)


def test_the_areas_of_a_run_give_its_mismatch(study, ax):
    plots.mismatch_areas(study.results["swarm"].runs[0].front, study.reference, ax=ax)
    lacking, covered = area(ax, "Difference"), area(ax, "Solution area")
    assert lacking / (lacking + covered) == pytest.approx(study.mismatch["swarm"][0])
    assert ax.get_xlabel() == "Losses (kWh in 24 h)"


def test_the_front_by_iteration_runs_from_the_initial_to_the_final(study, ax):
    run = median_run(study, "swarm")
    plots.front_by_iteration(run, ax=ax)
    assert_allclose(points(ax, "Iteration 0:"), run.initial_front.objectives)
    assert_allclose(points(ax, f"Iteration {run.iterations}:"), run.front.objectives)
    assert 2 <= len(ax.lines) <= 4


def test_mismatch_by_iteration_is_right_at_every_iteration(study, ax):
    plots.mismatch_by_iteration(study, ax=ax)
    for method in study.methods:
        run, (x, y) = median_run(study, method), points(ax, method).T
        every = range(run.iterations + 1)
        wanted = [fr.metrics.mismatch(run.objectives_at(k), study.reference) for k in every]
        assert_allclose(y[np.searchsorted(x, every, "right") - 1], wanted)
        assert (x[-1], y[-1]) == pytest.approx((run.iterations, np.median(study.mismatch[method])))


def test_progress_on_representative_steps_is_measured_on_those(baran33, ax):
    study = fr.compare(baran33, methods="ga", seeds=1, max_switching=4, search_steps=8, threads=1)
    plots.mismatch_by_iteration(study, ax=ax)
    assert points(ax, "ga")[-1, 1] == 0
    assert "representative" in ax.get_ylabel()


def test_voltages_at_the_extremes_of_both_fronts(study, ax):
    run = median_run(study, "swarm")
    plots.initial_and_final_voltages(run, ax=ax)
    for title, name in (("losses", "losses"), ("ENS", "ens")):
        for stage, front in (("initial", run.initial_front), ("final", run.front)):
            least = min(front, key=lambda solution: solution.objectives[name])
            drawn = points(ax, f"Least {title}, {stage}")[:, 1]
            assert_allclose(drawn, least.voltage_pu.min(axis=1))
    for place, label in zip(ax.get_xticks(), ax.get_xticklabels(), strict=True):
        assert label.get_text() == study.network.bus_ids[place - 1]


def test_empty_fronts_have_no_voltages(study, ax):
    run = with_empty_runs(study).results["ga"].runs[1]
    plots.initial_and_final_voltages(run, ax=ax, objectives="ens")
    assert legend(ax) == ["Least ENS, final front (empty)", "Least ENS, initial front (empty)"]


def test_the_voltages_of_many_buses_are_ranked(ax):
    state = fr.evaluate("kraftringen533")
    plots.voltage_profiles(state, ax=ax)
    assert_allclose(points(ax, "Voltage")[:, 1], sorted(state.voltage_pu.min(axis=1))[::-1])
    assert "ranked" in ax.get_xlabel()


def test_a_voltage_limit_is_shown_when_near(ax):
    plots.voltage_profiles(fr.evaluate(ring(v_min_pu=0.5)), ax=ax)
    assert legend(ax) == ["Voltage"]
    plots.voltage_profiles(fr.evaluate(ring(v_min_pu=0.97)), ax=ax)
    assert series(ax, "Lower limit").get_ydata() == [0.97, 0.97]
