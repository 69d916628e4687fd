"""Problems whose solution is a permutation: a square grid with one 1 in each row and column."""

from typing import Any, Literal

import numpy as np
from numpy.random import RandomState
from scipy import sparse

from ge_qubo.catalogue.graphs import stream
from ge_qubo.catalogue.penalties.equations import exactly, penalised, penalty_weight, share
from ge_qubo.errors import InputError
from ge_qubo.problem.limits import check_size
from ge_qubo.problem.problem import Problem

Distances = Literal["plane", "grid", "uniform", "asymmetric"]

HIGHEST_COST = 99


def assignment(size: int, seed: int = 1) -> Problem:
    """Choose one cell in each row and column of a table of costs from 1 to 99, at least cost."""
    check_size(size**2, size**3)
    costs = stream(seed).randint(1, HIGHEST_COST + 1, size**2, np.int32)
    return _permutation(sparse.diags_array(costs, dtype=np.int64), size, HIGHEST_COST + 1)


def quadratic_assignment(
    size: int,
    density: float = 60,
    distances: Distances = "grid",
    strength: float = 1,
    seed: int = 1,
) -> Problem:
    """Give each facility a location, so that the sum of flow times distance is least."""
    check_size(size**2, round(size**4 * share(density, "density")) + 2 * size**3)
    rng = stream(seed)
    lengths = _distances(size, distances, rng)
    flows = rng.randint(1, 11, (size, size), np.int64)
    flows = np.triu(flows * (rng.random_sample(flows.shape) < density / 100), 1)
    flows += flows.T
    # A facility costs the most if its largest flows travel the longest distances.
    dearest = (np.sort(flows) @ np.sort(lengths + lengths.T).T).max()
    cost = sparse.kron(sparse.coo_array(flows), sparse.coo_array(lengths), "coo")
    return _permutation(cost, size, penalty_weight(dearest + 1, strength))


def travelling_salesman(
    cities: int,
    distances: Distances = "plane",
    start: Literal["free", "fixed"] = "free",
    strength: float = 1,
    seed: int = 1,
) -> Problem:
    """Find the shortest round trip, with a variable for each position and city."""
    if cities < 3:
        raise InputError(f"a tour needs at least 3 cities, not {cities}")
    check_size(cities**2, 3 * cities**3)
    lengths = _distances(cities, distances, stream(seed))
    penalty = penalty_weight(lengths.max() + 1, strength)
    if start == "free":
        following = np.roll(np.eye(cities, dtype=np.int64), 1, axis=1)
        return _permutation(sparse.kron(following, lengths, "coo"), cities, penalty)

    # The tour starts and ends at city 0, which has no variables. Its two legs are linear terms.
    size = cities - 1
    ends = np.zeros((size, size), np.int64)
    ends[0], ends[-1] = lengths[0, 1:], lengths[1:, 0]
    legs = sparse.kron(np.eye(size, k=1, dtype=np.int64), lengths[1:, 1:], "coo")
    return _permutation(legs + sparse.diags_array(ends.ravel(), dtype=np.int64), size, penalty)


def _permutation(cost: Any, size: int, penalty: int) -> Problem:
    grid = np.arange(size**2, dtype=np.int32).reshape(size, size)
    return penalised(cost, [exactly(1, grid), exactly(1, grid.T)], penalty)


def _distances(size: int, kind: Distances, rng: RandomState) -> np.ndarray:
    """Whole distances between `size` places, with a zero diagonal."""
    if kind == "plane":
        places = rng.randint(100, size=(size, 2), dtype=np.int64)
        return np.rint(np.sqrt(((places[:, None] - places) ** 2).sum(axis=2))).astype(np.int64)
    if kind == "grid":
        cells = np.column_stack(np.divmod(rng.permutation(size), int(np.ceil(np.sqrt(size)))))
        return np.abs(cells[:, None] - cells).sum(axis=2).astype(np.int64)
    drawn = rng.randint(1, HIGHEST_COST + 1, (size, size), np.int64)
    upper = np.triu(drawn, 1)
    return upper + (upper.T if kind == "uniform" else np.tril(drawn, -1))
