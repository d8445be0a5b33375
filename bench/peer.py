"""power-grid-model as the peer, with the best settings that give the same answer."""

import functools
import itertools

import numpy as np
from power_grid_model import CalculationMethod, PowerGridModel, initialize_array

import fast_reconf as fr
from bench.samples import feasible_configurations
from bench.timing import side_by_side

VOLTS = 10e3  # every level is referred to this one, so all branches are plain lines
METHODS = (CalculationMethod.iterative_current, CalculationMethod.newton_raphson)
OUTPUT = {"node": ["u_pu"], "line": ["p_from", "p_to", "i_from"]}


def table(kind, component, **columns):
    rows = initialize_array(kind, component, np.shape(columns["id"]))
    for name, cells in columns.items():
        rows[name] = cells
    return rows


class Peer:
    """Losses and feasibility of configurations of a network without shunts or taps."""

    def __init__(self, network):
        data = network._data
        buses, branches, loads = data.buses, data.branches, data.loads
        self.data = data
        self.supplies = np.flatnonzero(~np.isnan(buses.source_pu))
        self.turns = VOLTS / 1e3 / buses.kv[branches.to_bus]
        sizes = np.cumsum([len(buses.kv), len(self.turns), len(buses.kv)])
        self.lines = np.arange(sizes[0], sizes[1])

        # One load for each loaded bus is less work for the peer than one for each row.
        shapes = np.vstack([data.profiles.values, np.ones(network.steps)])
        p, q = np.zeros((2, network.steps, len(buses.kv)))
        np.add.at(p.T, loads.bus, 1e3 * loads.p_kw[:, None] * shapes[loads.profile])
        np.add.at(q.T, loads.bus, 1e3 * loads.q_kvar[:, None] * shapes[loads.q_profile])
        loaded = np.unique(loads.bus)
        self.steps = {
            "sym_load": {
                "p_specified": np.ascontiguousarray(p[:, loaded]),
                "q_specified": np.ascontiguousarray(q[:, loaded]),
            }
        }
        self.model = PowerGridModel(
            {
                "node": table("input", "node", id=np.arange(sizes[0]), u_rated=VOLTS),
                "line": table(
                    "input",
                    "line",
                    id=self.lines,
                    from_node=branches.from_bus,
                    to_node=branches.to_bus,
                    from_status=branches.closed,
                    to_status=branches.closed,
                    r1=branches.r_ohm * self.turns**2,
                    x1=branches.x_ohm * self.turns**2,
                    c1=0,
                    tan1=0,
                ),
                "sym_load": table(
                    "input", "sym_load", id=sizes[1] + loaded, node=loaded, status=1, type=0
                ),
                "source": table(
                    "input",
                    "source",
                    id=sizes[2] + self.supplies,
                    node=self.supplies,
                    status=1,
                    u_ref=buses.source_pu[self.supplies],
                    sk=1e20,
                ),
            }
        )
        self.settings = {"method": METHODS[0], "tolerance": 1e-8, "one_batch": False}

    def evaluate(self, closed):
        """Losses in kWh and feasibility, for rows of branch states, on one thread."""
        states = closed.astype(np.int8)
        if self.settings["one_batch"]:
            return self._solve([{"line": {"from_status": states, "to_status": states}}, self.steps])
        results = []
        for row in states:
            self.model.update(
                update_data={
                    "line": {
                        "id": self.lines.astype(np.int32),
                        "from_status": row,
                        "to_status": row,
                    }
                }
            )
            results.append(self._solve(self.steps))
        return tuple(map(np.concatenate, zip(*results, strict=True)))

    def _solve(self, update):
        output = self.model.calculate_power_flow(
            update_data=update,
            calculation_method=self.settings["method"],
            error_tolerance=self.settings["tolerance"],
            max_iterations=100,
            threading=-1,
            output_component_types=OUTPUT,
            continue_on_batch_error=True,
        )
        hours, buses = self.data.profiles.hours, self.data.buses
        line, voltage = output["line"], output["node"]["u_pu"]
        losses = (line["p_from"] + line["p_to"]).sum(axis=1).reshape(-1, len(hours)) @ hours / 1e3
        voltage[:, self.supplies] = buses.v_min_pu[self.supplies]
        in_band = (voltage >= buses.v_min_pu) & (voltage <= buses.v_max_pu)
        within = (in_band | (voltage == 0)).all(axis=1)  # a dead bus has no limits
        within &= (line["i_from"] * self.turns <= self.data.branches.max_a).all(axis=1)
        if self.model.batch_error is not None:
            within[self.model.batch_error.failed_scenarios] = False
        return losses, within.reshape(-1, len(hours)).all(axis=1)

    def tune(self, closed, exact_losses):
        """Take the fastest settings whose losses are within 1e-7 of the exact ones."""

        def attempt(settings):
            self.settings = settings
            return np.allclose(self.evaluate(closed)[0], exact_losses, rtol=1e-7, atol=0)

        candidates = []
        for method, one_batch in itertools.product(METHODS, (False, True)):
            options = {"method": method, "one_batch": one_batch}
            loosest_first = (options | {"tolerance": 10.0**-digits} for digits in range(3, 11))
            candidates.append(next(filter(attempt, loosest_first)))
        seconds = side_by_side([functools.partial(attempt, each) for each in candidates], 5)
        self.settings = candidates[np.median(seconds, axis=1).argmin()]
        return self


@functools.cache
def tuned_peer(source):
    """A network, 1,000 feasible configurations of it, and the peer at its best on those."""
    network = fr.load(source)
    closed = feasible_configurations(network, 1000)
    sample = closed[:: len(closed) * len(network.bus_ids) // 2000 + 1]
    return (
        network,
        closed,
        Peer(network).tune(sample, fr.evaluate_many(network, sample).objectives[:, 0]),
    )
