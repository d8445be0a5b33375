import pickle

import numpy as np
import pandas as pd
import pytest

import fast_reconf as fr


@pytest.fixture(scope="module")
def result(baran33):
    return fr.run(baran33)


def test_weights_move_the_recommendation_to_each_extreme(result):
    assert result.best([1, 0]).open_branches == result.front[0].open_branches
    assert result.best({"ens": 1}).open_branches == result.front[-1].open_branches
    assert result.best().open_branches not in {result.front[k].open_branches for k in (0, -1)}
    for weights in ([1], [0, 0], [-1, 2], {"saidi": 1}):
        with pytest.raises(fr.InputError):
            result.best(weights)


def test_weights_in_a_series_go_by_their_labels(result):
    assert result.best(pd.Series({"ens": 1, "losses": 0})) == result.front[-1]
    assert result.best(pd.Series([1, 0])) == result.front[0]


def test_a_solution_can_be_looked_up_on_its_front(result, baran33):
    assert result.front.index(result.best([0, 1])) == len(result.front) - 1
    assert fr.evaluate(baran33, result.best().open_branches) in set(result.front)
    assert result.baseline not in result.front


def test_fronts_of_other_objectives_are_not_compared(result, baran33):
    swapped = fr.run(baran33, objectives=("ens", "losses"), max_switching=2).front
    for metric in (fr.metrics.quality_factor, fr.metrics.mismatch):
        with pytest.raises(fr.InputError, match="same objectives"):
            metric(swapped, result.front)


def test_gains_are_over_the_operated_state(result, baran33):
    operated, point = fr.evaluate(baran33), result.front[3]
    wanted = [operated.losses_kwh - point.losses_kwh, operated.ens_kwh - point.ens_kwh]
    assert point.gain == dict(zip(["losses", "ens"], wanted, strict=True))
    assert result.front.gains[3].tolist() == wanted
    assert result.baseline.open_branches == baran33.open_branches


def test_a_front_is_a_read_only_sequence_and_a_table(result):
    front = result.front
    assert len(front[2:5]) == 3
    assert np.array(front).tolist() == [list(point.objectives.values()) for point in front]
    with pytest.raises(IndexError):
        front[len(front)]
    with pytest.raises(ValueError, match="read-only"):
        front.objectives[0, 0] = 0
    row = front.to_dataframe().iloc[4]
    assert (row.losses_kwh, row.gain_ens_kwh, row.switching, row.open_branches) == (
        front[4].losses_kwh,
        front[4].gain["ens"],
        front[4].switching,
        front[4].open_branches,
    )


def test_reprs_say_what_matters(result):
    assert "12 points, the complete front" in repr(result)
    assert "losses 984.38 kWh" in repr(result.front[0])
    assert "33 buses" in repr(result.network)
    assert "recommended" in result._repr_html_()


def test_results_and_errors_cross_process_boundaries(result, baran33):
    assert pickle.loads(pickle.dumps(result)).best().objectives == result.best().objectives
    with pytest.raises(fr.NoFeasibleConfiguration) as caught:
        fr.run(fr.load(baran33, v_min_pu=1.04), max_switching=0)
    assert pickle.loads(pickle.dumps(caught.value)).violations == caught.value.violations
