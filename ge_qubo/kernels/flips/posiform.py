"""Devour, digest and tidy up, on the posiform whose terms each ask two spins to agree or differ.

Zeroing a term ties its two variables together, and substituting one for the other adds their other
terms up. So variables form clusters, and a term is the sum of the couplings between two of them.
Linear terms are couplings to one more spin, number n, which stands for the constant 1.

Terms are not stored, since a dense problem has millions. Each is summed from the rows of its
smaller cluster, which keeps an upper bound on it. Only the terms of one large cluster, the core,
are kept up, since nearly every step changes them.
"""

from typing import NamedTuple

import numpy as np
from numba import int64, uint64

from ge_qubo.kernels.compiler.jit import inline, kernel
from ge_qubo.kernels.layout import NEVER, Couplings, Walker
from ge_qubo.kernels.meter import afford, below
from ge_qubo.kernels.storage import edge, row

UNKNOWN = NEVER  # as a bound, it puts a cluster first in line to be summed


class Clusters(NamedTuple):
    """Arrays over n + 1 spins. A cluster goes by the number of one member, which heads its ring."""

    spins: np.ndarray
    label: np.ndarray
    following: np.ndarray  # the next member in the ring
    volume: np.ndarray  # the entries in the members' rows
    bound: np.ndarray  # on the size of its terms with larger clusters, other than the core
    to_core: np.ndarray  # its term with the core: positive if the present spins satisfy it
    terms: np.ndarray  # of the cluster that was summed last
    touched: np.ndarray  # the clusters that have an entry in `terms`
    is_touched: np.ndarray
    tree: np.ndarray  # a tournament of the clusters' largest possible terms


class Prices(NamedTuple):
    entry: int  # for 16 entries of a row
    term: int
    step: int


def new_clusters(spins: np.ndarray) -> Clusters:
    count = len(spins)
    rings = np.arange(count), np.arange(count)
    sums = (np.zeros(count, np.int64) for _ in range(5))
    is_touched, tree = np.zeros(count, np.bool_), np.zeros(2 * count, np.int64)
    return Clusters._make([spins, *rings, *sums, is_touched, tree])


@inline
def _rank(c: Clusters, a: int, priority: int) -> None:
    at = uint64(len(c.label) + a)
    while at > 0 and c.tree[at] != priority:
        c.tree[at] = priority
        priority, at = max(priority, c.tree[at ^ uint64(1)]), at >> uint64(1)


@inline
def _set_bound(c: Clusters, a: int, bound: int) -> None:
    c.bound[uint64(a)] = bound
    _rank(c, a, max(bound, abs(c.to_core[uint64(a)])))


@inline
def _first_in_line(w: Walker, c: Clusters) -> int:
    """Ties break at random, except that unknown terms go in order, which spares the cache."""
    at = 1
    while at < len(c.label):
        left, right = c.tree[2 * at], c.tree[2 * at + 1]
        at = 2 * at + (below(w.meter, 2) if left == right != UNKNOWN else int64(right > left))
    return at - len(c.label)


@inline
def _add(c: Clusters, a: int, j: int, weight: int, count: int) -> int:
    """Add a coupling of cluster a to spin j."""
    b = uint64(c.label[uint64(j)])
    if b == a:
        return count
    if not c.is_touched[b]:
        c.is_touched[b], c.terms[b], c.touched[count] = True, 0, b
        count += 1
    c.terms[b] += weight * c.spins[uint64(j)]
    return count


@inline
def _sum_terms(w: Walker, couplings: Couplings, fields: np.ndarray, c: Clusters, a: int) -> int:
    """Fill in the terms of cluster a, and say how many clusters it touches."""
    n, count, i = len(fields), 0, a
    while True:
        first, last = (0, n) if i == n else row(couplings, i)
        for at in range(first, last):
            j, weight = (at, fields[at]) if i == n else edge(couplings, i, at)
            count = _add(c, a, j, int64(weight) * c.spins[i], count)
        if i < n:
            count = _add(c, a, n, fields[i] * c.spins[i], count)
        i = c.following[i]
        if i == a or w.meter.halted:
            break
    for b in c.touched[:count]:
        c.is_touched[b] = False
    return count


@inline
def _largest_term(c: Clusters, a: int, core: int, count: int) -> tuple[int, int]:
    """With the core or a larger cluster. The smaller ones take over the bounds of theirs."""
    partner, largest, bound = core, c.to_core[a], 0
    for b in c.touched[:count]:
        size = abs(c.terms[b])
        if b == core:
            continue
        if (c.volume[b], b) > (c.volume[a], a):
            bound = max(bound, size)
            if size > abs(largest):
                partner, largest = b, c.terms[b]
        elif size > c.bound[b]:
            _set_bound(c, b, size)
    _set_bound(c, a, bound)
    return partner, largest


@inline
def _merge(c: Clusters, a: int, partner: int, sign: int, core: int, count: int) -> None:
    """Turn cluster a by `sign`, join it to `partner`, and tidy up the terms that this changes."""
    i = a
    while c.label[i] == a:
        c.label[i], c.spins[i], i = partner, sign * c.spins[i], c.following[i]
    c.following[a], c.following[partner] = c.following[partner], c.following[a]
    c.volume[partner] += c.volume[a]
    _rank(c, a, 0)
    others = 0  # what summing all its other neighbours again would cost
    for b in c.touched[:count]:
        if b != partner and b != core:
            others += c.volume[b]
    for b in c.touched[:count]:
        if b != partner and b != core:
            if partner == core:
                c.to_core[b] += sign * c.terms[b]
                _set_bound(c, b, c.bound[b])
            elif others < c.volume[partner]:
                _set_bound(c, b, UNKNOWN)
    if partner != core:
        c.to_core[partner] += sign * c.to_core[a]
        _set_bound(c, partner, c.bound[partner] if others < c.volume[partner] else UNKNOWN)


@inline
def _make_core(c: Clusters, core: int, count: int) -> None:
    """The terms of the new `core` have just been summed."""
    c.to_core[:] = 0
    for b in c.touched[:count]:
        c.to_core[b] = c.terms[b]
    for a in range(len(c.label)):
        if c.label[a] == a:
            _set_bound(c, a, 0 if a == core else c.bound[a])


@kernel
def devour(w: Walker, couplings: Couplings, fields: np.ndarray, c: Clusters, price: Prices) -> None:
    """Satisfy the largest term, again and again. No step lowers the score of `c.spins`."""
    n = core = len(fields)
    c.volume[n] = n
    for i in range(n):
        first, last = row(couplings, i)
        c.volume[i], c.to_core[i] = last - first + 1, fields[i] * c.spins[i] * c.spins[n]
        _set_bound(c, i, UNKNOWN)
    heir = -1  # a cluster that has outgrown the core
    while c.tree[1] > 0:
        a = heir if heir >= 0 else _first_in_line(w, c)
        if not afford(w.meter, price.step + (c.volume[a] * price.entry >> 4)):
            return
        count = _sum_terms(w, couplings, fields, c, a)
        if not afford(w.meter, count * price.term):  # also if a halt has cut the sums short
            return
        if a == heir:
            w.meter.spent += n * price.term
            c.bound[core], core, heir = UNKNOWN, heir, -1
            _make_core(c, core, count)
            continue
        partner, term = _largest_term(c, a, core, count)
        if term != 0 and abs(term) >= c.tree[1]:
            w.meter.spent += count * price.term
            w.meter.moves += 1
            _merge(c, a, partner, 1 if term > 0 else -1, core, count)
            if c.volume[partner] > 2 * c.volume[core]:
                heir = partner
