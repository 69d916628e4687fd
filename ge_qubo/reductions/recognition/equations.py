"""Equations whose coefficients are 1 or -1, as in the conservation of a flow.

The penalty W / 2 (a . x - b)^2 puts W on each pair of like sign and -W on the others. So it is a
clique in the graph that has a node for each variable with each sign.
"""

from dataclasses import replace

import numpy as np
from scipy.sparse import block_array, csr_array, diags_array
from scipy.sparse.linalg import lsmr

from ge_qubo.kernels.recognition.cliques import FAINT
from ge_qubo.model.quadratic import Quadratic
from ge_qubo.problem.coefficients import magnitude
from ge_qubo.problem.rows import AT_MOST_ONE, CARDINALITY, EQUATION, INEQUALITY, ONE_HOT, Rows
from ge_qubo.reductions.recognition.cliques import overlapping_cliques

_MOST_ROWS = 6  # that a variable is usually in
_MOST = 0.9  # of the pairs, or of the linear terms
_SAMPLE = 4096  # pairs


def find_signed(q: Quadratic) -> Rows:
    """The equations, if some have coefficients of both signs, with the groups that cross them."""
    none, largest = Rows.joined(q.n, []), magnitude(q.weights)
    if not _has_signed_levels(q.weights, FAINT * largest):
        return none
    heavy = q.heavier_than(FAINT * largest)
    like, unlike = heavy.maximum(0), (-heavy).maximum(0)
    doubled = block_array([[like, unlike], [unlike, like]], format="csr").sorted_indices()
    allowance = np.full(2 * q.n, -_MOST_ROWS * largest / 2)
    cliques = overlapping_cliques(replace(q, linear=allowance, pairs=doubled))
    matrix = (cliques.members[:, : q.n] - cliques.members[:, q.n :]).sorted_indices()
    # Each row is found twice, once with all its signs reversed.
    first = matrix.data[matrix.indptr[:-1]] > 0
    matrix, weights = matrix[first], cliques.weights[first]
    if not 0 < len(weights) < len(np.unique(matrix.indices)) or (matrix.data > 0).all():
        return none
    centres = fitted_centres(q, matrix, weights)
    if centres is None:
        return none
    rest = q.less_squares(matrix, weights, centres).heavier_than(weights.min() / 4)
    if rest.nnz > (1 - _MOST) * heavy.nnz:
        return none
    return rows_around(matrix, weights, centres)


def rows_around(matrix: csr_array, weights: np.ndarray, centres: np.ndarray) -> Rows:
    """Rows of 1 and -1 that allow the loads nearest to their centres, which are whole or halves."""
    rows = Rows.of(matrix, np.floor(centres), np.ceil(centres))
    exact, is_choice = rows.low == rows.high, (centres > 0) & (centres < rows.lengths)
    counts = rows.per_row(np.logical_and, matrix.data == 1) & is_choice
    tests = [counts & (centres == 1), counts & (centres == 0.5), counts & exact, exact]
    kinds = np.select(tests, [ONE_HOT, AT_MOST_ONE, CARDINALITY, EQUATION], INEQUALITY)
    return rows._replace(weights=weights, centres=centres, kinds=kinds)


def fitted_centres(q: Quadratic, matrix: csr_array, weights: np.ndarray) -> np.ndarray | None:
    """The centres, whole or halves, at which these rows' penalties give the linear terms, if any.

    Where several fit, as when the rows add up to nothing, least squares gives those that some real
    x attains. Only they can be the totals of equations that have a solution.
    """
    unit, inside = weights.min() / 2, np.unique(matrix.indices)
    pulls = weights / 2 @ abs(matrix) - q.linear
    if np.allclose(weights / unit, np.rint(weights / unit)):
        pulls = unit * np.rint(pulls / unit)  # without the costs, which would add up along a path
    roots = np.sqrt(weights / unit)
    scaled = (diags_array(roots) @ matrix).T
    fitted = lsmr(scaled, pulls / unit, atol=1e-9, btol=1e-9, maxiter=1000)[0] / roots
    for centres in (np.rint(fitted), np.rint(2 * fitted) / 2):
        misfits = np.abs(pulls - (weights * centres) @ matrix)[inside]
        if np.mean(misfits < unit / 2) >= _MOST:
            return centres
    return None


def find_pinned(cost: Quadratic, rows: Rows) -> Rows:
    """Equations x = 1 and x = 0, as for a puzzle's clues, which weigh as much as other rows do.

    `cost` is without the penalties of `rows`. There are none unless all else in it is far lighter.
    """
    exact = rows.weights[rows.low == rows.high]
    weight, sizes = (exact.min() if len(exact) else np.inf), np.abs(cost.linear)
    is_pinned = np.abs(2 * sizes / weight - 1) <= FAINT
    rest = max(sizes[~is_pinned].max(initial=0), cost.row_maxima().max())
    pinned = np.flatnonzero(is_pinned & (rest <= FAINT * weight) & (is_pinned.mean() <= 1 / 4))
    values, count = (cost.linear[pinned] < 0).astype(float), len(pinned)
    matrix = csr_array((np.ones(count), pinned, np.arange(count + 1)), (count, cost.n))
    return Rows(matrix, np.full(count, weight), values, values, values, np.full(count, EQUATION))


def _has_signed_levels(weights: np.ndarray, floor: float) -> bool:
    """Whether the pairs above `floor` have both signs, and are whole multiples of the lightest."""
    if weights.min(initial=0) >= -floor:
        return False
    sample = np.abs(weights.ravel()[:: max(1, weights.size // _SAMPLE) | 1])
    sample = sample[sample > floor]
    multiples = sample / sample.min(initial=np.inf)
    return bool(len(sample) and np.mean(np.abs(multiples - np.rint(multiples)) < 0.1) >= _MOST)
