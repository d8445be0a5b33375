"""Front quality against time, on one thread, for our methods and for pymoo."""

import itertools
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import fast_reconf as fr
from bench.peer import tuned_peer
from bench.pymoo_peer import fronts_over_time
from tests.support.fronts import source_and_front

NETWORKS = ["das70", "zhang118", "mantovani136"]
MOMENTS = np.array([0.003, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5])
TABLED = [1, 4, 7, 9]
SEEDS = range(2)
PICTURE = Path(__file__).parents[1] / "build" / "quality_over_time.png"


def our_fronts(network, reference, method, seed):
    """A method that stops early starts again with new seeds, and its fronts are merged."""
    finished, clock, fronts = [], 0, []
    for restart in itertools.count():
        (run,) = fr.run(network, method=method, seeds=[1000 * seed + restart]).runs
        for moment in MOMENTS[len(fronts) :]:
            if moment > clock + run.seconds:
                break
            done = np.searchsorted(run.seconds_by_iteration, moment - clock)
            current = [run.objectives_at(done - 1)] if done else []
            fronts.append(fr.metrics.best_known_front(finished + current))
        finished, clock = [fr.metrics.best_known_front([*finished, run.front])], clock + run.seconds
        if clock > MOMENTS[-1] or fr.metrics.quality_factor(finished[0], reference) == 100:
            break
    return fronts + finished * (len(MOMENTS) - len(fronts))


def test_quality_over_time(benchmark, record, request):
    figure = Figure(figsize=(12, 4), layout="constrained")
    benchmark.pedantic(
        lambda: [
            measure(request, *each, record)
            for each in zip(NETWORKS, figure.subplots(1, 3, sharey=True), strict=True)
        ]
    )
    figure.axes[0].set_ylabel("Best-known points found (%)")
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=6)
    figure.suptitle("Mean of 2 seeds on one thread; profiles and failure data are synthetic")
    PICTURE.parent.mkdir(exist_ok=True)
    figure.savefig(PICTURE, dpi=90)


def measure(request, name, ax, record):
    source, reference = source_and_front(request, name)
    network, _, peer = tuned_peer(source)
    operated = fr.evaluate(network)
    methods = ("local-search", "ga", "mobpso", "mobpso-base", "mobpso-2013")
    runs = {
        method: [our_fronts(network, reference, method, seed) for seed in SEEDS]
        for method in methods
    }
    runs["pymoo + power-grid-model"] = [fronts_over_time(network, peer, s, MOMENTS) for s in SEEDS]
    for (method, seeds), marker in zip(runs.items(), "os^v<x", strict=True):
        quality, mismatch = (
            np.mean([[metric(front, reference) for front in fronts] for fronts in seeds], axis=0)
            for metric in (fr.metrics.quality_factor, fr.metrics.mismatch)
        )
        ax.semilogx(MOMENTS, quality, marker=marker, fillstyle="none", label=method)
        cells = {f"{MOMENTS[k]:g} s": f"{quality[k]:.0f}% / {mismatch[k]:.3f}" for k in TABLED}
        record("Points found / mismatch", {"network": name, "method": method, **cells})
        assert quality[-1] == 100 or method != "local-search"
        assert (np.diff(quality) >= 0).all()  # a point that was found stays found
        assert (mismatch > -1e-6).all()  # else the reference is no longer the best known
        for fronts in seeds:
            assert (fronts[-1].min(axis=0) < [operated.losses_kwh, operated.ens_kwh]).all()
    ax.set(title=name, xlabel="Time (s)")
