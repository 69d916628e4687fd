from itertools import product

import pytest

from ge_qubo.errors import InputError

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
        (file("QBQ", products="1 / 2 2 1 4 / "), "'order' is quadratic, in 'second' and 1"),
        (file("QIL", domains="0 / 0 / 1 / 1 / 2 5 / "), "'second' is an integer from 0 to 5"),
        (file("QML", domains="0 / 0 / 1 / 0 / 1 / 1 / 2 0 / "), "'second' is continuous"),
        (file().replace("2 3 -1", "3 3 -1"), "outside the 2 constraints"),
        (file().replace("4 / 1 1 1", "3 / 1 1 1"), "line 16: expected only the value for infinity"),
    ],
)
def test_anything_else_is_refused_by_name(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)
