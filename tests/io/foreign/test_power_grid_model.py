"""power-grid-model datasets against power-grid-model's own power flow."""

# ruff: noqa: C408

import copy
import json

import numpy as np
import pytest

import fast_reconf as fr
from fast_reconf._io.foreign.power_grid_model import read_power_grid_model
from fast_reconf._io.tables.export import to_columns
from fast_reconf._io.tables.validate import validate

pgm = pytest.importorskip("power_grid_model")
utils = pytest.importorskip("power_grid_model.utils")


def branch(key, start, end, **values):
    return dict(id=key, from_node=start, to_node=end, from_status=1, to_status=1) | values


def line(key, start, end, **values):
    return branch(key, start, end, r1=0.4, x1=0.3, c1=2e-6, tan1=0.01, i_n=300.0) | values


def transformer(key, start, end):
    ratings = dict(u1=112e3, u2=21e3, sn=25e6, uk=0.12, pk=1e5, i0=0.004, p0=2e4)
    taps = dict(tap_side=0, tap_pos=2, tap_min=-5, tap_max=5, tap_nom=0, tap_size=1500.0)
    return branch(key, start, end, winding_from=1, winding_to=2, clock=5, **ratings, **taps)


def power(key, node, watts, status=1):
    return dict(id=key, node=node, status=status, type=0, p_specified=watts, q_specified=watts / 4)


def phases(key, node, model):
    powers = dict(p_specified=[1e5, 3e5, 0.0], q_specified=[2e4, 0.0, 5e4])
    return dict(id=key, node=node, status=1, type=model, **powers)


DATA = {
    "node": [dict(id=k, u_rated=110e3 if k == 1 else 20e3) for k in (1, 2, 3, 4, 5, 6, 7)],
    "transformer": [transformer(10, 1, 2)],
    "link": [branch(11, 2, 3)],
    "line": [line(12, 3, 4), line(13, 5, 4), line(14, 3, 6), line(15, 6, 5, to_status=0)],
    "generic_branch": [
        branch(16, 6, 7, r1=0.2, x1=0.9, g1=1e-6, b1=-2e-5, k=1.02, theta=0.1) | dict(sn=5e6)
    ],
    "source": [dict(id=20, node=1, status=1, u_ref=1.03)],
    "sym_load": [power(21, 4, 2e6), power(22, 5, 1e6), power(23, 7, 3e6), power(24, 7, 9e6, 0)],
    "sym_gen": [power(25, 6, 5e5)],
    "shunt": [dict(id=26, node=5, status=1, g1=1e-5, b1=1e-3)],
}


def dataset(**changes):
    """`line={12: {...}}` changes component 12, and `line=[...]` adds components."""
    data = copy.deepcopy(DATA)
    for kind, change in changes.items():
        if isinstance(change, list):
            data[kind] = data.get(kind, []) + change
        else:
            data[kind] = [row | change.get(row["id"], {}) for row in data[kind]]
    return {"version": "1.0", "type": "input", "is_batch": False, "attributes": {}, "data": data}


def read(document, **options):
    return validate(read_power_grid_model(document, "grid.json", **options))


CHANGES = {
    "plain": {},
    "weak source": dict(source={20: dict(sk=2e8, rx_ratio=0.4)}),
    "ideal source": dict(source={20: dict(sk=1e40)}),
    "two sources": dict(source=[dict(id=30, node=1, status=1, u_ref=1, u_ref_angle=0.02, sk=3e9)]),
    "tap on the to side": dict(transformer={10: dict(tap_side=1, tap_size=200.0)}),
    "reversed taps": dict(transformer={10: dict(tap_min=9, tap_max=1, tap_nom=5, uk_max=0.1)}),
    "tap past its end": dict(transformer={10: dict(tap_pos=-8, uk_min=0.1, pk_min=8e4)}),
    "no tap position": dict(transformer={10: dict(tap_pos=None, tap_nom=1)}),
    "parallel transformers": dict(transformer=[transformer(30, 1, 3) | dict(tap_pos=1)]),
    "idling transformer": dict(transformer=[transformer(30, 1, 3) | dict(to_status=0)]),
    "idling from below": dict(transformer=[transformer(30, 1, 3) | dict(from_status=0)]),
    "open at the other end": dict(line={15: dict(from_status=0, to_status=1)}),
    "open at both ends": dict(line={15: dict(from_status=0)}),
    "double cable": dict(line=[line(30, 4, 3, r1=0.7, i_n=50.0)]),
    "spare cable": dict(node=[dict(id=30, u_rated=20e3)], line=[line(31, 4, 30, to_status=0)]),
    "constant impedance and current": dict(
        sym_load={21: dict(type=1), 22: dict(type=2)}, sym_gen={25: dict(type=2)}
    ),
    "unbalanced": dict(asym_load=[phases(30, 4, 1)], asym_gen=[phases(31, 5, 0)]),
    "dead node": dict(node=[dict(id=30, u_rated=20e3)], sym_load=[power(31, 30, 1e6)]),
}


