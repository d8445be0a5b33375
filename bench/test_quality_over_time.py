"""Front quality against time, on one thread, for our methods and for pymoo."""

import numpy as np
import pytest

import fast_reconf as fr
from bench.quality_over_time import MOMENTS, NETWORKS, measure

TABLED = [MOMENTS.index(seconds) for seconds in (0.01, 0.1, 1, 5)]


@pytest.mark.parametrize("name", NETWORKS)
def test_quality_over_time(benchmark, record, shared, name):
    operated = fr.evaluate(shared / "networks" / name)
    for method, curve in benchmark.pedantic(measure, (shared, name)).items():
        quality, mismatch = curve.quality_factor, curve.mismatch
        cells = {f"{MOMENTS[k]:g} s": f"{quality[k]:.0f}% / {mismatch[k]:.3f}" for k in TABLED}
        record("Points found / mismatch", {"network": name, "method": method, **cells})
        assert quality[-1] == 100 or method != "local-search"
        assert (np.diff(quality) >= 0).all()  # a point that was found stays found
        assert (mismatch > -1e-6).all()  # else the reference is no longer the best known
        for front in curve.last_fronts:
            assert (front.min(axis=0) < [operated.losses_kwh, operated.ens_kwh]).all()
