import concurrent.futures
import json
import multiprocessing
import os
import signal

import pytest
from distributed import Client, LocalCluster

import fast_reconf as fr
from fast_reconf._cli import main


def contents(result):
    return [(run.seed, run.evaluations, run.front.objectives.tolist()) for run in result.runs], [
        (point.objectives, point.open_branches) for point in result.front
    ]


@pytest.fixture(scope="module")
def client():
    options = {"n_workers": 2, "threads_per_worker": 1, "dashboard_address": None}
    with LocalCluster(host="127.0.0.1", **options) as cluster, Client(cluster) as client:
        yield client


def test_standard_executors_give_the_local_result_and_get_the_network_once_a_worker(baran33):
    sent = []

    class Counting(concurrent.futures.ProcessPoolExecutor):
        def submit(self, function, *arguments):
            sent.extend(each for each in arguments if each is baran33)
            return super().submit(function, *arguments)

    wanted = contents(fr.run(baran33, method="mobpso", seeds=9))
    for pool in (
        Counting(2, multiprocessing.get_context("spawn")),
        concurrent.futures.ThreadPoolExecutor(4),
    ):
        with pool:
            assert contents(fr.run(baran33, method="mobpso", seeds=9, executor=pool)) == wanted
    assert len(sent) == 2


def test_a_workers_exception_reaches_the_caller(baran33):
    class Failing(concurrent.futures.ThreadPoolExecutor):
        def submit(self, *_):
            return super().submit(divmod, 1, 0)

    with Failing(2) as pool, pytest.raises(ZeroDivisionError):
        fr.run(baran33, method="ga", executor=pool)


def test_a_study_on_dask_is_the_local_one(client, baran33):
    local, remote = (fr.compare(baran33, seeds=10, executor=e) for e in (None, client))
    for method in local.methods:
        assert contents(remote.results[method]) == contents(local.results[method])


def test_the_command_line_takes_a_scheduler(client, baran33, capsys):
    tasks = client.cluster.scheduler.n_tasks
    assert (
        main(
            ["run", "baran33", "--method", "ga", "--json", "--scheduler", client.scheduler.address]
        )
        == 0
    )
    wanted = [point.objectives for point in fr.run(baran33, method="ga").front]
    assert [point["objectives"] for point in json.loads(capsys.readouterr().out)["front"]] == wanted
    assert client.cluster.scheduler.n_tasks > tasks


def test_a_worker_killed_part_way_changes_nothing(client, baran33):
    workers, killed = list(client.run(os.getpid).values()), []

    def kill_one(done):
        if 0 < done < 1 and not killed:
            os.kill(workers[0], getattr(signal, "SIGKILL", signal.SIGTERM))
            killed.append(done)

    remote = fr.run(baran33, method="mobpso", seeds=96, executor=client, progress=kill_one)
    assert killed
    assert contents(remote) == contents(fr.run(baran33, method="mobpso", seeds=96))
