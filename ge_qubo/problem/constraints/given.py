"""Declared constraints in the form that recognition gives, with nothing guessed."""

from dataclasses import replace

import numpy as np
from scipy.sparse import triu

from ge_qubo.kernels.landscapes import Landscape
from ge_qubo.problem.constraints.expansion import Expansion
from ge_qubo.problem.constraints.found import (
    AT_MOST_ONE,
    CARDINALITY,
    EQUATION,
    INEQUALITY,
    ONE_HOT,
    Constraints,
    Rows,
)
from ge_qubo.problem.constraints.grids import with_grid, with_sequence
from ge_qubo.problem.constraints.landscape import landscape_of
from ge_qubo.problem.constraints.quadratic import Quadratic
from ge_qubo.problem.declared import ROUNDING

_CONFLICT_WEIGHT = 0.5  # at first, as a share of what a choice within a group typically costs


def given_constraints(expansion: Expansion) -> Constraints:
    """Over the free variables. Their weights are 0, as the cost holds no penalty to take out."""
    ranges, n = expansion.ranges, len(expansion.free)
    counts = ranges.per_row(np.logical_and, ranges.matrix.data == 1)
    exact, one = ranges.high - ranges.low < 0.01, ranges.high == 1  # real bounds allow for rounding
    tests = [counts & exact & one, counts & exact, counts & one, exact]
    kinds = np.select(tests, [ONE_HOT, CARDINALITY, AT_MOST_ONE, EQUATION], INEQUALITY)
    rows = Rows(ranges.matrix, np.zeros(len(kinds)), ranges.high, ranges.low, ranges.high, kinds)
    given = Constraints(rows, np.zeros(n, bool), np.zeros((0, 3), np.int64), np.zeros(0), False)
    crossed = with_grid(given)
    return with_sequence(crossed, expansion.cost) if _agrees(crossed, rows) else given


def given_landscape(cost: Quadratic, given: Constraints) -> Landscape | None:
    """Where groups exclude each other's members pair by pair, the pairs become conflicts.

    Tabu search then moves only the groups that clash, and learns a weight for each pair.
    """
    rows, sizes = given.rows, np.diff(given.rows.matrix.indptr)
    exclusive, one_hot = rows.kinds == AT_MOST_ONE, rows.matrix[rows.kinds == ONE_HOT]
    is_choice = (exclusive | (rows.kinds == ONE_HOT)).all() and (one_hot.sum(axis=0) == 1).all()
    pairwise = 2 * np.count_nonzero(sizes[exclusive] == 2) > np.count_nonzero(exclusive)
    if given.grid.size or cost.weights.any() or not (is_choice and pairwise):
        return landscape_of(lambda: cost, given)
    clashing = (rows.matrix[exclusive].T @ rows.matrix[exclusive]).tocsr().sorted_indices()
    clashing.setdiag(0)
    clashing.eliminate_zeros()
    means = one_hot @ cost.linear / one_hot.sum(axis=1)
    linear = cost.linear - means @ one_hot
    spread = np.abs(linear[np.abs(linear) > ROUNDING * np.abs(cost.linear)])
    clashing.data[:] = _CONFLICT_WEIGHT * spread.mean() if len(spread) else 1
    conflicts = np.column_stack(triu(clashing).nonzero()).astype(np.int64)
    given = replace(given, rows=rows.chosen(~exclusive), conflicts=conflicts)
    return landscape_of(lambda: replace(cost, linear=linear, pairs=clashing), given)


def _agrees(crossed: Constraints, rows: Rows) -> bool:
    """Whether the grid asks for just what was declared: recognition would bend groups to fit it."""
    if not crossed.grid.size:
        return False
    changed = np.flatnonzero(crossed.rows.kinds != rows.kinds)
    if not len(changed):
        return True
    # In a square, one side that is all one-hot fills the other side too.
    one_hot = rows.matrix[rows.kinds == ONE_HOT].sum(axis=0)
    square = crossed.grid.shape[0] == crossed.grid.shape[1]
    return bool(square and one_hot[crossed.grid[crossed.grid >= 0]].all())
