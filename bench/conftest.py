"""Collects each benchmark's rows into tables, printed at the end with the machine's details."""

import os
from collections import defaultdict
from importlib.metadata import version

import pytest

import fast_reconf as fr
from fast_reconf._base.document import Document, Section, Table
from fast_reconf._render.terminal import text

TABLES = pytest.StashKey()


def environment():
    packages = ("power-grid-model", "pymoo", "numpy")
    ours = {"fast-reconf": fr.__version__, "kernel": fr.kernel()}
    return ours | {name: version(name) for name in packages}


def pytest_benchmark_update_machine_info(config, machine_info):
    machine_info |= environment()
    config.stash[TABLES]["Machine"].append(
        {"CPU": machine_info["cpu"].get("brand_raw"), "cores": os.cpu_count(), **environment()}
    )


def pytest_configure(config):
    config.stash[TABLES] = defaultdict(list)


def pytest_terminal_summary(terminalreporter, config):
    for title, rows in config.stash[TABLES].items():
        cells = [[str(cell) for cell in row.values()] for row in rows]
        table = Section([Table(list(rows[0]), cells)], title)
        terminalreporter.write_line(f"\n{text(Document((), [table]))}")


@pytest.fixture
def record(request, benchmark):
    """Adds a row to a table, and to the benchmark's saved data."""

    def record(title, row):
        request.config.stash[TABLES][title].append(row)
        benchmark.extra_info.setdefault("rows", []).append(row)

    return record
