"""One configuration's losses over all steps by power-grid-model, with shunts, taps and couplers."""

import numpy as np
from power_grid_model import PowerGridModel

from bench.peer import table

STRETCH = 2000


def losses_over_profiles(state):
    """In kWh."""
    data = state.network._data
    buses, branches, loads = data.buses, data.branches, data.loads
    first = np.cumsum([len(buses.kv), len(branches.ids), len(loads.bus)])
    supplies = np.flatnonzero(~np.isnan(buses.source_pu))
    # The peer has no branch without impedance, so coupled buses become one node.
    node, coupler = np.arange(first[0]), (branches.r_ohm == 0) & (branches.x_ohm == 0)
    for k in np.flatnonzero(coupler & state._closed):
        node[node == node[branches.to_bus[k]]] = node[branches.from_bus[k]]
    closed = state._closed & ~coupler
    hanging = branches.switchable & ~state._closed
    model = PowerGridModel(
        {
            "node": table("input", "node", id=np.arange(first[0]), u_rated=1e3 * buses.kv),
            "generic_branch": table(
                "input",
                "generic_branch",
                id=np.arange(first[0], first[1]),
                from_node=np.where(coupler, branches.from_bus, node[branches.from_bus]),
                to_node=np.where(coupler, branches.to_bus, node[branches.to_bus]),
                from_status=closed | (hanging & (branches.opens_at == 2)),
                to_status=closed | (hanging & (branches.opens_at == 1)),
                r1=branches.r_ohm,
                x1=np.where(coupler, 1, branches.x_ohm),
                g1=1e-6 * branches.g_us,
                b1=1e-6 * branches.b_us,
                k=branches.ratio,
                theta=0,
            ),
            "sym_load": table(
                "input",
                "sym_load",
                id=np.arange(first[1], first[2]),
                node=node[loads.bus],
                status=1,
                type=0,
            ),
            "source": table(
                "input",
                "source",
                id=first[2] + supplies,
                node=node[supplies],
                status=1,
                u_ref=buses.source_pu[supplies],
                sk=1e20,
            ),
        }
    )
    shapes = np.vstack([data.profiles.values, np.ones(state.network.steps)]).T
    total = 0
    for start in range(0, len(shapes), STRETCH):
        steps = slice(start, start + STRETCH)
        powers = {
            "p_specified": np.ascontiguousarray(1e3 * loads.p_kw * shapes[steps, loads.profile]),
            "q_specified": np.ascontiguousarray(
                1e3 * loads.q_kvar * shapes[steps, loads.q_profile]
            ),
        }
        flows = model.calculate_power_flow(
            update_data={"sym_load": powers},
            output_component_types={"generic_branch": ["p_from", "p_to"]},
            threading=0,
        )["generic_branch"]
        total += (flows["p_from"] + flows["p_to"]).sum(axis=1) @ data.profiles.hours[steps] / 1e3
    return total
