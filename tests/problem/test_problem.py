from dataclasses import replace
from fractions import Fraction
from itertools import product

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

from ge_qubo.errors import InputError
from ge_qubo.problem.coefficients import exact_sum
from ge_qubo.problem.problem import Problem
from ge_qubo.problem.store import open_problem, save_problem

DRAWS = {
    "int8": lambda rng, shape: rng.integers(-128, 128, shape).astype(np.int8),
    "uint8": lambda rng, shape: rng.integers(0, 256, shape).astype(np.uint8),
    "bool": lambda rng, shape: rng.random(shape) < 0.5,
    "int32": lambda rng, shape: rng.integers(-(2**31), 2**31, shape).astype(np.int32),
    "int64": lambda rng, shape: rng.integers(-(2**60), 2**60, shape),
    "float32": lambda rng, shape: (rng.integers(-999, 999, shape) / 8).astype(np.float32),
}


def quadratic_form(matrix, x):
    rows = matrix.tolist()
    return sum(Fraction(rows[i][j]) * x[i] * x[j] for i, j in np.argwhere(matrix).tolist())


@pytest.mark.parametrize("dtype", DRAWS)
@pytest.mark.parametrize("density", [0.03, 1])
@pytest.mark.parametrize("symmetric", [False, True])
def test_a_matrix_means_xqx_exactly_in_every_storage(dtype, density, symmetric):
    rng = np.random.default_rng(1)
    matrix = DRAWS[dtype](rng, (40, 40)) * (rng.random((40, 40)) < density)
    if symmetric:
        matrix = np.triu(matrix) + np.triu(matrix, 1).T
    before = matrix.copy()
    forms = [matrix, np.asfortranarray(matrix), matrix.tolist(), sparse.csc_matrix(matrix)]
    problems = [Problem.from_matrix(form) for form in forms]
    for x in rng.integers(0, 2, (3, 40)).tolist():
        assert {p.evaluate(x) for p in problems} == {quadratic_form(matrix, x)}
    assert len({problem.fingerprint for problem in problems}) == 1
    assert isinstance(problems[0].pairs, np.ndarray) == (density == 1)
    assert matrix.flags.writeable
    assert np.array_equal(matrix, before)


def test_a_large_symmetric_int8_matrix_stays_int8_and_does_not_overflow():
    problem = Problem.from_matrix(np.full((700, 700), -127, np.int8))
    assert (problem.pairs.dtype, problem.pair_factor) == (np.int8, 2)
    assert problem.evaluate(np.ones(700)) == -127 * 700**2


def test_one_fraction_in_the_last_rows_is_not_lost():
    matrix = np.ones((700, 700))
    matrix[699, 698] = 1.25
    assert Problem.from_matrix(matrix).evaluate(np.ones(700)) == 700**2 + 0.25


def test_small_costs_survive_large_penalties_that_cancel():
    problem = Problem.from_dict({(0, 0): 1e30, (1, 1): 0.1, (0, 1): -1e30, (1, 2): 1e-20})
    assert problem.evaluate([1, 1, 0]) == 0.1


def test_float_sums_are_exact():
    rng = np.random.default_rng(0)
    values = np.append(rng.normal(size=500) * 10.0 ** rng.integers(-90, 90, 500), 5e-324)
    assert exact_sum(values) == sum(map(Fraction, values.tolist()))


@pytest.mark.parametrize(("weight", "dtype"), [(100, np.int8), (2**61 + 1, np.int64)])
def test_repeats_add_without_wrapping_round(weight, dtype):
    problem = Problem.from_entries(2, [0] * 8, [1] * 8, np.full(8, weight, dtype))
    assert problem.evaluate([1, 1]) == pytest.approx(8 * weight, rel=1e-15)


def test_ising_values_from_dictionaries_and_matrices():
    h, couplings = [1, -2, 0.5], {(0, 1): 3, (1, 0): 1, (2, 1): -2, (2, 2): 7}
    matrix = np.array([[0, 3, 0], [1, 0, 0], [0, -2, 7]])
    for J in couplings, matrix, sparse.coo_array(matrix):
        problem = Problem.from_ising(h, J, offset=10)
        for s in product((-1, 1), repeat=3):
            assert problem.evaluate(s) == 10 + np.dot(h, s) + s @ matrix @ s


def test_labels_are_kept_and_integers_are_put_in_order():
    assert Problem.from_dict({(5, 2): 1, (0, 2): 1}).labels == (0, 2, 5)
    assert Problem.from_ising({"b": 1}, {("a", "b"): 1}).labels == ("b", "a")
    mixed = Problem.from_dict({("c", 0): 2, ((1, 2), (1, 2)): -1}, sense="max", offset=3)
    assert (mixed.labels, mixed.sense) == (("c", 0, (1, 2)), "max")
    assert mixed.evaluate({0: 1, "c": 1, (1, 2): 0}) == 5


