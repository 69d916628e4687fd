from itertools import product

import pytest

from ge_qubo.errors import InputError
from tests.formats.samples import feasible_values

POINTS = list(product((0, 1), repeat=3))


@pytest.mark.parametrize(
    "content",
    [
        "* #variable= 3 #constraint= 2 / * a; remark / min: +2 x10 -3 x1 ~x2 x10 +1 ~x1 ; / "
        "+1 x1 x2 +2 ~x10 >= +1; / -1 x1 -1 x2 -1 x10 >= -2 ;",
        "min: 2 x10 - 3 x1 ~x2 / x10 + ~x1; x1 x2 + 2 ~x10 ≥ 1; x1 + x2 + x10 <= 2;",
        "min: +2*x10 -3*x1*~x2*x10 -1*x1 +1; / 1 x1 x2 2 ~x10 >= 1; / +1 x1 x2 x10 = 0;",
    ],
)
def test_products_and_negations(read, content):
    problem = read(content, "a.opb").problem
    assert (problem.labels, problem.sense) == (("x1", "x2", "x10"), "min")
    assert feasible_values(problem) == {
        (a, b, c): 2 * c - 3 * a * (1 - b) * c + 1 - a
        for a, b, c in POINTS
        if a * b + 2 * (1 - c) >= 1 and a + b + c <= 2
    }


def test_the_objective_may_be_missing_or_maximised(read):
    problem, format, _ = read("* #variable= 2 #constraint= 1 / +1 x1 +1 x2 = 1;")
    assert (format, feasible_values(problem)) == ("opb", {(0, 1): 0, (1, 0): 0})
    assert read("max: +1 x1;", "a.opb").problem.sense == "max"


@pytest.mark.parametrize("top", ["", 100, 8, 5])
def test_a_broken_soft_row_costs_its_weight_once_and_the_total_is_below_the_top(read, top):
    problem = read(
        f"soft: {top} ; / [2] +1 x1 +1 ~x2 >= 1; / [3] +2 x1 +3 x2 +4 x3 >= 6; / "
        "[5] +1 x1 +1 x2 x3 = 1; / +1 x1 +1 x2 +1 x3 >= 1;",
        "a.wbo",
    ).problem
    costs = {
        (a, b, c): 2 * (a < b) + 3 * (2 * a + 3 * b + 4 * c < 6) + 5 * (a + b * c != 1)
        for a, b, c in POINTS[1:]
    }
    assert feasible_values(problem) == {x: w for x, w in costs.items() if w < (top or 100)}


def sum_of(count, sign=""):
    return " ".join(f"{sign}x{k}" for k in range(count))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("min: +1 x1; / +1 x1 >= 1", "line 2: .*expected `;`"),
        ("min: +1 x1 / +1 x1 >= 1;", "line 1: expected a term"),
        ("min: +1 x1; /  / +1 x1 != 1;", "line 3: expected a constraint"),
        ("min: +1 x1; / min: +1 x2;", "line 2: expected a constraint"),
        ("[2] +1 x1 >= 1;", "needs the line `soft: ;`"),
        ("* #variable= 1 #constraint= 2 / +1 x1 >= 1;", "announces 2 constraints and holds 1"),
        ("+12345678901234567891 x1 +1 x2 >= 10;", "more digits than a double holds"),
        (f"min: +1 {sum_of(40, '~')};", "limit of 12 negations"),
        (f"soft: ; [1] {sum_of(40, '+1 ')} >= 9;", "over 12 variables"),
    ],
)
def test_refusals(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content, "a.opb")
