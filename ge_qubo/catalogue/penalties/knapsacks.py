"""Problems with capacities, each of which becomes an equation with binary slack."""

import numpy as np
from numpy.random import RandomState
from scipy import sparse

from ge_qubo.catalogue.graphs import stream
from ge_qubo.catalogue.penalties.equations import (
    at_most,
    exactly,
    penalised,
    penalty_weight,
    share,
)
from ge_qubo.errors import InputError
from ge_qubo.problem.limits import check_size
from ge_qubo.problem.problem import Problem

HIGHEST_PROFIT = 100
HEAVIEST = 50


def knapsack(
    n: int,
    constraints: int = 1,
    capacity: float = 50,
    count: int = 0,
    strength: float = 1,
    seed: int = 1,
) -> Problem:
    """Choose the items of most profit that fit into every capacity."""
    _check_knapsack(n, constraints, count)
    rng = stream(seed)
    weights = rng.randint(1, HEAVIEST + 1, (constraints, n), np.int64)
    # Heavier items tend to be worth more, so the best ones are not obvious.
    profits = weights.sum(axis=0) // constraints + rng.randint(1, HEAVIEST + 1, n, np.int64)
    return _knapsack(np.diag(profits), weights, capacity, count, strength, rng)


def quadratic_knapsack(
    n: int,
    density: float = 50,
    constraints: int = 1,
    capacity: float = 50,
    count: int = 0,
    strength: float = 1,
    seed: int = 1,
) -> Problem:
    """A knapsack in which pairs of items have profits too."""
    _check_knapsack(n, constraints, count)
    present, rng = share(density, "density"), stream(seed)
    weights = rng.randint(1, HEAVIEST + 1, (constraints, n), np.int64)
    profits = rng.randint(1, HIGHEST_PROFIT + 1, (n, n), np.int64)
    profits = np.triu(profits * (rng.random_sample((n, n)) < present))
    return _knapsack(profits, weights, capacity, count, strength, rng)


def _check_knapsack(n: int, constraints: int, count: int) -> None:
    bits = (HEAVIEST * n).bit_length()
    check_size(n + constraints * bits, n**2 + constraints * bits * (2 * n + bits))
    if count > n:
        raise InputError(f"with {n} items the count is at most {n}, not {count}")


def _knapsack(
    profits: np.ndarray,
    weights: np.ndarray,
    capacity: float,
    count: int,
    strength: float,
    rng: RandomState,
) -> Problem:
    n = len(profits)
    capacities = np.maximum(weights.sum(axis=1) * share(capacity, "capacity"), 1).astype(np.int64)
    equations = []
    if count:  # the capacities grow, if they must, so that a random choice of that many fits
        capacities = np.maximum(capacities, weights[:, rng.permutation(n)[:count]].sum(axis=1))
        equations.append(exactly(count, np.arange(n)[None]))
    equations.append(at_most(weights, capacities))

    # Dropping one item eases every capacity, so the penalty need only outweigh the best item. With
    # a count that repair is barred, and it must outweigh a full choice and one item more.
    worth = profits.sum(axis=0) + profits.sum(axis=1) - profits.diagonal()
    sufficient = np.sort(worth)[::-1][: count + 1].sum() + 1
    return penalised(profits, equations, penalty_weight(sufficient, strength), "max")


def generalised_assignment(
    tasks: int, agents: int = 5, capacity: float = 80, strength: float = 1, seed: int = 1
) -> Problem:
    """Give each task to one agent, at least cost and within the agents' capacities."""
    bits = (25 * tasks).bit_length()
    check_size(agents * (tasks + bits), agents * (tasks + bits) ** 2 + tasks * agents**2)
    rng = stream(seed)
    costs = rng.randint(10, 51, (tasks, agents), np.int64)
    needs = rng.randint(5, 26, (tasks, agents), np.int64)
    capacities = needs.sum(axis=0) * share(capacity, "capacity") / agents

    # The capacities grow, if they must, to fit a greedy assignment that favours small needs and
    # even loads.
    loads, planted_cost = np.zeros(agents, np.int64), 0
    for task in range(tasks):
        agent = (loads + 3 * needs[task]).argmin()
        loads[agent] += needs[task, agent]
        planted_cost += costs[task, agent]
    capacities = np.maximum(np.maximum(capacities.astype(np.int64), loads), 1)

    grid = np.arange(tasks * agents).reshape(tasks, agents)
    weights = sparse.coo_array((needs.ravel(), (grid.ravel() % agents, grid.ravel())))
    return penalised(
        sparse.diags_array(costs.ravel(), dtype=np.int64),
        [exactly(1, grid), at_most(weights, capacities)],
        penalty_weight(planted_cost + 1, strength),
    )
