"""What the user is told beside the figures."""

import warnings

import pytest

import fast_reconf as fr
from fast_reconf._cli import main


def ring(*, tie=True, **columns):
    ends = ["sa", "ab", "bc", "ca"][: 3 + tie]
    return fr.Network.from_tables(
        {"bus": list("sabc"), "kv": [10] * 4, "source_pu": [1, None, None, None]},
        {"from_bus": [a for a, _ in ends], "to_bus": [b for _, b in ends]}
        | {"r_ohm": [1] * len(ends), "x_ohm": [1] * len(ends), "closed": [1, 1, 1, 0][: len(ends)]}
        | columns,
        {"bus": list("abc"), "p_kw": [100, 200, 300]},
    )


@pytest.mark.parametrize("method", ["exhaustive", "local-search", "ga"])
@pytest.mark.parametrize(
    ("network", "options", "reason"),
    [
        ({"tie": False}, {}, "one radial configuration. A choice needs a tie"),
        ({}, {"max_switching": 0}, "fixed and max_switching leave one"),
        ({}, {}, "ENS is the same in every feasible configuration tried. ENS would move with"),
        ({"failures_per_year": [1, 1, 9, 1]}, {}, "the best in every objective"),
        ({"max_a": [99, 20, 1, 20]}, {}, "no two configurations were found that keep every limit"),
    ],
)
def test_a_front_of_one_point_says_why(network, options, reason, method):
    result = fr.run(ring(**network), method=method, **options)
    assert len(result.front) == 1
    assert reason in result.notices[-1]


def test_the_advice_works_and_is_then_not_given():
    result = fr.run(ring(failures_per_year=[1, 1, 1, 9]))
    assert len(result.front) > 1
    for quiet in (result, fr.run(ring(), objectives="losses")):
        assert not any("one point" in notice for notice in quiet.notices)


def test_tables_without_switch_data_say_so():
    assert "every branch is taken as switchable" in ring().notices[-1]
    assert not any("switchable" in notice for notice in ring(switchable=[1] * 4).notices)


def test_a_suffix_of_another_format_gets_a_warning_and_the_usual_content(tmp_path):
    result = fr.run(ring())
    with pytest.warns(UserWarning, match="x.pdf is written as an HTML page") as caught:
        result.report(tmp_path / "x.pdf")
    assert caught[0].filename == __file__
    assert "<html" in (tmp_path / "x.pdf").read_text(encoding="utf-8")
    with pytest.warns(UserWarning, match="x.xlsx is written as JSON"):
        result.save(tmp_path / "x.xlsx")
    assert len(fr.load_result(tmp_path / "x.xlsx").front) == 1
    with pytest.warns(UserWarning, match="x.ods is written as a folder"):
        result.network.save(tmp_path / "x.ods")
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        result.report(tmp_path / "x.HTML")
        result.save(tmp_path / "x.json")
        result.network.save(tmp_path / "grid-v1.2")


def test_check_does_not_count_idle_generators_as_loads(tmp_path, capsys):
    networks = pytest.importorskip("pandapower.networks")
    fr.load(networks.mv_oberrhein()).save(tmp_path)
    assert main(["check", str(tmp_path)]) == 0
    printed = " ".join(capsys.readouterr().out.split())
    assert "Loads 147," in printed
    assert "Set to 0 kW 153 more" in printed


@pytest.mark.parametrize("method", ["auto", "local-search", "exact"])
def test_a_search_that_had_no_time_claims_no_best_point(method):
    result = fr.run("baran33", method=method, time_limit_s=0)
    (said,) = (notice for notice in result.notices if notice.kind.startswith("one_point"))
    assert said == "The front has one point because the search ended before it found another."


def test_only_a_complete_front_says_that_one_configuration_is_the_best_of_all():
    network = ring(failures_per_year=[1, 1, 9, 1])
    assert "because one configuration is the best" in fr.run(network).notices[-1]
    assert "because, of those tried, one" in fr.run(network, method="ga").notices[-1]
