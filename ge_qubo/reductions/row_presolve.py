"""Declared constraints in their plainest form, which keeps every feasible solution.

These are steps of the presolve of integer programs (Savelsbergh 1994). They let a one-hot group or
a permutation be seen as one, however the user scaled it or fixed some of its variables.
"""

import numpy as np

from ge_qubo.kernels.constrained.layouts import TOLERANCE
from ge_qubo.model.substitution import Substitution
from ge_qubo.problem.declared import Declared
from ge_qubo.problem.rows import Rows

FREE = -1
_MOST_ROUNDS = 50
_MULTIPLE = 5040  # of a row's least coefficient: it makes halves, thirds and so on whole
_LARGEST_SCALED = 1e11  # beyond this total, any row would look whole within the rounding
_ROUNDING = 1e-12  # of a real row's total size: what its load may drift by in a kernel
_DROWNING = 2.0**16  # times what decides a row: a coefficient so large would hide the others


def forced_values(declared: Declared) -> np.ndarray:
    """Each variable's value if a constraint leaves it no choice, and otherwise FREE.

    All are free if the constraints turn out to contradict each other.
    """
    rows, tolerances = declared.rows, declared.tolerances
    variables, weights = rows.matrix.indices, rows.matrix.data
    values = np.full(rows.matrix.shape[1], FREE, np.int8)
    for _ in range(_MOST_ROUNDS):
        least, most = _extremes(declared, values)
        above = tolerances - declared.measure(least)[1]  # the room over the least load
        below = tolerances - declared.measure(most)[0]
        if (above < 0).any() or (below < 0).any():
            return np.full_like(values, FREE)
        sizes = np.abs(weights) * (values[variables] == FREE)
        lowered, raised = sizes > rows.per_entry(above), sizes > rows.per_entry(below)
        if not (lowered.any() or raised.any()):
            break
        values[variables[lowered]] = weights[lowered] < 0
        values[variables[raised]] = weights[raised] > 0
    return values


def binding_rows(declared: Declared, values: np.ndarray, weight: float) -> Rows:
    """The rows that still bind the free variables, each with a penalty of this weight."""
    least, most = _extremes(declared, values)
    (under, _, least_allowed), (_, over, most_allowed) = map(declared.measure, (least, most))
    rows = Substitution.keeping(np.flatnonzero(values == FREE), values).rows(declared.rows)
    # Huge coefficients go first, while the user's own sums can still say what the rows ask for.
    tolerances = declared.tolerances
    under, over = np.where(under > least_allowed, under, 0), np.where(over > most_allowed, over, 0)
    rows = _tightened(rows, under, over, _DROWNING)
    weights = np.full(len(tolerances), weight)
    return plain_rows(
        rows._replace(low=rows.low - tolerances, high=rows.high + tolerances, weights=weights)
    )


def plain_rows(rows: Rows) -> Rows:
    """Those that can be broken, once each, and in the least whole numbers where they can be."""
    rows = _binding(_scaled(_binding(rows)))
    least, most = rows.load_range()
    rows = _tightened(rows, rows.low - least, most - rows.high)
    return _binding(_merged(_scaled(rows)))


def are_faithful(rows: Rows) -> bool:
    """Whether plain rows feel each coefficient. If not, they allow more than the user's do."""
    sizes = np.abs(rows.matrix.data)
    return bool((rows.per_entry(rows.per_row(np.add, sizes)) * _ROUNDING < sizes / 1000).all())


def _extremes(declared: Declared, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Which entries are in play when each row has its least load, and when it has its most."""
    matrix = declared.rows.matrix
    ones, free = values[matrix.indices] == 1, values[matrix.indices] == FREE
    return ones | free & (matrix.data < 0), ones | free & (matrix.data > 0)


def _binding(rows: Rows) -> Rows:
    """Without the rows that cannot break. One that cannot hold asks for its nearest load."""
    least, most = rows.load_range()
    low = np.clip(rows.low, least, most)
    rows = rows._replace(low=low, high=np.clip(rows.high, low, most))
    return rows.chosen((rows.low > least) | (rows.high < most))


def _scaled(rows: Rows) -> Rows:
    """In whole numbers with no common factor, or else so that kernels tolerate only rounding."""
    data = rows.matrix.data
    totals, least = rows.per_row(np.add, np.abs(data)), rows.per_row(np.minimum, np.abs(data))
    scales, whole = TOLERANCE / _ROUNDING / totals, np.zeros(len(totals), bool)
    for tried in (*(np.full(len(totals), 10.0**power) for power in range(7)), _MULTIPLE / least):
        scaled = data * rows.per_entry(tried)
        near = np.abs(scaled - np.rint(scaled)) <= _ROUNDING / 1000 * np.abs(scaled)
        small = tried * totals < np.where(tried == 1, 2.0**53, _LARGEST_SCALED)
        found = ~whole & small & rows.per_row(np.logical_and, near)
        scales[found], whole[found] = tried[found], True
        if whole.all():
            break
    data = data * rows.per_entry(scales)
    integers = np.rint(data).astype(np.int64)
    divisors = np.where(whole, rows.per_row(np.gcd, np.abs(integers)), 1)
    divisors *= np.where(rows.per_row(np.maximum, data) < 0, -1, 1)
    data = np.where(rows.per_entry(whole), integers, data) / rows.per_entry(divisors)
    ends = np.array([rows.low, rows.high]) * scales / divisors
    low, high = np.where(divisors < 0, ends[::-1], ends)
    low = np.where(whole, np.ceil(low - TOLERANCE), low)
    high = np.where(whole, np.floor(high + TOLERANCE), high)
    weights = rows.weights * divisors / scales * divisors / scales
    return rows.with_data(data)._replace(low=low, high=high, weights=weights)


def _tightened(rows: Rows, under: np.ndarray, over: np.ndarray, factor: float = 1) -> Rows:
    """In a row with one bound, no coefficient need pass the most that the bound can be broken by.

    So x + y <= 1000 z becomes x + y <= 2 z. `under` and `over` are those amounts for each side, and
    coefficients are cut down to `factor` times them.
    """
    upper, lower = under <= 0, over <= 0
    limits = rows.per_entry(factor * np.select([upper, lower], [over, under], np.inf))
    tight = rows.with_data(np.clip(rows.matrix.data, -limits, limits))
    least, most = tight.load_range()
    low = np.select([upper, lower], [-np.inf, least + under], rows.low)
    high = np.select([lower, upper], [np.inf, most - over], rows.high)
    return tight._replace(low=low, high=high)


def _merged(rows: Rows) -> Rows:
    """With one row for those that differ only in their bounds, as the two sides of a range do."""
    # Rows are told apart by a hash of 64 bits: the sum of their entries', by SplitMix's mixing.
    mixed = rows.matrix.data.view(np.uint64).copy()
    for addend in (rows.matrix.indices.astype(np.uint64), np.uint64(1), np.uint64(1)):
        mixed = (mixed ^ mixed >> np.uint64(31)) * np.uint64(0xBF58476D1CE4E5B9) + addend
    _, firsts, classes = np.unique(
        rows.per_row(np.add, mixed), return_index=True, return_inverse=True
    )
    low, high, places = rows.low.copy(), rows.high.copy(), firsts[classes]
    np.maximum.at(low, places, rows.low)
    np.minimum.at(high, places, rows.high)
    return rows._replace(low=low, high=high).chosen(places == np.arange(len(places)))
