"""Small models in every storage, and slow, obvious references for what the kernels compute."""

import itertools
from dataclasses import replace

import dimod
import numpy as np
from scipy.sparse import coo_array, csr_array

import ge_qubo as gq
from ge_qubo.algorithms.runtime.budget import Budget
from ge_qubo.algorithms.runtime.run import Run
from ge_qubo.kernels.layout import Dense
from ge_qubo.model.model import build_model, dense_storage, sparse_storage
from ge_qubo.problem.declared import Declared

STORAGES = ["dense", "sparse"]


class Reference:
    """Scores and gains of a model, from its couplings J and fields h as plain matrices."""

    def __init__(self, model):
        stored, self.h, self.n = model.couplings, model.fields, model.n
        if isinstance(stored, Dense):
            self.J = stored.weights[:, : self.n].astype(np.int64)
        else:
            self.J = csr_array(stored[::-1], (self.n, self.n), np.int64).toarray()

    def score(self, x):
        def energy(spins):
            return spins @ self.J @ spins // 2 + self.h @ spins

        return (energy(2 * np.asarray(x, np.int64) - 1) - energy(-np.ones(self.n, np.int64))) // 2

    def gains(self, x):
        spins = 2 * np.asarray(x, np.int64) - 1
        return -spins * (self.h + self.J @ spins)

    def optimum(self):
        return max(self.score(x) for x in itertools.product((0, 1), repeat=self.n))

    def holds(self, solution):
        return solution.score == self.score(solution.x)


class Case(Reference):
    """A run on couplings J and fields h, beside the matrices themselves."""

    def __init__(self, couplings, fields, storage="sparse", seed=0, work=10**10):
        self.J, self.h, self.n = couplings.astype(np.int64), fields.astype(np.int64), len(fields)
        if storage == "dense":
            narrow = np.int8 if np.abs(couplings).max() < 128 else np.int64
            model = build_model(self.h, dense_storage(couplings, narrow), None)
        else:
            graph = csr_array(self.J)
            lists = sparse_storage(graph.indptr, graph.indices, graph.data, np.int64)
            model = build_model(self.h, None, lists)
        self.run = Run(model, Budget(seed + 1, work), np.random.default_rng(seed))


def grid(rows, columns, row_sense="==", column_sense="=="):
    cqm = dimod.CQM()
    cqm.add_variables("BINARY", list(itertools.product(range(rows), range(columns))))
    for r in range(rows):
        cqm.add_constraint([((r, c), 2) for c in range(columns)], row_sense, 2)
    for c in range(columns):
        cqm.add_constraint([((r, c), -1) for r in range(rows)], column_sense.replace("<", ">"), -1)
    return cqm


def random_case(n=70, density=0.2, storage="sparse", largest=50, fields=True, seed=0, **options):
    rng = np.random.default_rng(seed)
    upper = np.triu(rng.integers(-largest, largest + 1, (n, n)) * (rng.random((n, n)) < density), 1)
    h = rng.integers(-largest, largest + 1, n) * fields
    return Case(upper + upper.T, h, storage, seed, **options)


def flips_of(case, start, kernel, *arguments, count):
    """The first flips of a walk, found by replaying it with more and more work."""
    run, meter = case.run, case.run.budget.meter
    state, flips, last, allowance = int(meter["random"]), [], start.x, 0
    while len(flips) < count:
        allowance += 8
        meter["halted"], meter["limit"] = 0, 1 << 62
        run.go_to(start.x)
        meter["random"], meter["limit"] = state, meter["spent"] + allowance
        run.walker.tally["cursor"] = 0
        kernel(run.walker, *arguments)
        x = run.position().x
        changed = np.flatnonzero(x != last).tolist()
        assert len(changed) <= 1
        flips, last = flips + changed, x
        if not meter["halted"]:
            break
    meter["halted"], meter["limit"] = 0, 1 << 62
    return flips


def program(costs, rows, low, high, sense="min"):
    """Linear costs, or a matrix of them, under low <= rows @ x <= high."""
    problem = gq.Problem.from_matrix(np.diag(costs) if np.ndim(costs) == 1 else costs, sense=sense)
    bounds = np.array(low, float), np.array(high, float)
    return replace(problem, declared=Declared.checked(coo_array(rows), *bounds, range(len(low))))


def random_program(seed, n, rows, pairs=0.0, planted=True):
    """Short and long rows of counts, signs, whole numbers and reals, around a hidden solution."""
    rng, matrix = np.random.default_rng(seed), np.zeros((rows, n))
    for row in matrix:
        members = rng.choice(n, rng.choice([2, 2, 3, 4, n // 2]), replace=False)
        shapes = np.ones(n), rng.choice([-1, 1], n), rng.integers(1, 9, n), rng.normal(size=n)
        row[members] = shapes[rng.choice([0, 0, 1, 1, 2, 3])][members]
    loads = matrix @ rng.integers(0, 2, n) + (
        0 if planted else rng.integers(-1, 2, rows) * (rng.random(rows) < 0.3)
    )
    low, high = loads + [[-1], [1]] * rng.choice([0, 0, 1, np.inf], (2, rows))
    costs = np.triu(
        rng.integers(-9, 10, (n, n)) * ((rng.random((n, n)) < pairs) | np.eye(n, dtype=bool))
    )
    return program(costs, matrix, low, high, rng.choice(["min", "max"]))
