"""Other headings and units, and a feeder in one table."""

import math

import numpy as np
import pandas as pd
import pytest

import fast_reconf as fr
from tests.support.table_samples import refusal

# Two lines at 10 kV: 2 km of 0.5 + j0.4 ohms/km, and 1 km. Each ends at 800 kW and 600 kvar.
ROWS = {"From": [1, 2], "To": [2, 3]}
OHMS, POWER = {"R": [1, 0.5], "X": [0.8, 0.4]}, {"P": [800] * 2, "Q": [600] * 2}


def losses_by_hand():
    z, voltage = np.array([1 + 0.8j, 0.5 + 0.4j]), np.full(2, 1e4 + 0j)
    for _ in range(50):
        current = np.cumsum(np.conj((8e5 + 6e5j) / voltage)[::-1])[::-1]
        voltage = 1e4 - np.cumsum(z * current)
    return (z.real * abs(current) ** 2).sum() / 1e3


def one_table(columns, **options):
    return fr.load(pd.DataFrame(columns), **{"kv": 10} | options)


def from_text(tmp_path, text):
    (tmp_path / "feeder.csv").write_text(text, encoding="utf-8")
    return fr.load(tmp_path / "feeder.csv", kv=10)


@pytest.mark.parametrize(
    "columns",
    [
        OHMS | POWER,
        OHMS | {"End bus real load (kW)": [800] * 2, "Load at receiving end Q (kvar)": [600] * 2},
        OHMS | {"Pj (kW)": [800] * 2, "Q": [600, None], "PF (%)": [None, 80]},
        POWER | {"Section resistance (ohm)": [1, 0.5], "Xij": [0.8, 0.4]},
        OHMS | {"Pd [MW]": [0.8] * 2, "Qd [MVAr]": [0.6] * 2},
        OHMS | {"P (MW)": [0.8] * 2, "Q": [0.6] * 2},
        OHMS | {"Active power in W": [8e5] * 2, "Q/var": [6e5] * 2},
        OHMS | {"kW": [800] * 2, "kVAr": [600] * 2},
        OHMS | {"Load (kVA)": [1000] * 2, "cos \N{GREEK SMALL LETTER PHI}": [0.8] * 2},
        OHMS | {"P": [800] * 2, "pf": ["80%"] * 2},
        OHMS | {"P (pu, 2 MVA)": [0.4] * 2, "Q (p.u. on 2000 kVA base)": [0.3] * 2},
        POWER | {"R (\N{OHM SIGN}/km)": [0.5] * 2, "X": [0.4] * 2, "Length": [2, 1]},
        POWER | {"r_ohm_per_km": [0.5] * 2, "x_ohm_per_km": [0.4] * 2, "L (m)": [2e3, 1e3]},
        POWER | {"R (ohm/mile)": [0.804672] * 2, "X (ohm/m)": [4e-4] * 2, "km": [2, 1]},
        POWER | {"R (m\N{OHM SIGN})": [1000, 500], "Reactance": [800, 400]},
        POWER | {"R (pu on 50 MVA)": [0.5, 0.25], "X": [0.4, 0.2]},
    ],
    ids=lambda columns: ascii(" ".join(columns)),
)
def test_units_in_headings(columns):
    assert fr.evaluate(one_table(ROWS | columns)).losses_kwh == pytest.approx(losses_by_hand())


def test_per_unit_volts_and_ratings():
    columns = {"r_pu": [1, 0.5], "x_pu": [0.8, 0.4], "Un (V)": [1e4] * 2, "Imax (kA)": [0.2, 0.1]}
    network = one_table(ROWS | POWER | columns | {"B (pu)": [0, 0.01]}, base_mva=100, kv=None)
    branches = network._data.branches
    assert branches.r_ohm.tolist() == [1, 0.5]
    assert (branches.max_a.tolist(), branches.b_us.tolist()) == ([200, 100], [0, 1e4])


def test_a_table_as_a_paper_prints_it(tmp_path):
    text = "Bus to bus,R,X,P,Q\n1-2,1,0.8,800,600\n2-3,0.5,0.4,800,600\nTie lines\n3-1,1,1,,\n"
    assert fr.evaluate(from_text(tmp_path, text)).losses_kwh == pytest.approx(losses_by_hand())


def test_two_tables_without_a_column_for_the_supply():
    buses = {"Bus": [1, 2, 3], "P": [0, 800, 800], "Q": [0, 600, 600]}
    network = fr.Network.from_tables(buses, ROWS | OHMS, kv=10)
    assert fr.evaluate(network).losses_kwh == pytest.approx(losses_by_hand())


