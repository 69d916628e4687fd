"""Declared constraints in the form that recognition gives, with nothing guessed."""

import numpy as np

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


def given_constraints(expansion: Expansion) -> Constraints:
    """Over the free variables. Their weights are 0, as the cost holds no penalty to take out."""
    ranges, n = expansion.ranges, len(expansion.free)
    counts = ranges.per_row(np.logical_and, ranges.matrix.data == 1)
    exact, one = ranges.low == ranges.high, ranges.high == 1
    tests = [counts & exact & one, counts & exact, counts & one, exact]
    kinds = np.select(tests, [ONE_HOT, CARDINALITY, AT_MOST_ONE, EQUATION], INEQUALITY)
    rows = Rows(ranges.matrix, np.zeros(len(kinds)), ranges.high, ranges.low, ranges.high, kinds)
    given = Constraints(rows, np.zeros(n, bool), np.zeros((0, 3), np.int64), np.zeros(0), False)
    crossed = with_grid(given)
    return with_sequence(crossed, expansion.cost) if _agrees(crossed, rows) else given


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
