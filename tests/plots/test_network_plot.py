import numpy as np
from numpy.testing import assert_allclose

import fast_reconf as fr
from fast_reconf import plots
from tests.plots.drawn import legend, points, ring, series


def ends(ax, label):
    return [path[[0, -1]].round(6).tolist() for path in series(ax, label).get_segments()]


def test_open_branches_are_dashed(ax):
    plots.network(ring(), ax=ax)
    assert ends(ax, "Open") == [[[0, 100], [0, 0]]]
    assert ends(ax, "Closed") == [
        [[0, 0], [100, 0]],
        [[100, 0], [100, 100]],
        [[100, 100], [0, 100]],
    ]
    assert series(ax, "Open").get_linestyle()[0][1]
    assert not series(ax, "Closed").get_linestyle()[0][1]
    assert points(ax, "Supply").tolist() == [[0, 0]]
    assert [text.get_text() for text in ax.texts] == [*"abcd", "4"]
    assert "To open" not in legend(ax)


def test_changes_are_marked_and_feeders_coloured(ax):
    plots.network(fr.evaluate(ring(), ["2"]), ax=ax, names=False)
    assert_allclose(points(ax, "To close"), [[0, 50]])
    assert_allclose(points(ax, "To open"), [[100, 50]], atol=11)
    first, third, fourth = map(tuple, series(ax, "Closed").get_colors())
    assert first != third == fourth
    assert ax.get_title() == "network: after 2 operations, 1 open branch"
    assert not ax.texts


def test_a_meshed_network_is_drawn_as_it_is(ax):
    plots.network(ring(closed=[1] * 4), ax=ax)
    assert len(ends(ax, "Closed")) == 4
    assert ax.get_title().endswith("not radial")


def test_a_large_network_is_drawn_whole_without_names(ax):
    network = fr.load("kraftringen533")
    plots.network(network, ax=ax)
    assert len(ends(ax, "Open")) == len(network.open_branches)
    assert len(ends(ax, "Closed")) + len(ends(ax, "Open")) == len(network.branch_ids)
    assert np.isfinite(points(ax, "Bus")).all()
    assert ["synthetic" in text.get_text() for text in ax.texts] == [True]
