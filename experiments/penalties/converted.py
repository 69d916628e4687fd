"""Linear programs as `dimod.cqm_to_bqm` converts them, with the optimum from scipy's `milp`."""

from collections.abc import Callable, Sequence
from itertools import combinations, pairwise, product
from typing import NamedTuple

import dimod
import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

Jobs = Sequence[Sequence[tuple[int, int]]]  # each job's machines and durations

# Fisher and Thompson's 6 by 6 job shop. Its optimum is 55.
FT06 = (
    ((2, 1), (0, 3), (1, 6), (3, 7), (5, 3), (4, 6)),
    ((1, 8), (2, 5), (4, 10), (5, 10), (0, 10), (3, 4)),
    ((2, 5), (3, 4), (5, 8), (0, 9), (1, 1), (4, 7)),
    ((1, 5), (0, 5), (2, 5), (3, 3), (4, 8), (5, 9)),
    ((2, 9), (1, 3), (4, 5), (5, 4), (0, 3), (3, 1)),
    ((1, 3), (3, 3), (5, 9), (0, 10), (4, 4), (2, 1)),
)


class Program(NamedTuple):
    """Minimise costs . x, with rows . x equal to the limits, or at most those."""

    costs: np.ndarray
    rows: np.ndarray
    limits: np.ndarray
    equal: np.ndarray

    def cqm(self) -> dimod.ConstrainedQuadraticModel:
        cqm = dimod.ConstrainedQuadraticModel()
        cqm.add_variables("BINARY", len(self.costs))
        cqm.set_objective(enumerate(self.costs.tolist()))
        for row, limit, equal in zip(self.rows, self.limits, self.equal, strict=True):
            terms = [(i, int(a)) for i, a in enumerate(row) if a]
            cqm.add_constraint_from_iterable(terms, "==" if equal else "<=", int(limit))
        return cqm

    def bqm(self) -> dimod.BinaryQuadraticModel:
        return dimod.cqm_to_bqm(self.cqm())[0]

    def optimum(self) -> float:
        limits = LinearConstraint(
            self.rows, np.where(self.equal, self.limits, -np.inf), self.limits
        )
        whole, exact = np.ones(len(self.costs)), {"mip_rel_gap": 0}
        found = milp(
            self.costs, constraints=limits, integrality=whole, bounds=Bounds(0, 1), options=exact
        )
        return round(found.fun)

    def keeps(self, x: np.ndarray) -> bool:
        loads = self.rows @ x
        return bool(np.where(self.equal, loads == self.limits, loads <= self.limits).all())


def knapsack(seed: int, items: int, constraints: int = 1, count: int = 0) -> Program:
    """Profits follow the weights loosely, as in Chu and Beasley's instances."""
    rng = np.random.RandomState(seed)
    rows = rng.randint(1, 101, (constraints, items))
    profits = rows.sum(axis=0) // constraints + rng.randint(1, 51, items)
    limits, equal = rows.sum(axis=1) // 3, np.zeros(constraints, bool)
    if count:
        rows, limits = np.vstack([rows, np.ones(items, int)]), np.append(limits, count)
        equal = np.append(equal, True)
    return Program(-profits, rows, limits, equal)


def generalised_assignment(seed: int, agents: int = 5, tasks: int = 25) -> Program:
    """Martello and Toth's type C."""
    rng = np.random.RandomState(seed)
    needs, costs = rng.randint(5, 26, (agents, tasks)), rng.randint(10, 51, agents * tasks)
    once = np.tile(np.eye(tasks, dtype=int), agents)
    loads = np.eye(agents, dtype=int).repeat(tasks, axis=1) * needs.ravel()
    limits = np.r_[np.ones(tasks, int), 0.8 * needs.sum(axis=1) // agents]
    return Program(costs, np.vstack([once, loads]), limits, np.arange(tasks + agents) < tasks)


def set_partitioning(seed: int, rows: int = 40, columns: int = 250) -> Program:
    """Random sets of two to six rows, among which three partitions are hidden."""
    rng = np.random.RandomState(seed)
    sets: list[np.ndarray] = []
    for _ in range(3):
        cuts = rng.randint(2, 7, rows).cumsum()
        sets += np.split(rng.permutation(rows), cuts[cuts < rows])
    sets += [rng.choice(rows, rng.randint(2, 7), replace=False) for _ in range(columns - len(sets))]
    matrix = np.array([np.isin(np.arange(rows), each) for each in sets], int).T
    matrix = matrix[:, rng.permutation(columns)]
    costs = 10 * matrix.sum(axis=0) + rng.randint(1, 51, columns)
    return Program(costs, matrix, np.ones(rows, int), np.ones(rows, bool))


def ft06() -> dimod.BinaryQuadraticModel:
    return job_shop(FT06, horizon=55)


def job_shop(jobs: Jobs, horizon: int) -> dimod.BinaryQuadraticModel:
    """A variable for each operation and starting time. Only a feasible schedule has energy 0."""
    bqm, starts = dimod.BinaryQuadraticModel("BINARY"), {}
    for j, job in enumerate(jobs):
        durations = [duration for _, duration in job]
        for k in range(len(job)):
            starts[j, k] = range(sum(durations[:k]), horizon - sum(durations[k:]) + 1)
            bqm.add_linear_equality_constraint([((j, k, t), 1) for t in starts[j, k]], 1, -1)
    in_turn = {(a, b) for a, b in pairwise(starts) if a[0] == b[0]}
    for a, b in combinations(starts, 2):
        (machine, first), (other, second) = jobs[a[0]][a[1]], jobs[b[0]][b[1]]
        for s, t in product(starts[a], starts[b]):
            if t < s + first and ((a, b) in in_turn or (machine == other and s < t + second)):
                bqm.add_quadratic((*a, s), (*b, t), 1)
    return bqm


FAMILIES: dict[str, Callable[[int], Program]] = {
    "knapsack, 50 items": lambda seed: knapsack(seed, 50),
    "knapsack, 100 items": lambda seed: knapsack(seed, 100),
    "knapsack, 50 items, 5 constraints": lambda seed: knapsack(seed, 50, 5),
    "knapsack, 100 items, 3 constraints": lambda seed: knapsack(seed, 100, 3),
    "knapsack, 20 of 80 items": lambda seed: knapsack(seed, 80, count=20),
    "generalised assignment, 5 by 25": generalised_assignment,
    "set partitioning, 40 by 250": set_partitioning,
}
