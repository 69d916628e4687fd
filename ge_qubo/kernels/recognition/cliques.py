"""Covering the positive pairs of a matrix with cliques, each of which may be a group's penalty.

Both searches take each clique out of the matrix as they find it, so give them a copy.
"""

from typing import NamedTuple

import numpy as np

from ge_qubo.kernels.compiler.jit import inline, kernel
from ge_qubo.kernels.entries import entry, replace
from ge_qubo.kernels.layout import Couplings
from ge_qubo.kernels.storage import edge, row

MOST_GROUPS = 4  # of one weight that a variable is in, for `take_heaviest`
_LEAST_FILL = 1 / 32  # of the pairs among a clique's candidates, for it to be worth growing
FAINT = 0.05  # beside a variable's heaviest pair, one of less than this share is a cost


class Cover(NamedTuple):
    """The cliques found so far, and room to find more."""

    starts: np.ndarray  # where each clique's members begin
    members: np.ndarray
    weights: np.ndarray  # what most pairs of a clique weigh; if there is no majority, the mean
    agreement: np.ndarray  # the share of its pairs that weigh that
    unpaid: np.ndarray  # the linear terms, less what the cliques so far would need as one-hots
    heaviest: np.ndarray  # the weight of each variable's heaviest clique
    pool: np.ndarray  # the clique under way, followed by the candidates for it
    links: np.ndarray  # how many other candidates each one is joined to


def new_cover(linear: np.ndarray, room: int) -> Cover:
    """With `room` for so many members in all."""
    n, most = len(linear), room // 2 + 1
    starts, members = np.zeros(most + 1, np.int64), np.empty(room, np.int64)
    return Cover(
        starts,
        members,
        weights=np.empty(most),
        agreement=np.empty(most),
        unpaid=linear.copy(),
        heaviest=np.zeros(n),
        pool=np.empty(n, np.int64),
        links=np.empty(n, np.int64),
    )


@inline
def _drop_strangers(q: Couplings, c: Cover, size: int, end: int, low: float, high: float) -> int:
    """Drop the candidates that are not joined to the clique's newest member. Gives the new end."""
    for a in range(end - 1, size - 1, -1):
        candidate = c.pool[a]
        if not low <= entry(q, c.pool[size - 1], candidate) <= high:
            end -= 1
            c.pool[a], c.links[a] = c.pool[end], c.links[end]
            for b in range(size, end):
                c.links[b] -= low <= entry(q, candidate, c.pool[b]) <= high
    return end


@inline
def _grow(q: Couplings, c: Cover, i: int, j: int, low: float, high: float) -> tuple[int, int, int]:
    """Put in the pool a clique of pairs from `low` to `high` that holds i and j.

    Each step adds the candidate that is joined to most others. Gives the clique's size, the number
    of such pairs that i has, and the number of pairs that were read.
    """
    pool, links = c.pool, c.links
    pool[0], pool[1], size, end, degree, stored = i, j, 2, 2, 0, 0
    first, last = row(q, i)
    for at in range(first, last):
        k, weight = edge(q, i, at)
        if low <= weight <= high:
            degree += 1
            if k != j and low <= entry(q, j, k) <= high:
                pool[end], links[end], end = k, 0, end + 1
                stored += row(q, k)[1] - row(q, k)[0]
    effort = (end - size) ** 2
    # Two hubs have many neighbours in common, whose own few pairs can make no large clique.
    if stored < _LEAST_FILL * effort:
        return size, degree, stored
    for a in range(size, end):
        for b in range(size, a):
            joined = low <= entry(q, pool[a], pool[b]) <= high
            links[a], links[b] = links[a] + joined, links[b] + joined
    while size < end:
        best = size
        for a in range(size + 1, end):
            best = a if links[a] > links[best] else best
        joined_to_all = links[best] == end - size - 1
        pool[size], pool[best], links[best] = pool[best], pool[size], links[size]
        size += 1
        if not joined_to_all:
            end = _drop_strangers(q, c, size, end, low, high)
        for a in range(size, end):
            links[a] -= 1
    return size, degree, effort


@inline
def _weigh(q: Couplings, pool: np.ndarray, size: int, noise: float) -> tuple[float, float, float]:
    """A clique's usual weight, the share of its pairs that have it, and its least weight."""
    usual, lead, total, least = 0.0, 0, 0.0, np.inf
    for a in range(size):
        for b in range(a):  # Boyer and Moore's majority vote
            weight = entry(q, pool[a], pool[b])
            usual = weight if lead == 0 else usual
            lead += 1 if abs(weight - usual) <= noise else -1
            total, least = total + weight, min(least, weight)
    pairs, votes = size * (size - 1) // 2, lead
    if lead < pairs:
        votes = 0
        for a in range(size):
            for b in range(a):
                votes += abs(entry(q, pool[a], pool[b]) - usual) <= noise
    return (usual if 2 * votes > pairs else total / pairs), votes / pairs, least