@pytest.mark.parametrize("compact", [False, True])
@pytest.mark.parametrize("change", CHANGES)
def test_results_match_power_grid_model(tmp_path, change, compact):
    arrays = utils.json_deserialize(json.dumps(dataset(**CHANGES[change])))
    path = tmp_path / "grid.json"
    path.write_text(utils.json_serialize(arrays, use_compact_list=compact))
    result = pgm.PowerGridModel(arrays).calculate_power_flow(error_tolerance=1e-9)
    net = fr.load(path)
    state = fr.evaluate(net)

    voltage = dict(zip(net.bus_ids, state.voltage_pu[:, 0], strict=True))
    nodes = result["node"][result["node"]["energized"] == 1]
    np.testing.assert_allclose([voltage[str(k)] for k in nodes["id"]], nodes["u_pu"], atol=1e-6)

    kinds = ("line", "transformer", "generic_branch")
    losses = sum((result[kind]["p_from"] + result[kind]["p_to"]).sum() for kind in kinds)
    # The sources on a node act as one impedance, which carries the sum of their currents.
    sk = np.nan_to_num(arrays["source"]["sk"], nan=1e10)
    rx = np.nan_to_num(arrays["source"]["rx_ratio"], nan=0.1)[0]
    resistance = 110e3**2 / sk.sum() * rx / np.hypot(rx, 1)
    if change != "ideal source":
        delivered = np.hypot(result["source"]["p"].sum(), result["source"]["q"].sum())
        losses += resistance * (delivered / nodes["u"][0]) ** 2
    assert state.losses_kwh == pytest.approx(losses / 1e3, rel=1e-6)

    theirs = {str(row["id"]): row["loading"] for kind in kinds for row in result[kind]}
    ours = state.branch_dataframe().loading.reindex(list(theirs), fill_value=0)
    assert ours.to_dict() == pytest.approx(theirs, rel=1e-6, abs=1e-9)
    batch = fr.evaluate_many(net, [net.open_branches], objectives="loading")
    assert batch.objectives.item() == pytest.approx(max(theirs.values()), rel=1e-6)


@pytest.mark.parametrize("seed", range(12))
def test_three_windings_match_power_grid_model(seed, kernel):
    rng = np.random.default_rng(seed)
    three = dict(
        id=40, node_1=1, node_2=41, node_3=42, u1=112e3, u2=21e3, u3=10.2e3, i0=0.003, p0=3e4
    )
    three |= dict(status_1=1, status_2=int(seed % 4 != 2), status_3=int(seed % 4 != 3))
    three |= dict(sn_1=40e6, sn_2=rng.uniform(2e7, 4e7), sn_3=rng.uniform(1e7, 2e7))
    for pair in ("12", "13", "23"):
        three |= {f"uk_{pair}": rng.uniform(0.06, 0.14), f"pk_{pair}": rng.uniform(3e4, 2e5)}
    three |= dict(winding_1=1, winding_2=1, winding_3=2, clock_12=0, clock_13=5, uk_12_max=0.15)
    three |= dict(
        tap_side=seed % 3,
        tap_pos=int(rng.integers(-3, 4)),
        tap_min=-4,
        tap_max=4,
        tap_nom=0,
        tap_size=150.0,
    )
    document = dataset(
        node=[dict(id=41, u_rated=20e3), dict(id=42, u_rated=10e3)],
        three_winding_transformer=[three],
        sym_load=[power(43, 41, rng.uniform(1e6, 2e7)), power(44, 42, rng.uniform(1e6, 9e6))],
        source={20: dict(sk=1e40)},
    )
    arrays = utils.json_deserialize(json.dumps(document))
    result = pgm.PowerGridModel(arrays).calculate_power_flow(error_tolerance=1e-10)
    state = fr.evaluate(arrays)
    (theirs,) = result["three_winding_transformer"]
    ours = state.branch_dataframe().loc[["40:1", "40:2", "40:3"]]
    assert 1e3 * ours.losses_kwh.sum() == pytest.approx(
        sum(theirs[f"p_{k}"] for k in "123"), rel=1e-6
    )
    assert ours.loading.max() == pytest.approx(theirs["loading"], rel=1e-6)
    nodes = result["node"][result["node"]["energized"] == 1]
    voltage = state.bus_dataframe().lowest_pu[list(map(str, nodes["id"]))]
    np.testing.assert_allclose(voltage, nodes["u_pu"], atol=1e-7)


