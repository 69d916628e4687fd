"""Programs that choose a subset: covers, packings, partitions, clauses and knapsacks."""

import math
from typing import Literal

import numpy as np
from scipy.sparse import coo_array

from ge_qubo.catalogue.graphs import random_edges
from ge_qubo.catalogue.programs.program import (
    LARGEST_FACTOR,
    Costs,
    Program,
    Structure,
    check_range,
    generator,
    numbered,
    one_hot,
    side_by_side,
)
from ge_qubo.errors import InputError


@generator
def covering(
    n: int,
    rows: int = 0,
    length: int = 20,
    demand: int = 1,
    heaviest: int = 1,
    costs: Costs = "correlated",
    structure: Structure = "random",
    seed: int = 1,
) -> Program:
    """Declared: choose the cheapest columns that meet every row's demand."""
    check_range(1, LARGEST_FACTOR, demand=demand, heaviest=heaviest)
    rows = rows or math.ceil(n / 2)
    program = Program(n, 2 * rows * min(length, n), seed)
    sets = program.subsets(rows, n, length, structure)
    sets.data = program.draw(1, heaviest, sets.nnz)
    program.variables(np.ones(n, bool), program.costs(costs, sets.sum(axis=0)))
    demands = np.minimum(heaviest * program.draw(1, demand, rows), sets.sum(axis=1))
    program.rows((sets.row, sets.col, sets.data), low=demands)
    return program


@generator
def packing(
    n: int,
    rows: int = 0,
    length: int = 10,
    capacity: int = 1,
    heaviest: int = 1,
    costs: Costs = "correlated",
    structure: Structure = "random",
    seed: int = 1,
) -> Program:
    """Declared: choose the columns of most profit that fit every row. Length 2 gives a graph."""
    check_range(1, LARGEST_FACTOR, capacity=capacity, heaviest=heaviest)
    rows = rows or math.ceil(6 * n / length)
    program = Program(n, 2 * rows * min(length, n), seed, "max")
    sets = program.subsets(rows, n, length, structure)
    sets.data = program.draw(1, heaviest, sets.nnz)
    program.variables(one_hot(program.draw(0, n - 1), n), program.costs(costs, sets.sum(axis=0)))
    program.rows((sets.row, sets.col, sets.data), high=heaviest * program.draw(1, capacity, rows))
    return program


@generator
def partitioning(
    n: int,
    rows: int = 0,
    size: int = 5,
    span: int = 30,
    solutions: int = 3,
    singles: float = 0,
    costs: Costs = "correlated",
    seed: int = 1,
) -> Program:
    """Declared: cover each row exactly once, by columns of nearby rows, like crews' duties."""
    check_range(0, 100, singles=singles)
    rows = rows or math.ceil(n / 12)
    program = Program(n, 2 * n * size + solutions * rows, seed)
    span, pieces = min(span, rows), math.ceil(rows / size)
    alone = int(rows * singles / 100)
    if (others := n - solutions * pieces - alone) < 0:
        raise InputError(f"n must be at least {n - others:,}, to hold the solutions and singles")

    # A planted partition shuffles the rows within the span, and cuts that order into pieces.
    order = (np.arange(rows) + span * program.rng.random_sample((solutions, rows))).argsort(
        kind="stable"
    )
    piece = np.sort(np.append(np.arange(pieces), program.draw(0, pieces - 1, rows - pieces)))
    decoys = program.subsets(others, span, size, "random")
    starts = program.draw(0, rows - 1, others)
    lone = program.rng.permutation(rows)[:alone]
    row = np.concatenate([order, (starts[decoys.row] + decoys.col) % rows, lone], axis=None)
    planted = piece + pieces * numbered(solutions, 1)
    column = np.concatenate(
        [planted, solutions * pieces + decoys.row, np.arange(n - alone, n)], axis=None
    )
    prices = program.costs(costs, np.bincount(column, minlength=n))
    prices[n - alone :] = 2 * prices.max()
    shuffled = program.rng.permutation(n)  # so that a column's place does not betray it
    program.variables(shuffled < pieces, prices[shuffled])
    program.rows((row, shuffled.argsort()[column], 1), low=1, high=1)
    return program


@generator
def clauses(
    n: int,
    ratio: float = 3.5,
    length: int = 3,
    soft: float = 0,
    costs: Costs = "varied",
    structure: Structure = "random",
    seed: int = 1,
) -> Program:
    """Declared: satisfy clauses at least cost. A soft one has a costly variable that excuses it."""
    check_range(0, 100, soft=soft)
    check_range(0, LARGEST_FACTOR, ratio=ratio)
    rows = max(round(ratio * n), 1)
    excused = int(rows * soft / 100)
    program = Program(n + excused, 2 * rows * min(length, n) + excused, seed)
    sets, truth = program.subsets(rows, n, length, structure), program.chance(50, n)
    signs, wrong = np.zeros(sets.nnz, np.int64), np.ones(rows, bool)
    while wrong.any():  # draw a clause's signs until the planted solution satisfies it
        again = wrong[sets.row]
        signs[again] = 2 * program.draw(0, 1, again.sum()) - 1
        wrong = np.bincount(sets.row, (signs > 0) == truth[sets.col], rows) == 0
    signs[sets.row < excused] = 2 * program.draw(0, 1, (sets.row < excused).sum()) - 1
    program.variables(truth, program.costs(costs, sets.sum(axis=0)))
    excuses = program.variables(np.ones(excused, bool), program.draw(1, 200, excused))
    negated = np.bincount(sets.row, signs < 0, rows)
    program.rows((sets.row, sets.col, signs), (numbered(excused), excuses, 1), low=1 - negated)
    return program


