"""Inequalities that one slack bit serves, as converters write x + y + z <= 1 or x <= y.

Taken for plain groups they would overlap every other constraint, and no move could keep those.
"""

import numpy as np
from scipy.sparse import csr_array

from ge_qubo.model.quadratic import Quadratic
from ge_qubo.problem.rows import AT_MOST_ONE, INEQUALITY, Rows

_SAMPLE = 20  # candidates, of which half must hold before the rest are read
_LEAST_SHARE = 0.1  # of the variables. Fewer may be chance, as in a graph with a few triangles.
_OUTSTANDING = 4  # times the usual variable's heaviest pair, from which fewer are no chance


def find_lone_slack(q: Quadratic) -> tuple[Rows, np.ndarray]:
    """The constraints, and their slack bits."""
    weights, none = q.row_maxima(), (Rows.joined(q.n, []), np.zeros(0, np.int64))
    centres = 0.5 - q.linear / np.where(weights > 0, weights, 1)
    candidates = _candidates(q, weights, centres)
    outstanding = weights[candidates] >= _OUTSTANDING * np.median(weights)
    candidates = candidates[outstanding] if outstanding.any() else candidates
    sample = candidates[:: len(candidates) // _SAMPLE + 1]
    if 2 * sum(_is_square(q, bit) for bit in sample) <= len(sample):
        return none
    bits = candidates[[_is_square(q, bit) for bit in candidates]]
    own = csr_array((np.ones(len(bits)), (np.arange(len(bits)), bits)), (len(bits), q.n))
    matrix = csr_array(q.pairs[bits]).sign() + own
    if not outstanding.any() and len(np.unique(matrix.indices)) < _LEAST_SHARE * q.n:
        return none
    high = np.rint(centres[bits])
    return Rows(matrix, weights[bits], high, high - 1, high, np.full(len(bits), INEQUALITY)), bits


def with_at_most_ones(rows: Rows) -> Rows:
    """The same inequalities, with those that allow one of a group called so."""
    counts = (rows.matrix != 0).sum(axis=1) == (rows.matrix == 1).sum(axis=1)
    exclusive = counts & (rows.low == 0) & (rows.high == 1)
    return rows._replace(kinds=np.where(exclusive, AT_MOST_ONE, rows.kinds))


def _candidates(q: Quadratic, weights: np.ndarray, centres: np.ndarray) -> np.ndarray:
    """A slack bit has no cost, pairs of one size, and no neighbour that is like it in both."""
    tolerance = 4 * q.n * q.precision
    free = (weights > 0) & (np.abs(centres - np.rint(centres)) <= min(tolerance, 0.01))
    if not free.any():
        return np.flatnonzero(free)
    linked = q.pairs != 0
    degrees = linked.sum(axis=1)
    free &= q.row_sizes() >= degrees * (weights - q.noise) * (1 - tolerance)
    return np.flatnonzero(free & (degrees >= 2) & ~(linked @ free))


def _is_square(q: Quadratic, bit: int) -> bool:
    """Whether the bit's neighbours have the pairs among them that its penalty would give."""
    members, weights = q.row(bit)
    if not q.may_join(members):
        return False
    members, signs = members.astype(np.int64), np.sign(weights)
    pairs = q.block(members, members) * np.outer(signs, signs)
    np.fill_diagonal(pairs, np.inf)
    return bool(pairs.min() >= 0.75 * abs(weights[0]))
