"""How often the default search finds a whole front, or anything at all under tight ratings."""

import os
import pickle
import subprocess

import numpy as np
import pytest

import fast_reconf as fr
from bench.samples import tight_variant, variant
from bench.timing import seconds
from tests.support.fronts import shortfall

FIRST_SEED = 1000  # the search was tuned on lower ones
EARLIER_RUN = """
import pickle, sys, time
import fast_reconf as fr
network = fr.load(sys.argv[1], backfeed_limits=sys.argv[2] == "True")
fr.run("template")  # for its imports
started = time.perf_counter()
front = fr.run(network).front.objectives
sys.stdout.buffer.write(pickle.dumps((time.perf_counter() - started, front)))
"""


def earlier_run(source, within_limits=False):
    """The time and the front of the installation whose Python FAST_RECONF_BEFORE names."""
    if not (python := os.environ.get("FAST_RECONF_BEFORE")):
        pytest.skip("FAST_RECONF_BEFORE is not set")
    command = [python, "-I", "-W", "ignore", "-c", EARLIER_RUN, source, str(within_limits)]
    return pickle.loads(subprocess.check_output(command))


@pytest.mark.parametrize("name", ["baran33", "das70", "zhang118", "mantovani136", "kraftringen533"])
def test_whole_fronts_of_variants(benchmark, record, shared, tmp_path, name):
    def measure(seed):
        variant(fr.load(shared / "networks" / name), seed).save(tmp_path / str(seed))
        network, found = fr.load(tmp_path / str(seed)), []
        before_s, before = earlier_run(tmp_path / str(seed))
        now_s = seconds(lambda: found.append(fr.run(network).front.objectives))
        longer = fr.run(network, method=fr.LocalSearch(effort=5), seeds=[8, 9]).front.objectives
        known = np.vstack([before, *found, longer])
        return before_s, now_s, shortfall(before, known), shortfall(found[0], known)

    rows = benchmark.pedantic(lambda: [measure(FIRST_SEED + k) for k in range(8)])
    before_s, now_s, before, now = np.transpose(rows)
    row = {"network": name, "whole before": (before < 1e-9).sum(), "whole now": (now < 1e-9).sum()}
    row |= {"missed by": f"{now.max():.3%}", "before (s)": f"{before_s.mean():.2f}"}
    record("Eight variants of each", row | {"now / before": f"{now_s.sum() / before_s.sum():.2f}"})


@pytest.mark.parametrize(
    ("name", "count"),
    [("bernal415", 40), ("zhang118", 20), ("mantovani136", 20), ("kraftringen533", 20)],
)
def test_planted_configurations(benchmark, record, shared, name, count):
    def is_found(seed):
        network = tight_variant(fr.load(shared / "networks" / name), seed)
        try:
            return fr.run(network, objectives="losses").recommended.feasible
        except fr.NoFeasibleConfiguration:
            return False

    found = benchmark.pedantic(lambda: sum(is_found(FIRST_SEED + k) for k in range(count)))
    record("Tight ratings", {"network": name, "variants": count, "found": found})


@pytest.mark.parametrize("name", ["oberrhein", "kraftringen533"])
def test_within_limits_beside_an_earlier_build(benchmark, record, shared, name):
    source = shared / "networks" / name
    network, found = fr.load(source, backfeed_limits=True), []

    def both():
        before_s, before = earlier_run(source, within_limits=True)
        now_s = seconds(lambda: found.append(fr.run(network).front.objectives))
        return before_s, now_s, shortfall(found[-1], before)

    before_s, now_s, missed = np.transpose(benchmark.pedantic(lambda: [both() for _ in range(3)]))
    row = {
        "network": name,
        "before (s)": f"{np.median(before_s):.2f}",
        "now (s)": f"{np.median(now_s):.2f}",
    }
    row |= {"ratio": f"{np.median(before_s / now_s):.1f}", "missed by": f"{missed.max():.3%}"}
    record("With backfeed_limits", row)
    assert missed.max() < 0.001
