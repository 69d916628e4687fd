"""What rows say about the ranges of their variables."""

from collections.abc import Sequence

import numpy as np

from ge_qubo.problem.rows import Rows

_MOST_ROUNDS = 200
_SAFETY = 1e-9  # of the size of a row's terms: more than their rounding in doubles


def column_ranges(
    lower: np.ndarray, upper: np.ndarray, monomials: Sequence[np.ndarray]
) -> tuple[np.ndarray, np.ndarray]:
    """The bounds of the variables, and then those of the products of these factors."""
    lows, highs = [lower], [upper]
    for factors in monomials:
        low = high = np.ones(len(factors))
        for column in factors.T:
            with np.errstate(invalid="ignore", over="ignore"):
                ends = np.array([a * b[column] for a in (low, high) for b in (lower, upper)])
            ends[np.isnan(ends)] = 0  # 0 times an open bound
            low, high = ends.min(axis=0), ends.max(axis=0)
        is_square = factors.shape[1] % 2 == 0 and (factors[:, ::2] == factors[:, 1::2]).all(axis=1)
        lows.append(np.where(is_square, np.maximum(low, 0), low))
        highs.append(high)
    return np.concatenate(lows), np.concatenate(highs)


def term_ranges(rows: Rows, low: np.ndarray, high: np.ndarray) -> np.ndarray:
    """The least and the most that each entry adds to its row, for columns with these bounds."""
    matrix = rows.matrix
    return np.sort([matrix.data * ends[matrix.indices] for ends in (low, high)], axis=0)


def tightened(
    rows: Rows, monomials: Sequence[np.ndarray], lower: np.ndarray, upper: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Bounds of whole variables that lose no solution of the rows. They never cross.

    Each term must fit into the room that the other terms of its row leave at best.
    """
    n, data, columns = len(lower), rows.matrix.data, rows.matrix.indices
    # The variable whose square each column is, if any.
    pairs = next((each for each in monomials if each.shape[1] == 2), np.zeros((0, 2), int))
    squares = np.flatnonzero(pairs[:, 0] == pairs[:, 1])
    for _ in range(_MOST_ROUNDS):
        low, high = column_ranges(lower, upper, monomials)
        least, most = term_ranges(rows, low, high)
        above, below = _room(rows, least, rows.high) / data, -_room(rows, -most, -rows.low) / data
        np.minimum.at(high, columns, np.floor(np.where(data > 0, above, below)))
        np.maximum.at(low, columns, np.ceil(np.where(data > 0, below, above)))
        roots = np.floor(np.sqrt(np.maximum(high[n + squares], 0)))
        np.minimum.at(high, pairs[squares, 0], roots)
        np.maximum.at(low, pairs[squares, 0], -roots)
        low, high = low[:n], high[:n]
        if (low > high).any():  # nothing is feasible, so any bounds will do
            low = np.where(np.isfinite(lower), lower, np.minimum(low, high))
            return low, np.where(np.isfinite(upper), upper, np.maximum(low, high))
        if np.array_equal(low, lower) and np.array_equal(high, upper):
            break
        lower, upper = low, high
    return lower, upper


def _room(rows: Rows, least: np.ndarray, high: np.ndarray) -> np.ndarray:
    """For each entry, its row's high bound less the least that the other entries add."""
    is_open = np.isinf(least)
    finite = np.where(is_open, 0, least)
    sizes = rows.per_row(np.add, np.abs(finite)) + np.abs(np.nan_to_num(high, posinf=0))
    whole = ~rows.per_row(np.logical_or, finite % 1 != 0) & (sizes < 2.0**53)
    room = high - rows.per_row(np.add, finite) + np.where(whole, 0, _SAFETY * sizes)
    others_open = rows.per_entry(rows.per_row(np.add, is_open.astype(np.int64))) > is_open
    return np.where(others_open, np.inf, rows.per_entry(room) + finite)
