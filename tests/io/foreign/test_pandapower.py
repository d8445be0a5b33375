"""Each feature of a pandapower net, on a small ring, against pandapower's own power flow."""

import copy

import numpy as np
import pytest

import fast_reconf as fr
from fast_reconf._io.foreign.pandapower import read_pandapower, read_pandapower_json, set_switches
from fast_reconf._io.tables.validate import validate
from fast_reconf._model.data import DEVICES, OPENS_AT
from tests.support.pandapower_peer import CABLE, assert_same_flow, pp, ring

pd = pytest.importorskip("pandas")
RING = ring()


@pytest.fixture
def net():
    return copy.deepcopy(RING)


def read(net, **options):
    return validate(read_pandapower(net, **options))


def written_back(net, data, closed):
    return set_switches(net, data, np.where(closed, 0, data.branches.opens_at), {})


def branch(data, name, column):
    return getattr(data.branches, column)[data.branches.ids.index(name)]


def columns(table, **values):
    def change(net):
        net[table] = net[table].assign(**values)

    return change


def options(**values):
    return lambda net: pp.set_user_pf_options(net, **values)


def second_transformer(net, open_at=None, **values):
    bar = pp.create_bus(net, 20, index=60)
    pp.create_switch(net, 7, bar, "b", index=20)
    pp.create_transformer(net, 50, bar, "40 MVA 110/20 kV", index=0, **values)
    for bus in (50, bar):
        pp.create_switch(net, bus, 0, "t", closed=bus != open_at)


def spur(net, *, in_service=True, kv=20):
    bus = pp.create_bus(net, kv, in_service=in_service, index=70)
    pp.create_load(net, bus, 0.3, 0.1)
    return bus


def transformer_to_idle_bus(net, closed):
    trafo = pp.create_transformer(net, 50, spur(net, in_service=False), "40 MVA 110/20 kV")
    pp.create_switch(net, 70, trafo, "t", closed=closed)


def tabled_tap(net):
    net["trafo_characteristic_table"] = pd.DataFrame(
        {"id_characteristic": 3, "step": [1, 2], "voltage_ratio": [1.01, 1.04], "angle_deg": 1.0}
    ).assign(vk_percent=[11.0, 14.0], vkr_percent=[0.3, 0.5])
    columns("trafo", tap_dependency_table=True, id_characteristic_table=3)(net)


def tabled_shunt(net):
    net["shunt_characteristic_table"] = pd.DataFrame(
        {"id_characteristic": 0, "step": [1, 2], "q_mvar": [-0.2, -0.7], "p_mw": 0.01}
    )
    pp.create_shunt(net, 9, 5, step=2, step_dependency_table=True, id_characteristic_table=0)


def second_supply(net, create):
    create(net, bus := spur(net), vm_pu=0.99)
    pp.create_switch(net, 9, pp.create_line(net, bus, 9, 1, CABLE), "l", closed=False)


def without_switches(net):
    net.switch = net.switch.iloc[:0]
    net.line.loc[8, "in_service"] = False


