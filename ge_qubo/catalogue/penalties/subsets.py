"""Problems whose solution is a subset of vertices, assets or columns."""

from itertools import islice

import numpy as np
from numpy.random import RandomState
from scipy import sparse

from ge_qubo.catalogue.graphs import random_edges, stream
from ge_qubo.catalogue.penalties.equations import Equations, exactly, penalised, penalty_weight
from ge_qubo.errors import InputError
from ge_qubo.problem.limits import check_size
from ge_qubo.problem.problem import Problem

FACTORS = 5  # the market, and four sectors


def independent_set(n: int, degree: float = 6, penalty: float = 2, seed: int = 1) -> Problem:
    """Maximise the chosen vertices of a random graph, less a penalty for each edge among them."""
    u, v = random_edges(n, degree, stream(seed))
    vertices = np.arange(n)
    weights = np.concatenate([np.ones(n), np.full(len(u), -penalty)])
    return Problem.from_entries(n, np.r_[vertices, u], np.r_[vertices, v], weights, sense="max")


def bisection(n: int, degree: float = 6, strength: float = 1, seed: int = 1) -> Problem:
    """Split a random graph into halves with the fewest edges between them."""
    check_size(n, n**2)
    u, v = random_edges(n, degree, stream(seed))
    edges = sparse.coo_array((np.ones(len(u), np.int64), (u, v)), shape=(n, n))
    degrees = edges.sum(axis=0) + edges.sum(axis=1)
    cut = sparse.diags_array(degrees, dtype=np.int64) - 2 * edges
    half = exactly(n // 2, np.arange(n)[None])
    return penalised(cut, [half], penalty_weight(degrees.max() + 1, strength))


def portfolio(
    n: int, count: int = 0, risk: float = 1, strength: float = 1, seed: int = 1
) -> Problem:
    """Choose `count` assets (a fifth if 0) of least risk times variance, less return."""
    check_size(n, n**2)
    if count > n:
        raise InputError(f"with {n} assets the count is at most {n}, not {count}")
    if risk > 1e6:
        raise InputError(f"risk must be at most 1e6, not {risk:g}")
    count, rng = count or max(n // 5, 1), stream(seed)

    # A factor model, in whole per cent so that every machine adds it up alike.
    loadings = rng.randint(-10, 11, (n, FACTORS), np.int64)
    loadings[:, 0] += 15
    covariance = loadings @ loadings.T + np.diag(rng.randint(10, 31, n, np.int64) ** 2)
    returns = loadings[:, 0] / 2 + rng.randint(0, 9, n, np.int64)
    cost = risk / (100 * count) * covariance - np.diag(returns)

    # While there are too few assets, or too many, one more or less changes the cost by this much.
    changes = np.abs(cost.diagonal()) + 2 * count * np.abs(cost - np.diag(cost.diagonal())).max(1)
    penalty = penalty_weight(int(changes.max()) + 1, strength)
    return penalised(cost, [exactly(count, np.arange(n)[None])], penalty)


def set_partitioning(
    rows: int, columns: int = 0, size: int = 4, strength: float = 1, seed: int = 1
) -> Problem:
    """Choose the cheapest columns that cover each row once; 6 columns a row if `columns` is 0."""
    columns = columns or 6 * rows
    size = min(size, rows)
    overlaps = min(columns**2, 2 * (columns * size) ** 2 // rows)
    check_size(max(rows, columns), 2 * columns * size + overlaps)
    rng = stream(seed)

    # Half of the columns come from whole partitions, and the rest from halves of others.
    parts = _partition(rows, size, rng)
    planted = len(parts)
    if planted > columns:
        raise InputError(f"{rows} rows in columns of size {size} need at least {planted} columns")
    while len(parts) < columns:
        fresh = _partition(rows, size, rng)
        wanted = len(fresh) if 2 * len(parts) < columns else (len(fresh) + 1) // 2
        parts += islice(fresh, min(wanted, columns - len(parts)))
    sizes = np.array([len(part) for part in parts])
    costs = rng.randint(10 * sizes, 30 * sizes + 1, dtype=np.int64)

    position = rng.permutation(columns)  # so that the order does not give the partitions away
    places = (np.concatenate(parts), position.repeat(sizes))
    cover = sparse.coo_array((np.ones(sizes.sum(), np.int64), places))
    return penalised(
        sparse.coo_array((costs, (position, position))),
        [Equations(cover, np.ones(rows, np.int64))],
        penalty_weight(costs[:planted].sum() + 1, strength),
    )


def _partition(rows: int, size: int, rng: RandomState) -> list[np.ndarray]:
    """All rows in random parts, whose sizes are within half of `size` but for the last."""
    ends = rng.randint(size - size // 2, size + size // 2 + 1, rows, np.int64).cumsum()
    return np.split(rng.permutation(rows), ends[ends < rows])
