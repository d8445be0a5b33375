"""Tap controllers of pandapower, SimBench and power-grid-model, as columns of the tables."""

import copy
import dataclasses
import json
import pickle

import numpy as np
import pytest

import fast_reconf as fr
from fast_reconf._io.foreign.pandapower import set_switches
from fast_reconf._model.data import TAP_DEFAULTS
from tests.io.foreign.test_power_grid_model import dataset, pgm, power, transformer, utils
from tests.support.pandapower_peer import assert_same_flow, pp, ring
from tests.support.table_samples import assert_same

control = pytest.importorskip("pandapower.control")
Discrete, Continuous = control.DiscreteTapControl, control.ContinuousTapControl
RING = ring()


@pytest.fixture
def net():
    return copy.deepcopy(RING)


def taps(source, branch="trafo:6"):
    data = fr.load(source)._data
    k = data.branches.ids.index(branch)
    cells = {name[4:]: getattr(data.branches, name)[k] for name in TAP_DEFAULTS}
    return cells | {"bus": data.buses.ids[cells["bus"]] if cells["bus"] >= 0 else None}


def kinds(source):
    return {notice.kind for notice in fr.load(source).notices}


def moved(source, branch, position):
    """The network with a tap at another position, by the manual's rule."""
    data = fr.load(source)._data
    tap, own = taps(source, branch), np.array(data.branches.ids) == branch
    new, old = (1 + tap["step"] * (at - tap["neutral"]) for at in (position, tap["position"]))
    f = np.where(own, new / old, 1)
    powers = {"ratio": 1} if tap["side"] == 1 else {"ratio": -1, "r_ohm": 2, "x_ohm": 2}
    powers |= {} if tap["side"] == 1 else {"g_us": -2, "b_us": -2}
    changes = {name: getattr(data.branches, name) * f**power for name, power in powers.items()}
    return fr.Network(
        dataclasses.replace(data, branches=dataclasses.replace(data.branches, **changes))
    )


def three_windings(net, **values):
    for index, kv in ((61, 20), (62, 10)):
        pp.create_load(net, pp.create_bus(net, kv, index=index), 9, 3)
    pp.create_transformer3w(net, 50, 61, 62, "63/25/38 MVA 110/20/10 kV", index=1)
    net.trafo3w = net.trafo3w.assign(**{"tap_changer_type": "Ratio", "tap_pos": 0.0} | values)


def as_simbench(net):
    net.trafo = net.trafo.assign(tap_changer_type=None, autoTap=1, autoTapSetp=1.025)
    net.trafo["autoTapSide"] = "lv"


def test_a_discrete_controller(net):
    Discrete(net, 6, 1.0, 1.03)
    assert taps(net) == pytest.approx(
        {"step": 0.015, "position": 2, "neutral": 0, "min": -9, "max": 9, "side": 1}
        | {"set_pu": 1.015, "band_pu": 0.03, "bus": "7", "r_ohm": 0, "x_ohm": 0}
    )
    assert not kinds(net) & {"controllers_not_run", "unusable_controllers"}
    assert_same(fr.load(fr.load(net), tap_control=True)._data, fr.load(net, tap_control=True)._data)


@pytest.mark.parametrize(
    ("create", "expected"),
    [
        (lambda net: Continuous(net, 6, np.float64(1.01), check_tap_bounds=False), (1.01, 0)),
        (lambda net: Discrete.from_tap_step_percent(net, np.int64(6), 1.02), (1.02, 0.017)),
        (lambda net: Discrete(net, [0, 6], np.array([0.9, 1.0]), 1.04), (1.02, 0.04)),
        (lambda net: Continuous(net, net.trafo.index, 1.03), (1.03, 0)),
        (lambda net: [Continuous(net, 6, 1.0), Continuous(net, 6, 1.0)], (1, 0)),
    ],
)
def test_objects_json_and_workbooks_give_the_same(net, create, expected, tmp_path):
    pp.create_transformer(net, 50, 7, "40 MVA 110/20 kV", index=0)
    create(net)
    pp.to_json(net, str(tmp_path / "net.json"))
    pp.to_excel(net, str(tmp_path / "net.xlsx"))
    for source in (net, tmp_path / "net.json", tmp_path / "net.xlsx"):
        found = taps(source)
        assert (found["set_pu"], found["band_pu"]) == pytest.approx(expected)


