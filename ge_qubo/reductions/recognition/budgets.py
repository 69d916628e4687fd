"""Equations with unequal coefficients whose pairs carry costs too, as a portfolio's budget does.

No row of the matrix is then an exact multiple of a. But the heaviest is nearly W a[k] times a, and
rounding it to whole multiples of one step takes the costs away.
"""

import numpy as np
from scipy.sparse import csr_array

from ge_qubo.model.quadratic import Quadratic
from ge_qubo.problem.rows import EQUATION, Rows

_FEWEST = 6  # variables
_LARGEST_UNIT = 1000  # the least coefficient is at most this
_GAP = 4  # the least ratio of a member's pair to any other in the row
_SAMPLE = 32  # members, among which the pairs are checked
_MOST = 0.75  # of those pairs, and of the linear terms
_MOST_MISSES = 4


def find_budgets(q: Quadratic) -> Rows:
    """Such equations, from the heaviest down, as long as they share no variable."""
    heaviest, found, misses = q.row_maxima(), [], 0
    is_taken = heaviest == 0
    for k in np.argsort(-heaviest, kind="stable").tolist():
        if is_taken[k]:
            continue
        if row := _equation_of(q, k, is_taken):
            found.append(row)
            is_taken[row.matrix.indices] = True
        elif (misses := misses + 1) == _MOST_MISSES:
            break
    return Rows.joined(q.n, found)


def _equation_of(q: Quadratic, k: int, is_taken: np.ndarray) -> Rows | None:
    neighbours, pairs = q.row(k)
    order = np.argsort(-np.abs(pairs), kind="stable")
    neighbours, pairs = neighbours[order].astype(np.int64), pairs[order]
    gaps = np.flatnonzero(np.abs(pairs) >= _GAP * np.abs(np.r_[pairs[1:], 0])) + 1
    for count in gaps[gaps >= _FEWEST][::-1]:
        members, sizes = neighbours[:count], _in_steps(pairs[:count])
        if sizes is None or is_taken[members].any() or np.ptp(np.abs(sizes)) == 0:
            continue
        weight = _weight(q, members, sizes)
        own = pairs[0] / sizes[0] / weight if weight else 0
        if round(own) == 0 or abs(own - round(own)) > 0.1:
            continue
        variables, coefficients = np.r_[members, k], np.r_[sizes, round(own)]
        centres = coefficients / 2 - q.linear[variables] / (weight * coefficients)
        total = np.rint(np.median(centres, keepdims=True))
        if np.mean(np.abs(centres - total) < 0.49) >= _MOST:
            matrix = csr_array((coefficients, variables, [0, count + 1]), (1, q.n)).sorted_indices()
            return Rows(matrix, np.array([weight]), total, total, total, np.array([EQUATION]))
    return None


def _weight(q: Quadratic, members: np.ndarray, sizes: np.ndarray) -> float:
    """The W for which each member's pairs are mostly W times their sizes' products, or else 0."""
    sample = np.unique(np.linspace(0, len(members) - 1, _SAMPLE).astype(np.int64))
    block = q.block(members[sample], members[sample])
    products = np.outer(sizes[sample], sizes[sample])
    np.fill_diagonal(products, np.nan)
    weight = float(np.nanmedian(block / products))
    fitting = (np.abs(block - weight * products) < weight / 4).sum(axis=1)
    return weight if fitting.min() >= _MOST * (len(sample) - 1) else 0


def _in_steps(pairs: np.ndarray) -> np.ndarray | None:
    """These, which fall in size, as the smallest whole numbers that they are nearly in ratio to."""
    ratios = pairs / abs(pairs[0])
    largest = np.rint(np.arange(1, _LARGEST_UNIT + 1) / abs(ratios[-1]))
    multiples = np.outer(largest, ratios[:: len(pairs) // _SAMPLE + 1])
    for scale in largest[np.abs(multiples - np.rint(multiples)).max(axis=1) < 0.1][:_SAMPLE]:
        if np.abs(scale * ratios - np.rint(scale * ratios)).max() < 0.1:
            return np.rint(scale * ratios)
    return None