@generator
def multi_knapsack(
    n: int,
    knapsacks: int = 10,
    demands: int = 0,
    equations: int = 0,
    density: float = 100,
    capacity: float = 25,
    costs: Costs = "correlated",
    seed: int = 1,
) -> Program:
    """Declared: choose the items of most profit under long rows with large weights."""
    check_range(0, 100, density=density, capacity=capacity)
    rows, length = knapsacks + demands + equations, math.ceil(n * density / 100) or 1
    program = Program(n, 2 * rows * length, seed, "max")
    planted = program.chance(capacity, n)
    weights = _weights(program, rows, n, length)
    program.variables(planted, program.costs(costs, weights.sum(axis=0)))
    loads, row = weights @ program.planted, np.arange(rows)
    low = np.where(row < knapsacks, -np.inf, loads)
    high = np.where((row < knapsacks) | (row >= knapsacks + demands), loads, np.inf)
    program.rows((weights.row, weights.col, weights.data), low=low, high=high)
    return program


@generator
def quadratic(
    n: int,
    degree: int = 20,
    form: Literal["mixed", "repelling", "attracting", "convex"] = "mixed",
    choose: Literal["count", "groups", "any"] = "count",
    size: int = 5,
    knapsacks: int = 0,
    seed: int = 1,
) -> Program:
    """Declared: a quadratic cost, with one variable in `size` chosen, and knapsack rows."""
    check_range(1, n, size=size)
    if choose == "any" and not knapsacks:
        raise InputError("with choose=any, knapsacks must be at least 1")
    degree = min(degree, n - 1)
    program = Program(n, n * (2 * degree + knapsacks + 1), seed)
    group = np.arange(n) * (n // size) // n
    firsts = np.flatnonzero(np.diff(group, prepend=-1))
    x = program.variables(np.isin(np.arange(n), firsts + program.draw(0, size - 1, len(firsts))))
    if form == "convex":  # |Ax - b|^2, less its constant
        factors = program.subsets(n // 2 + 1, n, math.isqrt(2 * degree) + 1, "random")
        factors.data = program.draw(-9, 9, factors.nnz)
        square, targets = coo_array(factors.T @ factors), factors @ program.draw(0, 2, n) // size
        program.pair_costs(square.row, square.col, square.data)
        program.pair_costs(x, x, -2 * (factors.T @ targets))
    else:
        u, v = random_edges(n, degree, program.rng)
        least, most = {"mixed": (-100, 100), "repelling": (1, 100), "attracting": (-100, -1)}[form]
        program.pair_costs(u, v, program.draw(least, most, len(u)))
        program.pair_costs(x, x, program.draw(-100, 0, n))
    if choose == "count":
        program.sums(x, low=len(firsts), high=len(firsts))
    elif choose == "groups":
        program.rows((group, x, 1), low=1, high=1)
    weights = program.draw(1, 100, knapsacks, n)
    program.rows((numbered(knapsacks, 1), x, weights), high=weights @ program.planted)
    return program


@generator
def products(
    n: int, degree: float = 6, count: int = 0, negative: float = 50, seed: int = 1
) -> Program:
    """Declared: a quadratic cost, in which three rows tie a variable z to each product xy."""
    check_range(0, 100, negative=negative)
    check_range(0, n, count=count)
    check_range(0, n - 1, degree=degree)
    pairs = round(n * degree / 2)
    program = Program(n + pairs, 7 * pairs + n, seed)
    u, v = random_edges(n, degree, program.rng)
    chosen = program.rng.permutation(n) < (count or n // 2)
    signs = np.where(program.chance(negative, pairs), -1, 1)
    costs = signs * program.draw(1, 100, pairs)
    # Each variable offsets half of its products' costs, so that neither of its values is plain.
    offsets = np.bincount(np.append(u, v), np.tile(costs, 2), n).astype(np.int64) // 2
    x = program.variables(chosen, program.draw(-20, 20, n) - offsets)
    z = program.variables(chosen[u] & chosen[v], costs)
    program.implies(z, x[u])
    program.implies(z, x[v])
    program.sums(side_by_side(x[u], x[v], z), [1, 1, -1], high=1)
    if count:
        program.sums(x, low=count, high=count)
    return program


def _weights(program: Program, rows: int, n: int, length: int) -> coo_array:
    if length == n:
        return coo_array(program.draw(1, 1000, rows, n))
    weights = program.subsets(rows, n, length, "random")
    weights.data = program.draw(1, 1000, weights.nnz)
    return weights
