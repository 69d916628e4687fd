"""Groups that cross as the rows and columns of a permutation, and permutations that are tours."""

from dataclasses import replace

import numpy as np

from ge_qubo.model.constraints import Constraints
from ge_qubo.model.quadratic import Quadratic
from ge_qubo.problem.rows import AT_MOST_ONE, ONE_HOT

_LEAST_FILL = 1 / 3  # of a grid's cells that have a variable
_SHORTEST_TOUR = 5


def with_grid(found: Constraints) -> Constraints:
    """The same constraints with their grid, if all one-hot and at-most-one groups form one."""
    rows = found.rows
    lines = np.flatnonzero(np.isin(rows.kinds, (ONE_HOT, AT_MOST_ONE)))
    lines_of = rows.matrix[lines].tocsc()
    counts = np.diff(lines_of.indptr)
    if not len(lines) or not np.isin(counts, (0, 2)).all():
        return found
    ends, variables = lines_of.indices.reshape(-1, 2), np.flatnonzero(counts)
    is_row = _smaller_side(ends, len(lines), len(variables))
    if is_row is None:
        return found
    square, one_hot = 2 * is_row.sum() == len(lines), rows.kinds[lines] == ONE_HOT
    if max(one_hot[is_row].mean(), square * one_hot[~is_row].mean()) < 0.5:
        return found
    places = np.where(is_row, is_row.cumsum(), (~is_row).cumsum()) - 1
    ends = np.where(is_row[ends[:, :1]], ends, ends[:, ::-1])
    grid = np.full((is_row.sum(), (~is_row).sum()), -1)
    grid[tuple(places[ends].T)] = variables
    if np.count_nonzero(grid >= 0) < len(variables):  # two in one cell
        return found
    # The shape says more than descents do about which lines may be empty.
    kinds, low = rows.kinds.copy(), rows.low.copy()
    kinds[lines], low[lines] = np.where(is_row | square, ONE_HOT, AT_MOST_ONE), is_row | square
    return replace(found, rows=rows._replace(kinds=kinds, low=low), grid=grid)


def _smaller_side(ends: np.ndarray, lines: int, cells: int) -> np.ndarray | None:
    """Which lines are rows, if each pair of `ends` joins a row and a column of one grid."""
    sides = np.zeros(lines, np.int64)
    sides[0] = 1
    for _ in range(4):  # in a well-filled grid, any two lines are a few crossings apart
        for near, far in (ends.T, ends.T[::-1]):
            known = sides[near] != 0
            sides[far[known]] = -sides[near[known]]
    is_row = sides == (1 if sides.sum() <= 0 else -1)
    filled = cells >= _LEAST_FILL * is_row.sum() * (~is_row).sum()
    return is_row if filled and (sides[ends].prod(axis=1) == -1).all() else None


def with_sequence(found: Constraints, q: Quadratic) -> Constraints:
    """The same constraints with their legs, if the grid is a ring or chain of equal steps."""
    size = len(found.grid)
    if found.is_only_grid and size >= _SHORTEST_TOUR and size**2 == q.n == found.grid.size:
        for grid in (found.grid, found.grid.T):
            if (walk := _walk(grid, q)) and (tour := _tour(grid[walk[0]], walk[1], q)):
                return replace(found, grid=tour[0], legs=tour[1])
    return found


def _walk(grid: np.ndarray, q: Quadratic) -> tuple[list[int], bool] | None:
    """The rows in an order in which each is coupled only to the next, and whether it is a ring."""
    row_of, column_of = np.divmod(np.argsort(grid.ravel()), len(grid))
    coupled = []
    for r, line in enumerate(grid):
        columns, variables = q.pairs[line].nonzero()
        reached = np.bincount(row_of[variables[column_of[variables] != columns]])
        coupled.append(set(np.flatnonzero(reached).tolist()) - {r})
        if not 1 <= len(coupled[-1]) <= 2:
            return None
    order = [min(range(len(grid)), key=lambda r: len(coupled[r]))]
    while following := coupled[order[-1]] - set(order):
        order.append(min(following))
    return (order, len(coupled[order[0]]) == 2) if len(order) == len(grid) else None


def _tour(grid: np.ndarray, ring: bool, q: Quadratic) -> tuple[np.ndarray, np.ndarray] | None:
    """The grid and the legs, if every step costs alike. A ring may favour one city at one step."""
    size, legs = len(grid), q.block(grid[0], grid[1])
    np.fill_diagonal(legs, 0)
    for r in range(1, size - 1 + ring):
        step = q.block(grid[r], grid[(r + 1) % size])
        np.fill_diagonal(step, 0)
        if np.abs(step - legs).max() > q.noise:
            return None
    # A term that is the same all along a row or a column is paid by every permutation.
    visits = q.linear[grid] - np.median(q.linear[grid], axis=1, keepdims=True)
    visits -= np.median(visits, axis=0)
    special = np.flatnonzero(np.ptp(visits, axis=1) > 4 * size * q.noise)
    if ring and len(special) <= 1:
        first = special[0] if len(special) else 0
        cities = np.roll(np.arange(size), -visits[first].argmin())
        return np.roll(grid, -first, axis=0)[:, cities], legs[np.ix_(cities, cities)]
    if ring or not np.isin(special, (0, size - 1)).all():
        return None
    out, back = visits[0] - visits[0].min(), visits[-1] - visits[-1].min()
    return grid, np.block([[np.zeros((1, 1)), out[None]], [back[:, None], legs]])