FEATURES = {
    "plain": lambda net: None,
    "parallel lines with conductance": columns("line", parallel=2, g_us_per_km=3.0),
    "open at both ends": columns("switch", closed=lambda s: s.element != 8),
    "open at the from end": columns("switch", closed=lambda s: s.index != 4),
    "line out of service": columns("line", in_service=lambda s: s.index != 8),
    "open line that is locked": columns("line", switchable=lambda s: s.index != 8),
    "line to a bus out of service": lambda n: pp.create_line(
        n, 3, spur(n, in_service=False), 4, CABLE
    ),
    "line between voltages": lambda net: pp.create_line(net, 3, spur(net, kv=21), 4, CABLE),
    "optional limits of zero": lambda net: (
        columns("line", max_loading_percent=0.0)(net),
        columns("switch", in_ka=0.0)(net),
    ),
    "no switches": without_switches,
    "tap on the low side": columns("trafo", tap_side="lv", tap_neutral=-1),
    "tap without a changer": columns("trafo", tap_changer_type=None),
    "tap at an angle": columns("trafo", tap_changer_type="Symmetrical", tap_step_degree=60.0),
    "ideal phase shifter": columns("trafo", tap_changer_type="Ideal"),
    "second tap": columns(
        "trafo",
        tap2_side="lv",
        tap2_pos=3.0,
        tap2_neutral=0.0,
        tap2_step_percent=1.0,
        tap2_step_degree=0.0,
        tap2_changer_type="Ratio",
    ),
    "tabled tap": tabled_tap,
    "rated off the buses": columns("trafo", vn_hv_kv=115.0, vn_lv_kv=21.0, parallel=2),
    "loading by power": options(trafo_loading="power"),
    "rated switches": columns("switch", in_ka=lambda s: 0.05 + s.index / 100),
    "heavy magnetising": columns("trafo", i0_percent=6.0, pfe_kw=300.0),
    "iron losses above i0": columns("trafo", i0_percent=0.0),
    "pi model": lambda n: (columns("trafo", i0_percent=6.0)(n), options(trafo_model="pi")(n)),
    "parallel transformers": second_transformer,
    "transformer open below": lambda net: second_transformer(net, open_at=60),
    "transformer open above": lambda net: second_transformer(net, open_at=50),
    "transformer out of service": lambda net: second_transformer(net, in_service=False),
    "transformer closed on an idle bus": lambda net: transformer_to_idle_bus(net, True),
    "transformer open at an idle bus": lambda net: transformer_to_idle_bus(net, False),
    "coupler with impedance": lambda net: pp.create_switch(net, 3, spur(net), "b", z_ohm=2),
    "dead behind a coupler": lambda net: pp.create_switch(net, 3, spur(net), "b", closed=False),
    "impedance": lambda n: pp.create_impedance(
        n, 3, spur(n), 0.02, 0.05, 2, gf_pu=1e-3, bf_pu=0.02
    ),
    "scaled loads": columns("load", scaling=[0.5, 1.2, 1], in_service=[True, True, False]),
    "sgen": lambda net: pp.create_sgen(net, 9, 3, 0.4, scaling=0.8),
    "storage": lambda net: pp.create_storage(net, 9, 0.7, 2, q_mvar=0.1, scaling=0.5),
    "motor": lambda n: pp.create_motor(n, 9, 0.5, 0.8, efficiency_percent=90, loading_percent=70),
    "ward": lambda net: pp.create_ward(net, 9, 0.1, 0.2, 0.3, 0.4),
    "shunt": lambda net: pp.create_shunt(net, 9, -0.4, 0.01, vn_kv=22, step=2, max_step=3),
    "tabled shunt": tabled_shunt,
    "second external grid": lambda net: second_supply(net, pp.create_ext_grid),
    "slack generator": lambda net: second_supply(
        net, lambda *at, vm_pu: pp.create_gen(*at, 0, vm_pu, slack=True)
    ),
    "generator out of service": lambda net: pp.create_gen(net, 9, 1, in_service=False),
    "dependence turned off": lambda net: (
        columns("load", const_z_p_percent=50.0)(net),
        options(voltage_depend_loads=False)(net),
    ),
}


@pytest.mark.parametrize("feature", FEATURES)
def test_features_match_pandapower(net, feature):
    FEATURES[feature](net)
    assert_same_flow(net, fr.load(net))


@pytest.mark.parametrize("feature", ["tabled tap", "tabled shunt", "transformer open below"])
def test_a_json_file_reads_like_the_object(net, feature):
    FEATURES[feature](net)
    direct, saved = read_pandapower(net), read_pandapower_json(pp.to_json(net), "net.json")
    assert saved.notices == direct.notices
    for table in ("buses", "branches", "loads"):
        for name, cells in getattr(direct, table).columns.items():
            assert getattr(saved, table).columns[name] == pytest.approx(cells), name


def test_a_json_file_imports_nothing(net, tmp_path, monkeypatch):
    (tmp_path / "named_in_file.py").write_text("raise SystemExit('imported')")
    monkeypatch.syspath_prepend(tmp_path)
    net["extra"] = {"_module": "named_in_file", "_class": "Thing", "_object": "{}"}
    assert len(validate(read_pandapower_json(pp.to_json(net), "net.json")).buses.ids) == 5


@pytest.mark.parametrize(
    "text", ["", "[]", '{"bus": {"_class": "DataFrame"}}', "[" * 100_000], ids=len
)
def test_other_json_is_refused(text):
    with pytest.raises(fr.InputError, match=r"net\.json: not a net"):
        read_pandapower_json(text, "net.json")


def test_the_columns_of_format_2_are_read(net):
    expected = read(net).branches.ratio
    net.format_version = "2.14.0"
    net.trafo = net.trafo.drop(columns="tap_changer_type").assign(tap_phase_shifter=False)
    net["bus_geodata"] = pd.DataFrame({"x": [1.5], "y": [2.5]}, index=[7])
    data = validate(read_pandapower_json(pp.to_json(net), "net.json"))
    assert list(data.branches.ratio) == list(expected) == [1, 1, 1, 1, pytest.approx(1.03)]
    assert (data.buses.x[1], data.buses.y[1]) == (1.5, 2.5)


