"""`evaluate_many` against power-grid-model, on one thread each, with no cache."""

import functools
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

import fast_reconf as fr
from bench.peer import tuned_peer
from bench.timing import side_by_side
from fast_reconf import _core

# Arithmetic of the plain sweep for one bus and step, with a multiply-add as one instruction: three
# backward passes of 10, three forward ones of 5, and a last pass of 8.
INSTRUCTIONS = 53


@pytest.fixture(scope="module")
def peak(tmp_path_factory):
    """A function that gives the multiply-adds of doubles a second that the processor can do now."""
    if "avx512" not in _core.kernels() or not shutil.which("g++"):
        return lambda: np.nan
    program = tmp_path_factory.mktemp("peak") / "peak"
    source = Path(__file__).with_name("peak.cpp")
    subprocess.run(["g++", "-O2", "-mavx512f", source, "-o", program], check=True)
    return lambda: float(subprocess.check_output(program))


@pytest.mark.parametrize("name", ["baran33", "mantovani136", "kraftringen533"])
def test_against_power_grid_model(benchmark, record, monkeypatch, peak, name):
    network, closed, peer = tuned_peer(name)
    few = closed[:: len(network.bus_ids) // 8]
    losses, feasible = peer.evaluate(few)
    jobs = {}
    for kernel in _core.kernels():
        monkeypatch.setenv("FAST_RECONF_KERNEL", kernel)
        own = fr.load(name)
        batch = fr.evaluate_many(own, few)
        np.testing.assert_allclose(batch.objectives[:, 0], losses, rtol=2e-7)
        assert batch.feasible.tolist() == feasible.tolist()
        jobs[kernel] = functools.partial(fr.evaluate_many, own, closed, threads=1)

    benchmark.pedantic(next(iter(jobs.values())), rounds=5)
    theirs, *ours = side_by_side([lambda: peer.evaluate(few), *jobs.values()], 11)
    theirs, ours = theirs / len(few), np.array(ours) / len(closed)
    row = {"network": name, "peer (us)": f"{1e6 * np.median(theirs):.0f}"}
    for kernel, times in zip(jobs, ours, strict=True):
        row[f"{kernel} (us)"] = f"{1e6 * np.median(times):.1f}"
        row[f"{kernel} ratio"] = f"{np.median(theirs / times):.0f}"
    work = INSTRUCTIONS * len(network.bus_ids) * network.steps * len(closed)
    shares = [work / side_by_side(list(jobs.values())[:1], 1).item() / peak() for _ in range(9)]
    row["of peak"] = f"{np.median(shares):.0%}"
    row["peer's method"] = f"{peer.settings['method'].name} {peer.settings['tolerance']:g}"
    record("One configuration of 24 steps; ours includes ENS, the peer's does not", row)
