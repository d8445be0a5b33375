"""A large grid whose front is known, because it is made of copies of a small one."""

import numpy as np

import fast_reconf as fr
from fast_reconf._io.tables.export import to_columns


def joined_copies(network, copies):
    """Copies of a network in a row, each tied to the next by a line too weak ever to be closed.

    The front of the whole is then the sum of as many fronts of one copy, less the ENS that the
    ties save by back-feed, which is the same in every configuration.
    """
    tables = to_columns(network._data)
    far = str(fr.evaluate(network).bus_dataframe().lowest_pu.idxmin())

    def repeated(table, *names):
        return {
            column: [f"{k}/{cell}" for k in range(copies) for cell in cells]
            if column in names
            else cells * copies
            for column, cells in tables[table].items()
        }

    branches = repeated("branches", "branch", "from_bus", "to_bus")
    for k in range(1, copies):
        tie = {"branch": f"tie {k}", "from_bus": f"{k - 1}/{far}", "to_bus": f"{k}/{far}"}
        tie |= {"r_ohm": 1e3, "x_ohm": 1e3, "max_a": 1e-3, "closed": 0, "failures_per_year": 0}
        for column, cells in branches.items():
            cells.append(tie.get(column))
    settings = dict(zip(*tables["settings"].values(), strict=True))
    del settings["format_version"]
    return fr.Network.from_tables(
        repeated("buses", "bus"),
        branches,
        repeated("loads", "bus"),
        tables["profiles"] or None,
        **settings,
    )


def convex_front(front, samples=2000):
    """Points along a front's lower convex hull, which the mean of many copies' fronts nears."""
    hull = []
    for point in front[front[:, 0].argsort()]:
        while len(hull) > 1 and np.linalg.det([hull[-1] - hull[-2], point - hull[-2]]) <= 0:
            hull.pop()
        hull.append(point)
    hull = np.array(hull)
    along = np.append(0, np.cumsum(abs(np.diff(np.log(hull), axis=0)).sum(axis=1)))
    places = np.union1d(along, np.linspace(0, along[-1], samples))
    return np.column_stack([np.interp(places, along, column) for column in hull.T])


def front_of_copies(joined, network, front):
    """The limit that the front of `joined` cannot pass, from that of the network that it copies."""
    copies = len(joined.bus_ids) // len(network.bus_ids)
    saved_by_ties = copies * fr.evaluate(network).ens_kwh - fr.evaluate(joined).ens_kwh
    return copies * convex_front(front) - [0, saved_by_ties]
