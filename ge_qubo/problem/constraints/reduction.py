"""Declared constraints in their plainest form, with the same feasible solutions.

These are steps of the presolve of integer programs (Savelsbergh 1994). They let a one-hot group or
a permutation be seen as one, however the user scaled it or fixed some of its variables.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from ge_qubo.kernels.landscapes import TOLERANCE
from ge_qubo.problem.declared import ROUNDING, Declared, load_range

FREE = -1
_MOST_ROUNDS = 50
_MULTIPLE = 5040  # of a row's least coefficient: it makes halves, thirds and so on whole
_LARGEST_SCALED = 1e11  # beyond this total, any row would look whole within the rounding


class Ranges(NamedTuple):
    """low <= matrix @ x <= high. No row is empty."""

    matrix: csr_array
    low: np.ndarray
    high: np.ndarray
    scales: np.ndarray  # what the user's row was multiplied by
    origins: np.ndarray  # its number among the user's

    def chosen(self, rows: np.ndarray) -> "Ranges":
        return Ranges._make(part[rows] for part in self)

    def per_entry(self, values: np.ndarray) -> np.ndarray:
        return values.repeat(np.diff(self.matrix.indptr))

    def per_row(self, ufunc: np.ufunc, values: np.ndarray) -> np.ndarray:
        return ufunc.reduceat(values, self.matrix.indptr[:-1])

    def with_data(self, data: np.ndarray) -> "Ranges":
        matrix = self.matrix
        return self._replace(matrix=csr_array((data, matrix.indices, matrix.indptr), matrix.shape))


def forced_values(declared: Declared) -> np.ndarray:
    """Each variable's value if a constraint leaves it no choice, and otherwise FREE.

    All are free if the constraints turn out to contradict each other.
    """
    matrix, slack = declared.matrix, declared.tolerances
    values, sizes = np.full(matrix.shape[1], FREE, np.int8), np.diff(matrix.indptr)
    variables, weights = matrix.indices, matrix.data
    for _ in range(_MOST_ROUNDS):
        least, most = load_range(matrix[:, np.flatnonzero(values == FREE)])
        loads = matrix @ (values == 1)
        above, below = declared.high + slack - loads - least, loads + most - declared.low + slack
        if (above < 0).any() or (below < 0).any():
            return np.full_like(values, FREE)
        open_sizes = np.abs(weights) * (values[variables] == FREE)
        lowered, raised = open_sizes > above.repeat(sizes), open_sizes > below.repeat(sizes)
        if not (lowered.any() or raised.any()):
            break
        values[variables[lowered]] = weights[lowered] < 0
        values[variables[raised]] = weights[raised] > 0
    return values


def plain_ranges(declared: Declared, values: np.ndarray) -> Ranges:
    """The rows that still bind the free variables, in the least whole numbers where they can be."""
    loads, slack = declared.matrix @ (values == 1), declared.tolerances
    matrix = declared.matrix[:, np.flatnonzero(values == FREE)].sorted_indices()
    low, high, count = declared.low - loads - slack, declared.high - loads + slack, len(loads)
    rows = Ranges(matrix, low, high, np.ones(count), np.arange(count))
    rows = _scaled(_binding(rows))
    return _binding(_merged(_scaled(_tightened(_binding(rows)))))


def _binding(rows: Ranges) -> Ranges:
    """Without the rows that cannot break. One that cannot hold asks for its nearest load."""
    least, most = load_range(rows.matrix)
    low = np.clip(rows.low, least, most)
    rows = rows._replace(low=low, high=np.clip(rows.high, low, most))
    return rows.chosen(np.flatnonzero((rows.low > least) | (rows.high < most)))


def _scaled(rows: Ranges) -> Ranges:
    """In whole numbers with no common factor, or else so that kernels tolerate only rounding."""
    data = rows.matrix.data
    totals, least = rows.per_row(np.add, np.abs(data)), rows.per_row(np.minimum, np.abs(data))
    scales, whole = TOLERANCE / ROUNDING / totals, np.zeros(len(totals), bool)
    for tried in (*(np.full(len(totals), 10.0**power) for power in range(7)), _MULTIPLE / least):
        scaled = data * rows.per_entry(tried)
        near = np.abs(scaled - np.rint(scaled)) <= ROUNDING / 1000 * np.abs(scaled)
        small = tried * totals < np.where(tried == 1, 2.0**53, _LARGEST_SCALED)
        found = ~whole & small & rows.per_row(np.logical_and, near)
        scales[found], whole[found] = tried[found], True
    data = data * rows.per_entry(scales)
    integers = np.rint(data).astype(np.int64)
    divisors = np.where(whole, rows.per_row(np.gcd, np.abs(integers)), 1)
    divisors *= np.where(rows.per_row(np.maximum, data) < 0, -1, 1)
    data = np.where(rows.per_entry(whole), integers, data) / rows.per_entry(divisors)
    ends = np.array([rows.low, rows.high]) * scales / divisors
    low, high = np.where(divisors < 0, ends[::-1], ends)
    low = np.where(whole, np.ceil(low - TOLERANCE), low)
    high = np.where(whole, np.floor(high + TOLERANCE), high)
    scales = rows.scales * scales / np.abs(divisors)
    return rows.with_data(data)._replace(low=low, high=high, scales=scales)


def _tightened(rows: Ranges) -> Ranges:
    """In a row with one bound, no coefficient need pass the most that the bound can be broken by.

    So x + y <= 1000 z becomes x + y <= 2 z.
    """
    least, most = load_range(rows.matrix)
    upper, lower = rows.low <= least, rows.high >= most
    excess = np.select([upper, lower], [most - rows.high, rows.low - least], np.inf)
    limits = rows.per_entry(excess)
    tight = rows.with_data(np.clip(rows.matrix.data, -limits, limits))
    least, most = load_range(tight.matrix)
    low = np.select([upper, lower], [-np.inf, least + excess], rows.low)
    high = np.select([upper, lower], [most - excess, np.inf], rows.high)
    return tight._replace(low=low, high=high)


def _merged(rows: Ranges) -> Ranges:
    """With one row for those that differ only in their bounds, as the two sides of a range do."""
    matrix, seen = rows.matrix, dict[bytes, int]()
    entries = np.column_stack([matrix.indices, matrix.data])
    spans = zip(matrix.indptr[:-1].tolist(), matrix.indptr[1:].tolist(), strict=True)
    firsts = [seen.setdefault(entries[a:b].tobytes(), r) for r, (a, b) in enumerate(spans)]
    low, high, places = rows.low.copy(), rows.high.copy(), np.array(firsts, np.int64)
    np.maximum.at(low, places, rows.low)
    np.minimum.at(high, places, rows.high)
    return rows._replace(low=low, high=high).chosen(np.unique(places))
