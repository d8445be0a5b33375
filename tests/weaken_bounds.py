"""Makes each bound of the proof invalid in turn, and checks that the tests notice.

Run it from the project's root, with the build tools installed. It works on a copy. Arguments
choose the faults whose descriptions hold them.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

TESTS = "tests/search/test_proof_on_random_networks.py"
# What goes wrong, the file in cpp/search/proof, its text, and what replaces that.
FAULTS = [
    ("losses overrated by 2%", "feeder_bound.cpp", "* flow_.sweep()", "* 1.02 * flow_.sweep()"),
    (
        "no flow runs backwards",
        "flow_bound.hpp",
        "sum += dot(marginal, *load++)",
        "sum += std::abs(marginal.real() * (load++)->real())",
    ),
    (
        "a voltage is at its worst limit, not its best",
        "flow_bound.cpp",
        "node.voltage.least(residual)",
        "-node.voltage.least(-residual)",
    ),
    (
        "cutting a subtree off is free of its voltage's worth",
        "flow_bound.cpp",
        "const double residual = cells(arc)[group].worth * own.gain -",
        "const double residual = 3 * std::abs(cells(arc)[group].worth) -",
    ),
    (
        "no charging beyond the border",
        "flow_bound.hpp",
        "return hours_ * draw.least_loss + dot(",
        "return hours_ * draw.least_loss + 0 * dot(",
    ),
    ("remote ties save nothing", "outage_bound.cpp", "[kUntilManual] = 0;", "[kUntilManual] = 1;"),
    (
        "no device stops a fault beyond the border",
        "outage_bound.hpp",
        "(place.zone + way.zone) * anywhere_.passes",
        "place.zone + way.zone",
    ),
    (
        "a feeder takes no more than the next junction",
        "beyond_border.cpp",
        "junction == first || own.cost + feeding < 0",
        "junction == first",
    ),
    ("nothing feeds in", "overload.cpp", "infeed_left_ = all_infeed_;", "infeed_left_ = {};"),
    (
        "no tie helps after a transformer's fault",
        "trunk.cpp",
        "may_save ? stopped[kUntilManual] : 0",
        "may_save ? 0.0 : 0",
    ),
    (
        "a busbar is at its lowest voltage",
        "busbar_voltage.cpp",
        "voltage = narrower;",
        "voltage = {narrower.low, narrower.low};",
    ),
    (
        "a stretch ends at its points, not its corners",
        "stretches.cpp",
        "{points[k + 1][0], points[k][1]}",
        "points[k]",
    ),
    (
        "a cheaper feeder does not widen the slack",
        "proof.cpp",
        "if (own.slack() <= slack) return feeders;",
        "if (slack > -kInfinity) return feeders;",
    ),
    (
        "half the room for combining",
        "partitions.cpp",
        "other.cost - cheapest > slack",
        "other.cost - cheapest > slack / 2",
    ),
]


def tests_pass(copy):
    build = ["-C", "build-dir=build", "-C", "cmake.args=-DCMAKE_UNITY_BUILD=OFF;-DRECONF_TESTS=ON"]
    install = ["pip", "install", "-q", "--no-deps", "--no-build-isolation", "-U", "--target=site"]
    subprocess.run([sys.executable, "-m", *install, *build, "."], cwd=copy, check=True)
    if subprocess.run([copy / "build/core_tests"], capture_output=True).returncode:
        return False
    command = [sys.executable, "-m", "pytest", "-x", TESTS]
    environment = os.environ | {"PYTHONPATH": str(copy / "site")}
    done = subprocess.run(command, cwd=copy, env=environment, capture_output=True)
    if done.returncode not in (0, 1):
        sys.exit(done.stdout.decode())
    return done.returncode == 0


def main():
    unnoticed = 0
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder) / "project"
        shutil.copytree(".", copy, ignore=shutil.ignore_patterns(".*", "build", "*.so"))
        if not tests_pass(copy):
            sys.exit("the tests fail as it is")
        for fault, name, right, wrong in FAULTS:
            if sys.argv[1:] and not any(word in fault for word in sys.argv[1:]):
                continue
            path = copy / "cpp/search/proof" / name
            text = path.read_text()
            if text.count(right) != 1:
                sys.exit(f"{name} must hold this once: {right}")
            path.write_text(text.replace(right, wrong))
            passes = tests_pass(copy)
            path.write_text(text)
            unnoticed += passes
            print("NOT NOTICED" if passes else "noticed", fault, sep=": ", flush=True)
    sys.exit(unnoticed)


if __name__ == "__main__":
    main()
