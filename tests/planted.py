"""Penalty models whose constraints are known, in the disguises that users give them."""

from itertools import combinations

import numpy as np

import ge_qubo as gq

GENERATED = {
    "qap:size=7": {"one-hot": 14, "permutation": 1},
    "qap:size=12,strength=0.1": {"one-hot": 24, "permutation": 1},
    "qap:size=7,strength=100": {"one-hot": 14, "permutation": 1},
    "tsp:cities=9": {"one-hot": 18, "permutation": 1, "sequence": 1},
    "tsp:cities=12,strength=0.45": {"one-hot": 24, "permutation": 1, "sequence": 1},
    "tsp:cities=9,start=fixed": {"one-hot": 16, "permutation": 1, "sequence": 1},
    "knapsack:n=30": {"inequality": 1},
    "knapsack:n=30,constraints=3": {"inequality": 3},
    "knapsack:n=30,count=8": {"inequality": 1, "cardinality": 1},
    "quadratic-knapsack:n=30": {"inequality": 1},
    "generalised-assignment:tasks=15": {"inequality": 5, "one-hot": 15},
    "portfolio:n=40": {"cardinality": 1},
    "bisection:n=40": {"cardinality": 1},
    "set-partitioning:rows=30": {"one-hot": 30},
}


def squared(cost, rows, totals, weights):
    """cost + the sum of weight * (row . x - total)^2, to minimise."""
    rows, totals = np.asarray(rows, float), np.asarray(totals, float)
    weights = np.broadcast_to(weights, totals.shape)
    q = rows.T * weights @ rows - 2 * np.diag(weights * totals @ rows)
    return gq.Problem.from_matrix(cost + q, offset=float(weights @ totals**2))


def matrix_of(problem):
    """A matrix that is least where the problem is best."""
    n, sign = problem.n, 1 if problem.sense == "min" else -1
    pairs = problem.pairs if isinstance(problem.pairs, np.ndarray) else problem.pairs.toarray()
    assert problem.kind == "qubo" and pairs.shape == (n, n)
    return sign * (problem.pair_factor / 2 * pairs.astype(float) + np.diag(problem.linear))


def disguised(problem, seed, form):
    """Shuffled and scaled by a real number; as a QUBO, maximised, or in spins either way up."""
    rng = np.random.default_rng(seed)
    order = rng.permutation(problem.n)
    q = matrix_of(problem)[np.ix_(order, order)] * 10 ** rng.uniform(-3, 3)
    if form in ("min", "max"):
        return gq.Problem.from_matrix(q if form == "min" else -q, sense=form)
    up = 1 if form == "spins" else -1
    return gq.Problem.from_ising(up * q.sum(axis=1) / 2, np.triu(q, 1) / 2)


def rectangle(seed, missing=False):
    """Five facilities in eight locations, or seven in seven of which some are ruled out."""
    rng = np.random.default_rng(seed)
    rows, columns = (7, 7) if missing else (5, 8)
    flows, distances = (np.triu(rng.integers(0, 9, (k, k)), 1) for k in (rows, columns))
    cost = np.kron(flows, distances + distances.T)
    in_rows = np.kron(np.eye(rows), np.ones(columns))
    in_columns = np.kron(np.ones(rows), np.eye(columns))
    if not missing:
        clashes = 500 * (in_columns.T @ in_columns - np.eye(rows * columns))
        return squared(cost + clashes, in_rows, np.ones(rows), 500)
    kept = ~(np.roll(np.eye(7), 1, 1) + np.roll(np.eye(7), 3, 1)).astype(bool).ravel()
    lines = np.vstack([in_rows, in_columns])[:, kept]
    return squared(cost[np.ix_(kept, kept)], lines, np.ones(14), 500)


def cubic(seed, n=10, products=8):
    """Terms of degree three, each made quadratic by Rosenberg's penalty."""
    rng = np.random.default_rng(seed)
    q = np.zeros((n + products, n + products))
    q[:n, :n] = np.triu(rng.integers(-5, 6, (n, n)))
    for z, (x, y) in enumerate(rng.permutation(list(combinations(range(n), 2)))[:products], n):
        q[[z, x, y, x], [z, z, z, y]] += 100 * np.array([3, -2, -2, 1])
        q[rng.choice(np.setdiff1d(np.arange(n), [x, y])), z] += rng.choice([-9, 9])
    return gq.Problem.from_matrix(q)


def unequal_groups(seed):
    """Six one-hot groups, each with its own size and penalty."""
    rng = np.random.default_rng(seed)
    owners = np.arange(6).repeat(rng.integers(5, 9, 6))
    cost = np.triu(rng.integers(0, 4, (len(owners), len(owners)))) * (owners[:, None] != owners)
    return squared(cost, np.arange(6)[:, None] == owners, np.ones(6), 60 * 2.0 ** np.arange(6))


def equation(seed):
    rng = np.random.default_rng(seed)
    weights = rng.integers(1, 20, 24)
    return squared(np.diag(rng.integers(-9, 9, 24)), [weights], [weights[:9].sum()], 100)


def with_slack_bits(seed):
    """Six jobs start at one of five times. Each of two machines runs at most one at a time."""
    rng = np.random.default_rng(seed)
    once = np.kron(np.eye(6), np.ones(5))
    machines = np.kron(np.eye(2).repeat(3, axis=1), np.eye(5))
    rows = np.block([[once, np.zeros((6, 10))], [machines, np.eye(10)]])
    return squared(np.diag(np.r_[rng.integers(1, 9, 30), np.zeros(10)]), rows, np.ones(16), 100)


def implications(seed):
    """Each of 30 items needs one of six fixed costs to be paid: x - y + slack = 0."""
    rng = np.random.default_rng(seed)
    rows = np.hstack([np.eye(30), -np.eye(6).repeat(5, axis=0), np.eye(30)])
    costs = np.r_[-rng.integers(1, 9, 30), rng.integers(10, 30, 6), np.zeros(30)]
    return squared(np.diag(costs), rows, np.zeros(30), 100)


BUILT = {
    rectangle: {"one-hot": 5, "at-most-one": 8, "permutation": 1},
    cubic: {"product": 8},
    unequal_groups: {"one-hot": 6},
    equation: {"equation": 1},
    with_slack_bits: {"one-hot": 6, "at-most-one": 10},
    implications: {"inequality": 30},
}
