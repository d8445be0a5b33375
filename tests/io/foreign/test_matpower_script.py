"""The part of MATLAB that case files use. Expected values follow MATLAB's documented rules."""

import numpy as np
import pytest

from fast_reconf._base.errors import InputError
from fast_reconf._io.foreign.matpower.script import interpret

HEAD = "function mpc = c\nmpc.baseMVA = 1; mpc.gen = []; mpc.branch = [];\nmpc.bus = [1 2; 3 4];\n"


def bus_after(code):
    return interpret(HEAD + code, "c.m").fields["bus"]


@pytest.mark.parametrize(
    ("expression", "value"),
    [
        ("[1 -2]", [[1, -2]]),
        ("[1 - 2, 1-2, 1- 2]", [[-1, -1, -1]]),
        ("[\n1 -2\n3 - 4 5\n6, 7,;\n]", [[1, -2], [-1, 5], [6, 7]]),
        ("[(1 -2) 3 * -2 +1]", [[-1, -6, 1]]),
        ("[12/sqrt(4) pi (0)]", [[6, np.pi, 0]]),
        ("[-2^2, 2^-1, 2^3^2, 8/2/2, 1+2*3, --1]", [[-4, 0.5, 64, 2, 7, 1]]),
        ("[1d3 .5 5. 1E-1 Inf]", [[1000, 0.5, 5, 0.1, np.inf]]),
        ("[1 2 ... more\n 3 4]", [[1, 2, 3, 4]]),
        ("[\n1 2 ...\n% between\n3 4\n]", [[1, 2, 3, 4]]),
        ("[ % ] first\n1 2 % it's ];\n\n%3 4\n%{\n5 6\n%}\n7 8]", [[1, 2], [7, 8]]),
        ("2./[1 4].^2", [[2, 0.125]]),
        ("mpc.bus'", [[1, 3], [2, 4]]),
        ("mpc.bus(end:-1:1, end - 1)", [[3], [1]]),
        ("[mpc.bus; 5 6]", [[1, 2], [3, 4], [5, 6]]),
        ("[mpc.bus(:, 2) mpc.bus(:, 1) .* [2; 3]]", [[2, 2], [4, 9]]),
    ],
)
def test_expressions(expression, value):
    np.testing.assert_allclose(bus_after(f"mpc.bus = {expression};"), value)


@pytest.mark.parametrize(
    ("code", "value"),
    [
        ("mpc.bus(:, 2) = 0, mpc.bus(1, :) = [8; 9]", [[8, 9], [3, 0]]),
        ("old = mpc.bus; old(1, 1) = 9;", [[1, 2], [3, 4]]),
        ("[~, ~, ~, ~, A, B] = idx_bus; mpc.bus(A, B) = 0;", [[1, 0], [3, 4]]),
        ("[a b c d e f g h i j k PF] = idx_brch(); mpc.bus = PF;", [[14]]),
        ("define_constants; mpc.bus = [QD BR_STATUS VG ANGMIN];", [[4, 11, 6, 12]]),
        ("mpc.bus_name = {'a%]'; \"b;\"}; x = rand(3); disp('it''s')", [[1, 2], [3, 4]]),
        ("mpc.gencost(:, 5) = costs(mpc);", [[1, 2], [3, 4]]),
        ("return;\nmpc.bus = 0;", [[1, 2], [3, 4]]),
        ("end\nfunction other\nmpc.bus = 0;", [[1, 2], [3, 4]]),
    ],
)
def test_statements(code, value):
    np.testing.assert_array_equal(bus_after(code), value)


@pytest.mark.parametrize(
    "source",
    [
        "function [baseMVA, bus, gen, branch] = c\nbaseMVA = 1; bus = 5; gen = []; branch = [];",
        "function s = c()\ns = struct();\ns.baseMVA = 1; s.bus = 5; s.gen = []; s.branch = [];",
        "mpc.baseMVA = 1\rmpc.bus = 5\r\nmpc.gen = []\rmpc.branch = []",
    ],
)
def test_other_ways_to_return_a_case(source):
    assert interpret(source, "c.m").fields["bus"].item() == 5


