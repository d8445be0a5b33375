"""The default search beside that of an earlier build, whose Python FAST_RECONF_BEFORE names."""

import json
import os
import subprocess

import numpy as np
import pytest

import fast_reconf as fr
from bench.samples import SIMBENCH_MV, changed_copy, generated_grid, simbench_at_one_step
from tests.support.fronts import shortfall

NETWORKS = ["zhang118", "mantovani136", "kraftringen533", "bernal415", "reds880", "reds10476"]
EARLIER_RUN = """
import json, sys
import fast_reconf as fr
result = fr.run(sys.argv[1])
print(json.dumps([result.seconds, [point.open_branches for point in result.front]]))
"""


def compare(benchmark, record, name, source, within=0.001):
    """The earlier front is rescored here, so that both are in the same model."""
    if not (python := os.environ.get("FAST_RECONF_BEFORE")):
        pytest.skip("FAST_RECONF_BEFORE is not set")
    command = [python, "-I", "-c", EARLIER_RUN, source]
    network, pairs = fr.load(source), []

    def both():
        earlier_s, opened = json.loads(subprocess.check_output(command))
        result = fr.run(network)
        pairs.append((earlier_s, result.seconds))
        return opened, result

    opened, result = benchmark.pedantic(both)
    while len(pairs) < 9 and np.sum(pairs) < 9:  # short runs are the noisiest
        both()
    earlier_s, now_s = np.median(pairs, axis=0)
    earlier = fr.evaluate_many(result.network, opened)
    missed = shortfall(result.front.objectives, earlier.objectives[earlier.feasible])
    row = {"network": name, "before (s)": f"{earlier_s:.2f}", "now (s)": f"{now_s:.2f}"}
    row |= {"ratio": f"{earlier_s / now_s:.1f}", "stop": result.runs[0].stop_reason}
    record("Against an earlier build", row | {"worst point missed by": f"{missed:.3%}"})
    assert {run.stop_reason for run in result.runs} <= {"stagnation", "exhausted"}
    assert missed < within


@pytest.mark.parametrize("name", NETWORKS)
def test_reference_networks(benchmark, record, shared, name):
    compare(benchmark, record, name, shared / "networks" / name)


@pytest.mark.parametrize("change", ["other loads", "remote switches"])
@pytest.mark.parametrize("name", NETWORKS)
def test_changed_networks(benchmark, record, shared, tmp_path, name, change):
    changed_copy(shared / "networks" / name, tmp_path / name, change)
    compare(benchmark, record, f"{name}, {change}", tmp_path / name)


@pytest.mark.parametrize(("buses", "ties"), [(3000, 75), (10_000, 250)])
def test_generated_grids(benchmark, record, tmp_path, buses, ties):
    generated_grid(buses, ties).save(tmp_path / "grid")
    compare(benchmark, record, f"generated, {buses:,} buses", tmp_path / "grid", within=0.002)


@pytest.mark.parametrize("code", [*SIMBENCH_MV, "1-MVLV-comm-all-0-sw"])
def test_simbench_with_transformers(benchmark, record, tmp_path, code):
    import pandapower

    pandapower.to_json(simbench_at_one_step(code), str(tmp_path / "net.json"))
    compare(benchmark, record, code, tmp_path / "net.json")