@pytest.mark.parametrize(("kind", "key", "sign"), [("sym_gen", 25, 1), ("sym_load", 21, -1)])
def test_a_regulator_holds_its_voltage_or_stays_at_its_limit(kind, key, sign):
    """The peer is given the limit as a fixed power, since older releases have no regulator."""
    node = str(next(row["node"] for row in DATA[kind] if row["id"] == key))
    regulator = dict(id=30, regulated_object=key, status=1, u_ref=1.07)
    free = fr.evaluate(dataset(voltage_regulator=[regulator]))
    assert free.bus_dataframe().lowest_pu[node] == pytest.approx(1.07, abs=1e-9)
    bounds = dict(zip(("q_min", "q_max"), sorted([sign * 2e5, -sign * 9e5]), strict=True))
    held = fr.evaluate(dataset(voltage_regulator=[regulator | bounds]))
    fixed = utils.json_deserialize(
        json.dumps(dataset(**{kind: {key: dict(q_specified=sign * 2e5)}}))
    )
    expected = pgm.PowerGridModel(fixed).calculate_power_flow()["node"]["u_pu"]
    np.testing.assert_allclose(held.voltage_pu[:7, 0], expected, atol=1e-7)


def test_sources_of_one_voltage_on_linked_nodes():
    changes = dict(node=[dict(id=30, u_rated=110e3)], link=[branch(31, 1, 30)])
    changes |= dict(source=[dict(id=32, node=30, status=1, u_ref=1.03, sk=3e9)])
    arrays = utils.json_deserialize(json.dumps(dataset(**changes)))
    expected = pgm.PowerGridModel(arrays).calculate_power_flow()["node"]["u_pu"]
    np.testing.assert_allclose(fr.evaluate(arrays).voltage_pu[:8, 0], expected, atol=1e-6)


@pytest.mark.parametrize("form", ["rows", "columns", "msgpack", "compact msgpack"])
def test_every_form_of_a_dataset_gives_the_same_network(form, tmp_path):
    document = dataset(**CHANGES["unbalanced"])
    source = arrays = utils.json_deserialize(json.dumps(document))
    if form == "columns":
        source = {k: {name: rows[name] for name in rows.dtype.names} for k, rows in arrays.items()}
    elif "msgpack" in form:
        source = tmp_path / "grid.msgpack"
        utils.msgpack_serialize_to_file(source, arrays, use_compact_list="compact" in form)
    assert to_columns(fr.load(source)._data) == to_columns(read(document))


def test_a_batch_in_memory_is_refused():
    with pytest.raises(fr.InputError, match=r"node: needs an id.*a batch"):
        fr.load({"node": pgm.initialize_array("input", "node", (2, 3))})


def test_a_rating_of_zero_is_none():
    data = read(dataset(line={12: dict(i_n=0)}))
    assert data.branches.max_a[data.branches.ids.index("12")] == np.inf
    assert any("max_a is 0, taken as no limit, at branch 12" in text for text in data.notices)


