"""Back-feed within limits: the search, one N-1 list, and the check of a recommendation."""

import subprocess
import sys

import numpy as np
import pytest

import fast_reconf as fr
from bench.peer import METHODS, Peer
from bench.timing import seconds, side_by_side


def source_of(request, name):
    return request.getfixturevalue("shared") / "networks" / name if name == "oberrhein" else name


@pytest.mark.parametrize("name", ["oberrhein", "kraftringen533"])
def test_search_within_limits(benchmark, record, request, name):
    source = source_of(request, name)
    plain, limited = fr.load(source), fr.load(source, backfeed_limits=True)
    result = benchmark.pedantic(lambda: fr.run(limited))
    rows = [point.open_branches for point in fr.run(plain).front]
    for values in fr.evaluate_many(limited, rows).objectives:
        assert (result.front.objectives <= values * (1 + 1e-9)).all(axis=1).any()
    without, within = side_by_side([lambda: fr.run(plain), lambda: fr.run(limited)], 3)
    row = {
        "network": name,
        "points": len(result.front),
        "without (s)": f"{np.median(without):.2f}",
        "within limits (s)": f"{np.median(within):.2f}",
        "ratio": f"{np.median(within / without):.1f}",
    }
    record("The default search with backfeed_limits", row)


def restored_networks(network, cases):
    """Rows of branch states, one for each distinct restoration that closes a tie."""
    opened = {case.open_branches for case in cases if case.close}
    return np.array([~np.isin(network.branch_ids, names) for names in sorted(opened)])


def test_one_list_beside_power_grid_model(benchmark, record):
    """The peer is handed the restorations, and only has to solve each once."""
    network = fr.load("kraftringen533")
    step = network._model.core.peak_step
    cases = benchmark.pedantic(lambda: fr.evaluate(network).contingencies(), rounds=5)
    closed = restored_networks(network, cases)
    peak = fr.load(network, period=(step, step + 1))
    peer = Peer(peak)
    as_operated = peak._data.branches.closed[None]
    peer.tune(as_operated, fr.evaluate_many(peak, as_operated).objectives[:, 0])

    def peer_at(method, one_batch):
        peer.settings |= {"method": method, "one_batch": one_batch, "tolerance": 1e-6}
        return peer.evaluate(closed)[1]

    ways = [(method, one_batch) for method in METHODS for one_batch in (False, True)]
    best = min(ways, key=lambda way: seconds(lambda: peer_at(*way)))
    assert peer_at(*best).all()
    ours, theirs = side_by_side(
        [lambda: fr.evaluate(network).contingencies(), lambda: peer_at(*best)], 11
    )
    row = {
        "faults": len(cases),
        "restored networks": len(closed),
        "ours (ms)": f"{1e3 * np.median(ours):.1f}",
        "peer (ms)": f"{1e3 * np.median(theirs):.0f}",
        "ratio": f"{np.median(theirs / ours):.1f}",
    }
    record("The N-1 list of kraftringen533 as operated, on one thread", row)


@pytest.mark.parametrize("name", ["baran33", "mantovani136", "oberrhein", "kraftringen533"])
def test_check_of_the_recommendation(benchmark, record, request, tmp_path, name):
    source = source_of(request, name)
    fr.run(source).save(tmp_path / "result.json")

    def check():
        result = fr.load_result(tmp_path / "result.json")
        return seconds(lambda: result.recommended.limited_ens_kwh)

    command = [sys.executable, "-m", "fast_reconf", "run", str(source)]
    benchmark.pedantic(check)
    checks, commands = np.transpose(
        [
            (check(), seconds(lambda: subprocess.run(command, check=True, capture_output=True)))
            for _ in range(5)
        ]
    )
    row = {
        "network": name,
        "command (s)": f"{np.median(commands):.2f}",
        "check (ms)": f"{1e3 * np.median(checks):.0f}",
        "adds": f"{np.median(checks / (commands - checks)):.0%}",
    }
    record("ENS within limits in a default run command", row)