def test_reading_leaves_the_net_unchanged(net):
    pp.create_shunt(net, 9, 0.1)
    before = pp.to_json(net)
    data = read(net)
    written_back(net, data, ~data.branches.closed)
    assert pp.to_json(net) == before


def test_names_positions_and_voltage_limits(net):
    pp.create_bus(net, 20, index=1, min_vm_pu=0.95, max_vm_pu=1.05, geodata=(8.5, 48.0))
    pp.create_line(net, 3, 1, 1, CABLE)
    data = read(net)
    assert data.buses.ids == ("9", "7", "50", "3", "4", "1")
    assert data.branches.ids == ("line:12", "line:2", "line:8", "line:1", "line:13", "trafo:6")
    assert (data.buses.x[-1], data.buses.y[-1]) == (8.5, 48.0)
    assert list(data.buses.v_min_pu) == [0.9] * 5 + [0.95]
    assert list(data.buses.v_max_pu) == [1.1] * 5 + [1.05]


def test_current_limits_give_pandapowers_loading(net):
    columns("line", df=0.8, parallel=2)(net)
    columns("trafo", df=0.9, tap_pos=0, max_loading_percent=50.0)(net)
    loading = 100 * fr.evaluate(net).current_a[:, 0] / read(net).branches.max_a
    pp.runpp(net, numba=False)
    expected = [*net.res_line.loading_percent, *net.res_trafo.loading_percent]
    np.testing.assert_allclose(loading, expected, rtol=1e-5)


def test_switches_become_devices(net):
    net.switch = net.switch.drop([2, 3, 7])
    net.switch["device"] = pd.Series({1: "remote"})
    net.switch.loc[0, "in_ka"] = 0.1
    data = read(net)
    assert [DEVICES[code] for code in data.branches.from_device] == [
        *("breaker", "none", "manual", "breaker", "none")
    ]
    assert [DEVICES[code] for code in data.branches.to_device] == [
        *("remote", "none", "manual", "none", "none")
    ]
    assert list(data.branches.switchable) == [True, False, True, True, False]
    assert [OPENS_AT[branch(data, f"line:{k}", "opens_at")] for k in (12, 8, 1)] == [
        *("to", "to", "from")
    ]
    assert branch(data, "line:8", "to_switch") == "switch:5"
    assert branch(data, "line:12", "max_a") == 100


def test_extra_columns(net):
    net.line["failures_per_year"] = pd.Series({2: 0.3})
    net.line["opens_at"] = pd.Series({2: "from"})
    net.trafo["repair_h"] = 48
    net.trafo["to_device"] = "fuse"
    net.load["customers"] = [10, 20, 30]
    net.line["repair_hours"] = 3
    pp.create_storage(net, 9, 0.1, 1)
    data = read(net)
    assert branch(data, "line:2", "failures_per_year") == 0.3
    assert branch(data, "line:12", "failures_per_year") == pytest.approx(4 * 0.065)
    assert OPENS_AT[branch(data, "line:2", "opens_at")] == "from"
    assert branch(data, "trafo:6", "repair_h") == 48
    assert DEVICES[branch(data, "trafo:6", "to_device")] == "fuse"
    assert list(data.loads.customers) == [10, 20, 30, 0]
    assert any("did you mean 'repair_h'" in notice for notice in data.notices)


@pytest.mark.parametrize(
    ("free", "freed"),
    [
        ((), set()),
        (["transformers"], {"trafo:6", "trafo:0"}),
        ("couplers", {"switch:20"}),
        (["trafo:0", "switch:20"], {"trafo:0", "switch:20"}),
    ],
)
def test_freeing(net, free, freed):
    second_transformer(net)
    branches = read(net, free=free).branches
    assert {n for n in np.array(branches.ids)[branches.switchable] if "line" not in n} == freed


def test_only_transformers_and_couplers_can_be_freed(net):
    with pytest.raises(fr.InputError, match="switch:5, trafo:9: cannot be freed"):
        read(net, free=["trafo:9", "switch:5"])


@pytest.mark.parametrize(
    ("change", "notice"),
    [
        (FEATURES["dead behind a coupler"], "1 load of 300 kW net: 70."),
        (FEATURES["tap without a changer"], "tap_changer_type, a side and a step: trafo:6."),
        (FEATURES["transformer open below"], "cannot be switched: trafo:0:open-end."),
        (columns("trafo", vkr_percent=0.0), "a little above pandapower's in: trafo:6."),
        (FEATURES["line out of service"], "out of service: line:8."),
        (columns("switch", closed=lambda s: s.bus != 9), "every configuration must feed: 9."),
        (lambda net: pp.control.ConstControl(net, "load", "p_mw", 0), "have it: controller:0."),
        (lambda net: net.update(owners=pd.DataFrame({"name": ["A"]})), "not read: owners."),
    ],
)
def test_notices(net, change, notice):
    change(net)
    assert any(notice in text for text in read(net).notices)


