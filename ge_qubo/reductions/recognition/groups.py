"""What a clique's penalty asks for: exactly one, at most one, or some other number."""

import random

import numpy as np

from ge_qubo import kernels
from ge_qubo.model.quadratic import Quadratic
from ge_qubo.problem.rows import AT_MOST_ONE, CARDINALITY, ONE_HOT, Rows
from ge_qubo.reductions.recognition.cliques import Cliques, find_cliques, fits, overlapping_cliques
from ge_qubo.reductions.recognition.equations import fitted_centres, rows_around

_DESCENTS = 5
_MOST_UNPAID = 4  # times its own terms, that one-hot groups may ask of a variable
_MOST = 0.8  # of a group's members, or of the descents


def find_groups(q: Quadratic, elsewhere: np.ndarray) -> Rows:
    """The groups in `q`. The variables `elsewhere` are in constraints that it no longer holds."""
    cliques = find_cliques(q)
    members, sizes = cliques.members, cliques.sizes
    totals = np.ones(len(sizes))
    one_hot = members @ fits(q.linear, cliques.demands) >= _MOST * sizes
    counted = at_most_one = np.zeros(len(sizes), bool)
    if not one_hot.all():
        if crossing := _crossing_counts(cliques, q) or _sharing_pairs(cliques, q):
            return crossing
        loads = members @ _local_optima(q)
        usual = np.median(loads, axis=1)
        steady = np.mean(loads == usual[:, None], axis=1) >= _MOST
        counted = ~one_hot & steady & (usual >= 2) & (usual < sizes)
        totals[counted] = usual[counted]
        filled = (loads == 1).all(axis=1)
        # Without a capacity that it was under, a group that may be empty would look filled.
        filled &= members @ elsewhere == 0
        # So would one whose members gain, though no penalty has lowered their linear terms.
        lowest = np.minimum.reduceat(q.linear[members.indices], members.indptr[:-1])
        filled &= lowest <= -cliques.weights / 4
        # A hub is in more cliques than its linear term could pay for.
        overdrawn = cliques.demands > _MOST_UNPAID * (np.abs(q.linear) + q.row_maxima())
        filled &= members @ overdrawn == 0
        # Among many such groups, a few are filled in every descent by chance.
        filled &= filled.mean() >= 1 / 3
        one_hot |= ~counted & (filled | _alone_fits(cliques, q))
        at_most_one = ~one_hot & (loads <= 1).all(axis=1)
    kinds = np.select([one_hot, counted], [ONE_HOT, CARDINALITY], AT_MOST_ONE)
    # The penalty on every pair of a group is the square around a total of one half.
    centres, low = np.where(at_most_one, 0.5, totals), np.where(at_most_one, 0, totals)
    rows = Rows(members, cliques.weights, centres, low, totals, kinds)
    return rows.chosen(one_hot | counted | at_most_one)


def find_conflicts(q: Quadratic, groups: Rows) -> np.ndarray:
    """Rows of (i, j) for the other pairs that weigh as much as breaking a one-hot group.

    There are none unless all pairs are clearly that heavy or clearly costs.
    """
    one_hot, none = groups.kinds == ONE_HOT, np.zeros((0, 2), np.int64)
    if not one_hot.any():
        return none
    penalty, sizes = groups.weights[one_hot].min() / 2, np.diff(groups.matrix.indptr)
    heavy = np.count_nonzero(q.weights >= 0.75 * penalty)
    if heavy <= sizes @ (sizes - 1) or heavy < np.count_nonzero(np.abs(q.weights) > penalty / 4):
        return none
    rest = q.less_squares(groups.matrix, groups.weights, groups.centres)
    i, j = (rest.pairs >= 0.75 * penalty).nonzero()
    # The pairs of a count are as heavy, but it lowers the linear terms too.
    if 2 * np.count_nonzero(rest.linear[i] < -2 * penalty) > len(i):
        return none
    return np.column_stack([i, j])[i < j].astype(np.int64)


def _crossing_counts(cliques: Cliques, q: Quadratic) -> Rows | None:
    """The cliques as equations, if they cross and some whole totals explain the linear terms.

    Descents cannot tell such totals, since they seldom meet all of them at once.
    """
    members = cliques.members
    if not len(cliques.weights) < len(np.unique(members.indices)) < members.nnz:
        return None
    totals = fitted_centres(q, members, cliques.weights)
    if totals is None or (totals % 1).any() or not ((totals > 0) & (totals < cliques.sizes)).all():
        return None
    return rows_around(members, cliques.weights, totals)


def _sharing_pairs(cliques: Cliques, q: Quadratic) -> Rows | None:
    """Crossing counts that were found in pieces, since conflicts or other counts share pairs."""
    if not len(cliques.weights):
        return None
    whole = overlapping_cliques(q)
    if not len(whole.weights):
        return None
    kept = (whole.sizes > 2) & (whole.weights > 0.75 * whole.weights[whole.sizes.argmax()])
    return _crossing_counts(Cliques(whole.members[kept], whole.weights[kept]), q)


def _alone_fits(cliques: Cliques, q: Quadratic) -> np.ndarray:
    """Whether a clique explains its members' linear terms alone, as none that crosses it does."""
    members, sizes = cliques.members, cliques.sizes
    fitting = fits(q.linear[members.indices], (cliques.weights / 2).repeat(sizes))
    own = np.add.reduceat(fitting, members.indptr[:-1], dtype=np.int64) >= _MOST * sizes
    return own & (members @ (own @ members) == sizes)


def _local_optima(q: Quadratic) -> np.ndarray:
    """A column for each of a few descents from x = 0."""
    # Python's stream, unlike numpy's, is the same in every version.
    keys = np.frombuffer(random.Random(0).randbytes(4 * _DESCENTS * q.n), "<u4")
    optima = np.zeros((_DESCENTS, q.n), np.int8)
    for x, shuffle in zip(optima, keys.reshape(_DESCENTS, q.n), strict=True):
        kernels.patterns.descend(q.storage, q.linear.copy(), shuffle.argsort(kind="stable"), x)
    return optima.T
