"""Constraints on two variables, whose penalty is a product and needs no slack bit.

    x + y <= 1    P x y
    x + y >= 1    P (1 - x) (1 - y)
    x <= y        P x (1 - y)

Each is a square around a centre halfway between the two loads that it allows. The pairs say where
such penalties are, and the linear terms say which of them each one is.
"""

import numpy as np
from scipy.sparse import csr_array, triu

from ge_qubo.model.model import quick_median
from ge_qubo.model.quadratic import Quadratic
from ge_qubo.problem.rows import Rows
from ge_qubo.reductions.recognition.equations import rows_around

_FEWEST = 5  # pairs; fewer may be chance, in a model with no other constraint
_GAP = 4  # the least ratio of a penalty to the pairs of the cost
_MOST = 0.95  # of the pairs or variables that must fit
_MOST_ROUNDS = 50  # of propagation


def find_implications(q: Quadratic, others: np.ndarray) -> Rows:
    """Rows x <= y for the most negative pairs, if those are alike and the linear terms pay.

    `others` are the weights of the penalties that were already taken out of `q`.
    """
    none, penalty = Rows.joined(q.n, []), implication_penalty(q, len(others) > 0)
    if not penalty:
        return none
    heavy = q.heavier_than(0.75 * penalty)
    pairs = triu(heavy, format="coo")
    ends = np.array(pairs.coords)[:, np.abs(pairs.data / penalty + 1) < 0.25]
    # In how many rows each variable is the x. A one-hot group has lowered its members' linear
    # terms by half its weight. After a count has lowered them by more, nothing can be told.
    group = heavy.maximum(0).max(axis=1).toarray().ravel() / penalty
    quotas = q.linear / penalty + np.where(group > 1.5, group / 2, 0)
    is_known = (group == 0) | (quotas > -1)
    if not is_known[ends].any(axis=0).all():
        return none
    x, y = _directed(ends, quotas, is_known)
    costs = quotas - np.bincount(x, minlength=q.n)
    fitting = (costs > -1) & (costs < 1 + (group > 1.5))
    from scipy.sparse.csgraph import connected_components  # slow to import

    # A ferromagnet has these terms too, with its pairs directed round in cycles.
    graph = csr_array((np.ones(len(x)), (x, y)), (q.n, q.n))
    components = connected_components(graph, connection="strong")[1]
    if np.mean((fitting | ~is_known)[ends].all(axis=0) & (components[x] != components[y])) < _MOST:
        return none
    rows = _rows(q.n, x, y, -1, np.full(len(x), penalty), np.full(len(x), -0.5))
    return rows if not len(others) or _rank_with(others, rows, q) else none


