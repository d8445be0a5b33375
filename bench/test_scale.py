"""Time and memory on large grids and long periods, each in a process of its own."""

import concurrent.futures
import multiprocessing
import time

import numpy as np
import pytest

import fast_reconf as fr
from bench.samples import generated_grid, independent_rings, solve_and_measure
from bench.timing import side_by_side
from tests.support.copies import front_of_copies, joined_copies
from tests.support.fronts import BUNDLED, read_front, shortfall


def in_new_process(benchmark, network):
    with concurrent.futures.ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        result, megabytes = benchmark.pedantic(pool.submit(solve_and_measure, network).result)
    row = {"points": len(result.front), "stop": result.runs[0].stop_reason}
    return result, row | {"time (s)": f"{result.seconds:.1f}", "memory (MB)": megabytes}


@pytest.mark.parametrize(
    ("buses", "ties", "points"),
    [(100, 4, 21), (300, 8, 36), (1000, 25, 590), (3000, 75, 1800), (10_000, 250, 700)],
)
def test_generated_grids(benchmark, record, buses, ties, points):
    result, row = in_new_process(benchmark, generated_grid(buses, ties))
    assert (result.front.gains.max(axis=0) > 0).all()
    assert len(result.front) >= points
    again = fr.evaluate_many(result.network, [point.open_branches for point in result.front])
    assert again.feasible.all()
    assert (again.objectives == result.front.objectives).all()
    record("Synthetic grids, 24 steps, default settings", {"buses": buses, "ties": ties, **row})


@pytest.mark.parametrize("copies", [2, 19, 60, 188])
def test_copies_whose_front_is_known(benchmark, record, copies):
    network = fr.load("kraftringen533")
    joined = joined_copies(network, copies)
    result, row = in_new_process(benchmark, joined)
    known = front_of_copies(joined, network, read_front(BUNDLED / "kraftringen533.csv")[0])
    missed = shortfall(result.front.objectives, known)
    size = {"buses": len(joined.bus_ids), "ties": len(joined.open_branches)}
    record("Copies of kraftringen533", size | row | {"behind the hull": f"{missed:.2%}"})
    assert missed < (0.002 if copies > 2 else 0.01)  # the sum of two fronts is not yet convex


def test_one_seed_on_two_threads(benchmark, record):
    network, fronts = joined_copies(fr.load("kraftringen533"), 19), []
    jobs = [lambda n=n: fronts.append(fr.run(network, threads=n).front.objectives) for n in (1, 2)]
    one, two = benchmark.pedantic(side_by_side, (jobs, 3))
    assert all(np.array_equal(front, fronts[0]) for front in fronts)
    record("One seed at 10,127 buses", {"two threads against one": f"{np.median(one / two):.2f}"})


@pytest.mark.parametrize("rings", [60, 600])
@pytest.mark.parametrize(
    "objectives", ["losses ens", "losses ens saidi", "losses ens saidi switching"]
)
def test_many_independent_parts(benchmark, record, rings, objectives):
    network, names = independent_rings(rings), objectives.split()
    result = benchmark.pedantic(fr.run, (network,), {"objectives": names})
    least = [fr.run(network, objectives=name).front.objectives.item() for name in names]
    assert result.front.objectives.min(axis=0) == pytest.approx(least, rel=1e-9)
    assert len(result.front) > 1000
    row = {"rings": rings, "objectives": objectives, "points": len(result.front)}
    record("Rings of 20 buses on one supply", row | {"time (s)": f"{result.seconds:.1f}"})


def test_a_year_of_quarter_hours(benchmark, record):
    import simbench

    from bench.year_peer import losses_over_profiles

    net = simbench.get_simbench_net("1-MV-urban--0-sw")
    started = time.perf_counter()
    network = fr.load(net)
    loading_s = time.perf_counter() - started
    result, row = in_new_process(benchmark, network)
    best = result.best()
    difference = best.losses_kwh / losses_over_profiles(best) - 1
    assert abs(difference) < 1e-6
    row |= {"load (s)": f"{loading_s:.1f}", "losses against the peer": f"{difference:.0e}"}
    record(f"SimBench 1-MV-urban--0-sw, {network.steps:,} steps", row)
