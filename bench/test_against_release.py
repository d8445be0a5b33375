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
result = fr.run(sys.argv[1], seeds=json.loads(sys.argv[2]))
print(json.dumps([result.seconds, [point.open_branches for point in result.front]]))
"""


def compare(benchmark, record, name, source, within=0.001):
    """The earlier front is rescored here, so that both are in the same model."""
    if not (python := os.environ.get("FAST_RECONF_BEFORE")):
        pytest.skip("FAST_RECONF_BEFORE is not set")
    command = [python, "-I", "-c", EARLIER_RUN, source]
    network = fr.load(source)

    def both(seeds):
        earlier_s, opened = json.loads(subprocess.check_output([*command, json.dumps(seeds)]))
        result, earlier = fr.run(network, seeds=seeds), fr.evaluate_many(network, opened)
        assert {run.stop_reason for run in result.runs} <= {"stagnation", "exhausted"}
        missed = shortfall(result.front.objectives, earlier.objectives[earlier.feasible])
        return earlier_s, result.seconds, missed

    rows = [benchmark.pedantic(both, (None,))]
    if rows[0][0] < 2:  # a short run depends much on its seeds, and on noise
        rows += [both([2 * k, 2 * k + 1]) for k in range(1, 10)]
    (earlier_s, now_s, _), missed = np.median(rows, axis=0), np.max(rows, axis=0)[2]
    row = {"network": name, "before (s)": f"{earlier_s:.2f}", "now (s)": f"{now_s:.2f}"}
    row |= {"ratio": f"{earlier_s / now_s:.1f}", "sets of seeds": len(rows)}
    record("Against an earlier build", row | {"worst point missed by": f"{missed:.3%}"})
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
