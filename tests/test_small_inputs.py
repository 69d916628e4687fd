"""Small inputs, each standing for a kind of fault that users of other solvers have reported."""

import tracemalloc

import numpy as np
import pytest

import ge_qubo as gq
from ge_qubo import Problem

T = {(0, 0): -2, (1, 1): -3, (2, 2): -2, (0, 1): 4, (1, 2): 4}
ONE_HOT = np.diag([3, 1, 2]) + 1e9 * (np.ones((3, 3)) - 2 * np.eye(3))
ANSWERS = {
    "symmetric": (Problem.from_matrix([[-3, 2], [2, -4]]), -4, [0, 1]),
    "upper": (Problem.from_matrix([[-3, 2], [0, -4]]), -5, [1, 1]),
    "lower": (Problem.from_matrix([[1, 0], [-3, 1]]), -1, [1, 1]),
    "mirrored": (Problem.from_dict({(0, 0): 1, (1, 1): 1, (0, 1): -2, (1, 0): -2}), -2, [1, 1]),
    "ising": (Problem.from_ising([1, -2], {(0, 1): 3}), -6, [-1, 1]),
    "no variables": (Problem.from_dict({}, offset=1.5), 1.5, []),
    "zeros": (Problem.from_matrix(np.zeros((3, 3))), 0, None),
    "one variable": (Problem.from_matrix([[-2]]), -2, [1]),
    "int8": (Problem.from_matrix(np.full((2, 2), -100, np.int8)), -400, [1, 1]),
    "int32": (Problem.from_matrix(np.triu(np.full((2, 2), -2e9, np.int32))), -6e9, [1, 1]),
    "penalty": (Problem.from_matrix(ONE_HOT, offset=1e9), 1, [0, 1, 0]),
    "tiny": (Problem.from_dict({key: 1e-12 * w for key, w in T.items()}), -4e-12, [1, 0, 1]),
}


def solve(problem, algorithm="default"):
    return gq.solve(problem, algorithm, work=2e6, seed=0)


def load(tmp_path, name, content):
    (tmp_path / name).write_text(content)
    return gq.load(tmp_path / name)


@pytest.mark.parametrize("case", ANSWERS)
def test_answers(case):
    problem, value, x = ANSWERS[case]
    result = solve(problem)
    assert result.value == value
    assert x is None or result.x.tolist() == x


def test_a_repeated_coo_entry_adds(tmp_path):
    assert solve(load(tmp_path, "a.coo", "0 0 1\n1 1 1\n0 1 -2\n0 1 -2\n")).value == -2


def test_vertices_without_edges_get_a_value(tmp_path):
    result = solve(load(tmp_path, "graph", "5 2\n1 2 1\n2 5 2\n"))
    assert (result.value, len(result.x)) == (3, 5)


def test_sizes_larger_than_the_problem_keep_the_budget():
    result = solve(Problem.from_dict(T), "RER(BI, STS(tenure=20), e=40)")
    assert result.value == -4
    assert result.work <= 2.1e6


def test_labels_that_cannot_be_sorted():
    problem = Problem.from_dict({(0, "c"): -1, ("c", (1, 2)): 2, ((1, 2), (1, 2)): 1})
    assert solve(problem).sample == {0: 1, "c": 1, (1, 2): 0}


def test_memory_follows_the_edges_and_not_the_square_of_the_vertices(tmp_path):
    def solve_one_edge(n):
        problem = load(tmp_path, "graph", f"{n} 1\n1 {n} 1\n")
        return gq.solve(problem, work=5e7, seed=0).value

    solve_one_edge(2000)  # so that loading kernels is not counted
    tracemalloc.start()
    value = solve_one_edge(200_000)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert value == 1
    assert peak < 500 * 200_000


def test_nan_is_an_error_that_names_the_entry():
    with pytest.raises(ValueError, match=r"entry \(0, 1\) is NaN"):
        Problem.from_matrix([[1, np.nan], [0, 1]])
