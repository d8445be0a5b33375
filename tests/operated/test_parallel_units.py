"""A fault takes out one of several parallel units."""

import copy
from pathlib import Path

import numpy as np
import pytest

import fast_reconf as fr
from tests.support import oracles
from tests.support.grids import SIMBENCH, simbench
from tests.support.pandapower_peer import pp
from tests.support.random_networks import RandomNetwork, tight_network
from tests.support.restoration import at_peak, load_kw

CASES = Path(__file__).parents[1] / "data" / "cases" / "operated"


def test_a_double_cable_by_hand():
    """Two cables of 0.13 faults a year feed 2,000 kW; manual switching takes an hour."""
    net = pp.from_json(CASES / "double_cable.json")
    assert fr.evaluate(net).ens_kwh == fr.evaluate(net).saifi == 0
    net.switch.loc[net.switch.bus == 1, "type"] = "LBS"
    assert fr.evaluate(net).ens_kwh == pytest.approx(2 * 0.13 * 2000)
    net.line["parallel"] = 2
    net.line.loc[1, "in_service"] = False
    assert fr.evaluate(net).ens_kwh == pytest.approx(0.13 * 2000 * 5)


def test_the_reserve_of_a_transformer_is_there_to_be_used():
    state = fr.evaluate(CASES / "two_transformers.json")
    units = [case for case in state.contingencies() if case.branch.startswith("trafo")]
    assert [(case.waiting_buses, case.ens_kwh, case.violation) for case in units] == [
        ((), 0, None)
    ] * 2
    assert [case.survivors_loading for case in units] == pytest.approx([0.8805] * 2, abs=5e-5)
    assert [case.open for case in units] == [("trafo:0",), ("trafo:1",)]
    assert "88.0%" in repr(state.contingencies())


def test_random_units_match_fault_by_fault_simulation():
    for seed in range(400):
        case = RandomNetwork(seed, steps=1)
        case.add_units()
        network = case.network()
        for _ in range(3):
            opened = case.random_open_branches()
            state, expected = fr.evaluate(network, opened), oracles.simulate_faults(case, opened)
            assert (state.ens_kwh, state.saifi, state.saidi_h) == pytest.approx(expected, 1e-11), (
                seed
            )


def two_cables(tie_a=None, **settings):
    """Two cables of 40 A feed A; B and C hang on in a row. At 10 kV, 40 A are 693 kW."""
    return fr.Network.from_tables(
        {
            "bus": [*"SABC"],
            "kv": [10] * 4,
            "source_pu": [1, None, None, None],
            "p_kw": [0, 300, 300, 400],
        },
        {
            "branch": ["one", "two", "AB", "BC", "tie"],
            "from_bus": [*"SSABS"],
            "to_bus": [*"AABCC"],
            "r_ohm": [0.01] * 5,
            "x_ohm": [0.01] * 5,
            "max_a": [40, 40, None, None, tie_a or 1],
            "closed": [1, 1, 1, 1, 0],
            "to_device": ["breaker", "breaker", None, None, None],
            "failures_per_year": [0.1, 0.1, 0, 0, 0],
            "repair_h": [5] * 5,
            "emergency_loading": [settings.pop("first", None), None, None, None, None],
        },
        **settings,
    )


@pytest.mark.parametrize(
    ("options", "waiting_kw"),
    [
        ({}, [400, 400]),
        ({"backfeed": False}, [400, 400]),
        ({"tie_a": 30}, [0, 0]),
        ({"emergency_loading": 1.5}, [0, 0]),
        ({"first": 1.5}, [400, 0]),
    ],
)
def test_what_neither_the_other_unit_nor_a_tie_carries_waits(options, waiting_kw):
    state = fr.evaluate(two_cables(**options))
    cases = sorted(state.contingencies(), key=lambda case: case.branch)
    assert [case.limited_kw for case in cases] == waiting_kw
    assert cases[0].survivors_loading == pytest.approx(1000 / 692.82, rel=1e-3)
    assert cases[0].close == (("tie",) if "tie_a" in options else ())
    assert state.ens_kwh == 0
    assert state.limited_ens_kwh == pytest.approx(0.1 * 5 * sum(waiting_kw))
    limited = fr.load(state.network, backfeed_limits=True)
    assert fr.run(limited, max_switching=0).front[0].objectives["ens"] == state.limited_ens_kwh


def test_random_units_within_limits_replay_in_the_oracle():
    shedding = 0
    for seed in range(150):
        case = tight_network(seed, ties=seed % 4, rich=False, load=4)
        case.loads = [load for load in case.loads if load["p_kw"] > 0]
        case.add_units()
        opened = case.random_open_branches()
        state = fr.evaluate(case.network(), opened)
        if np.isnan(state.losses_kwh) or not case.loads:
            continue
        faults = state.contingencies()
        assert sum(each.ens_kwh for each in faults) == pytest.approx(state.limited_ens_kwh), seed
        rated = [load_kw(case, [bus["bus"]]) for bus in case.buses]
        assert faults.outage_h @ rated == pytest.approx(state.limited_ens_kwh), seed
        for each in faults:
            if each.survivors_loading is not None:
                shedding += replay_unit(at_peak(case), opened, each)
    assert shedding > 20


