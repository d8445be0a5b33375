import csv

import numpy as np
import pytest

import fast_reconf as fr
from tests.support.fronts import read_front, reference_files

COUNTS = {
    "baran33": 50_751,
    "das70": 383_204_016,
    "zhang118": 4_460_226_199_546_680,
    "mantovani136": 2_268_613_367_486_060_112,
    "kraftringen533": 50_995_097_011_176_074_873_813_888_678_089_612_800,
    "baran69": 407_924,
    "taipower84": 351_963_077_184,
}


def test_every_network_as_operated(shared, kernel):
    with (shared / "expected" / "as-operated.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert len(rows) >= 13
    for row in rows:
        state = fr.evaluate(shared / "networks" / row["network"])
        for key in ("losses_kwh", "ens_kwh", "saifi", "saidi_h"):
            if row[key]:
                assert getattr(state, key) == pytest.approx(float(row[key]), rel=1e-7), row
        assert state.voltage_pu.min() == pytest.approx(float(row["lowest_voltage_pu"]), rel=1e-8)


@pytest.mark.parametrize("name", list(COUNTS)[:5])
def test_every_point_of_the_reference_fronts(request, name):
    source, path = reference_files(request, name)
    values, configurations = read_front(path)
    batch = fr.evaluate_many(source, configurations)
    assert batch.feasible.all()
    np.testing.assert_allclose(batch.objectives, values, rtol=1e-7)


@pytest.mark.parametrize("name", COUNTS)
def test_counts_digit_for_digit(shared, name):
    assert fr.load(shared / "networks" / name).count_configurations() == COUNTS[name]


@pytest.mark.parametrize("name", ["baran33", "mantovani136", "kraftringen533"])
def test_the_examples_load_and_say_what_is_synthetic(name):
    with pytest.warns(fr.NetworkNotice, match="synthetic"):
        network = fr.load(name)
    assert network.count_configurations() == COUNTS[name]


def test_the_published_losses_of_baran_and_wu():
    network = fr.load("baran33", profiles=False)
    data = network._data
    consumers = data.loads.p_kw > 0
    peak = fr.Network.from_tables(
        {"bus": network.bus_ids, "kv": data.buses.kv, "source_pu": [1] + [None] * 32},
        {
            "from_bus": data.branches.from_bus + 1,
            "to_bus": data.branches.to_bus + 1,
            "r_ohm": data.branches.r_ohm,
            "x_ohm": data.branches.x_ohm,
        },
        {
            "bus": data.loads.bus[consumers] + 1,
            "p_kw": data.loads.p_kw[consumers],
            "q_kvar": data.loads.q_kvar[consumers],
        },
    )
    batch = fr.evaluate_many(peak, [[33, 34, 35, 36, 37], [7, 9, 14, 32, 37]], objectives="losses")
    assert batch.objectives.ravel() == pytest.approx([202.677, 139.551], abs=5e-4)