def warm_lines(net):
    net.line["temperature_degree_celsius"] = 60.0
    pp.set_user_pf_options(net, consider_line_temperature=True)


def unequal_shifts(net):
    second_transformer(net)
    net.trafo.loc[0, "shift_degree"] = 0


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda net: pp.create_xward(net, 9, 1, 1, 1, 1, 1, 1, 1), "xward:0"),
        (lambda net: pp.create_dcline(net, 3, 4, 1, 1, 0, 1, 1), "dcline:0"),
        (lambda net: pp.create_svc(net, 9, 1, -10, 1, 90), "svc:0"),
        (lambda net: net.update(fuel_cell=pd.DataFrame({"bus": [9]})), "fuel_cell:0.*not known"),
        (lambda n: pp.create_impedance(n, 3, spur(n), 0.1, 0.1, 1, rtf_pu=0.2), "by direction"),
        (warm_lines, "consider_line_temperature"),
        (options(neglect_open_switch_branches=True), "neglect_open_switch_branches"),
        (columns("trafo", leakage_reactance_ratio_hv=0.3), "trafo:6: an uneven split"),
        (columns("trafo", tap_dependent_impedance=True), "trafo:6: spline"),
        (columns("trafo", tap_dependency_table=True, id_characteristic_table=1), "has no row"),
        (columns("trafo", vkr_percent=50.0), "trafo:6: exceeds vk_percent"),
        (unequal_shifts, "phase shifts differ"),
        (lambda net: pp.create_ext_grid(net, 50, vm_pu=1.0), "ext_grid:1: another supply"),
        (columns("ext_grid", in_service=False), "no supply"),
        (columns("trafo", in_service=False), "no branch in service is connected to a supply"),
        (lambda net: pp.create_switch(net, 50, 7, "b"), "joins buses of 110 and 20 kV"),
        (columns("switch", bus=50), "switch:0: bus 50 is not an end of line:12"),
        (columns("switch", device="none"), "line:8: has an open switch at its to end"),
        (columns("load", scaling=[1, np.nan, 1]), "scaling, load:0: needs a number"),
        (columns("load", bus=[3, 99, 4]), "load:0: must be an existing bus, but is 99"),
        (lambda net: net.update(format_version="1.6.1"), "formats 2 and 3"),
    ],
)
def test_refusals(net, change, message):
    change(net)
    with pytest.raises(fr.InputError, match=message):
        fr.load(net)


def test_every_problem_is_listed_at_once(net):
    pp.create_gen(net, 9, 1, vm_pu=np.nan)
    pp.create_svc(net, 9, 1, -10, 1, 90)
    net.line.loc[2, "r_ohm_per_km"] = np.nan
    with pytest.raises(fr.InputError) as error:
        read(net)
    assert {p.element for p in error.value.problems} == {"gen:0", "svc:0", "line:2"}


@pytest.mark.parametrize(
    ("change", "free", "open_branches"),
    [
        (FEATURES["plain"], (), ["line:2"]),
        (columns("line", opens_at="to"), (), ["line:12"]),
        (lambda net: pp.create_switch(net, 9, 8, "l", closed=False), (), ["line:1"]),
        (FEATURES["transformer open below"], (), ["line:2"]),
        (FEATURES["transformer open below"], ["transformers"], ["line:8", "trafo:6"]),
        (second_transformer, ["couplers"], ["line:8", "switch:20"]),
        (without_switches, (), ["line:2"]),
        (lambda n: (without_switches(n), columns("line", to_device="none")(n)), (), ["line:2"]),
    ],
)
def test_a_configuration_written_back_flows_the_same(net, change, free, open_branches):
    change(net)
    data = read(net, free=free)
    written = written_back(net, data, ~np.isin(data.branches.ids, open_branches))
    assert_same_flow(written, fr.load(net, free=free), open_branches)


