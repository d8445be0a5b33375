"""What users may have stored in format 2, and what they saw in it. The networks are synthetic.

To pin a release, install it and run `python -m tests.release.stored_format_2 FOLDER`.
"""

import contextlib
import dataclasses
import io
import json
import pickle
import sys
import tempfile
import warnings
from pathlib import Path

import fast_reconf as fr
from fast_reconf._cli import main
from tests.release.stored import result_contents, state_contents

RESULTS = ("proven", "no_worse", "outage", "example")
PRICES = {"loss_price": 0.1, "ens_price": 8, "switching_price": 15, "hours_per_year": 3000}


def town(**settings):
    """Three feeders, with the owner's names and each kind of column that format 2 added."""
    ends = ["hv s", "s a", "a b", "b c", "s d", "d e", "s f", "c e", "e f", "b d", "s f"]
    buses = ["hv", "s", *"abcdef"]
    return fr.Network.from_tables(
        {
            "bus": buses,
            "name": ["Grid", "Works", "Mill", "Dairy", "Farms", "Chapel", "School", "Quay"],
            "kv": [110] + [20] * 7,
            "source_pu": [1.02] + [None] * 7,
        },
        {
            "name": [f"Cable {pair.replace(' ', '-')}" for pair in ends[:-1]] + [None],
            "from_bus": [pair.split()[0] for pair in ends],
            "to_bus": [pair.split()[1] for pair in ends],
            "r_ohm": [0.1, 0.9, 1.3, 0.7, 1.1, 0.6, 1.2, 0.4, 0.8, 0.5, 1.2],
            "x_ohm": [2] + [0.5] * 10,
            "shift_degree": [150] + [0] * 10,
            "max_kva": [12_000] + [None] * 10,
            "max_a": [None, 150, 120, 90, 130, 90, 60, 70, 70, 90, 60],
            "allowed_loading": [0.9] + [1] * 10,
            "closed": [1] * 7 + [0, 0, 0, 1],
            "switchable": [0] + [1] * 10,
            "failures_per_year": [0.01, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.9, 0.6, 0.8, 0.1],
        },
        {
            "bus": list("abcdef"),
            "p_kw": [900, 1400, 1700, 500, 600, 400],
            "q_kvar": [200, 400, 100, 300, 100, 100],
            "customers": [40, 3, 120, 60, 9, 25],
            "profile": ["day", "day", None, "day", None, "day"],
        },
        {"time": ["2024-05-01T00:00", "2024-05-01T12:00"], "day": [0.4, 1]},
        **settings,
    )


def plan_contents(plan):
    steps = [dataclasses.asdict(step) for step in plan]
    return {"steps": steps, "pays_until": plan.pays_until, "text": repr(plan)}


def fault_contents(faults):
    rows = faults.to_dataframe().astype(object)
    return {
        "rows": rows.where(rows.notna(), None).reset_index().to_numpy().tolist(),
        "outage_h": faults.outage_h.tolist(),
        "text": repr(faults),
    }


def whole_contents(result):
    return result_contents(result) | {
        "notices": result.notices,
        "gap": result.certified_gap,
        "recommended": result.recommended.open_branches,
        "plan": plan_contents(result.recommended.switching_plan()),
    }


def shown(saved):
    """What `show` prints as JSON and writes as CSV."""
    with tempfile.TemporaryDirectory() as folder, contextlib.redirect_stderr(io.StringIO()):
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            assert main(["show", str(saved), "--json", "--out", folder]) == 0
        tables = {file.name: file.read_text("utf-8-sig") for file in Path(folder).glob("*.csv")}
    return {"json": json.loads(printed.getvalue()), **dict(sorted(tables.items()))}


def failure(network):
    try:
        fr.run(network)
    except fr.NoFeasibleConfiguration as error:
        return error
    raise AssertionError("a configuration is feasible")


def write(folder):
    network = town(**PRICES)
    results = {
        "proven": fr.run(network, method="exact"),
        "no_worse": fr.run(town(v_min_pu=1.015), limits="no-worse"),
        "outage": fr.run(
            fr.load(network, out_of_service=["Cable b-c"], backfeed_limits=True),
            method=fr.Mobpso(particles=6),
            seeds=2,
        ),
        "example": fr.run("template"),
    }
    state, plan = fr.evaluate(network), results["outage"].recommended.switching_plan()
    faults = state.contingencies()
    batch = fr.evaluate_many(network, [state.open_branches], objectives=["cost", "saifi"])
    error = failure(town(v_min_pu=1.015))
    seen = {
        "network": state_contents(state),  # which its pickle then holds, with its caches
        "plan": plan_contents(plan),
        "faults": fault_contents(faults),
        "batch": batch.objectives.tolist(),
        "failure": [str(error), error.open_branches],
    }
    for name, result in results.items():
        result.save(folder / f"{name}.json")
        seen[name] = whole_contents(result)
        seen[f"show {name}"] = shown(folder / f"{name}.json")
    pickled = {"network": network, "state": state, "plan": plan, "faults": faults}
    pickled |= {"batch": batch, "failure": error, "solution": results["proven"].recommended}
    for name, value in (pickled | results).items():
        (folder / f"{name}.pickle").write_bytes(pickle.dumps(value))
    (folder / "protocol_0.pickle").write_bytes(pickle.dumps(results["proven"], protocol=0))
    network.save(folder / "tables")
    network.save(folder / "tables.xlsx")
    lines = ",\n".join(f"{json.dumps(key)}: {json.dumps(value)}" for key, value in seen.items())
    (folder / "contents.json").write_text(f"{{\n{lines}\n}}\n")


if __name__ == "__main__":
    warnings.simplefilter("ignore", fr.NetworkNotice)
    write(Path(sys.argv[1]))