def test_cuts_agree_with_networkx():
    graph = nx.MultiGraph([("a", "b", {"weight": 2.5}), ("a", "b", {}), ("b", 1, {}), (1, 1, {})])
    graph.add_node("alone")
    problem = Problem.from_graph(graph)
    assert (problem.labels, problem.sense) == (("a", "b", 1, "alone"), "max")
    for x in product((0, 1), repeat=4):
        side = [node for node, bit in zip(graph, x, strict=True) if bit]
        assert problem.evaluate(x) == nx.cut_size(graph, side, weight="weight")


def test_edge_lists_in_every_form():
    forms = [[(2, 0, 0.5), (0, 1)], {(2, 0): 0.5, (0, 1): 1}, np.array([[2, 0, 0.5], [0, 1, 1]])]
    for edges in forms:
        assert Problem.from_graph(edges).evaluate([0, 0, 1]) == 0.5


def test_the_fingerprint_follows_content_and_not_storage():
    problem = Problem.from_matrix([[1, 2], [2, 0]])
    assert (
        replace(problem, pairs=sparse.csr_array(problem.pairs)).fingerprint == problem.fingerprint
    )
    assert Problem.from_dict({("a", "a"): 1, ("b", "a"): 4.0}).fingerprint == problem.fingerprint
    halves = Problem.from_matrix([[0, 0.5], [0.5, 0]])
    assert halves.fingerprint == Problem.from_dict({(0, 1): 1}).fingerprint
    assert len({Problem.from_dict({(0, 1): 2**60 + k}).fingerprint for k in range(3)}) == 3
    changes = [{"sense": "max"}, {"offset": 1}, {"kind": "ising"}, {"pair_factor": 1}]
    changes += [{"linear": np.array([0, 1])}, {}]
    assert len({replace(problem, **change).fingerprint for change in changes}) == len(changes)


@pytest.mark.parametrize("n", [0, 3, 60])
def test_a_stored_problem_is_the_same_and_read_only(tmp_path, n):
    save_problem(Problem.from_graph([(i, i + 1) for i in range(99)]), tmp_path)
    problem = Problem.from_ising(np.arange(n), np.eye(n, k=1) / 2, sense="max", offset=1.5)
    save_problem(problem, tmp_path)
    stored = open_problem(tmp_path)
    assert stored.fingerprint == problem.fingerprint
    assert not stored.linear.flags.writeable
    (tmp_path / "weights.npy").write_bytes(b"")
    with pytest.raises(InputError, match="damaged"):
        open_problem(tmp_path)


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: Problem.from_matrix([[1, 2], [np.nan, 3]]), r"entry \(1, 0\) is NaN"),
        (lambda: Problem.from_matrix(sparse.coo_array([[0, np.inf], [0, 0]])), r"\(0, 1\) is inf"),
        (lambda: Problem.from_matrix([[1, "x"], [2, 3]]), r"entry \(0, 1\) is 'x'"),
        (lambda: Problem.from_matrix([[1j]]), "not a real number"),
        (lambda: Problem.from_matrix([[1, 2], [3]]), "rows differ"),
        (lambda: Problem.from_matrix(np.ones((2, 3))), "square"),
        (lambda: Problem.from_matrix(np.ma.masked_equal(np.eye(2), 0)), "masked"),
        (lambda: Problem.from_matrix([[1]], sense="up"), "sense"),
        (lambda: Problem.from_matrix([[1]], offset=np.nan), "offset"),
        (lambda: Problem.from_matrix(np.broadcast_to(1, (60_000, 60_000))), "limit of 50,000"),
        (lambda: Problem.from_matrix(sparse.coo_array((10**9, 10**9))), "limit of 20,000,000"),
        (lambda: Problem.from_dict({("a", "b"): None}), r"entry \('a', 'b'\) is None"),
        (lambda: Problem.from_dict({(0, 1): 10**400}), "finite"),
        (lambda: Problem.from_dict({(0, 1, 2): 1}), "at most quadratic"),
        (lambda: Problem.from_dict({"ab": 1}), "not a pair"),
        (lambda: Problem.from_ising([1, 2, 3], np.eye(2)), "does not match"),
        (lambda: Problem.from_ising({"a": np.nan}, {}), r"h\['a'\] is NaN"),
        (lambda: Problem.from_graph([(0, 1, 2, 3)]), "an edge is"),
        (lambda: Problem.from_graph([([0], 1)]), "hashable"),
        (lambda: Problem.from_entries(2, [-1], [-1], [1]), "from 0 to 1"),
        (lambda: Problem.from_matrix([[1]]).evaluate([1, 0]), "2 values"),
        (lambda: Problem.from_matrix([[1]]).evaluate([-1]), "0 or 1"),
        (lambda: Problem.from_matrix([[1]]).evaluate([257]), "0 or 1"),
        (lambda: Problem.from_ising([1], {}).evaluate([0]), "-1 or 1"),
        (lambda: Problem.from_ising([1], {}).evaluate({"a": 1}), "no value for variable 0"),
    ],
)
def test_bad_input_names_its_cause(build, cause):
    with pytest.raises(InputError, match=cause):
        build()