def test_the_attributes_of_pandapower_2(net):
    old = {"tid": 6, "trafotable": "trafo", "controlled_bus": 7, "vm_set_pu": 1.01}
    Continuous(net, 6, 1.0)
    net.controller.at[0, "object"] = {
        "_module": "pandapower.control.controller.trafo.ContinuousTapControl",
        "_class": "ContinuousTapControl",
        "_object": json.dumps(old),
    }
    assert (taps(net)["set_pu"], taps(net)["bus"]) == (1.01, "7")


def test_other_transformers_follow_only_if_something_is_controlled(net):
    pp.create_transformer(net, 50, 7, "40 MVA 110/20 kV", index=0)
    pp.create_transformer(net, 50, 7, "40 MVA 110/20 kV", index=1)
    net.trafo.loc[1, "tap_changer_type"] = "Ideal"
    assert np.isnan(fr.load(net)._data.branches.tap_step).all()
    Continuous(net, 6, 1.0)
    assert (taps(net, "trafo:0")["step"], taps(net, "trafo:0")["bus"]) == (0.015, None)
    assert np.isnan(taps(net, "trafo:1")["step"])
    assert fr.load(net)._data.branches.from_max_a[5] == pytest.approx(40e3 / 110 / 3**0.5)


@pytest.mark.parametrize("side", ["hv", "lv"])
@pytest.mark.parametrize("position", [-4, 5.5])
def test_a_moved_tap_flows_as_in_pandapower(net, side, position):
    net.trafo = net.trafo.assign(tap_side=side, tap_neutral=1.0, tap_pos=1, vn_lv_kv=21.0)
    Continuous(net, 6, 1.0)
    data = fr.load(net)._data
    written = set_switches(net, data, data.branches.opens_at * ~data.branches.closed, {4: position})
    assert written.trafo.tap_pos[6] == position
    assert_same_flow(written, moved(net, "trafo:6", position))


@pytest.mark.parametrize(("tapped", "held", "bus"), [("hv", "lv", "62"), ("mv", "mv", "61")])
def test_three_windings(net, tapped, held, bus):
    three_windings(net, tap_side=tapped)
    Discrete(net, 1, 1.0, 1.02, side=held, element="trafo3w")
    data, branch = fr.load(net)._data, f"trafo3w:1:{tapped}"
    assert taps(net, branch)["bus"] == bus
    open_ends = data.branches.opens_at * ~data.branches.closed
    written = set_switches(net, data, open_ends, {data.branches.ids.index(branch): -3})
    assert_same_flow(written, moved(net, branch, -3))


def test_simbenchs_tap_stands_at_neutral_and_acts_once_it_is_written(net):
    as_simbench(net)
    found = taps(net)
    assert [found[key] for key in ("position", "set_pu", "band_pu")] == [0, 1.025, 0.017]
    assert_same_flow(net, fr.load(net))
    data = fr.load(net)._data
    written = set_switches(net, data, data.branches.opens_at * ~data.branches.closed, {4: -3})
    assert_same_flow(written, moved(net, "trafo:6", -3))
    assert taps(written)["position"] == -3
    Continuous(written, 6, 0.99)
    assert taps(written)["set_pu"] == 0.99


def test_other_controllers_are_not_run(net):
    class Own(Discrete):
        pass

    Own(net, 6, 1.0, 1.02)
    Continuous(net, 6, 1.0, in_service=False)
    network = fr.load(net, tap_control=True)
    assert np.isnan(network._data.branches.tap_step).all()
    (notice,) = (each for each in network.notices if each.kind == "controllers_not_run")
    assert notice.facts["elements"] == ["controller:0"]


def trafo(**values):
    return lambda net: net.update(trafo=net.trafo.assign(**values))


def attributes(**values):
    return lambda net: vars(net.controller.object[0]).update(values)


def star_point(net):
    three_windings(net, tap_at_star_point=True)
    attributes(element="trafo3w", element_index=1)(net)


def other_winding(net):
    three_windings(net, tap_side="mv")
    attributes(element="trafo3w", element_index=1)(net)


