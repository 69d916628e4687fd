from itertools import product

import dimod
import pytest

from ge_qubo.errors import InputError
from ge_qubo.problem.problem import Problem
from tests.formats.samples import feasible_values


@pytest.mark.parametrize(
    "content",
    [
        "Minimize / obj: 3 x - y + [ 8 x * y ]/2 + 7 / Subject To / Binaries / x y / End",
        "min / 3x -1e0y+[4x*y]+7 / st / bin x y / end",
        "MINIMISE cost: 7 - [ -6 x^2 + 2 y ^ 2 / - 8 x * y ]/ 2 / BINARY / x / y / END",
        "\\* a / b *\\ / min / 3 x \\ note / - y + 4 x * y + 7 / bin / x y / end",
        "min / 3 x - y + 4 x*y + 7 / bounds / 0 <= x <= 1 / 1 >= y / general / x y / end",
        "min / 3 x[0] - x[1,2] + [ 8 x[0] * x[1,2] ]/2 + 7 Constant / bounds / Constant = 1"
        " / binaries / x[0] x[1,2] / end",
    ],
)
def test_spellings_of_one_objective(read, content):
    expected = Problem.from_matrix([[3, 4], [0, -1]], offset=7)
    assert read(content, "a.lp").problem.fingerprint == expected.fingerprint


def test_a_file_written_by_dimod(read):
    bqm = dimod.BQM({"a": 1.5, "b": -2, "c": 0}, {"ab": -3.25}, 4, "BINARY")
    written = dimod.lp.dumps(dimod.ConstrainedQuadraticModel.from_bqm(bqm))
    problem = read(written.encode(), "a.lp").problem
    for sample, energy in dimod.ExactSolver().sample(bqm).data(["sample", "energy"]):
        assert problem.evaluate(sample) == energy


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("min / x / st / c1: x <= 2 y / c2: x >= 0 / bin / x y / end", "line 4: .*on the left"),
        ("min / x / st / x <= 2 y / x >= 0 / bin / x y / end", "line 4: .*on the left"),
        ("min / x / st / c1: x + y / c2: x <= 1 / bin / x y / end", "line 4: expected a constr"),
        ("min / x / st / c1: x = 1 -> y = 0 / bin / x y / end", "line 4: .*indicator"),
        ("min / x / st / x + z <= 1 / z - x >= 0 / bin / x / end", "'z' is continuous"),
        ("min / x / bin / x y / sos / s: S1:: x:1 y:2 / end", "line 6: .*SOS"),
        ("min / x / + y / bin / x / end", "the variable 'y' is continuous"),
        ("min / x / gen / x / end", "'x' is an integer with no upper bound"),
        ("min / x / bounds / x = 2 / bin / x / end", "the variable 'x' has no value"),
        ("min / x / bounds / x + 1 / bin / x / end", "line 4: expected a bound"),
        ("min / [ x * y * z ]/2 / bin / x y z / end", "line 2: expected a term"),
        ("min / x ^ 3 / bin / x / end", "line 2: expected a term"),
        ("min / x y / bin / x y / end", "line 2: expected a term"),
        ("min / x + / bin / x / end", "line 2: expected a term"),
        ("min / [ x * y ]/0 / bin / x y / end", "line 2: expected a term"),
        ("min / [ x * y / bin / x y / end", "line 2: .*before its `]`"),
        ("min / x / st / x + y <= 1 / bin / x", "line 6: .*expected End"),
        ("min / x / max / x / bin / x / end", "line 4: unexpected"),
    ],
)
def test_what_cannot_be_read_or_solved_is_refused(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content, "a.lp")