def implication_penalty(q: Quadratic, has_others: bool = False) -> float:
    """The size of the most negative pairs, if they are alike and may be penalties, or else 0."""
    least = q.weights.min(initial=0)
    negative = q.weights[q.weights < least / _GAP]
    if _are_few(len(negative) // 2, has_others):
        return 0.0
    penalty = -quick_median(negative)
    are_alike = np.count_nonzero(np.abs(negative / penalty + 1) < 0.1) >= _MOST * len(negative)
    return penalty if are_alike and q.weights.max() <= _GAP**2 * penalty else 0.0


def find_exclusions(q: Quadratic, others: np.ndarray) -> Rows:
    """Rows x + y <= 1 and x + y >= 1 for the pairs that outweigh the costs.

    `others` are the weights of the penalties that were already taken out of `q`.
    """
    for floor in _floors(q):
        pairs = triu(q.heavier_than(floor), format="coo")
        ends, weights = np.array(pairs.coords), pairs.data
        if _are_few(len(weights), len(others) > 0) or (covers := _covers(q, ends, weights)) is None:
            continue
        rows = _rows(q.n, ends[0], ends[1], 1, weights, 0.5 + covers)
        if _rank_with(others, rows, q) if len(others) else _bind(rows, q):
            return rows
    return Rows.joined(q.n, [])


def _are_few(count: int, has_others: bool) -> bool:
    return count < (1 if has_others else _FEWEST)


def _rank_with(others: np.ndarray, rows: Rows, q: Quadratic) -> bool:
    """Whether they weigh about as much as the others or, as Qiskit's do, more than all costs."""
    lightest = rows.weights.min()
    if _GAP * lightest >= others.min():
        return True
    cost = q.less_squares(rows.matrix, rows.weights, rows.centres)
    terms = np.abs(np.r_[cost.linear, cost.weights.ravel() / 2])
    total = terms.sum(where=terms < lightest / _GAP)  # the heavier are further penalties
    return bool(
        np.median(rows.weights) < 1.01 * lightest and q.n * q.noise < total < 1.01 * lightest
    )


def _bind(rows: Rows, q: Quadratic) -> bool:
    """Whether the cost draws variables into breaking these rows, as it would real ones."""
    cost, members = q.less_squares(rows.matrix, rows.weights, rows.centres), rows.matrix.indices
    slopes = (cost.linear + cost.pairs.sum(axis=1) / 2)[members]
    return bool(np.mean(slopes * rows.per_entry(rows.centres - 1) > 0) >= 1 / 3)


def _floors(q: Quadratic) -> list[float]:
    """Sizes above which all pairs are positive and below which all are far lighter, rising."""
    sizes = np.abs(q.weights)
    lightest, floors = sizes.max(initial=0), []
    negative = -q.weights.min(initial=0)
    for _ in range(_MOST_ROUNDS):
        if lightest <= _GAP * negative:
            break
        below = sizes.max(initial=0, where=sizes < lightest / 2)
        lightest = sizes.min(initial=lightest, where=sizes >= lightest / 2)
        if _GAP * below <= lightest:
            floors.append(lightest / 2)
        lightest = below
    return floors[::-1]


def _covers(q: Quadratic, ends: np.ndarray, weights: np.ndarray) -> np.ndarray | None:
    """Which pairs are x + y >= 1, if the linear terms settle that. Each lowers two of them by P."""
    gains = -q.linear[ends]
    if np.mean((weights > gains.min(axis=0)) & (abs(gains) < q.row_maxima()[ends])) >= _MOST:
        return np.zeros(len(weights), bool)  # those terms are too small to be more than costs
    penalty = np.median(weights)
    if np.abs(weights / penalty - 1).max() > 0.1:
        return None
    quotas = np.rint(-q.linear / penalty)
    covers, is_open = np.zeros(len(weights), bool), np.ones(len(weights), bool)
    for _ in range(_MOST_ROUNDS):
        wanted = quotas - np.bincount(ends[:, covers].ravel(), minlength=q.n)
        if not is_open.any():
            return None if wanted[ends].any() else covers
        is_open &= (wanted[ends] > 0).all(axis=0)
        needs_all = wanted >= np.bincount(ends[:, is_open].ravel(), minlength=q.n)
        covers |= is_open & needs_all[ends].any(axis=0)
        is_open &= ~covers
    return None


def _directed(ends: np.ndarray, quotas: np.ndarray, is_known: np.ndarray) -> np.ndarray:
    """The pairs in such directions that each variable is first in about its quota of them.

    Reversing a path passes one pair from its first variable to its last, so a maximum flow moves
    as many as it can from variables above their quota to those below.
    """
    n = len(quotas)
    degrees = np.bincount(ends.ravel(), minlength=n)
    shares = np.where(is_known, quotas / np.maximum(degrees, 1), 0.5)
    ends = np.where(shares[ends[0]] >= shares[ends[1]], ends, ends[::-1])
    for margin in (0.1, 0.3, 0.5, 0.7, 0.9):  # how negative a cost may be, as a share of P
        allowed = np.floor(quotas + margin).clip(0, degrees)
        excess = (np.bincount(ends[0], minlength=n) - allowed) * is_known
        over, under = np.flatnonzero(excess > 0), np.flatnonzero(excess < 0)
        if len(over) and len(under):
            from scipy.sparse.csgraph import maximum_flow

            tails = np.r_[ends[0], np.full(len(over), n), under].astype(np.int32)
            heads = np.r_[ends[1], over, np.full(len(under), n + 1)].astype(np.int32)
            room = np.r_[np.ones(ends.shape[1]), excess[over], -excess[under]].astype(np.int32)
            flow = maximum_flow(csr_array((room, (tails, heads)), (n + 2, n + 2)), n, n + 1).flow
            ends = np.where(np.ravel(flow[ends[0], ends[1]]) > 0, ends[::-1], ends)
    return ends


def _rows(
    n: int, x: np.ndarray, y: np.ndarray, sign: int, weights: np.ndarray, centres: np.ndarray
) -> Rows:
    """x + sign * y is within one half of the centre."""
    return rows_around(Rows.at_most(n, (x, y), (1, sign), 0).matrix, weights, centres)
