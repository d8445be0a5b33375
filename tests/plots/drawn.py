"""Reading figures back, and inputs that are awkward to draw."""

import dataclasses

import numpy as np

import fast_reconf as fr


def series(ax, start):
    """The one line or collection whose label starts so."""
    (found,) = [each for each in [*ax.lines, *ax.collections] if each.get_label().startswith(start)]
    return found


def points(ax, start):
    return series(ax, start).get_xydata()


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def median_run(study, method):
    """For an odd number of seeds."""
    runs = study.results[method].runs
    return sorted(runs, key=lambda run: fr.metrics.mismatch(run.front, study.reference))[
        len(runs) // 2
    ]


def ring(*, buses="abcd", branches="1234", closed=(1, 1, 1, 0), p_kw=900, **settings):
    """Four buses on a square, with the supply at the origin."""
    return fr.Network.from_tables(
        {
            "bus": list(buses),
            "kv": [10] * 4,
            "source_pu": [1, None, None, None],
            "p_kw": [0, 300, 500, p_kw],
            "x": [0, 100, 100, 0],
            "y": [0, 0, 100, 100],
        },
        {
            "branch": list(branches),
            "from_bus": list(buses),
            "to_bus": [*buses[1:], buses[0]],
            "r_ohm": [1] * 4,
            "x_ohm": [1] * 4,
            "closed": list(closed),
        },
        **settings,
    )


def with_empty_runs(study):
    """The study as if only each method's first run had found anything feasible."""
    results = {}
    for method, result in study.results.items():
        first, *others = result._outcome.records
        nothing = first.front.take(slice(0))
        history = {"entered": nothing.values, "entered_at": np.empty(0, np.int32)}
        emptied = [
            dataclasses.replace(
                record,
                front=nothing,
                initial=nothing,
                history=dataclasses.replace(record.history, **history),
            )
            for record in others
        ]
        outcome = dataclasses.replace(result._outcome, records=[first, *emptied])
        results[method] = fr.Result(study.network, outcome)
    return fr.Study(results, study.reference, study.complete)
