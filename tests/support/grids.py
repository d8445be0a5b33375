"""Whole grids from pandapower and SimBench."""

import functools
import os
import pickle
from importlib.metadata import version
from unittest import mock

import pytest

networks = pytest.importorskip("pandapower.networks")
simbench = pytest.importorskip("simbench")

BUILDERS = {
    "case33bw": networks.case33bw,
    "oberrhein": networks.mv_oberrhein,
    "oberrhein-substations": lambda: networks.mv_oberrhein(include_substations=True),
    "example_simple": networks.example_simple,
    "cigre": lambda: networks.create_cigre_network_mv(with_der="pv_wind"),
}
SIMBENCH = [f"1-MV-{kind}--0-sw" for kind in ("urban", "rural", "semiurb", "comm")]
WITH_STORAGE = "1-MV-urban--2-sw"


def grid_builder(pytestconfig, tmp_path_factory):
    """SimBench takes seconds to extract a net, so they are kept in pytest's cache between runs."""
    label = "-".join(["simbench", *map(version, ("simbench", "pandapower", "pandas", "numpy"))])
    cache = getattr(pytestconfig, "cache", None)
    folder = cache.mkdir(label) if cache else tmp_path_factory.mktemp("simbench")

    # Each net is cut from the same large files, so those are parsed once.
    extraction = simbench.networks.extract_simbench_grids_from_csv
    parsed = functools.cache(extraction.read_csv_data)

    def read_once(path, sep, tablename):
        return parsed(path, sep, tablename).copy()

    def build(name):
        if name in BUILDERS:
            return BUILDERS[name]()
        path = folder / f"{name}.pickle"
        if not path.exists():
            partial = folder / f"{os.getpid()}.partial"
            with mock.patch.object(extraction, "read_csv_data", read_once):
                partial.write_bytes(pickle.dumps(simbench.get_simbench_net(name)))
            partial.replace(path)
        return pickle.loads(path.read_bytes())

    return build
