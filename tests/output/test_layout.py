"""Positions for drawings, and the feeder of each bus."""

import numpy as np
import pytest

import fast_reconf as fr
from fast_reconf import _core
from fast_reconf._model import layout


def positions(net):
    return layout.positions(net._model)


def network(ends, *, opened=(), fixed=(), supplies=(0,), kv=None, ohm=None, **bus_columns):
    count = 1 + max(max(pair) for pair in ends)
    buses = {
        "bus": list(range(count)),
        "kv": kv or [20] * count,
        "source_pu": [1 if bus in supplies else None for bus in range(count)],
        "p_kw": [1] * count,
    }
    branches = {
        "from_bus": [a for a, _ in ends],
        "to_bus": [b for _, b in ends],
        "r_ohm": ohm or [0.001] * len(ends),
        "x_ohm": ohm or [0.001] * len(ends),
        "closed": [pair not in opened for pair in ends],
        "switchable": [pair not in fixed for pair in ends],
    }
    return fr.Network.from_tables(buses | bus_columns, branches)


def chain(count, **columns):
    return network([(bus, bus + 1) for bus in range(count - 1)], **columns)


def lengths(net, places):
    branches = net._data.branches
    return np.hypot(*(places[branches.from_bus] - places[branches.to_bus]).T)


def heads(net, open_branches=None):
    return fr.evaluate(net, open_branches)._inner.feeders.head.tolist()


@pytest.mark.parametrize(
    ("x", "y"),
    [
        ([0, 1, 2], [0, 3, 1]),
        ([10, 11, 12], [50, 51, 50.5]),
        ([412_000.3, 412_500.1, 413_100.9], [5_360_000.2, 5_360_700.4, 5_360_100.8]),
    ],
)
def test_plane_coordinates_are_kept(x, y):
    assert positions(chain(3, x=x, y=y)).T.tolist() == [x, y]


def test_a_degree_of_longitude_is_half_one_of_latitude_at_60_north():
    places = positions(chain(3, x=[18.01, 18.03, 18.02], y=[59.99, 60.01, 60.0]))
    width, height = np.ptp(places, axis=0)
    assert width / height == pytest.approx(0.5)


def test_buses_without_coordinates_go_between_their_neighbours():
    places = positions(chain(5, x=[0, None, None, 300, 400], y=[0, None, None, 0, 0]))
    assert places[[0, 3, 4]].tolist() == [[0, 0], [300, 0], [400, 0]]
    assert places[1:3] == pytest.approx(np.array([[100, 0], [200, 0]]), abs=20)


def test_coordinates_that_are_all_the_same_count_as_none():
    assert positions(chain(4, x=[0] * 4, y=[0] * 4)).tolist() == positions(chain(4)).tolist()


@pytest.mark.parametrize("name", ["baran33", "mantovani136", "kraftringen533"])
def test_the_automatic_layout_is_repeatable_with_buses_apart_and_ties_short(name):
    net = fr.load(name)
    places = positions(net)
    assert np.array_equal(places, positions(fr.load(name)))
    gaps = np.linalg.norm(places[:, None] - places, axis=2)
    closed = net._data.branches.closed
    typical = np.median(lengths(net, places)[closed])
    assert np.quantile(np.sort(gaps, axis=1)[:, 1], 0.1) > 0.2 * typical
    assert lengths(net, places)[~closed].mean() < 4 * typical


@pytest.mark.parametrize("opened", [(), ((2, 3), (5, 6))], ids=["meshed", "islanded"])
def test_a_ring_that_is_not_operated_radially_is_drawn_as_a_ring(opened):
    places = positions(network([(bus, (bus + 1) % 12) for bus in range(12)], opened=opened))
    radii = np.hypot(*(places - places.mean(axis=0)).T)
    assert radii.min() > 0.7 * radii.max()


def test_separate_grids_do_not_overlap():
    places = positions(network([(0, 1), (1, 2), (3, 4), (4, 5)], supplies=(0, 3)))
    assert np.linalg.norm(places[:3, None] - places[3:], axis=2).min() > 1


def test_a_feeder_deeper_than_the_recursion_limit_is_stretched_out():
    net = chain(1500)
    places = positions(net)
    assert np.hypot(*(places[0] - places[-1])) > 0.5 * lengths(net, places).sum()
    assert heads(net) == [-1] + [0] * 1499


def test_feeders_start_below_the_substation_and_its_coupler():
    ends = [(0, 1), (1, 2), (1, 3), (3, 4), (2, 5), (5, 6), (6, 7), (4, 5)]
    net = network(
        ends,
        opened=[(4, 5)],
        kv=[110, 20, 20, 20, 20, 20, 0.4, 0.4],
        ohm=[0.001, 0, *[0.001] * 6],
    )
    assert heads(net) == [-1, -1, -1, 2, 2, 4, 4, 4]
    assert heads(net, ["5"]) == [-1, -1, -1, 2, 2, 2, 2, 2]


def test_a_substation_at_the_end_of_a_line_has_feeders_of_its_own():
    net = network([(0, 1), (1, 2), (2, 3), (2, 4)], kv=[110, 110, 20, 20, 20])
    assert heads(net) == [-1, 0, -1, 2, 3]


def test_a_low_voltage_grid_has_feeders_below_its_transformer():
    net = network([(0, 1), (1, 2), (1, 3)], kv=[20, 0.4, 0.4, 0.4])
    assert heads(net) == [-1, -1, 1, 2]


def test_busbars_that_two_transformers_feed_in_parallel_are_all_busbars():
    ends = [(0, 4), (0, 5), (4, 5), (4, 1), (5, 2), (2, 3)]
    net = network(ends, fixed=ends[:3], kv=[110] + [20] * 5, ohm=[0.1, 0.1, 0, 0.1, 0.1, 0.1])
    assert heads(net) == [-1, 3, 4, 4, -1, -1]


def test_feeders_that_a_tie_joins_differ_in_colour():
    ends = [(0, 1), (0, 2), (0, 3), (0, 4), (1, 3), (3, 2), (2, 4)]
    net = network(ends, opened=ends[4:])
    colours = _core.colour_feeders(net._model.core, [heads(net)], [0j] * 5, 3)
    assert all(0 <= colours[a - 1] != colours[b - 1] >= 0 for a, b in ends[4:])