@inline
def _record(c: Cover, count: int, size: int, weight: float, agreement: float) -> bool:
    """Add the pool's clique to the cover, if there is room."""
    start = c.starts[count]
    if start + size > len(c.members):
        return False
    for a in range(size):
        member = c.members[start + a] = c.pool[a]
        c.unpaid[member] += weight / 2
        c.heaviest[member] = max(c.heaviest[member], weight)
    c.starts[count + 1], c.weights[count], c.agreement[count] = start + size, weight, agreement
    return True


@inline
def _lighten(q: Couplings, pool: np.ndarray, size: int, amount: float) -> None:
    """Take `amount` from each pair of the clique, down to zero."""
    for a in range(size):
        for b in range(size):
            if a != b:
                replace(q, pool[a], pool[b], max(0.0, entry(q, pool[a], pool[b]) - amount))


@inline
def _extreme(q: Couplings, i: int, low: float, high: float, sign: float) -> tuple[int, float]:
    """The heaviest of i's pairs from `low` to `high`, or with a negative sign the lightest."""
    found, best = -1, -np.inf
    first, last = row(q, i)
    for at in range(first, last):
        j, weight = edge(q, i, at)
        if sign * weight > best and low <= weight <= high:
            found, best = j, sign * weight
    return found, sign * best


@kernel
def take_heaviest(
    q: Couplings, linear: np.ndarray, c: Cover, ceiling: float, ratio: float, noise: float
) -> int:
    """Cliques that share no pair, heaviest first. Gives their number.

    A clique grows from a variable's heaviest pair up to `ceiling`, by pairs within `ratio` of
    that. With a finite ceiling, that first pair must be within the ratio of it too.
    """
    count, patience = 0, 200_000 + q.weights.size
    floor = ratio * ceiling - noise if ceiling < np.inf else noise
    # The first round takes only large cliques that are expected. A cost that happens to weigh the
    # same would otherwise make triangles that rob them, or use up the patience.
    for turn in range(2 * len(linear)):
        i, first_round = turn % len(linear), turn < len(linear)
        while linear[i] < 0 and patience > 0:
            j, seed = _extreme(q, i, max(floor, FAINT * c.heaviest[i]), ceiling + noise, 1.0)
            # A lighter clique is most likely a cost, unless the linear term calls for it.
            expected = seed >= 0.75 * c.heaviest[i] or c.unpaid[i] <= -seed / 4
            if j < 0 or (first_round and not expected):
                break
            low, high = max(ratio * seed - noise, noise), min(seed / ratio, ceiling) + noise
            size, degree, effort = _grow(q, c, i, j, low, high)
            clean = size >= 5 and size - 1 >= 0.9 * degree
            large = size >= (5 if first_round else 3) and MOST_GROUPS * (size - 1) >= degree
            if not (clean or (expected and large)):
                patience -= effort
                break
            weight, agreement, _ = _weigh(q, c.pool, size, noise)
            if not _record(c, count, size, weight, agreement):
                return count
            _lighten(q, c.pool, size, np.inf)
            count += 1
    return count


@kernel
def take_lightest(q: Couplings, c: Cover, lightest: float, noise: float) -> int:
    """One-hot groups that share pairs, whose weights then add up. Gives their number.

    Pairs below `lightest` are costs, even those of a variable that is in no group.
    Gives 0 as soon as many variables are in more groups than their linear terms could pay for.
    """
    count, overdrawn, patience = 0, 0, 1_000_000 + 30 * q.weights.size
    for i in range(len(c.unpaid)):
        floor = max(lightest, FAINT * _extreme(q, i, 0.0, np.inf, 1.0)[1], FAINT * c.heaviest[i])
        while True:
            j, seed = _extreme(q, i, floor, np.inf, -1.0)
            if j < 0:
                break
            size, _, effort = _grow(q, c, i, j, 0.9 * seed, np.inf)
            first, last = row(q, i)  # which is read for each clique
            patience -= effort + last - first
            usual, agreement, least = _weigh(q, c.pool, size, noise)
            # A pair that is a little lighter than most has a cost on it.
            weight = usual if agreement > 0.5 and least >= 0.9 * usual else least
            if patience < 0 or not _record(c, count, size, weight, 1.0):
                return 0
            _lighten(q, c.pool, size, weight)
            count += 1
            overdrawn += c.unpaid[i] > weight
            if overdrawn > 3 + i // 10:
                return 0
    return count