@pytest.mark.parametrize(
    "row",
    [
        "c_e_ONE_VAR_CONSTANT: / ONE_VAR_CONSTANT = 1.0 / bounds",
        "c_e_ONE_VAR_CONSTANT: / +1 ONE_VAR_CONSTANT / = 1 / bounds / 1 <= ONE_VAR_CONSTANT <= 1",
    ],
)
def test_pyomos_row_for_its_constant_is_no_constraint(read, row):
    content = f"min / o: / +5 ONE_VAR_CONSTANT / -2 x(0) / s.t. / {row} / binary / x(0) / end"
    problem = read(content, "a.lp").problem
    assert (problem.labels, problem.evaluate([1])) == (("x(0)",), 3)
    assert problem.declared is None
    binary = read(content.replace("binary", "binary / ONE_VAR_CONSTANT"), "a.lp").problem
    assert (binary.violation([1, 1]), binary.violation([0, 1]) > 0) == (0, True)


@pytest.mark.parametrize(
    "rows",
    [
        "a: 2 x - y + 3 z <= 3 / b: x + y >= 1",
        "2x-y+3z<3 / x+y=>1",
        "a: / +2 x / -1 y / +3 z / =< 3 / b: / x + y / >= / 1",
        "a: -inf <= 2 x - y + 3 z <= 3 b: 1e30 >= x + y >= 1",
        "a: x + x - y + [ 3 z ^ 2 ] + 4 <= 7 / lazy constraints / b: 1 <= y + x <= 1e+30",
        "a: 2 x - y + 3 z - 3 ONE <= 0 / b: x + y >= 1 / bounds / ONE = 1",
    ],
)
def test_spellings_of_the_same_constraints(read, rows):
    problem = read(f"max / x + y + z / subject to / {rows} / binary / x y z / end", "a.lp").problem
    assert problem.labels == ("x", "y", "z")
    for x, y, z in product((0, 1), repeat=3):
        assert problem.violation([x, y, z]) == max(2 * x - y + 3 * z - 3, 0) + (x + y < 1)


def test_bounds_that_fix_a_binary_are_a_constraint(read):
    problem = read("min / x - y / bounds / x = 1 / y <= 0 / bin / x y / end", "a.lp").problem
    assert [problem.violation(x) for x in ([1, 0], [0, 0], [0, 1])] == [0, 1, 2]


GUROBI = "\\ LP format - for model browsing. Use MPS format to capture full model detail. / "


@pytest.mark.parametrize("mark", ["", GUROBI])
@pytest.mark.parametrize(
    "name",
    [
        "a-b",
        "a+b",
        "a*b",
        "a^2",
        "2a",
        "a-1",
        "-a",
        ".a",
        "/a",
        "a:b",
        "a->b",
        "a]",
        "[a",
        "x(-1)",
        "x[a*b]",
        "x[a-b,c]",
        "e1",
        "inf",
    ],
)
def test_a_name_is_read_whole_whatever_signs_it_holds(read, mark, name):
    content = (
        f"{mark}Maximize / a + 2 b + 5 {name} + [ 2 a * {name} + 4 {name} ^2 ] / 2 / Subject To / "
        f"only-one: b + {name} <= 1 / Bounds / {name} <= 1 / Binaries / a b / "
        f"Generals / {name} / End"
    ).replace("] / 2", "] /2")
    problem = read(content, "a.lp").problem
    assert problem.labels == ("a", "b", name)
    for a, b, c in product((0, 1), repeat=3):
        assert problem.evaluate([a, b, c]) == a + 2 * b + 7 * c + a * c
        assert problem.violation([a, b, c]) == b * c


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("max / a + 5a-b / bin / a b a-b / end", "line 2: '5a-b' may hold the name 'a-b'"),
        ("max / a + 1 / bin / a 1 / end", "line 4: .*found '1'.*rename it"),
        ("max / a + 2 a / bin / a a / end", "line 4: 'a' is declared twice"),
        ("max / a + 5 a\\b / bin / a\\b / a / end", "line 2: the backslash"),
        ("max / a + 5 \\beta / bin / a / \\beta / end", "line 2: the backslash"),
        ("max / a + 2 a-b / gen / a-b / bin / a b / end", "'a-b' is an integer"),
        (f"{GUROBI}max / a + 2 a-b / bin / a b / end", "'a-b' is continuous"),
        (
            f"{GUROBI}max / Constant + 3 Constant / bounds / Constant = 1 / bin / Constant / end",
            "rename the variable",
        ),
    ],
)
def test_a_name_that_would_be_misread_is_refused(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content, "a.lp")


