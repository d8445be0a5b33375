import dataclasses

import numpy as np
import pytest

import fast_reconf as fr
from tests.support.fronts import source_and_front

SWARMS = ("mobpso-2013", "mobpso-base", "mobpso")


@pytest.fixture(scope="module")
def study(baran33):
    unranked = {
        "mobpso": fr.Mobpso(selection="none"),
        "mobpso-base": fr.Mobpso(variant="base", selection="none"),
    }
    return fr.compare(baran33, methods={"ga": "ga", **unranked}, seeds=200)


@pytest.mark.parametrize(
    ("method", "mismatch", "quality", "evaluations"),
    [("mobpso", 0.058, 30, 4200), ("mobpso-base", 0.19, 5, 3500)],
)
def test_the_unranked_swarms_agree_with_an_independent_implementation(
    study, method, mismatch, quality, evaluations
):
    assert study.mismatch[method].mean() == pytest.approx(mismatch, rel=0.25)
    assert study.quality_factor[method].mean() == pytest.approx(quality, abs=4)
    assert study.evaluations[method].mean() == pytest.approx(evaluations, rel=0.2)


def test_ranked_selection_ends_the_stall_and_keeps_the_papers_order(baran33):
    study = fr.compare(baran33, methods=("mobpso-2013", "mobpso-base", "mobpso"), seeds=30)
    earlier, base, customised = (values.mean() for values in study.quality_factor.values())
    assert earlier < 15
    assert min(base, customised) > 75  # a separate implementation gave 85 and 89


def test_the_ranked_swarms_on_das70(request):
    source, reference = source_and_front(request, "das70")
    earlier, base, customised = (
        np.mean([fr.metrics.quality_factor(run.front, reference) for run in result.runs])
        for result in (fr.run(source, method=name, seeds=20) for name in SWARMS)
    )
    assert customised > 20
    assert base > earlier + 10


def test_the_2013_swarm_has_no_ranked_selection():
    assert fr.Mobpso().selection == fr.Mobpso(variant="base").selection == "ranked"
    assert dataclasses.replace(fr.Mobpso(), variant="2013").selection == "none"


def test_the_ga_finds_the_whole_small_front(study):
    assert study.complete
    assert study.quality_factor["ga"].mean() > 95


def test_without_a_complete_front_the_reference_is_the_best_known():
    study = fr.compare("mantovani136", methods=["mobpso", fr.Ga(population=10)], seeds=3)
    assert study.methods == ("mobpso", "ga(population=10)")
    assert not study.complete
    fronts = [run.front for result in study.results.values() for run in result.runs]
    assert study.reference.objectives.tolist() == fr.metrics.best_known_front(fronts).tolist()
    assert all(len(values) == 3 and values.min() >= 0 for values in study.mismatch.values())


@pytest.mark.parametrize(
    "changed",
    [
        {"particles": 20},
        {"leaders": 2},
        {"inertia": (0.2, 0.1)},
        {"weights": (1, 0)},
        {"threshold": 0.05},
        {"stall_iterations": 5},
        {"variant": "base"},
        {"pruning": "crowding"},
        {"selection": "none"},
    ],
    ids=str,
)
def test_each_parameter_of_the_swarm_takes_effect(baran33, changed):
    def course(**options):
        runs = fr.run(baran33, method=fr.Mobpso(**{"leaders": 4} | options), seeds=4).runs
        return [run.evaluations for run in runs]

    assert course(**changed) != course()


@pytest.mark.parametrize("kind", [fr.Mobpso, fr.Ga])
def test_the_stop_rule(baran33, kind):
    (run,) = fr.run(baran33, method=kind(threshold=0), seeds=1).runs
    final = run.front.objectives.tolist()
    assert run.stop_reason == "stagnation"
    assert run.objectives_at(run.iterations - 15).tolist() == final
    assert run.objectives_at(run.iterations - 16).tolist() != final
    (cut,) = fr.run(baran33, method=kind(max_iterations=3), seeds=1).runs
    assert (cut.iterations, cut.stop_reason) == (3, "max_iterations")


@pytest.mark.parametrize(
    ("kind", "options"),
    [
        (fr.Mobpso, {"particles": 0}),
        (fr.Mobpso, {"inertia": 0.5}),
        (fr.Mobpso, {"pruning": "random"}),
        (fr.Mobpso, {"selection": "best"}),
        (fr.Ga, {"mutation": 2}),
        (fr.LocalSearch, {"effort": 0}),
    ],
)
def test_bad_parameters_are_named(kind, options):
    with pytest.raises(fr.InputError, match=next(iter(options))):
        kind(**options)