@pytest.mark.parametrize(
    ("of_buses", "of_branches"),
    [
        ({"outage_cost": [1, 2], "variant": [1, 1], "vmax": [11.5] * 2, "vmin": [10.5] * 2}, {}),
        ({}, {"status": [2], "rating_a": ["n/a"]}),
        ({}, {"rating_a": [100], "ampacity_a": [120]}),
    ],
)
def test_a_table_that_the_release_read_is_not_refused_for_its_other_columns(of_buses, of_branches):
    buses = {"bus": [1, 2], "kv": [10, 10], "source_pu": [1, None], "p_kw": [0, 50]}
    lines = {"from_bus": [1], "to_bus": [2], "r_ohm": [1], "x_ohm": [1]}
    network = fr.Network.from_tables(buses | of_buses, lines | of_branches)
    assert network._data.buses.v_max_pu.tolist() == [1.1, 1.1]
    assert any("unknown and ignored" in text for text in network.notices)


@pytest.mark.parametrize("more", [{"s_kva": [0, 60]}, {"Pg (kW)": [0, 9]}, {"p_mw": [1, None]}])
def test_nor_is_its_load_dropped(more):
    buses = {"bus": [1, 2], "kv": [10, 10], "source_pu": [1, None], "p_kw": [None, 50]}
    lines = {"from_bus": [1], "to_bus": [2], "r_ohm": [1], "x_ohm": [1]}
    (problem,) = refusal(fr.Network.from_tables, buses | more, lines)
    assert problem.column in more


def test_a_row_of_units(tmp_path):
    text = "From;To;R;X;P;Q\n-;-;ohm;ohm;MW;Mvar\n1;2;1;0,8;0,8;0,6\n2;3;0,5;0,4;0,8;0,6\n"
    assert fr.evaluate(from_text(tmp_path, text)).losses_kwh == pytest.approx(losses_by_hand())


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        (OHMS, "no column of loads"),
        (OHMS | {"Wirklast": [8, 8]}, "column Wirklast: may hold loads"),
        (OHMS | {"P": [8, 8], "Blindlast": [6, 6]}, "column Blindlast: may hold loads"),
        (OHMS | POWER | {"Pg (kW)": [0, 50]}, "column Pg (kW): may hold loads"),
        (OHMS | POWER | {"Capacitor": [0, 50]}, "column Capacitor: may hold loads"),
        (OHMS | POWER | {"Voltage (kV)": [9.9, 9.7]}, "must hold nominal voltages"),
        (OHMS | {"P (hp)": [8, 8], "Q": [6, 6]}, "column P (hp): may hold loads"),
        (OHMS | {"S (kVA)": [8, 8]}, "needs a column Power factor"),
        (OHMS | {"S (kVA)": [8, 8], "pf": [0.8, None]}, "row 2, column pf"),
        (OHMS | POWER | {"Pd (MW)": [1, 1]}, "appears twice"),
        (POWER | {"R (ohm/km)": [1, 1], "X": [1, 1]}, "needs a column such as Length"),
        (POWER | {"R (pu)": [1, 1], "X (pu)": [1, 1]}, "needs the base power"),
        (POWER | {"R (%)": [1, 1], "X": [1, 1]}, "r_ohm: is missing"),
        (POWER | {"R": [1, -1], "X": [1, 1]}, "column R, branch 2: must not be negative"),
    ],
)
def test_what_is_unclear_is_one_error(columns, words):
    (problem,) = refusal(one_table, ROWS | columns)
    assert words in str(problem)


def test_it_needs_a_voltage():
    with pytest.raises(fr.InputError, match=r"give kv \(--kv\)"):
        one_table(ROWS | OHMS | POWER, kv=None)


def feeder(rows, **columns):
    """Rows such as "ab5": from, to, and a load that may be left out."""
    rows = rows.split()
    ends = {"From": [row[0] for row in rows], "To": [row[1] for row in rows]}
    loads = [float(row[2:] or math.nan) for row in rows]
    return one_table(ends | {"R": 1, "X": 1, "P": loads, "Line": [r[:2] for r in rows]} | columns)


