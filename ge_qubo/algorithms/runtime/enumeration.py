"""Trying every solution of a small problem."""

from collections.abc import Iterator

import numpy as np
from scipy.sparse import csr_array

from ge_qubo.algorithms.runtime.prices import NUMPY_CALL
from ge_qubo.algorithms.runtime.run import Run
from ge_qubo.algorithms.solution import Solution
from ge_qubo.kernels.layout import Dense
from ge_qubo.problem.model import Model

MOST_VARIABLES = 20


def can_enumerate(run: Run) -> bool:
    return run.n <= MOST_VARIABLES and _price(run.n) <= run.budget.left()


def enumerate_all(run: Run) -> None:
    """Report an optimum to the run, drawn at random if there are several."""
    run.charge(_price(run.n))
    scores = all_scores(run.model)
    run.budget.meter["moves"] += len(scores)
    chosen = run.rng.choice(np.flatnonzero(scores == scores.max()))
    run.offer(_solution_at(chosen, scores, run.n))


def best_of_all(model: Model, count: int) -> Iterator[Solution]:
    """The `count` best solutions, best first."""
    scores = all_scores(model)
    return (_solution_at(place, scores, model.n) for place in places_of_least(-scores, count))


def places_of_least(values: np.ndarray, count: int) -> np.ndarray:
    """Least first. Ties go by place, so the order is the same on every processor."""
    if len(values) <= count:
        return np.argsort(values, kind="stable")
    places = np.flatnonzero(values <= np.partition(values, count - 1)[count - 1])
    return places[np.argsort(values[places], kind="stable")[:count]]


def all_scores(model: Model) -> np.ndarray:
    """The score of every x, at the place whose bit i is x[i]. Each variable doubles the table."""
    scores, doubled = np.zeros(1 << model.n, np.int64), 2 * _matrix(model)
    for i in range(model.n):
        gains = scores[1 << i : 2 << i]  # of setting x[i], for each choice of those before it
        gains[0] = model.gains[i]
        for j in range(i):
            np.add(gains[: 1 << j], doubled[i, j], out=gains[1 << j : 2 << j])
        gains += scores[: 1 << i]
    return scores


def _solution_at(place: int, scores: np.ndarray, n: int) -> Solution:
    return Solution((place >> np.arange(n) & 1).astype(np.int8), int(scores[place]))


def _price(n: int) -> int:
    return (3 << n) + (20 + n * n // 2) * NUMPY_CALL


def _matrix(model: Model) -> np.ndarray:
    stored = model.couplings
    if isinstance(stored, Dense):
        return stored.weights.astype(np.int64)
    lists = stored.weights, stored.neighbours, stored.starts
    return csr_array(lists, shape=(model.n, model.n), dtype=np.int64).toarray()
