"""`review`: whether its saving is real, and its time, memory and progress."""

import concurrent.futures
import multiprocessing
import time

import numpy as np
import pytest

import fast_reconf as fr
from bench.samples import generated_grid, long_feeders, solve_and_measure
from bench.test_operated import GRIDS, net_of
from bench.timing import seconds

PRICES = {"loss_price": 0.1, "ens_price": 8, "switching_price": 150}
REAL = {"backfeed_limits": True, "tap_control": True, "ens_load": "mean"}
SIZES = {
    "more feeders": lambda n: generated_grid(n, n // 40),
    "more feeders, weak ties": lambda n: fr.load(
        generated_grid(n, n // 40), emergency_loading=0.45
    ),
    "longer feeders": lambda n: long_feeders(n * 3 // 20),
}


@pytest.mark.parametrize("name", GRIDS)
def test_the_saving_is_there_once_the_switches_are_set(benchmark, record, name):
    net, money = net_of(name), PRICES | ({"hours_per_year": 3000} if name == GRIDS[0] else {})
    started = time.perf_counter()
    result = benchmark.pedantic(fr.review, (net,), money)
    took = time.perf_counter() - started
    switched = result.recommended.to_pandapower(net)
    before, after = (fr.evaluate(fr.load(each, **money, **REAL)) for each in (net, switched))
    operated = (switched.switch.closed != net.switch.closed).sum()
    afresh, again = before.cost - after.cost - 150 * operated, fr.review(switched, **money).saving
    row = {"network": name, "time (s)": f"{took:.1f}", "switches": operated}
    row |= {"saving": f"{result.saving:,.0f}", "afresh": f"{afresh:,.0f}"}
    record("Reviews, with loading", row | {"second review": f"{again:,.0f}"})
    assert max(afresh, 0) == pytest.approx(result.saving, rel=1e-6)


def watched_review(network):
    """Also the longest time for which its progress stood still."""
    moved = {0: time.perf_counter()}
    result = fr.review(network, progress=lambda done: moved.setdefault(done, time.perf_counter()))
    return result.seconds, result.runs[0].stop_reason, np.diff(list(moved.values())).max()


@pytest.mark.parametrize("kind", SIZES)
def test_ten_times_the_buses(benchmark, record, kind):
    def measure(network):
        with concurrent.futures.ProcessPoolExecutor(
            1, multiprocessing.get_context("spawn")
        ) as pool:
            review, megabytes = pool.submit(solve_and_measure, network, watched_review).result()
        ens_s = min(seconds(lambda: fr.evaluate(network).limited_ens_kwh) for _ in range(3))
        return *review, megabytes, ens_s

    networks = [SIZES[kind](buses) for buses in (1000, 10_000)]
    for network, (took, stop, still, megabytes, ens_s) in zip(
        networks, benchmark.pedantic(lambda: list(map(measure, networks))), strict=True
    ):
        row = {
            "grid": kind,
            "buses": len(network.bus_ids),
            "review (s)": f"{took:.1f}",
            "stop": stop,
        }
        row |= {
            "still (s)": f"{still:.2f}",
            "memory (MB)": megabytes,
            "ENS (ms)": f"{1e3 * ens_s:.1f}",
        }
        record("Ten times the buses", row)