GAIN, LOAD, KINDS = "5 a + 4 b + 3 c + 6 d", "3 a + 2 b + 2 c + 4 d", "Binaries / a b c d"
KNAPSACK = f"Maximize / {GAIN} / Subject To / load: {LOAD} <= 7 / {KINDS} / End"


@pytest.mark.parametrize(
    ("old", "new", "least", "product_weight"),
    [
        ("<= 7", "+ Rgload = 7 / Bounds / Rgload <= 3", 4, 0),
        ("<= 7", "- Rgload = 7 / Bounds / -3 <= Rgload <= 0", 4, 0),
        ("<= 7", "- Rgload = 4 / Bounds / 0 <= Rgload <= 3", 4, 0),
        ("<= 7", "<= 7 / _dummy: __dummy = 0 / empty: __dummy <= 1 / Bounds / __dummy = 0", 0, 0),
        ("Subject To", "Subject To / Lazy Constraints 2", 0, 0),
        ("<= 7", "<= 7 / User Cuts / cut: a + b + c + d <= 3", 0, 0),
        (" / End", "", 0, 0),
        (
            f" / Subject To / load: {LOAD} <= 7",
            f" + q / Subject To / load: {LOAD} <= 7 / o: q + [ 2 a * d ] <= 0 / Bounds / q free",
            0,
            -2,
        ),
    ],
)
def test_a_knapsack_as_solvers_write_it(read, old, new, least, product_weight):
    problem = read(KNAPSACK.replace(old, new)).problem
    expected = {
        (a, b, c, d): 5 * a + 4 * b + 3 * c + 6 * d + product_weight * a * d
        for a, b, c, d in product((0, 1), repeat=4)
        if least <= 3 * a + 2 * b + 2 * c + 4 * d <= 7
    }
    assert (problem.labels, max(expected.values())) == (tuple("abcd"), 12)
    assert feasible_values(problem) == expected


@pytest.mark.parametrize("name", ["bin", "gen", "end", "max", "st", "bounds", "sos", "Integer"])
@pytest.mark.parametrize("indent", ["", " "])
@pytest.mark.parametrize("place", [0, 2])
def test_a_variable_may_have_the_name_of_a_heading(read, name, indent, place):
    listed = ["a", "b", "d"]
    listed.insert(place, name)
    content = (
        f"Maximize / 5 a + 4 b + 3 / {indent}{name} / + 6 d / Subject To / "
        f"{indent}{name} + {name} + 3 a + 2 b + 4 d <= 7 / Bounds / {indent}{name} <= 1 / "
        f"Binaries / {' / '.join(indent + each for each in listed)} / End"
    )
    assert read(content, "a.lp").problem.fingerprint == read(KNAPSACK).problem.fingerprint


def test_integers_squares_and_quadratic_rows(read):
    problem = read(
        "min / 3 x + [ 2 x ^ 2 - 4 x * y ]/2 / st / q: y + [ x ^ 2 + x * y ] <= 6 / "
        "bounds / -2 <= x <= 3 / y <= 4 / general / x y / end"
    ).problem
    pairs = product(range(-2, 4), range(5))
    expected = {(x, y): 3 * x + x * x - 2 * x * y for x, y in pairs if y + x * x + x * y <= 6}
    assert feasible_values(problem, range(-3, 6)) == expected


def test_integers_that_only_rows_bound(read):
    content = "max / a + 2 b / st / a + b = 1 / {}general / a b / end"
    written = read(content.format("bounds / a <= 1 / b <= 1 / ")).problem
    assert read(content.format("")).problem.fingerprint == written.fingerprint
