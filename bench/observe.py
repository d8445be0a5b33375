"""Jobs that use only the public interface, so that any build can do them.

`python -m bench.observe JOB` prints the job's time and all the values that it gave, as JSON.
"""

import contextlib
import dataclasses
import io
import json
import os
import re
import sys
import tempfile
import time
import warnings
from functools import partial
from pathlib import Path

import numpy as np

import fast_reconf as fr
from fast_reconf._cli import main

PRICES = {"loss_price": 0.1, "ens_price": 8, "switching_price": 150}


def source(name):
    if name in ("mv_oberrhein", "simbench year"):
        import pandapower.networks
        import simbench

        if name == "mv_oberrhein":
            return pandapower.networks.mv_oberrhein()
        return simbench.get_simbench_net("1-MV-rural--0-sw")
    return Path(os.environ["FAST_RECONF_DATA"], "networks", name)


def of_result(result):
    return {
        "front": [[point.objectives, point.open_branches] for point in result.front],
        "runs": [
            [run.seed, run.evaluations, run.stop_reason, len(run.front)] for run in result.runs
        ],
        "complete": result.complete,
        "recommended": result.recommended.open_branches,
    }


def run(name, settings=(), **arguments):
    network = fr.load(source(name), **dict(settings))
    return partial(fr.run, network, **arguments), of_result


def compare():
    def of_study(study):
        return [study.complete, {name: v.tolist() for name, v in study.mismatch.items()}]

    return partial(fr.compare, fr.load(source("das70")), seeds=20), of_study


def evaluate_many():
    network = fr.load(source("mantovani136"))
    opened = [set(point.open_branches) for point in fr.run(network).front]
    closed = np.array([[name not in row for name in network.branch_ids] for row in opened])
    job = partial(fr.evaluate_many, network, np.tile(closed, (1000, 1)), threads=1)
    return job, lambda batch: batch.objectives[: len(opened)].tolist()


def of_states(name, ask):
    result = fr.run(fr.load(source(name), **PRICES))
    points = [point.open_branches for point in result.front[:: len(result.front) // 12 or 1]]
    return lambda: [ask(fr.evaluate(result.network, each)) for each in points], lambda found: found


def plan(state):
    return [dataclasses.astuple(step) for step in state.switching_plan()]


def faults(state):
    return [[c.branch, c.open, c.close, c.ens_kwh, str(c.limit)] for c in state.contingencies()]


def flows(state):
    return [state.bus_dataframe().to_csv(), state.branch_dataframe().to_csv()]


def command(name, *options):
    def job():
        with tempfile.TemporaryDirectory() as folder, contextlib.redirect_stderr(io.StringIO()):
            with contextlib.redirect_stdout(io.StringIO()) as printed:
                main(["run", str(source(name)), "--json", "--out", folder, *options])
            tables = [Path(folder, file).read_text() for file in ("front.csv", "plan.csv")]
        return [json.loads(re.sub(r'"seconds": .*', "", printed.getvalue())), *tables]

    return job, lambda found: found


JOBS = {
    "baran33": partial(run, "baran33"),
    "zhang118": partial(run, "zhang118"),
    "kraftringen533": partial(run, "kraftringen533"),
    "bernal415": partial(run, "bernal415"),
    "reds10476": partial(run, "reds10476"),
    "three objectives": partial(
        run, "mantovani136", PRICES, objectives=("cost", "saifi", "voltage")
    ),
    "within limits": partial(run, "oberrhein", {"backfeed_limits": True}),
    "no-worse": partial(run, "mv_oberrhein", {"v_min_pu": 0.985}, limits="no-worse"),
    "a year": partial(
        run, "simbench year", PRICES, objectives=("cost", "saidi"), limits="no-worse"
    ),
    "exact": partial(run, "oberrhein", method="exact"),
    "swarm": partial(run, "das70", method="mobpso", seeds=40),
    "compare": compare,
    "evaluate_many": evaluate_many,
    "plans": partial(of_states, "kraftringen533", plan),
    "N-1 lists": partial(of_states, "kraftringen533", faults),
    "flows": partial(of_states, "kraftringen533", flows),
    "command with report": partial(command, "mantovani136", "--loss-price", "0.1"),
}

if __name__ == "__main__":
    warnings.simplefilter("ignore")
    work, values_of = JOBS[sys.argv[1]]()
    times = []
    while sum(times) < 1:
        started = time.perf_counter()
        found = work()
        times.append(time.perf_counter() - started)
    print(json.dumps({"seconds": min(times), "values": values_of(found)}))
