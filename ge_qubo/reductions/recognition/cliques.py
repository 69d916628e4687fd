"""Sets of variables whose pairs all carry one heavy weight: the mark of a penalty on their sum."""

from __future__ import annotations

import math
from collections import Counter
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from scipy.sparse import csr_array, vstack

from ge_qubo import kernels
from ge_qubo.model.quadratic import Quadratic

if TYPE_CHECKING:
    from ge_qubo.kernels.recognition.cliques import Cover

_SAMPLED_ROWS = 12
_LEVELS = 4  # weights that are tried for a weak penalty
_LIGHTEST = 0.02  # penalty, as a share of the heaviest pair, where groups overlap
_FIT = 0.25  # how far costs may move a linear term from the one-hot penalties' own


class Cliques(NamedTuple):
    members: csr_array  # a row of ones for each clique
    weights: np.ndarray

    @property
    def sizes(self) -> np.ndarray:
        return np.diff(self.members.indptr)

    @property
    def demands(self) -> np.ndarray:
        """As one-hot penalties, the cliques would lower each linear term by this."""
        return self.weights / 2 @ self.members

    def plus(self, other: Cliques) -> Cliques:
        return Cliques(
            vstack([self.members, other.members], "csr"), np.r_[self.weights, other.weights]
        )


def fits(linear: np.ndarray, demands: np.ndarray) -> np.ndarray:
    """Whether each linear term is what one-hot penalties with these demands would make it."""
    return np.abs(linear + demands) <= _FIT * demands


def beyond_chance(n: int) -> float:
    """A size that no clique of a random graph on n vertices reaches."""
    return 2 * math.log2(n) + 2


def find_cliques(q: Quadratic) -> Cliques:
    """Try the plain case first, and others as long as the linear terms call for more."""
    if not (q.linear < 0).any():  # then nothing would be chosen, with or without a penalty
        return _collected(kernels.cliques.new_cover(q.linear, 0), 0, q.n)
    found = _heaviest(q, ratio=0.75)
    if _may_be_overlaps(found, q):
        whole = overlapping_cliques(q)
        if len(whole.weights) < len(found.weights) and _explains(whole, q):
            return whole
    if _explains(found, q, share=1) or found.sizes.max(initial=0) > q.n / 2:
        return found
    # Costs near a weak penalty's weight may have spoilt the cliques. That weight alone cannot.
    for level in _levels(q, np.zeros(q.n))[:1]:
        if _explains(exact := _heaviest(q, ratio=1.0, ceiling=level), q):
            return exact
    if _explains(found, q):
        return found
    if _explains(overlapping := overlapping_cliques(q), q):
        return overlapping
    rest = _without(q, found)
    for level in _levels(rest, found.demands):  # weak penalties, which some costs outweigh
        more = _heaviest(rest, ratio=1.0, ceiling=level)
        if len(more.weights):
            found, rest = found.plus(more), _without(rest, more)
            if _explains(found, q):
                break
    # Large costs may ride on the pairs of a group.
    return found if len(found.weights) else _heaviest(q, ratio=0.25)


def _may_be_overlaps(cliques: Cliques, q: Quadratic) -> bool:
    """Where groups share several variables, as in a sudoku, those weigh twice what the rest do."""
    if not len(cliques.weights):
        return False
    heaviest = cliques.weights.max()
    halves = np.count_nonzero((q.weights > 0.45 * heaviest) & (q.weights < 0.55 * heaviest))
    return bool(halves >= cliques.sizes @ (cliques.sizes - 1) / 4)


def _explains(cliques: Cliques, q: Quadratic, share: float = 0.9) -> bool:
    """Whether one-hot penalties on these account for this share of their linear terms."""
    demands = cliques.demands
    inside = demands > 0
    covered = inside.sum() >= max(1, np.count_nonzero(q.linear < 0) / 2)
    return bool(covered and fits(q.linear, demands)[inside].mean() >= share)


