import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import fast_reconf as fr
from fast_reconf import plots
from tests.plots.drawn import legend, points, ring, series


def search(network, *objectives):
    return fr.run(network, objectives=objectives, method="exhaustive", max_switching=4, threads=1)


def test_two_objectives(baran33, ax):
    result, operated = search(baran33, "losses", "ens"), fr.evaluate(baran33)
    assert result.plot(ax=ax, weights={"ens": 1}) is ax
    assert_array_equal(points(ax, "Front"), result.front.objectives)
    assert_array_equal(points(ax, "Recommended"), result.front.objectives[-1:])
    assert_allclose(points(ax, "As operated"), [[operated.losses_kwh, operated.ens_kwh]])
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("Losses (kWh in 24 h)", "ENS (kWh/year)")
    assert legend(ax) == [f"Front, {len(result.front)} points", "Recommended", "As operated"]
    assert ax.get_title() == "baran33: the complete front"


def test_one_objective_gives_a_row_and_a_value_for_each_state(baran33, ax):
    result = search(baran33, "losses")
    plots.front(result, ax=ax)
    least, operated = result.front[0].losses_kwh, fr.evaluate(baran33).losses_kwh
    assert_allclose(points(ax, "Front, 1 point"), [[least, 0]])
    assert_allclose(points(ax, "As operated"), [[operated, 2]])
    assert f"{operated:,.2f}" in [text.get_text() for text in ax.texts]


@pytest.mark.parametrize("count", [3, 4])
def test_more_objectives_are_parallel_coordinates(baran33, ax, count):
    result = search(baran33, *("losses", "ens", "saifi", "switching")[:count])
    plots.front(result, ax=ax)
    values = result.front.objectives
    extent = np.vstack([values, [*result.baseline.objectives.values()]])
    heights = points(ax, "Front")[:, 1].reshape(len(values), count + 1)
    assert_allclose(heights[:, :-1] * np.ptp(extent, axis=0) + extent.min(axis=0), values)
    assert np.isnan(heights[:, -1]).all()
    assert ax.get_xticklabels()[2].get_text() == "SAIFI\n(1/year)"


def test_an_objective_that_never_varies_is_still_drawn(ax):
    plots.front(search(ring(), "losses", "ens", "loading"), ax=ax)
    assert points(ax, "Recommended")[2].tolist() == [2, 0]


def test_a_pair_can_be_picked_from_more(baran33, ax):
    result = search(baran33, "losses", "ens", "switching")
    plots.front(result, ax=ax, objectives=("switching", "losses"))
    assert_array_equal(points(ax, "Front"), result.front.objectives[:, [2, 0]])
    assert all(tick.is_integer() for tick in ax.get_xticks())


@pytest.mark.parametrize(
    ("changes", "label"),
    [
        ({"v_min_pu": 0.97}, "As operated (infeasible)"),
        ({"p_kw": 9000, "v_min_pu": 0.5}, "As operated (diverges)"),
    ],
)
def test_an_infeasible_operated_state_is_marked(ax, changes, label):
    plots.front(fr.run(ring(**changes)), ax=ax)
    assert legend(ax)[-1] == label
    assert series(ax, label).get_marker() == "X"


def test_a_meshed_operated_state_is_left_out(ax):
    plots.front(fr.run(ring(closed=[1] * 4)), ax=ax)
    assert legend(ax)[1:] == ["Recommended"]