def assert_noted_and_refused(source, controller, cause):
    network = pickle.loads(pickle.dumps(fr.load(source)))
    (notice,) = (each for each in network.notices if each.kind == "unusable_controllers")
    assert f"{controller} (" in notice
    assert cause in notice
    for each in (source, network):
        with pytest.raises(fr.InputError) as error:
            fr.load(each, tap_control=True)
        (problem,) = error.value.problems
        assert problem.element == controller
        assert cause in problem.cause


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (attributes(vm_lower_pu=1.05), "not below vm_upper_pu"),
        (attributes(vm_upper_pu=np.nan), "vm_upper_pu of controller:0 needs a number"),
        (attributes(vm_lower_pu=20.0, vm_upper_pu=20.4), "set point of 20.2 pu"),
        (attributes(vm_lower_pu=[1.0, 1.0]), "must be a finite number"),
        (attributes(element_index=99), "an existing trafo"),
        (attributes(element="line"), "one of trafo, trafo3w"),
        (attributes(side="mv"), "one of hv, lv"),
        (trafo(tap_min=np.nan), "tap_min of trafo:6 needs a number"),
        (trafo(tap_min=10), "above tap_max"),
        (trafo(tap_pos=12), "outside -9 to 9"),
        (trafo(tap_step_percent=np.nan), "tap_step_percent of trafo:6"),
        (trafo(tap_step_percent=0.0), "must not be 0"),
        (trafo(tap_step_percent=150.0), "beyond any usable value"),
        (trafo(tap_side=None), "tap_side of trafo:6"),
        (trafo(tap_changer_type=None), "tap_changer_type of trafo:6 is empty"),
        (trafo(tap_changer_type="Ideal"), "is Ideal"),
        (trafo(tap_step_degree=60.0), "shifts the phase"),
        (star_point, "at the star point"),
        (other_winding, "holding the lv side"),
    ],
)
def test_a_senseless_controller_is_an_error_only_with_tap_control(net, change, cause):
    Discrete(net, 6, 1.0, 1.02)
    change(net)
    assert_noted_and_refused(net, "controller:0", cause)


def test_a_characteristic_table_two_controllers_and_simbench_without_a_set_point(net):
    tabled, simbench = copy.deepcopy(net), copy.deepcopy(net)
    for each in (net, tabled):
        Discrete(each, 6, 1.0, 1.02)
    Continuous(net, 6, 1.0)
    assert_noted_and_refused(net, "controller:1", "also controlled by controller:0")

    cells = {"id_characteristic": 3, "step": 2, "voltage_ratio": 1.03, "vk_percent": 11.0}
    tabled["trafo_characteristic_table"] = type(net.bus)([cells | {"vkr_percent": 0.3}])
    trafo(tap_dependency_table=True, id_characteristic_table=3)(tabled)
    assert_noted_and_refused(tabled, "controller:0", "changes the impedance")

    as_simbench(simbench)
    simbench.trafo["autoTapSetp"] = np.nan
    assert_noted_and_refused(simbench, "trafo:6:autoTap", "autoTapSetp")


@pytest.mark.parametrize("band", [(1.0, 1.02), (1.02, 1.0)])
@pytest.mark.parametrize("how", ["out of service", "idling", "dead"])
def test_a_controller_without_effect_is_passed_over(net, how, band):
    high, low = (pp.create_bus(net, kv) for kv in (110, 20)) if how == "dead" else (50, 7)
    pp.create_transformer(net, high, low, "40 MVA 110/20 kV", index=0)
    net.trafo.loc[0, "in_service"] = how != "out of service"
    pp.create_switch(net, low, 0, "t", closed=how != "idling")
    Discrete(net, 0, *band)
    assert np.isnan(fr.load(net, tap_control=True)._data.branches.tap_step).all()


def test_a_controller_that_watches_the_supply_is_named(net):
    pp.create_transformer(net, 50, 7, "40 MVA 110/20 kV", index=0)
    Discrete(net, 0, 1.0, 1.02, side="hv")
    assert_noted_and_refused(net, "controller:0", "watches a supply")


def test_a_transformer_can_be_taken_out_with_its_senseless_controller(net):
    pp.create_transformer(net, 50, 7, "40 MVA 110/20 kV", index=0)
    Discrete(net, 0, 1.02, 1.0)
    assert fr.load(net, tap_control=True, out_of_service=["trafo:0"])


def regulated(changes=(), **values):
    regulator = {"id": 30, "regulated_object": 10, "status": 1, "control_side": 1}
    regulator |= {"u_set": 20.4e3, "u_band": 400.0}
    return dataset(transformer_tap_regulator=[regulator | values], **dict(changes))


