"""What the package costs besides searching: a cluster, importing, and answering Ctrl-C."""

import functools
import math
import signal
import subprocess
import sys
import time

import numpy as np
import pytest
from distributed import Client, LocalCluster

import fast_reconf as fr
from bench.samples import generated_grid
from bench.timing import side_by_side


def test_dask_against_local_threads(benchmark, record):
    network = fr.load("baran33")
    options = {"n_workers": 2, "threads_per_worker": 1, "dashboard_address": None}
    with LocalCluster(host="127.0.0.1", **options) as cluster, Client(cluster) as client:
        for seeds in (2, 8, 100):
            local = functools.partial(fr.run, network, method="mobpso", seeds=seeds, threads=2)
            remote = functools.partial(local, threads=1, executor=client)
            assert remote().front.objectives.tolist() == local().front.objectives.tolist()
            here, there = np.median(side_by_side([local, remote], 5), axis=1)
            row = {"seeds": seeds, "2 threads (s)": f"{here:.3f}", "2 workers (s)": f"{there:.3f}"}
            record("mobpso on baran33, with Dask on loopback", row)
        benchmark.pedantic(remote)


def test_import(benchmark, record):
    def timed(module):
        script = (
            f"import time; t = time.perf_counter(); import {module}; print(time.perf_counter() - t)"
        )
        return float(subprocess.check_output([sys.executable, "-c", script]))

    imports = ["fast_reconf", "fast_reconf; fast_reconf.run", "numpy"]
    times = np.median(benchmark.pedantic(lambda: [list(map(timed, imports)) for _ in range(9)]), 0)
    record("Seconds to import", {what: f"{s:.3f}" for what, s in zip(imports, times, strict=True)})


@pytest.mark.parametrize(
    "method",
    [fr.LocalSearch(effort=100), fr.Exhaustive(limit_s=math.inf), fr.Mobpso(), fr.Ga()],
    ids=lambda m: m.name,
)
def test_ctrl_c(benchmark, record, method):
    network, started, sent = generated_grid(10_000, 250), time.perf_counter(), []

    def interrupt(_):
        if time.perf_counter() - started > 1:
            sent.append(time.perf_counter())
            signal.raise_signal(signal.SIGINT)

    with pytest.raises(fr.Interrupted) as caught:
        fr.run(network, method=method, progress=interrupt)
    waited = time.perf_counter() - sent[0]
    assert caught.value.result.best().feasible
    benchmark.pedantic(lambda: waited)
    record(
        "Ctrl-C at 10,000 buses, polled every 0.05 s", {"method": method.name, "s": f"{waited:.2f}"}
    )