def test_writing_back_the_operated_state_changes_nothing(net):
    data = read(net)
    moved = written_back(net, data, np.array(data.branches.ids) != "line:2")
    assert list(moved.switch.index[~moved.switch.closed]) == [3]
    for start in (net, moved):
        assert written_back(start, data, data.branches.closed).switch.equals(net.switch)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda net: pp.toolbox.drop_lines(net, [2]), "line:2: is not in the net"),
        (columns("trafo", lv_bus=3), "trafo:6: joins other buses"),
        (columns("trafo", in_service=False), "trafo:6: has other switches, or another state"),
        (lambda net: net.switch.drop(5, inplace=True), "line:8: has other switches"),
        (lambda net: pp.create_line(net, 3, 4, 1, CABLE), "line:13: is closed in the net"),
        (columns("bus", vn_kv=10.0), "bus:9: has another nominal voltage"),
    ],
)
def test_writing_to_another_net_is_refused(net, change, message):
    data = read(net)
    change(net)
    with pytest.raises(fr.InputError, match=message):
        written_back(net, data, data.branches.closed)


def add_profiles(net, times):
    shape = np.arange(1.0, len(times) + 1)
    net["profiles"] = {
        "load": pd.DataFrame({"time": times, "a_pload": shape, "a_qload": 2 * shape}),
        "renewables": pd.DataFrame({"time": times, "a": 3 * shape}),
        "storage": pd.DataFrame({"time": times, "a": 4 * shape}),
    }
    net.load["profile"] = ["a", "a", None]
    pp.create_sgen(net, 9, 1, 0.5, profile="a")
    pp.create_storage(net, 9, 0.1, 1, profile="a")


def test_profiles_scale_each_kind_of_element_as_simbench_does(net):
    add_profiles(net, ["01.02.2016 00:00", "01.02.2016 00:30"])
    data = validate(read_pandapower_json(pp.to_json(net), "net.json"))
    shapes = np.vstack([data.profiles.values, [1, 1]])
    assert data.loads.p_kw @ shapes[data.loads.profile] == pytest.approx([1900, 2800])
    assert data.loads.q_kvar @ shapes[data.loads.q_profile] == pytest.approx([1900, 4100])
    assert data.profiles.times[0].startswith("2016-02-01")
    assert list(data.profiles.hours) == [0.5, 0.5]
    assert list(read(net, profiles=False).profiles.hours) == [1]


def test_a_missing_profile_is_refused(net):
    add_profiles(net, ["01.02.2016 00:00", "01.02.2016 00:30"])
    net.sgen["profile"] = "b"
    with pytest.raises(fr.InputError, match=r"sgen:0: net\.profiles has no 'b'"):
        read(net)


QUARTER_HOURS = pd.date_range("2024-03-31 01:15", periods=5, freq="15min")


def with_times(net, times):
    net.load["profile"] = "a"
    net["profiles"] = {"load": pd.DataFrame({"time": times, "a_pload": 1.0, "a_qload": 0.5})}
    return net


@pytest.mark.parametrize(
    ("times", "first"),
    [
        (QUARTER_HOURS, "2024-03-31T01:15:00"),
        (QUARTER_HOURS.as_unit("us"), "2024-03-31T01:15:00"),
        (QUARTER_HOURS.tz_localize("UTC").tz_convert("Asia/Tokyo"), "2024-03-31T10:15:00+09:00"),
        (QUARTER_HOURS.strftime("%d.%m.%Y %H:%M"), "2024-03-31T01:15:00"),
        (pd.timedelta_range(0, periods=5, freq="15min"), None),
    ],
    ids=["ns", "us", "zoned", "text", "elapsed"],
)
def test_times_of_profiles_mean_the_same_in_the_net_and_in_its_file(net, tmp_path, times, first):
    pp.to_json(with_times(net, times), str(tmp_path / "net.json"))
    for network in (fr.load(net), fr.load(tmp_path / "net.json")):
        assert network.hours == 1.25
        assert (network._data.profiles.times or [None])[0] == first


@pytest.mark.parametrize(
    "times", [QUARTER_HOURS.as_unit("s"), (QUARTER_HOURS - QUARTER_HOURS[0]).as_unit("us")]
)
def test_times_that_pandas_may_have_garbled_are_right_or_refused(net, tmp_path, times):
    pp.to_json(with_times(net, times), str(tmp_path / "net.json"))
    assert fr.load(tmp_path / "net.json", profiles=False).hours == 1
    try:
        assert fr.load(tmp_path / "net.json").hours == 1.25
    except fr.InputError as error:
        assert "as_unit('ns')" in str(error)  # noqa: PT017 (it depends on the version of pandas)


@pytest.mark.parametrize("times", [range(5), range(2020, 2025), QUARTER_HOURS.astype("int64")])
def test_plain_numbers_are_no_times(net, times):
    with pytest.raises(fr.InputError, match="is a plain number"):
        fr.load(with_times(net, times))
