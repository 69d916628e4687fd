import pytest

from ge_qubo.errors import InputError
from tests.formats.samples import optimum


@pytest.mark.parametrize(
    ("content", "value"),
    [
        ("{(0, 0): -1, (0, 1): 3, (1, 1): -2}", -2),
        ("# mine / Q = {('a', 'a'): -1, / ('a', 'b'): 3, ('b', 'b'): np.float64(-2.0)}", -2),
        ("defaultdict(<class 'int'>, {(0, 0): -1, (0, 1): 3, (1, 1): -2})", -2),
        ("({(0, 0): -1, (0, 1): 3, (1, 1): -2}, 10.0)", 8),
        ("({0: 1}, {(0, 1): 2}, 0.5)", -2.5),
        ("[[-1, 3], [0, -2]]", -2),
        ("[[-1.  3.] /  [ 0. -2.]]", -2),
        ("array([[-1, 3], / [0, -2]])", -2),
        ('{"Q": [[-1, 3], [0, -2]]}', -2),
        ('{"name": "x", "matrix": [[-1, 3], [0, -2]], "offset": 10}', 8),
        ('{"Q": [[-1, 5], [0, -2]], "sense": "maximize", "labels": ["a", "b"]}', 2),
        ('{"linear": {"0": -1, "1": -2}, "quadratic": {"0,1": 3}, "vartype": "binary"}', -2),
        ('{"linear": [1, 0], "quadratic": [[0, 1, 2]], "vartype": "SPIN", "offset": 1}', -2),
        ('{"h": {"a": 1}, "J": [["a", "b", 2]]}', -3),
        ("({'a': 1, 'b': -2}, {})", -3),
        ('{"(0, 0)": -1, "0,1": 3, "(1, 1)": -2}', -2),
    ],
)
def test_printed_and_json_models(read, content, value):
    problem, format, _ = read(content)
    assert (optimum(problem), problem.n, format) == (value, 2, "literal")


def test_json_with_lists_of_terms(read):
    terms = '"linear": [[0, -2], [1, -3], [2, 1]], "quadratic": [[0, 1, 4], [1, 2, -2]]'
    assert optimum(read(f'{{{terms}, "offset": 1, "vartype": "BINARY"}}').problem) == -3


def test_format_says_what_the_rows_mean(read):
    rows = "[[0, 1, 5], [1, 2, 3], [0, 2, 1]]"
    assert optimum(read(rows, format="edges").problem) == 8
    assert optimum(read("[[0, 5], [5, 0]]", format="maxcut").problem) == 5


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("{(0, 1): 1, / (0, 1): 2}", r"line 2: the key \(0, 1\) appears twice"),
        ("{(0, 1): 1, / (1, 1) 2}", "line 2: not valid"),
        ("{(0, 1): print(1)}", "only finite numbers"),
        ("{(0, 1, 2): 1}", "at most quadratic"),
        ('{"Q": [[1]], "h": [2]}', "the keys are"),
        ('{"Q": [[1]], "scale": 2}', "the keys are"),
        ('{"Q": [[1]], "labels": ["a", "b"]}', "list of 1 names"),
        ('{"linear": [[0, 1]], "quadratic": []}', "vartype"),
        ('{"h": [[null, 1]], "J": []}', "a label must be"),
        ('{"h": [1, 2], "J": [[0, 1], [1, 0]]}', "expected terms such as"),
        ('{"h": [1, 2, 3], "J": [[0, 1, 2], [1, 0, 1], [2, 1, 0]]}', "may be a matrix"),
        ("[[1 2 ... 3] / [1 2 ... 3]]", "numpy.save"),
    ],
)
def test_what_would_be_lost_is_refused(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)
