import concurrent.futures
import json
import math
import signal
import subprocess
import sys

import pytest

import fast_reconf as fr
from fast_reconf._cli import main
from tests.support.random_networks import RandomNetwork

ENDLESS = [
    fr.LocalSearch(effort=1000),
    fr.Exhaustive(limit_s=math.inf),
    fr.Mobpso(stall_iterations=10**6, max_iterations=10**6),
    fr.Ga(stall_iterations=10**6, max_iterations=10**6),
]
every_method = pytest.mark.parametrize("method", ENDLESS, ids=lambda method: method.name)


@every_method
def test_ctrl_c_ends_a_search_and_keeps_the_front_so_far(method):
    with pytest.raises(fr.Interrupted) as caught:
        fr.run(
            "mantovani136",
            method=method,
            seeds=50,
            threads=2,
            progress=lambda _: signal.raise_signal(signal.SIGINT),
        )
    result = caught.value.result
    assert (result.interrupted, result.complete) == (True, False)
    assert {run.stop_reason for run in result.runs} == {"interrupted"}
    assert len(result.runs) <= 2
    assert all(point.feasible for point in result.front)


def test_ctrl_c_on_a_long_period_still_gives_exact_values():
    network = RandomNetwork(5, buses=60, ties=9, steps=2000, load=0.5, rich=False).network()

    def interrupt(_):
        raise KeyboardInterrupt

    with pytest.raises(fr.Interrupted) as caught:
        fr.run(network, method=ENDLESS[2], progress=interrupt)
    front = caught.value.result.front
    assert front.objectives.tolist() == [[point.losses_kwh, point.ens_kwh] for point in front]


@every_method
def test_an_exception_in_the_progress_callback_reaches_the_caller(method):
    with pytest.raises(ZeroDivisionError):
        fr.run("mantovani136", method=method, progress=lambda done: done / 0)


def test_progress_rises_to_one(baran33):
    seen = []
    fr.compare(baran33, seeds=20, progress=seen.append)
    assert seen == sorted(seen)
    assert 0 <= seen[0] < seen[-1] == 1


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_the_command_line_writes_what_it_has_when_interrupted(tmp_path):
    command = [sys.executable, "-m", "fast_reconf", "run", "mantovani136", "--progress", "--json"]
    command += ["--method", "local-search", "--set", "effort=1000", "--out", tmp_path]
    with subprocess.Popen(
        command,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a shell may ignore it
    ) as process:
        shown = b""
        while shown.count(b"%|") < 3:  # the bar is being redrawn, so the search is under way
            shown += (more := process.stderr.read1())
            assert more
        process.send_signal(signal.SIGINT)
        out, err = process.communicate(timeout=120)
    assert process.returncode == 130
    assert b"Traceback" not in err
    saved = fr.load_result(tmp_path / "result.json")
    assert saved.interrupted
    assert len(saved.front) == len(json.loads(out)["front"]) > 0


def test_python_threads_may_share_a_network():
    network = fr.load("baran33")

    def job(k):
        best = fr.run(network, method="ga", seeds=[k % 2]).best()
        return best.objectives, best.voltage_pu.tolist(), list(best.switching_plan())

    with concurrent.futures.ThreadPoolExecutor(8) as pool:
        together = list(pool.map(job, range(16)))
    assert together == [job(0), job(1)] * 8


def test_ctrl_c_while_the_plan_is_made_leaves_the_result_and_its_front(monkeypatch, tmp_path):
    monkeypatch.setattr(fr.State, "switching_plan", lambda _: signal.raise_signal(signal.SIGINT))
    assert main(["run", "template", "--out", str(tmp_path)]) == 130
    assert {file.name for file in tmp_path.iterdir()} == {"result.json", "front.csv"}
