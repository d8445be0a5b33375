"""What holds for all figures: whose axes they use, users' text, the footnote and mistakes."""

import dataclasses
import io
from xml.etree import ElementTree

import matplotlib as mpl
import matplotlib.pyplot as plt
import pytest
from matplotlib.figure import Figure

import fast_reconf as fr
from fast_reconf import plots
from tests.plots.drawn import ring

NAMES = ["$x^$", "_a", "</script><b>x", "=1+1"]


def arguments(study, name):
    result = study.results[study.methods[0]]
    return {
        "front": [result],
        "front_by_iteration": [result.runs[0]],
        "initial_and_final_voltages": [result.runs[0]],
        "mismatch_areas": [result.front, study.reference],
        "network": [result.best()],
        "voltage_profiles": [result.best()],
    }.get(name, [study])


def rendered(ax):
    """Each line of text as it comes out."""
    file = io.StringIO()
    with mpl.rc_context({"svg.fonttype": "none"}):
        ax.figure.savefig(file, format="svg")
    texts = ElementTree.fromstring(file.getvalue()).findall(".//{*}text")
    return [(text.text or "").strip() for text in texts]


def footnotes(figure):
    return [text for ax in figure.axes for text in ax.texts if "synthetic" in text.get_text()]


@pytest.mark.parametrize("name", plots.__all__)
def test_it_draws_only_on_the_axes_given(study, ax, name):
    settings, figures = dict.copy(mpl.rcParams), plt.get_fignums()
    assert getattr(plots, name)(*arguments(study, name), ax=ax) is ax
    assert ax.has_data()
    assert ax.figure.axes == [ax]
    assert len(footnotes(ax.figure)) == 1
    assert (dict.copy(mpl.rcParams), plt.get_fignums()) == (settings, figures)


def test_without_axes_it_makes_a_pyplot_figure(study):
    plt.switch_backend("agg")
    first, second = plots.mismatch_cdf(study), plots.mismatch_cdf(study)
    assert first.figure is not second.figure is plt.gcf()
    plt.close("all")


@pytest.mark.parametrize("layout", [None, "constrained"])
def test_the_footnote_is_within_the_figure(study, layout):
    figure = Figure(layout=layout)
    plots.mismatch_cdf(study, ax=figure.add_subplot())
    figure.draw_without_rendering()
    (note,) = footnotes(figure)
    assert all(figure.bbox.contains(*corner) for corner in note.get_window_extent().corners())


def test_panels_share_one_footnote(study):
    figure = Figure()
    for ax in figure.subplots(2):
        plots.mismatch_cdf(study, ax=ax)
    assert len(footnotes(figure)) == 1


def test_real_data_get_no_footnote(ax):
    plots.front(fr.run(ring()), ax=ax)
    assert not footnotes(ax.figure)


@pytest.mark.parametrize("name", ["network", "voltage_profiles"])
def test_names_of_buses_and_networks_stay_plain(ax, name):
    notice = fr.Notice("$^$ synthetic", "example", {"synthetic": "$^$ synthetic"})
    data = dataclasses.replace(ring(buses=NAMES)._data, name=r"$\bad$", notices=(notice,))
    getattr(plots, name)(fr.evaluate(fr.Network(data)), ax=ax)
    texts = rendered(ax)
    assert {*NAMES, r"$\bad$: $^$ synthetic"} <= set(texts)
    assert sum(text.startswith(r"$\bad$: ") for text in texts) == 2


def test_labels_of_methods_stay_plain_in_a_legend_made_again(ax):
    study = fr.compare(ring(), methods=dict.fromkeys([*NAMES, "a\nb"], "ga"), seeds=1, threads=1)
    plots.quality_against_time(study, ax=ax)
    ax.legend(loc="lower left")
    assert {*NAMES, r"a\nb"} <= set(rendered(ax))


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("front", {"objectives": "saidi"}, "'saidi' is not among the objectives losses, ens"),
        ("front", {"weights": [1]}, "each objective: 2"),
        ("typical_fronts", {"methods": ["pso"]}, "'pso' is not among the methods ga, swarm"),
        ("mismatch_cdf", {"methods": []}, "at least one method"),
        ("mismatch_areas", {"area": "diference"}, "did you mean 'difference'"),
        ("front_by_iteration", {"iterations": [99]}, "an iteration must be"),
        ("front_by_iteration", {"iterations": 3}, "a list of whole numbers"),
        ("voltage_profiles", {"order": "name"}, "unknown order 'name'"),
    ],
)
def test_a_wrong_option_is_refused_before_a_figure_is_made(study, name, options, message):
    figures = plt.get_fignums()
    with pytest.raises(fr.InputError, match=message):
        getattr(plots, name)(*arguments(study, name), **options)
    assert plt.get_fignums() == figures


def test_what_cannot_be_drawn_is_refused(baran33):
    with pytest.raises(fr.InputError, match="encloses no area"):
        plots.mismatch_areas([[1, 2]], [[1, 2], [2, 1]])
    with pytest.raises(fr.InputError, match="for 2 objectives, not 3"):
        plots.mismatch_areas([[1, 2, 3]], [[1, 2, 3]])
    with pytest.raises(fr.InputError, match="different buses"):
        plots.voltage_profiles({"a": fr.evaluate(baran33), "b": fr.evaluate(ring())})
    with pytest.raises(fr.InputError, match="mapping from labels to states"):
        plots.voltage_profiles([fr.evaluate(ring())])
