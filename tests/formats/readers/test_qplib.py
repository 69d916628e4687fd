from itertools import product

import numpy as np
import pytest

from ge_qubo.errors import InputError
from ge_qubo.formats.reading import read_problem
from tests.formats.samples import feasible_values

# Maximise x1 x2 + 3 x3, with 1 <= x1 + 2 x2 <= 2 and x2 - x3 >= 0.
LINEAR = (
    "a / QBL / maximize / 3 / 2 / 1 / 2 1 2 / 0 / 1 / 3 3 / 0 / {products}"
    "4 / 1 1 1 / 1 2 2 / 2 2 1 / 2 3 -1 / 1.79769313486232E+308 / "
    "0 / 1 / 1 1 / 1.79769313486232E+308 / 1 / 1 2 / {domains}"
    "0 / 0 / 0 / 0 / 0 / 0 / 1 / 2 second / 1 / 2 order"
)


def file(code="QBL", products="", domains=""):
    return LINEAR.format(products=products, domains=domains).replace("QBL", code)


@pytest.mark.parametrize(
    "content",
    [file(), file("QIL", domains="0 / 0 / 1 / 0 / "), file("QBQ", products="1 / 2 2 1 0 / ")],
)
def test_linear_constraints_are_read(read, content):
    problem = read(content).problem
    for a, b, c in product((0, 1), repeat=3):
        assert problem.evaluate([a, b, c]) == a * b + 3 * c
        assert problem.violation([a, b, c]) == (not 1 <= a + 2 * b <= 2) + (b < c)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (file("QML", domains="0 / 0 / 1 / 0 / 1 / 1 / 2 0 / "), "variable 2 is continuous"),
        (file("QML", domains="0 / 0 / 1 / 0 / 7 / 0 / "), "type is 0"),
        (file().replace("2 3 -1", "3 3 -1"), "outside the 2 constraints"),
        (file().replace("4 / 1 1 1", "3 / 1 1 1"), "line 16: expected only the value for infinity"),
    ],
)
def test_anything_else_is_refused_by_name(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_integers_and_quadratic_rows_whose_weights_are_all_halved(read):
    content = file("QIQ", products="2 / 2 3 1 4 / 2 3 3 -2 / ", domains="0 / 0 / 3 / 0 / ")
    assert feasible_values(read(content).problem, range(5)) == {
        (a, b, c): a * b + 3 * c
        for a, b, c in product(range(4), repeat=3)
        if 1 <= a + 2 * b <= 2 and b - c + 2 * a * c - c * c >= 0
    }


@pytest.mark.parametrize("remark", [" # note", " ! 5", "  as in row 1"])
def test_any_line_may_end_in_a_remark(read, remark):
    remarked = read(file().replace(" / ", f"{remark} / ")).problem
    assert remarked.fingerprint == read(file()).problem.fingerprint


def test_the_librarys_two_files_of_a_problem_agree(data):
    files = "qplib_refuse/QPLIB_1976.qplib", "qplib_constrained/QPLIB_1976.lp.xz"
    qplib, lp = (read_problem(data / name).problem for name in files)
    for x in np.random.default_rng(0).integers(0, 2, (5, qplib.n)):
        named = {f"b{k}": value for k, value in enumerate(x, 2)}
        assert (qplib.evaluate(x), qplib.violation(x)) == (lp.evaluate(named), lp.violation(named))