@pytest.mark.parametrize(
    ("code", "message"),
    [
        ("mpc = scale_load(2, mpc);", "line 4: this assignment"),
        ("[mpc, n] = renumber(mpc);", "line 4: this assignment"),
        ("mpc(1).bus = 0;", "line 4: this assignment"),
        ("mpc = struct();", "line 4: this assignment"),
        ("more_loads;", "line 4: this statement"),
        ("x = evalc('mpc.bus = 0');", "line 4: this statement runs other code"),
        ("k = 2;\nk = rand();\nmpc.bus = mpc.bus * k;", "line 6: k comes from line 5"),
        ("k = 2;\nk *= 2;\nmpc.bus = k;", "line 6: k comes from line 5"),
        ("s.k = 2;\ns = other();\nmpc.bus = s.k;", "line 6: s.k comes from line 4"),
        ("for k = 1:2\nmpc.bus(k, 1) = 0;\nend", "line 5: for blocks"),
        ("if x, plot(1), else mpc.bus(1, 1) = 0; end", "line 4: if blocks"),
        ("if x mpc.bus(1, 1) = 0; end", "line 4: this if"),
        ("k = 1;\nfor k = 1:2, plot(k); end\nmpc.bus = k;", "line 6: k comes from line 5"),
        ("f = 1;\nwhile x, f = 2; end\nmpc.bus = f;", "line 6: f comes from line 5"),
        ("if x, return, end\nmpc.bus = 0;", "line 4: this statement"),
        ("load other.mat", "line 4: this statement"),
        ("run('more_loads.m')", "line 4: this statement"),
        ("clear mpc", "line 4: this statement"),
        ("mpc.bus(1, 1)++;", "line 4: this statement"),
        ("for k = 1:2\nplot(k)", "line 4: this for is never closed"),
        ("mpc.bus = mpc.bus * mpc.bus;", "line 4: matrix algebra"),
        ("mpc.bus(3, 1) = 0;", "line 4: a subscript"),
        ("mpc.bus(1, :) = [];", "line 4: the two sides"),
        ("mpc.bus(mpc.bus(:, 1) == 1, 2) = 0;", "line 4: '=='"),
        ("mpc.bus(3) = 0;", r"line 4: '\)'"),
        ("mpc.bus = sqrt(-1);", "line 4: the result is not a real number"),
        ("mpc.bus = [1 2i];", "line 4: 'i'"),
        ("mpc.bus = [\n1 2\n3\n];", "line 6: this row has 1 cells, but those above have 2"),
        ("mpc.bus = [\n1 2", r"line 4: this \[ is never closed"),
        ("mpc.bus = " + "(" * 10_000, "line 4: brackets are nested more than 50 deep"),
        ("mpc.bus = 1:1e15;", "line 4: the file computes more than"),
        ("a = 1:1e5; mpc.bus = a' + a;", "line 4: the file computes more than"),
    ],
    ids=lambda text: text[:30],
)
def test_what_is_not_understood_is_refused_by_line(code, message):
    with pytest.raises(InputError, match=f"c.m, {message}"):
        bus_after(code)


@pytest.mark.parametrize(
    "code",
    [
        "figure; hold on; grid\nplot(mpc.bus(:, 1), 'o'); title('a'); axis([0 1 0 1]); mpc.bus",
        "for k = 1:size(mpc.bus, 1)\n if mpc.bus(k, end) > 0, y = k; else, continue; end\nend",
        "k = 2; clear k\nload = sum(mpc.bus); if load > 1, disp(load), end",
        "try, h = figure; catch err, disp(err); end\nswitch n\ncase 1\n x = 2;\notherwise\nend",
    ],
)
def test_what_cannot_change_the_case_is_passed_over(code):
    assert bus_after(f"mpc.bus = 3;\n{code}\nmpc.bus = 2 * mpc.bus;").item() == 6


def test_the_deepest_nesting_and_long_chains_need_no_deep_stack():
    assert bus_after(f"mpc.bus = {'-abs([' * 25}7{'])' * 25};").item() == -7
    assert bus_after(f"mpc.bus = {'-' * 5000}1{' + 1' * 5000};").item() == 5001


def test_a_file_without_the_tables_is_not_a_case():
    with pytest.raises(InputError, match=r"lacks mpc\.bus, mpc\.gen, mpc\.branch"):
        interpret("mpc.baseMVA = 1;", "c.m")