def _without(q: Quadratic, cliques: Cliques) -> Quadratic:
    if not len(cliques.weights):
        return q
    return q.less_squares(cliques.members, cliques.weights, np.ones(len(cliques.weights)))


def _heaviest(q: Quadratic, ratio: float, ceiling: float = math.inf) -> Cliques:
    """Cliques that share no pair, without those that chance may have made."""
    rest, cover = q.copy(), kernels.cliques.new_cover(q.linear, 8 * q.n)
    count = kernels.cliques.take_heaviest(rest.storage, q.linear, cover, ceiling, ratio, q.noise)
    found = _collected(cover, count, q.n)
    even = cover.agreement[:count] >= 0.95
    evident = even & (found.sizes >= beyond_chance(q.n))
    if (even & ~evident).any():
        evident |= even & _owns_its_weight(found, rest)
    # A small clique may be chance, unless all its linear terms are those of a one-hot group.
    is_paid_for = found.members @ fits(q.linear, found.demands) == found.sizes
    if (uneven := ~even & ((found.sizes >= 5) | is_paid_for)).any():
        rivals = np.maximum.reduceat(
            rest.row_maxima()[found.members.indices], found.members.indptr[:-1]
        )
        evident |= uneven & (rivals <= 0.5 * found.weights)
    return Cliques(found.members[evident], found.weights[evident])


def _owns_its_weight(found: Cliques, rest: Quadratic) -> np.ndarray:
    """Whether most pairs of each clique's weight, of either sign, are in cliques."""
    levels, level_of = np.unique(found.weights, return_inverse=True)
    inside = np.bincount(level_of, found.sizes * (found.sizes - 1))
    sizes = np.abs(rest.weights)
    others = np.sort(sizes[sizes >= levels[0] - rest.noise])
    outside = others.searchsorted(levels + rest.noise, "right") - others.searchsorted(
        levels - rest.noise
    )
    return (inside >= outside)[level_of]


def overlapping_cliques(q: Quadratic) -> Cliques:
    """Cliques that may share pairs, as the rows of a set partitioning problem do."""
    cover, count = kernels.cliques.new_cover(q.linear, 32 * min(q.n, q.weights.size)), 0
    heaviest = q.weights.max(initial=0)
    if q.weights.min(initial=0) >= -0.05 * heaviest:
        lightest = max(q.noise, _LIGHTEST * heaviest)
        count = kernels.cliques.take_lightest(q.copy().storage, cover, lightest, q.noise)
    # Any graph is a sum of cliques of two, and an antiferromagnet even has their linear terms.
    sizes = np.diff(cover.starts[: count + 1])
    return _collected(cover, count if sizes @ (sizes - 1) >= 6 * count else 0, q.n)


def _levels(rest: Quadratic, demands: np.ndarray) -> list[float]:
    """Weights that many pairs of a row share, the likeliest penalty first."""
    unpaid = np.flatnonzero(rest.linear < -_FIT * demands)
    totals: Counter[float] = Counter()
    for i in unpaid[:: max(1, len(unpaid) // _SAMPLED_ROWS)]:
        weights = rest.row(i)[1]
        values, counts = np.unique(weights[weights > rest.noise], return_counts=True)
        for value, count in zip(values[counts >= 3], counts[counts >= 3], strict=True):
            # A variable in one group or two has that weight's half, or all of it, as linear term.
            called_for = min(abs(rest.linear[i] / value + share) for share in (0.5, 1)) < 1e-6
            totals[value] += count * value * (100 if called_for else 1)
    return sorted(totals, key=totals.__getitem__, reverse=True)[:_LEVELS]


def _collected(cover: Cover, count: int, n: int) -> Cliques:
    starts = cover.starts[: count + 1]
    parts = np.ones(starts[-1]), cover.members[: starts[-1]], starts
    return Cliques(csr_array(parts, shape=(count, n), copy=True), cover.weights[:count].copy())