@pytest.mark.parametrize(
    ("rows", "columns", "supplies", "opened"),
    [
        ("sa5 ab5 bs", {}, "s", "bs"),
        ("ca sa0 ab5 sc5", {}, "s", "ca"),
        ("bc sa5 ab5 sc5", {}, "s", "bc"),
        ("sa ab5 sc5 cb", {}, "s", "cb"),
        ("sa5 tb5 ab", {}, "st", "ab"),
        ("sa5 ab5 bc5 sc", {"Status": [1, 0, 1, 1]}, "s", "ab"),
        ("sa5 ab0 bc5 sc", {"Status": [1, 0, 1, 1]}, "s", "ab"),
        ("sa5 tb5 at", {"Status": ["closed", "closed", "open"]}, "st", "at"),
        ("sa5 ab5 sb5", {"Normally open": ["no", "no", "yes"]}, "s", "sb"),
    ],
)
def test_supplies_and_ties(rows, columns, supplies, opened):
    network = feeder(rows, **columns)
    held = ~np.isnan(network._data.buses.source_pu)
    assert "".join(np.array(network.bus_ids)[held]) == supplies
    assert network.open_branches == (opened,)
    assert any(text.endswith(f"at 1 pu: {', '.join(supplies)}.") for text in network.notices)


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("sa5 ab5 sb5", "row 3: has a load, but closes a loop"),
        ("sa5 ba5", "row 2: has a load, but closes a loop or feeds a bus that another row feeds"),
        ("sa5 Ab5", "bus A: no line feeds it (did you mean 'a'?)"),
        ("sa5 ba bc7", "row 2: may be a tie from a second supply, or have From and To swapped"),
        ("sa2 ab3 yz5", "row 3: looks like a row of totals"),
        ("sa5 ab5 zb", "bus z: no line feeds it, and it feeds none"),
    ],
)
def test_an_unclear_shape_is_an_error(rows, words):
    (problem,) = refusal(feeder, rows)
    assert words in str(problem)


def test_the_one_sheet_that_lists_lines_is_found(tmp_path):
    with pd.ExcelWriter(tmp_path / "feeder.xlsx") as book:
        pd.DataFrame({"Author": ["someone"]}).to_excel(book, sheet_name="About")
        pd.DataFrame(ROWS | OHMS | POWER).to_excel(book, sheet_name="Data", index=False)
    state = fr.evaluate(fr.load(tmp_path / "feeder.xlsx", kv=10))
    assert state.losses_kwh == pytest.approx(losses_by_hand())


def test_one_file_of_a_folder_is_not_taken_for_the_whole(tmp_path):
    fr.load("template").save(tmp_path)
    with pytest.raises(fr.InputError, match="give the folder"):
        fr.load(tmp_path / "branches.csv", kv=10)


def test_power_on_branches_is_no_load_where_the_buses_have_theirs():
    buses = {"bus": [1, 2, 3], "kv": [10] * 3, "source_pu": [1, None, None], "p_kw": [0, 800, 800]}
    network = fr.Network.from_tables(buses | {"q_kvar": [0, 600, 600]}, ROWS | OHMS | POWER)
    assert fr.evaluate(network).losses_kwh == pytest.approx(losses_by_hand())
    assert any("ignored: 'P', 'Q'" in text for text in network.notices)


def test_a_table_that_the_release_read_keeps_its_numbering():
    buses = {"bus": [1, 2], "kv": [10, 10], "source_pu": [1, None], "p_kw": [0, 50]}
    lines = {"id": ["x"], "from_bus": [1], "to_bus": [2], "r_ohm": [1], "x_ohm": [1]}
    assert fr.Network.from_tables(buses, lines).branch_ids == ("1",)


def test_saved_durations_that_count_up_still_open(tmp_path):
    fr.load("template").save(tmp_path)
    (tmp_path / "profiles.csv").write_text("hours\n" + "\n".join(map(str, range(1, 25))))
    assert fr.load(tmp_path).hours == 300


def test_faults_of_all_tables_come_together_and_a_repeated_one_once(tmp_path):
    (tmp_path / "buses.csv").write_text(
        "bus,kv,source_pu\n0,x,1\n" + "".join(f"{k},x,\n" for k in range(1, 99))
    )
    (tmp_path / "branches.csv").write_text("from_bus,to_bus,r_ohm,x_ohm\n0,nowhere,1,1\n")
    (tmp_path / "loads.csv").write_text("1,2\n")
    with pytest.raises(fr.InputError) as caught:
        fr.load(tmp_path)
    _, *lines = str(caught.value).splitlines()
    assert [line.split(",")[0].strip() for line in lines] == [
        "buses.csv",
        "branches.csv",
        "loads.csv",
    ]
    assert lines[0].endswith("(also in row 3, 4, 5, 6, 7 and 93 more)")
    assert len(caught.value.problems) == 101


def test_low_voltage_in_volts_is_noticed():
    network = one_table(ROWS | {"R": [0.1] * 2, "X": [0.02] * 2, "P": [30, 20]}, kv=400)
    assert any("likely in volts" in text for text in network.notices)


@pytest.mark.parametrize("name", ["baran33", "mantovani136", "kraftringen533", "template"])
def test_real_grids_get_no_such_notice(name):
    assert not any("likely" in text or "no grid" in text for text in fr.load(name).notices)