def assert_regulated_as_in_power_grid_model(document, branch):
    """Its tap gives its voltages here, and what our controller would see is inside our band."""
    arrays = utils.json_deserialize(json.dumps(document))
    result = pgm.PowerGridModel(arrays).calculate_power_flow(tap_changing_strategy="any_valid_tap")
    tap, position = taps(arrays, branch), result["transformer_tap_regulator"]["tap_pos"].item()
    assert position != tap["position"]
    network = moved(arrays, branch, position)
    ours = dict(zip(network.bus_ids, fr.evaluate(network).voltage_pu[:, 0], strict=True))
    nodes = result["node"]
    np.testing.assert_allclose([ours[str(k)] for k in nodes["id"]], nodes["u_pu"], atol=1e-6)
    (node,), flow = nodes[nodes["id"] == int(tap["bus"])], result["transformer"][0]
    drop = complex(tap["r_ohm"], tap["x_ohm"]) * complex(-flow["p_to"], flow["q_to"])
    seen = node["u_pu"] * abs(1 - drop / node["u"] ** 2)
    assert abs(seen - tap["set_pu"]) <= tap["band_pu"] / 2


@pytest.mark.parametrize(
    "document",
    [
        regulated(),
        regulated({"transformer": {10: {"tap_side": 1, "tap_size": 250.0}}}),
        regulated({"transformer": {10: {"tap_min": 9, "tap_max": 1, "tap_nom": 5}}}, u_set=21e3),
        regulated(line_drop_compensation_r=3.0, line_drop_compensation_x=4.0),
    ],
)
def test_a_regulator_of_power_grid_model(document):
    assert_regulated_as_in_power_grid_model(document, "10")


def with_three_windings(tap_side, **values):
    three = {
        "id": 40,
        "node_1": 1,
        "node_2": 41,
        "node_3": 42,
        "u1": 112e3,
        "u2": 21e3,
        "u3": 10.2e3,
    }
    three |= {"i0": 0.003, "p0": 3e4, "clock_12": 0, "clock_13": 0, "tap_side": tap_side}
    three |= {"tap_pos": 1, "tap_min": -9, "tap_max": 9, "tap_size": 250.0 if tap_side else 1500.0}
    for k, pair in zip("123", ("12", "13", "23"), strict=True):
        three |= {f"status_{k}": 1, f"sn_{k}": 4e7, f"winding_{k}": 1}
        three |= {f"uk_{pair}": 0.1, f"pk_{pair}": 1e5}
    added = {
        "node": [{"id": 41, "u_rated": 20e3}, {"id": 42, "u_rated": 10e3}],
        "three_winding_transformer": [three],
        "sym_load": [power(43, 41, 9e6), power(44, 42, 5e6)],
    }
    return regulated(added, regulated_object=40, **values)


@pytest.mark.parametrize("tap_side", [0, 1])
def test_a_regulator_of_three_windings(tap_side):
    assert_regulated_as_in_power_grid_model(with_three_windings(tap_side), f"40:{tap_side + 1}")


def test_a_follower_an_emergency_loading_and_a_regulator_that_is_off():
    document = regulated({"transformer": [transformer(31, 1, 3) | {"emergency_loading": 1.4}]})
    assert taps(document, "31")["step"] == pytest.approx(1.5 / 112)
    assert np.nanmax(fr.load(document)._data.branches.emergency_loading) == 1.4
    assert np.isnan(taps(regulated(status=0), "10")["step"])


@pytest.mark.parametrize(
    ("document", "cause"),
    [
        (regulated(u_band=0.0), "above zero"),
        (regulated(u_set=1.02), "set point"),
        (regulated(control_side=2), "from 0 to 1"),
        (regulated(regulated_object=12), "an existing transformer"),
        (regulated({"transformer": {10: {"tap_size": 0.0}}}), "tap_size of transformer 10"),
        (regulated({"transformer": {10: {"uk_max": 0.13}}}), "changes the impedance"),
        (with_three_windings(0, line_drop_compensation_r=1.0), "line-drop compensation"),
    ],
)
def test_a_senseless_regulator_is_an_error_only_with_tap_control(document, cause):
    assert_noted_and_refused(document, "transformer_tap_regulator 30", cause)