def replay_unit(case, opened, each):
    """The loading with all load on; and after the switching, who waits and whether limits hold."""
    after = copy.deepcopy(case)
    for branch in after.branches:
        if branch["branch"] in each.open:
            branch["switchable"] = False  # which takes it out at both ends
    alone = copy.copy(case)
    alone.branches = [
        b | {"switchable": False} if b["branch"] == each.branch else b for b in case.branches
    ]
    pair = next({*oracles.ends_of(b)} for b in case.branches if b["branch"] == each.branch)
    beside = [b["closed"] and {*oracles.ends_of(b)} == pair for b in case.branches]
    if flow := oracles.power_flow(alone, [*opened, each.branch]):
        assert each.survivors_loading == pytest.approx(flow[3][beside].max(), rel=1e-3)
    live = oracles.live_buses(after, each.open_branches)
    assert set(each.waiting_buses) == oracles.live_buses(case, opened) - live
    assert each.limited_kw == pytest.approx(load_kw(case, each.waiting_buses))
    _, before, _, loaded_before = oracles.power_flow(case, opened)
    _, voltage, _, loading = oracles.power_flow(after, each.open_branches)
    allowed = case.settings.get("emergency_loading", 1)
    if each.violation is None and (loaded_before <= allowed).all():
        floor = np.fmin(case.settings.get("emergency_v_min_pu", 0.96), before)
        assert (loading <= allowed * 1.001).all()
        assert not (voltage < floor - 1e-4).any()
    return each.limited_kw > 0


@pytest.mark.parametrize("tap_control", [False, True])
@pytest.mark.parametrize("name", [*SIMBENCH, "1-MV-rural--2-sw"])
def test_the_loss_of_each_transformer_of_simbench_replays_in_pandapower(grid, name, tap_control):
    net = grid(name)
    if tap_control:
        net.trafo["tap_changer_type"] = "Ratio"
        for k in net.trafo.index:
            pp.control.DiscreteTapControl.from_tap_step_percent(net, k, 1.025)
    free = "couplers" if "urban" in name else ()
    state = fr.evaluate(fr.load(net, profiles=False, tap_control=tap_control, free=free))
    units = [case for case in state.contingencies() if case.branch.startswith("trafo")]
    assert len(units) == 2
    for case in units:
        lost = copy.deepcopy(net)
        lost.trafo.loc[int(case.branch[6:]), "in_service"] = False
        if "urban" in name:  # whose transformers feed a busbar each
            assert case.survivors_loading is None
        else:
            flow = copy.deepcopy(lost)
            pp.runpp(flow, numba=False, run_control=tap_control)
            assert case.survivors_loading == pytest.approx(
                flow.res_trafo.loading_percent.max() / 100
            )
        before = state.voltage_pu[:, 0]
        restore_in_pandapower(lost, case, tap_control)
        dead = lost.res_bus.vm_pu.isna()
        waiting_kw = 1e3 * lost.load.p_mw[dead[lost.load.bus].to_numpy()].sum()
        assert waiting_kw == pytest.approx(case.unreachable_kw + case.limited_kw)
        assert {str(bus) for bus in lost.bus.index[dead]} >= set(case.waiting_buses)
        if case.violation is None:
            assert lost.res_trafo.loading_percent.max() <= 100
            voltage = lost.res_bus.vm_pu[list(map(int, state.network.bus_ids))]
            assert not (voltage < np.fmin(lost.bus.min_vm_pu[voltage.index], before) - 1e-6).any()


def restore_in_pandapower(net, case, tap_control):
    """Generators are off at each bus that is fed by another way than before."""
    from pandapower import topology

    for names, closed in ((case.open, False), (case.close, True)):
        for table, index in (name.split(":") for name in names):
            own = (net.switch.et == table[0]) & (net.switch.element == int(index))
            net.switch.loc[int(index) if table == "switch" else own, "closed"] = closed
        if not closed:
            off = net.sgen.bus.isin(topology.unsupplied_buses(net))
            net.sgen.loc[off, "in_service"] = False
    pp.runpp(net, numba=False, run_control=tap_control)


def test_an_overload_at_the_highest_generation_is_flagged(grid):
    net = grid("1-MV-rural--2-sw")
    case = next(case for case in fr.evaluate(net).contingencies() if case.branch == "trafo:0")
    assert (case.waiting_buses, case.violation.element) == ((), "trafo:1")
    values = simbench.get_absolute_values(net, profiles_instead_of_study_cases=True)
    for (table, column), frame in values.items():
        if frame.shape[1]:
            net[table][column] = frame.iloc[case.violation.step]
    net.trafo.loc[0, "in_service"] = False
    pp.runpp(net, numba=False)
    loading = case.violation.value / case.violation.limit
    assert loading == pytest.approx(net.res_trafo.loading_percent[1] / 100)
    assert loading > 1.2 > 0.2 > case.survivors_loading
