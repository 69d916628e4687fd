"""Random constrained problems, written as QUBOs with penalties."""

from typing import Any

import numpy as np

from ge_qubo.catalogue.graphs import random_edges, stream
from ge_qubo.problem.limits import check_size
from ge_qubo.problem.problem import Problem, Sense

HIGHEST_COST = 99


def independent_set(n: int, degree: float = 6, penalty: float = 2, seed: int = 1) -> Problem:
    """Maximise the chosen vertices of a random graph, less a penalty for each edge among them."""
    u, v = random_edges(n, degree, stream(seed))
    vertices = np.arange(n)
    return _qubo(n, [(vertices, vertices, 1), (u, v, -penalty)], "max", 0)


def colouring(n: int, degree: float = 4, colours: int = 3, seed: int = 1) -> Problem:
    """Colour a random graph, with one variable for each vertex and colour; 0 is a proper one."""
    check_size(n * colours)
    check_size(0, round(n * colours * (colours + 1 + min(degree, n)) / 2))
    u, v = random_edges(n, degree, stream(seed))
    variables = np.arange(n * colours, dtype=np.int32).reshape(n, colours)
    clashes = (variables[u], variables[v], 1)
    return _qubo(variables.size, [clashes, *_one_hot(variables, 1)], "min", n)


def assignment(size: int, seed: int = 1) -> Problem:
    """Choose one cell in each row and column of a table of costs from 1 to 99, at least cost."""
    check_size(size**2, size**3)
    variables = np.arange(size**2, dtype=np.int32).reshape(size, size)
    costs = stream(seed).randint(1, HIGHEST_COST + 1, variables.shape, np.int32)
    penalty = HIGHEST_COST + 1  # so that no broken constraint pays
    terms = [(variables, variables, costs)]
    terms += _one_hot(variables, penalty) + _one_hot(variables.T, penalty)
    return _qubo(variables.size, terms, "min", 2 * size * penalty)


def _one_hot(groups: np.ndarray, penalty: int) -> list[tuple[Any, Any, Any]]:
    """The terms of penalty * (1 - the sum of a row of `groups`)^2, without its constant."""
    first, second = np.triu_indices(groups.shape[1], 1)
    return [(groups, groups, -penalty), (groups[:, first], groups[:, second], 2 * penalty)]


def _qubo(n: int, terms: list[tuple[Any, Any, Any]], sense: Sense, offset: int) -> Problem:
    batches = [map(np.ravel, np.broadcast_arrays(*term)) for term in terms]
    rows, columns, weights = map(np.concatenate, zip(*batches, strict=True))
    return Problem.from_entries(n, rows, columns, weights, sense=sense, offset=offset)
