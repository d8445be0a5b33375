"""The time of `method="exact"`, with its local search, on two threads."""

import numpy as np
import pytest

import fast_reconf as fr
from bench.samples import SIMBENCH_MV, changed_copy, simbench_at_one_step
from tests.support.fronts import shortfall, source_and_front

NETWORKS = [
    "das70",
    "taipower84",
    "simbench-comm",
    "simbench-semiurb",
    "simbench-urban",
    "oberrhein",
]


def prove(benchmark, record, name, source):
    network = fr.load(source)
    result = benchmark.pedantic(fr.run, (network,), {"method": "exact", "threads": 2})
    row = {"network": name, "configurations": f"{network.count_configurations():.1e}"}
    row |= {"points": len(result.front), "evaluations": result.runs[0].evaluations}
    record("Proven fronts", row | {"time (s)": f"{result.seconds:.2f}"})
    assert result.complete
    other = fr.run(network, method="ga", seeds=2)
    assert shortfall(result.front.objectives, other.front.objectives) < 1e-9
    return result


@pytest.mark.parametrize("name", ["baran33", "das70", "zhang118", "mantovani136"])
def test_reference_networks(benchmark, record, request, name):
    source, reference = source_and_front(request, name)
    result = prove(benchmark, record, name, source)
    np.testing.assert_allclose(result.front.objectives, reference, rtol=2e-7)


@pytest.mark.parametrize("change", [None, "other loads", "other failure rates", "remote switches"])
@pytest.mark.parametrize("name", NETWORKS)
def test_changed_networks(benchmark, record, shared, tmp_path, name, change):
    source = shared / "networks" / name
    if change:
        changed_copy(source, tmp_path / name, change)
    prove(
        benchmark, record, f"{name}, {change or 'as given'}", tmp_path / name if change else source
    )


@pytest.mark.parametrize("code", [*SIMBENCH_MV, "mv_oberrhein"])
def test_pandapower_grids_with_transformers(benchmark, record, code):
    from pandapower.networks import mv_oberrhein

    prove(
        benchmark,
        record,
        code,
        mv_oberrhein() if code == "mv_oberrhein" else simbench_at_one_step(code),
    )
