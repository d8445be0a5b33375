"""What users may have stored, and what they saw in it. The networks here are synthetic.

To pin a release, install it and run `python -m tests.release.stored FOLDER`.
"""

import dataclasses
import hashlib
import json
import pickle
import sys
import tempfile
import warnings
from pathlib import Path

import fast_reconf as fr

EXAMPLES = ("baran33", "mantovani136", "kraftringen533")
STEP_FIELDS = ("close", "open", "feasible", "close_at", "open_at", "ties_supplies")


def substation(*, irregular):
    """A ring behind a tapped transformer. `irregular` adds a double cable and a spare cable."""
    ends = ["hv s", "s a", "a b", "b c", "c d", "d s"] + ["s a", "b spare"] * irregular
    buses = ["hv", "s", "a", "b", "c", "d"] + ["spare"] * irregular
    rest = len(ends) - 1
    return fr.Network.from_tables(
        {
            "bus": buses,
            "kv": [110] + [20] * (len(buses) - 1),
            "source_pu": [1.02] + [None] * (len(buses) - 1),
        },
        {
            "from_bus": [pair.split()[0] for pair in ends],
            "to_bus": [pair.split()[1] for pair in ends],
            "r_ohm": [0.1, 0.9, 1.3, 0.7, 1.1, 0.6, 1.2, 0.4][: len(ends)],
            "x_ohm": [2] + [0.5] * rest,
            "b_us": [0] + [40] * rest,
            "ratio": [0.975] + [1] * rest,
            "max_a": [140, 95] + [300] * (rest - 1),
            "closed": [1, 1, 1, 1, 1, 0, 1, 0][: len(ends)],
            "switchable": [0] + [1] * rest,
            "failures_per_year": [0.01, 0.1, 0.5, 0.2, 0.1, 0.9, 0.1, 0.1][: len(ends)],
        },
        {
            "bus": list("abcd"),
            "p_kw": [900, 1400, 700, 1100],
            "q_kvar": [200, 400, 100, 300],
            "profile": ["day", "day", None, "day"],
        },
        {"time": ["2024-05-01T00:00", "2024-05-01T12:00"], "day": [0.4, 1]},
    )


def state_contents(state):
    return {
        "open": state.open_branches,
        "values": [state.losses_kwh, state.ens_kwh, state.saifi, state.saidi_h],
        "switching": state.switching,
        "voltage": state.voltage_pu.round(7).tolist(),
        "current": state.current_a.round(4).tolist(),
        "loading": state.branch_dataframe().loading.round(7).tolist(),
        "violations": [dataclasses.astuple(violation) for violation in state.violations],
    }


def network_contents(network):
    return [network.name, network.bus_ids, network.branch_ids, network.open_branches, network.hours]


def result_contents(result):
    return {
        "network": network_contents(result.network),
        "front": [state_contents(point) for point in result.front],
        "objectives": result.front.objectives.tolist(),
        "runs": [[run.seed, run.evaluations, run.front.objectives.tolist()] for run in result.runs],
        "flags": [result.method.name, result.complete, result.thinned, result.seconds],
    }


def plan_contents(plan):
    return [[getattr(step, field) for field in STEP_FIELDS] for step in plan]


def table_digests(name):
    with tempfile.TemporaryDirectory() as folder:
        fr.load(name).save(folder)
        files = sorted(Path(folder).iterdir())
        return {file.name: hashlib.sha256(file.read_bytes()).hexdigest() for file in files}


def write(folder):
    network = substation(irregular=False)
    swarm = fr.run(network, method=fr.Mobpso(particles=6), seeds=[3, 4])
    irregular = fr.run(substation(irregular=True))
    study = fr.compare(network, methods=["ga", "mobpso"], seeds=2)
    seen = {
        "network": state_contents(fr.evaluate(network)),
        "result": result_contents(swarm),
        "baseline": state_contents(swarm.baseline),  # which a pickle then holds, with its caches
        "plan": plan_contents(swarm.best().switching_plan()),
        "irregular": result_contents(irregular),
        "study": {name: values.tolist() for name, values in study.quality_factor.items()},
    }
    assert irregular.baseline is None
    for name in EXAMPLES:
        best = fr.run(name).best()
        plan = plan_contents(best.switching_plan())
        seen[name] = {"open": best.open_branches, "plan": plan, "tables": table_digests(name)}
    pickled = {"network": network, "result": swarm, "irregular": irregular, "study": study}
    pickled |= {"plan": swarm.best().switching_plan(), "error": fr.InputError("a cause")}
    for name, value in pickled.items():
        (folder / f"{name}.pickle").write_bytes(pickle.dumps(value))
    swarm.save(folder / "result.json")
    irregular.save(folder / "irregular.json")
    network.save(folder / "tables")
    lines = ",\n".join(f"{json.dumps(key)}: {json.dumps(value)}" for key, value in seen.items())
    (folder / "contents.json").write_text(f"{{\n{lines}\n}}\n")


if __name__ == "__main__":
    warnings.simplefilter("ignore", fr.NetworkNotice)
    write(Path(sys.argv[1]))
