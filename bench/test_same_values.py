"""For a change that must leave values alone: each job here, and in FAST_RECONF_BEFORE's Python."""

import json
import os
import subprocess
import sys

import pytest

from bench.observe import JOBS


def observed(python, job):
    done = json.loads(subprocess.check_output([python, "-E", "-m", "bench.observe", job]))
    return done["seconds"], json.dumps(done["values"])  # as text, in which NaN equals NaN


@pytest.mark.parametrize("job", JOBS)
def test_values_are_equal_to_the_last_bit(benchmark, record, shared, job):
    if not (before := os.environ.get("FAST_RECONF_BEFORE")):
        pytest.skip("FAST_RECONF_BEFORE is not set")
    turns = benchmark.pedantic(
        lambda: [observed(python, job) for python in (before, sys.executable) * 3]
    )
    before_s, now_s = (min(seconds for seconds, _ in turns[k::2]) for k in (0, 1))
    row = {"job": job, "before (s)": f"{before_s:.3f}", "now (s)": f"{now_s:.3f}"}
    record("The same values", row | {"now / before": f"{now_s / before_s:.2f}"})
    assert len({values for _, values in turns}) == 1
