"""pandapower's own power flow as the reference, and a small net to try features on."""

import copy

import numpy as np
import pytest

import fast_reconf as fr

pp = pytest.importorskip("pandapower")

CABLE = "NA2XS2Y 1x185 RM/25 12/20 kV"


def power_flow(net):
    """Voltages by bus name, the losses of all branches in kW, and loadings by branch name."""
    net = copy.deepcopy(net)
    pp.runpp(net, numba=False, tolerance_mva=1e-9, max_iteration=50)
    losses = sum(
        net[f"res_{table}"].pl_mw.sum() for table in ("line", "trafo", "trafo3w", "impedance")
    )
    if "p_from_mw" in net.res_switch:
        losses += (net.res_switch.p_from_mw + net.res_switch.p_to_mw)[net.switch.z_ohm > 0].sum()
    voltages = {str(bus): vm for bus, vm in net.res_bus.vm_pu.dropna().items()}
    return voltages, 1e3 * losses, loadings(net)


def loadings(net):
    """Each branch's own, or that of one of its switches if that is higher."""
    found = {}
    for table in ("line", "trafo", "trafo3w"):
        for index, percent in net[f"res_{table}"].loading_percent.fillna(0).items():
            found[f"{table}:{index}"] = percent / 100
    for index, switch in net.switch[net.switch.in_ka > 0].iterrows():
        table = {"l": "line", "t": "trafo"}.get(switch.et)
        name = f"{table}:{switch.element}" if table else f"switch:{index}"
        percent = net.res_switch.loading_percent[index]
        if table == "line" and not switch.closed:  # its rating stays the line's limit
            percent = 100 * net.res_line.i_ka[switch.element] / switch.in_ka
        if percent > 0:
            found[name] = max(found.get(name, 0), percent / 100)
    return found


def whole(branch):
    """The element that a branch is, or is a winding of."""
    return ":".join(branch.split(":")[:2])


def assert_same_flow(net, network, open_branches=None):
    """`net`, as its switches stand, flows like `network` with these branches open."""
    expected, losses, loading = power_flow(net)
    state = fr.evaluate(network, open_branches)
    voltage = dict(zip(network.bus_ids, state.voltage_pu[:, 0], strict=True))
    assert {bus for bus in voltage if bus.isdigit() and voltage[bus] > 0} == set(expected)
    np.testing.assert_allclose([voltage[bus] for bus in expected], [*expected.values()], 0, 1e-6)
    assert state.losses_kwh == pytest.approx(losses, rel=1e-6)
    ours = (
        state.branch_dataframe().loading.groupby(whole).max().reindex(list(loading), fill_value=0)
    )
    assert ours.to_dict() == pytest.approx(loading, rel=1e-6, abs=1e-7)
    batch = fr.evaluate_many(network, [state.open_branches], objectives="loading")
    assert batch.objectives.item() == pytest.approx(max(loading.values()), rel=1e-6)
    overloaded = {whole(v.element) for v in state.violations if v.kind == "overcurrent"}
    assert overloaded == {name for name, share in loading.items() if share > allowed(net, name)}


def allowed(net, name):
    table, index = name.split(":")
    percent = net[table].loc[int(index)].get("max_loading_percent", np.nan)
    return percent / 100 if percent > 0 else 1


def ring():
    """Bus 50 feeds busbar 7 and the ring 7-3-9-4-7, open at switch 5. No index is sorted."""
    net = pp.create_empty_network(f_hz=60, sn_mva=7)
    pp.create_buses(net, 5, [20, 20, 110, 20, 20], index=[9, 7, 50, 3, 4])
    pp.create_ext_grid(net, 50, vm_pu=1.02)
    pp.create_transformer(net, 50, 7, "25 MVA 110/20 kV", tap_pos=2, index=6)
    for index, ends in {12: (7, 3), 2: (3, 9), 8: (4, 9), 1: (7, 4)}.items():
        pp.create_line(net, *ends, length_km=1 + index / 4, std_type=CABLE, index=index)
        for bus in ends:
            pp.create_switch(net, bus, index, "l", type="CB" if bus == 7 else "LBS")
    net.switch.loc[5, "closed"] = False
    pp.create_loads(net, [3, 9, 4], p_mw=[2.0, 1.5, 1.0], q_mvar=[0.5, 0.6, 0.2], index=[4, 0, 2])
    return net
