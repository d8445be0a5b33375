"""Switch data in the named columns of a MATPOWER case."""

from pathlib import Path

import pytest

import fast_reconf as fr

CASE = (Path(__file__).parents[2] / "data" / "cases" / "switch_column.m").read_text()
PLAIN = CASE[: CASE.index("%column_names%")]
STANDARD = "f_bus t_bus br_r br_x br_b rate_a rate_b rate_c tap shift br_status angmin angmax"


def within_the_branch_table():
    text = PLAIN.replace(
        "mpc.branch =", f"%column_names% {STANDARD} is_switch z_branch_start\nmpc.branch ="
    )
    for cells in ("1 1", "1 1", "0 1", "0 1", "1 0"):
        text = text.replace(" 360;", f" 360 {cells};", 1)
    return text


SPELLINGS = {
    "as given": CASE,
    "windows line ends": CASE.replace("\n", "\r\n"),
    "within the branch table": within_the_branch_table(),
    "among others, in another order": PLAIN
    + "%column_names%\tc_rating_a\tZ_branch_start\tis_switch\n% a remark\n\n"
    + "mpc.branch_data = [9 1 1; 9 1 1; 9 1 0; 9 1 0; 9 0 1];",
    "two tables": PLAIN
    + "%column_names% is_switch\nmpc.branch_a = [1; 1; 0; 0; 1];\n"
    + "%column_names% z_branch_start\nmpc.branch_b = [1 1 1 1 0]';",
    "a cell array with names": PLAIN
    + "%column_names% name is_switch z_branch_start shift\nmpc.branch_data = {\n"
    + "'a' true 1 -1\n'b;' 1 1.0 0\n'c', false, 1, 0\n'd' 0 1 0\n'e' 1 0 0\n};",
    "changed afterwards": CASE.removesuffix(" 1 0;\n];\n")
    + " 1 1;\n];\nmpc.branch_extensions(5, 2) = 0;",
}


@pytest.fixture
def load(tmp_path):
    def load(text):
        (tmp_path / "case.m").write_bytes(text.encode())
        return fr.load(tmp_path / "case.m")

    return load


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_only_branches_with_a_switch_can_open(load, spelling):
    network = load(SPELLINGS[spelling])
    assert network.open_branches == ("5",)
    assert network.count_configurations() == 3
    with pytest.raises(fr.InputError, match="cannot be switched: 3"):
        fr.evaluate(network, [3])
    assert not any("taken as switchable" in n or "not part of" in n for n in network.notices)


def test_a_fault_is_not_isolated_by_switches_that_do_not_exist(load):
    """Four faults trip 4 MW for an hour. Those on 3 and 4 keep buses 3 to 5 out for four more."""
    assert fr.evaluate(load(CASE)).ens_kwh == pytest.approx(0.065 * (4 * 4000 + 2 * 4 * 3000))


@pytest.mark.parametrize(
    ("text", "notice"),
    [
        (PLAIN, "every branch is taken as switchable"),
        (SPELLINGS["among others, in another order"], "not read: c_rating_a."),
        (CASE.replace("0 0 1 -360 360;\n 2 3", "0 0 0 -360 360;\n 2 3"), "z_branch_start is 1: 1."),
        (CASE.replace(" 0 1;\n 1 0;", " 0 0;\n 1 1;"), "no switch are out of service: 4."),
    ],
)
def test_notices(load, text, notice):
    assert notice in " ".join(load(text).notices)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (" 0 1;\n 1 0;", " 1 0;", "has 4 rows, but there are 5 branches"),
        (
            "is_switch z",
            "is_switch more z",
            "a row of 2 cells, but its %column_names% line names 3",
        ),
        (" 0 1;\n 1 0;", " 2 1;\n 1 0;", "is_switch, branch row 4: must be true or false"),
        ("mpc.branch_extensions = [", "mpc.branch_extensions = other + [", "not a table of plain"),
    ],
)
def test_switch_data_that_does_not_fit_is_refused(load, old, new, message):
    with pytest.raises(fr.InputError, match=message):
        load(CASE.replace(old, new))


def test_each_end_of_a_tapped_branch_has_its_own_rated_current(load):
    """At 1 pu and a tap of 0.95, the supply's end carries the power of loads and losses."""
    tapped = " 1 2 0.02 0 0 4.2 0 0 0.95"
    text = CASE.replace(" 1 2 0.02 0.03 0 0 0 0 0", tapped).replace("0.03", "0").replace("0.4", "0")
    state = fr.evaluate(load(text))
    assert state.branch_dataframe().loading["1"] == pytest.approx((4000 + state.losses_kwh) / 4200)
