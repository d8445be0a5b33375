import csv
import shutil
import statistics

import matplotlib.pyplot as plt
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg

import fast_reconf as fr
from fast_reconf._cli import main
from fast_reconf.plots._study_figures import study_figures
from tests.plots.drawn import median_run, ring, with_empty_runs

ALWAYS = {
    "fig02_07_network",
    "fig04a_05a_08a_fronts",
    "fig04b_05b_08b_mismatch_cdf",
    "fig09_quality_against_time",
    "fig10_mismatch_against_time",
    "mismatch_by_iteration",
}
LOSSES_AND_ENS = {
    "fig01_mismatch_areas",
    "fig06_voltages",
    "fig11_voltages_at_least_losses",
    "fig12_voltages_at_least_ens",
    "front_by_iteration",
}


def rows(path):
    with path.open(newline="", encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def figures(study):
    return {name: figure for name, figure in study_figures(study) if figure is not None}


@pytest.fixture(scope="module")
def folder(study, tmp_path_factory):
    path = tmp_path_factory.mktemp("study") / "not" / "there"
    study.save(path)
    return path


def test_every_figure_and_table_is_written(folder):
    pictures = {f"{name}.png" for name in ALWAYS | LOSSES_AND_ENS}
    tables = {"table2_4_time", "table3_quality_factor", "mismatch", "runs", "reference_front"}
    assert {path.name for path in folder.iterdir()} == pictures | {f"{t}.csv" for t in tables}
    for name in pictures:
        image = plt.imread(folder / name)
        assert image.shape[1] > 1000
        assert 0.01 < (image[..., 0] < 0.9).mean() < 0.5
    assert not plt.get_fignums()


@pytest.mark.parametrize(
    ("name", "unit", "measure"),
    [
        ("table2_4_time", "_s", "seconds"),
        ("table3_quality_factor", "_percent", "quality_factor"),
        ("mismatch", "", "mismatch"),
    ],
)
def test_statistics(study, folder, name, unit, measure):
    table = rows(folder / f"{name}.csv")
    assert [(row["method"], row["runs"]) for row in table] == [("ga", "5"), ("swarm", "5")]
    for row in table:
        values = getattr(study, measure)[row["method"]].tolist()
        wanted = {
            "max": max(values),
            "mean": statistics.mean(values),
            "sd": statistics.stdev(values),
            "median": statistics.median(values),
            "p95": statistics.quantiles(values, n=20, method="inclusive")[-1],
        }
        assert {key: float(row[key + unit]) for key in wanted} == pytest.approx(wanted)


def test_a_row_for_each_run(study, folder):
    runs = [(method, run) for method, result in study.results.items() for run in result.runs]
    for row, (method, run) in zip(rows(folder / "runs.csv"), runs, strict=True):
        assert (row.pop("method"), row.pop("stop_reason")) == (method, run.stop_reason)
        assert {key: float(cell) for key, cell in row.items()} == {
            "seed": run.seed,
            "quality_factor_percent": fr.metrics.quality_factor(run.front, study.reference),
            "mismatch": fr.metrics.mismatch(run.front, study.reference),
            "time_s": run.seconds,
            "evaluations": run.evaluations,
            "iterations": run.iterations,
            "points": len(run.front),
        }


def test_the_reference_front(study, folder):
    table = rows(folder / "reference_front.csv")
    values = [[float(row["losses_kwh"]), float(row["ens_kwh"])] for row in table]
    assert values == study.reference.objectives.tolist()


def test_a_smaller_study_leaves_nothing_of_an_earlier_one(folder, tmp_path):
    shutil.copytree(folder, tmp_path, dirs_exist_ok=True)
    (tmp_path / "mine.png").write_text("kept")
    methods = {"=1+1": "exhaustive", "$x^$": "local-search"}
    fr.compare(ring(), methods=methods, objectives="saidi", seeds=1, threads=1).save(tmp_path)
    own = {"front_by_iteration", "voltages_at_least_saidi", "mine"}
    assert {path.stem for path in tmp_path.glob("*.png")} == ALWAYS | own
    table = rows(tmp_path / "table3_quality_factor.csv")
    found = [(row["method"], row["mean_percent"], row["sd_percent"]) for row in table]
    assert found == [("'=1+1", "100", ""), ("$x^$", "100", "")]


def test_figures_of_one_run_name_it(study):
    title = figures(study)["fig06_voltages"].axes[0].get_title()
    assert title.endswith(f"swarm, median run by mismatch (seed {median_run(study, 'swarm').seed})")


def test_four_objectives_get_a_panel_for_each_pair():
    objectives = ("losses", "ens", "voltage", "switching")
    drawn = figures(fr.compare(ring(), objectives=objectives, seeds=1, threads=1))
    panels = drawn["fig04a_05a_08a_fronts"].axes
    assert len({frozenset((ax.get_xlabel(), ax.get_ylabel())) for ax in panels}) == 6
    assert "voltages_at_least_voltage" in drawn
    assert "fig01_mismatch_areas" not in drawn


def test_a_reference_without_area_has_no_figure_of_areas():
    study = fr.compare(ring(), seeds=1, threads=1)
    assert len(study.reference) < 3
    assert set(figures(study)) == ALWAYS | LOSSES_AND_ENS - {"fig01_mismatch_areas"}


def test_median_runs_that_found_nothing(study):
    assert set(figures(with_empty_runs(study))) == ALWAYS | {"fig01_mismatch_areas"}


def test_a_failure_leaves_the_earlier_figure_whole(study, tmp_path, monkeypatch):
    def fail(self, file, **options):
        file.write(b"half")
        raise KeyboardInterrupt

    monkeypatch.setattr(FigureCanvasAgg, "print_png", fail)
    (earlier := tmp_path / "fig01_mismatch_areas.png").write_text("earlier")
    with pytest.raises(KeyboardInterrupt):
        study.save(tmp_path)
    assert earlier.read_text() == "earlier"
    assert not list(tmp_path.glob(".*"))


def test_figures_as_pdf_and_svg(tmp_path, capsys):
    command = ["compare", "case33bw", "--methods", "ga", "--seeds", "2", "--objectives", "losses"]
    assert main([*command, "--out", str(tmp_path), "--formats", "pdf,SVG"]) == 0
    assert (tmp_path / "fig02_07_network.pdf").read_bytes().startswith(b"%PDF")
    assert "<svg" in (tmp_path / "fig02_07_network.svg").read_text(encoding="utf-8")
    assert not list(tmp_path.glob("*.png"))
    assert main([*command, "--out", str(tmp_path), "--formats", "jpg"]) == 2
    assert "png, pdf, svg" in capsys.readouterr().err