def test_lines_are_switchable_and_the_rest_only_when_freed():
    def switchable(**options):
        branches = read(dataset(), **options).branches
        return {name for name, can in zip(branches.ids, branches.switchable, strict=True) if can}

    assert switchable() == {"12", "13", "14", "15"}
    assert switchable(free=["couplers", 10]) - switchable() == {"10", "11"}


def test_assumptions_are_noticed():
    regulator = dict(id=30, regulated_object=10, status=1)
    notices = " ".join(read(dataset(transformer_tap_regulator=[regulator])).notices)
    for assumption in (
        "50 Hz",
        "every branch is taken as switchable",
        "internal impedance",
        "tap controllers cannot be run",
    ):
        assert assumption in notices


def test_a_source_without_impedance_supplies_its_own_node():
    buses = read(dataset(source={20: dict(sk="inf")})).buses
    assert buses.ids == ("1", "2", "3", "4", "5", "6", "7")
    assert buses.source_pu[0] == pytest.approx(1.03)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (dict(asym_load=[power(30, 4, 1e3)]), "asym_load 30: must be a list of three"),
        (dict(asym_line=[dict(id=30, from_status=1)]), "asym_line 30: the model is balanced"),
        (dict(voltage_regulator=[dict(id=30, status=1)]), "30: must be an existing load"),
        (dict(flux_capacitor=[dict(id=30)]), "flux_capacitor 30: this kind"),
        (dict(sym_load={21: dict(type=3)}), "sym_load 21: must be 0, 1 or 2"),
        (dict(line={12: dict(to_node=99)}), "to_node, line 12: must be an existing node"),
        (dict(line={12: dict(r1=None)}), "r1, line 12: needs a number"),
        (dict(line={12: dict(to_node=1)}), "line 12: joins nodes of 20 and 110 kV"),
        (dict(line=[line(21, 4, 5)]), "no other component has"),
        (dict(line=[[30, 4, 5]]), "line in position 5: must be an object"),
        (dict(source={20: dict(status=0)}), "no supply"),
        (dict(transformer=[transformer(30, 1, 3) | dict(clock=11)]), "phase shifts differ"),
    ],
)
def test_refusals(change, message):
    with pytest.raises(fr.InputError, match=message):
        fr.Network(read(dataset(**change)))


def test_freed_parallel_transformers_with_unequal_shifts_are_refused():
    document = dataset(transformer=[transformer(30, 1, 3) | dict(clock=11)])
    with pytest.raises(fr.InputError, match="10, 30: run in parallel, and their phase shifts"):
        fr.Network(read(document, free=["transformers"]))
    assert fr.Network(read(dataset(transformer=[transformer(30, 1, 3)]), free=["transformers"]))


def test_what_is_switched_off_or_only_measures_is_passed_over():
    extra = dict(asym_load=[dict(id=30, node=4, status=0)], sym_voltage_sensor=[dict(id=31)])
    assert read(dataset(**extra)).loads.p_kw.sum() == pytest.approx(5500)


@pytest.mark.parametrize("header", [dict(type="update"), dict(is_batch=True), dict(data=[])])
def test_only_a_single_input_dataset_is_read(header):
    with pytest.raises(fr.InputError, match='of type "input"'):
        read(dataset() | header)


def test_mangled_datasets_raise_only_input_errors():
    junk = [None, 0, -1, 1, 2, 0.5, -128, 1e308, 1e-320, 10**400, "inf", "x", True, [], [1], {}]
    random = np.random.default_rng(0)

    def mangle(node):
        keys = list(node) if isinstance(node, dict) else range(len(node))
        key = keys[random.integers(len(keys))]
        if isinstance(node[key], dict | list) and node[key] and random.random() < 0.9:
            mangle(node[key])
        else:
            node[key] = copy.deepcopy(junk[random.integers(len(junk))])

    refused = 0
    for _ in range(600):
        document = dataset(source={20: dict(sk=1e9, rx_ratio=0.2, u_ref_angle=0.0)})
        for _ in range(random.integers(1, 4)):
            mangle(document["data"] if random.random() < 0.9 and document["data"] else document)
            if not isinstance(document["data"], dict):
                break
        try:
            read(document)
        except fr.InputError:
            refused += 1
    assert 100 < refused < 600
