"""Our time for a run beside that of Mazza, Chicco, Russo and Virjoghe (2016), Tables 2 and 4."""

import numpy as np
import pytest

import fast_reconf as fr
from bench.timing import side_by_side
from tests.support.fronts import source_and_front

PAPER_MINUTES = {
    "baran33": {"ga": 58.4, "mobpso-base": 2.4, "mobpso": 2.6, "mobpso-2013": None},
    "mantovani136": {"ga": 48.2, "mobpso-base": 6.0, "mobpso": 7.7, "mobpso-2013": None},
}
# A time counts only for a run that searches as well as docs/benchmarks.md says.
MOST_MISMATCH = {
    "baran33": {"ga": 0.001, "mobpso-base": 0.01, "mobpso": 0.01, "mobpso-2013": 0.3},
    "mantovani136": {"ga": 0.2, "mobpso-base": 0.8, "mobpso": 0.45, "mobpso-2013": 0.99},
}
TITLE = (
    "One run on one thread. The paper used MATLAB on a 2014 desktop, with its own profiles;\n"
    "its 90-node network is not public, so the larger mantovani136 stands in for it"
)


@pytest.mark.parametrize(
    ("name", "method"), [(name, method) for name, row in PAPER_MINUTES.items() for method in row]
)
def test_against_the_paper(benchmark, record, request, name, method):
    _, reference = source_and_front(request, name)
    options = {"method": method, "seeds": 40 if name == "baran33" else 10, "threads": 1}
    result = benchmark.pedantic(fr.run, (fr.load(name),), options, rounds=2)
    runs = result.runs
    mismatch = np.mean([fr.metrics.mismatch(run.front, reference) for run in runs])
    mean, minutes = np.mean([run.seconds for run in runs]), PAPER_MINUTES[name][method]
    row = {"network": name, "method": method, "ours (ms)": f"{1e3 * mean:.1f}"}
    row |= {"paper (min)": minutes or "", "ratio": f"{60 * minutes / mean:,.0f}" if minutes else ""}
    row["evaluations"] = f"{np.mean([run.evaluations for run in runs]):,.0f}"
    record(TITLE, row | {"mismatch": f"{mismatch:.3f}"})
    assert mismatch <= MOST_MISMATCH[name][method]
    assert (result.front.gains.max(axis=0) > 0).all()


@pytest.mark.parametrize("name", ["baran33", "das70", "zhang118", "mantovani136"])
def test_both_readings_of_the_swarm(benchmark, record, request, name):
    """The paper scores against the pooled front of its own three methods, so that is given too."""
    source, best_known = source_and_front(request, name)
    methods = {"ga": fr.Ga(), "mobpso-2013": fr.Mobpso(variant="2013")}
    for selection in ("ranked", "none"):
        methods[f"mobpso-base, {selection}"] = fr.Mobpso(variant="base", selection=selection)
        methods[f"mobpso, {selection}"] = fr.Mobpso(selection=selection)
    results = benchmark.pedantic(
        lambda: {label: fr.run(source, method=each, seeds=200) for label, each in methods.items()}
    )
    quality = {}
    for label, result in results.items():
        selection = label.partition(", ")[2] or "ranked"
        three = ("ga", f"mobpso-base, {selection}", f"mobpso, {selection}")
        pooled = fr.metrics.best_known_front([results[each].front for each in three])
        quality[label], against_pooled, mismatch = (
            np.mean([metric(run.front, reference) for run in result.runs])
            for metric, reference in (
                (fr.metrics.quality_factor, best_known),
                (fr.metrics.quality_factor, pooled),
                (fr.metrics.mismatch, best_known),
            )
        )
        row = {"network": name, "method": label, "best known (%)": f"{quality[label]:.1f}"}
        row |= {"pooled (%)": f"{against_pooled:.1f}", "mismatch": f"{mismatch:.3f}"}
        row["evaluations"] = f"{np.mean([run.evaluations for run in result.runs]):,.0f}"
        record("Mean quality factor and mismatch over 200 seeds", row)
    assert quality["mobpso, ranked"] > quality["mobpso, none"]
    if name in ("baran33", "das70"):
        assert quality["mobpso, ranked"] > 20
        assert quality["mobpso-base, ranked"] > quality["mobpso-2013"]


def test_two_threads_against_one(benchmark, record):
    network = fr.load("baran33")

    def front(threads):
        return fr.run(
            network, method="mobpso", seeds=100, threads=threads
        ).front.objectives.tolist()

    assert benchmark.pedantic(front, (2,)) == front(1)
    one, two = side_by_side([lambda: front(1), lambda: front(2)], 9)
    row = {"1 thread (s)": f"{np.median(one):.2f}", "2 threads (s)": f"{np.median(two):.2f}"}
    record("100 seeds of mobpso on baran33", row | {"ratio": f"{np.median(one / two):.2f}"})
