import csv
import json
import subprocess
import sys

import pytest

import fast_reconf as fr
from fast_reconf._cli import main


@pytest.fixture
def call(capsys):
    def call(*arguments):
        try:
            code = main(list(map(str, arguments)))
        except SystemExit as stop:
            code = stop.code
        return code, *capsys.readouterr()

    return call


def test_run_prints_a_short_table_and_keeps_notices_apart():
    command = [sys.executable, "-m", "fast_reconf", "run", "mantovani136"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    for words in (
        "Losses (kWh in 24 h)",
        "as operated",
        "least losses",
        "least ENS",
        "recommended",
    ):
        assert words in done.stdout
    assert len(done.stdout.splitlines()) < 60
    assert [line[:7] for line in done.stderr.splitlines()] == ["notice:"]  # and no progress bar


def test_run_writes_three_files_that_agree_with_its_json(call, tmp_path, baran33):
    code, out, _ = call("run", "baran33", "--json", "--out", tmp_path / "a/b", "--weights", "1,0")
    printed, wanted = json.loads(out), fr.run(baran33).front
    assert (code, printed["complete"], printed["recommended"]["point"]) == (0, True, 0)
    assert [point["objectives"] for point in printed["front"]] == [p.objectives for p in wanted]
    with (tmp_path / "a/b/front.csv").open(encoding="utf-8-sig") as file:
        rows = [
            (float(r["ens_kwh"]), tuple(r["open_branches"].split())) for r in csv.DictReader(file)
        ]
    assert rows == [(point.ens_kwh, point.open_branches) for point in wanted]
    assert len(fr.load_result(tmp_path / "a/b").front) == len(wanted)
    assert "baran33" in (tmp_path / "a/b/report.html").read_text(encoding="utf-8")


def test_options_mirror_the_python_arguments(call, baran33):
    options = "--method mobpso --set particles=9 --set inertia=0.5,0.1 --seeds 4,2 --fixed 7,33"
    options += " --objectives saidi,losses --max-switching 4 --backfeed --period 3,9 --threads 1"
    _, out, _ = call("run", "baran33", "--json", *options.split())
    wanted = fr.run(
        fr.load(baran33, backfeed=True, period=(3, 9)),
        method=fr.Mobpso(particles=9, inertia=(0.5, 0.1)),
        seeds=[4, 2],
        fixed=[7, 33],
        objectives=("saidi", "losses"),
        max_switching=4,
    )
    assert [p["objectives"] for p in json.loads(out)["front"]] == [
        p.objectives for p in wanted.front
    ]


def test_evaluate_lists_violations(call, baran33):
    _, out, _ = call("evaluate", "baran33", "--open", "7, 9,14,32,37", "--json")
    assert json.loads(out)["losses_kwh"] == fr.evaluate(baran33, [7, 9, 14, 32, 37]).losses_kwh
    code, out, _ = call("evaluate", "baran33", "--v-min-pu", 0.99)
    assert code == 0
    assert "below its 0.99 pu" in out


@pytest.mark.parametrize("name", ["tables", "grid.xlsx"])
def test_convert_then_check(call, tmp_path, name):
    assert call("convert", "baran33", tmp_path / name, "--manual-h", 2)[0] == 0
    code, out, err = call("check", tmp_path / name)
    assert (code, err) == (0, "")
    for words in ("33 buses", "50,751", "manual after 2 h", "1,330.78 kWh"):
        assert words in out


@pytest.mark.parametrize("suffix", ["", ".xlsx"])
def test_convert_keeps_the_tables_that_it_replaces(call, tmp_path, suffix):
    for hours in (2, 3, 4):
        _, _, err = call("convert", "baran33", tmp_path / f"grid{suffix}", "--manual-h", hours)
    assert "grid-backup-2" in err
    for hours, name in ((2, "grid-backup-1"), (3, "grid-backup-2"), (4, "grid")):
        assert f"manual after {hours} h" in call("check", tmp_path / f"{name}{suffix}")[1]


def test_compare_writes_tables_and_figures_behind_a_progress_bar(call, tmp_path):
    options = "--methods", "ga,mobpso", "--seeds", 3, "--progress"
    code, out, err = call("compare", "baran33", *options, "--out", tmp_path)
    assert code == 0
    assert "complete front of 12 points" in out
    assert "%|" in err
    assert {".csv", ".png"} == {path.suffix for path in tmp_path.iterdir()}


@pytest.mark.parametrize(
    ("arguments", "code", "words"),
    [
        ("run nowhere", 2, "no such file"),
        ("run baran33 --method swarm", 2, "unknown method"),
        ("run baran33 --seeds many", 2, "--seeds"),
        ("run baran33 --weights 1", 2, "each objective: 2, not 1"),
        ("run baran33 --set effort=2", 2, "needs --method"),
        ("run baran33 --method ga --set size=2", 2, "population"),
        ("run baran33 --method ga --set population=big", 2, "population"),
        ("run baran33 --out {file}/x", 2, "taken"),
        ("run baran33 --v-min-pu 1.04", 3, "below its 1.04 pu"),
        ("run baran33 --v-min-pu 1 --method ga --time-limit-s 0", 3, "time_limit_s ran out"),
        ("evaluate baran33 --open 1", 2, "not radial"),
        ("check {file}", 2, "is not a folder of CSV tables"),
        ("convert baran33 {file}.csv", 2, "folder"),
        ("", 2, "COMMAND"),
    ],
)
def test_mistakes_get_a_message_and_an_exit_code(call, tmp_path, arguments, code, words):
    (tmp_path / "taken").touch()
    got, out, err = call(*(word.format(file=tmp_path / "taken") for word in arguments.split()))
    assert (got, bool(out)) == (code, code == 3)  # which comes with the no-worse front
    assert words in err


def test_a_missing_extra_says_how_to_install_it(call, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    code, _, err = call("convert", "baran33", tmp_path / "grid.xlsx")
    assert code == 2
    assert "pip install openpyxl defusedxml" in err


def test_the_main_job_loads_no_heavy_library():
    heavy = {"matplotlib", "pandas", "moocore", "jinja2", "tqdm", "openpyxl", "pandapower", "dask"}
    script = "import sys, fast_reconf; fast_reconf.run(); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert "fast_reconf._core" in loaded
    assert not heavy & set(loaded)
