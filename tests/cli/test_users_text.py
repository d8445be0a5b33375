import csv
import json

import pytest

import fast_reconf as fr
from fast_reconf._cli import main

NAMES = ("</script><b>x", "=1+1", "a\x1b[2Jb", 'two, "words"')


@pytest.fixture
def folder(tmp_path):
    """A ring on which the best branch to open is `=1+1`."""
    fr.Network.from_tables(
        {"bus": NAMES, "kv": [10] * 4, "source_pu": [1, None, None, None], "p_kw": [0, 90, 80, 10]},
        {
            "branch": NAMES,
            "from_bus": NAMES,
            "to_bus": NAMES[1:] + NAMES[:1],
            "r_ohm": [1] * 4,
            "x_ohm": [1] * 4,
            "closed": [1, 1, 1, 0],
        },
    ).save(tmp_path / "ring")
    return tmp_path / "ring"


def test_names_stay_text_in_every_output_and_come_back_whole(folder, tmp_path, capsys):
    assert main(["run", str(folder), "--objectives", "losses", "--out", str(tmp_path)]) == 0
    assert main(["check", str(folder)]) == 0
    printed = "".join(capsys.readouterr())
    assert "\x1b" not in printed
    assert r"a\x1b[2Jb" in printed

    with (tmp_path / "front.csv").open(encoding="utf-8-sig") as file:
        assert next(csv.DictReader(file))["open_branches"] == "'=1+1"
    assert "<b>x" not in (tmp_path / "report.html").read_text(encoding="utf-8")
    result = fr.load_result(tmp_path / "result.json")
    assert (result.network.bus_ids, result.network.branch_ids) == (NAMES, NAMES)
    assert result.best().open_branches == ("=1+1",)
    assert "&lt;/script&gt;&lt;b&gt;x" in result.best().switching_plan()._repr_html_()


def test_a_name_with_a_comma_can_be_given_in_quotes(folder, capsys):
    assert main(["evaluate", str(folder), "--json", "--open", '"two, ""words"""']) == 0
    assert json.loads(capsys.readouterr().out)["open_branches"] == [NAMES[3]]
