"""Tours, in which a stretch is reversed (2-opt) or two stretches that touch trade places (Or-3opt).

A move is its cuts, each the place of the node after it: (i, j, -1) reverses the stretch from i to
j, and (i, j, k) exchanges that stretch with the one from j to k. Every move that is tried joins a
node to a near one.
"""

from typing import Any, NamedTuple

import numpy as np
from numba import int64, uint64

from ge_qubo.kernels.compiler.jit import inline, kernel
from ge_qubo.kernels.constrained.layouts import Ring
from ge_qubo.kernels.constrained.progress import goes_on, keep_best
from ge_qubo.kernels.meter import afford, below, next_random

ATTEMPT_PRICE = 9
MOVE_PRICE = 40
_NO_MOVE = 1 << 60
_EXCHANGE, _SHORT_EXCHANGE, _REVERSE_AFTER, _REVERSE_BEFORE = range(4)
_TABU_NEAR = 6  # neighbours of each node that tabu search looks at


class Tour(NamedTuple):
    order: np.ndarray
    place: np.ndarray  # of each node in that order
    best: np.ndarray
    spare: np.ndarray
    until: np.ndarray  # the step at which each leg may return
    progress: Any


@inline
def _wrap(place: int, size: int) -> int:
    """place % size, for places from -size to 2 * size - 1."""
    return place + size * (int64(place < 0) - int64(place >= size))


@inline
def _ends(t: Tour, cut: int) -> tuple[Any, Any]:
    return uint64(t.order[uint64(_wrap(cut - 1, len(t.order)))]), uint64(t.order[uint64(cut)])


@inline
def _cuts(ring: Ring, t: Tour, kind: int, a: int, b: int, pick: int) -> tuple[int, int, int]:
    """The move of this kind that joins a to b, with i = -1 if there is none.

    `pick`, below 256, chooses an exchange's third cut.
    """
    size, here, j = len(t.order), int64(t.place[uint64(a)]), int64(t.place[uint64(b)])
    i = _wrap(here + 1, size)
    if kind >= _REVERSE_AFTER:
        if not 2 <= _wrap(j - here, size) <= size - 2:
            return -1, -1, -1
        return (i, _wrap(j + 1, size), -1) if kind == _REVERSE_AFTER else (here, j, -1)
    if kind == _SHORT_EXCHANGE:
        k = _wrap(j + 1 + (pick * 3 >> 8), size)
    else:
        near = ring.near[_ends(t, j)[0], uint64(pick * ring.near.shape[1] >> 8)]
        k = int64(t.place[uint64(near)])
    return (i, j, k) if 0 < _wrap(j - i, size) < _wrap(k - i, size) else (-1, -1, -1)


@inline
def _change(ring: Ring, t: Tour, i: int, j: int, k: int) -> int:
    legs, (a, b), (c, d) = ring.legs, _ends(t, i), _ends(t, j)
    if k < 0:
        return int64(legs[a, c]) + legs[b, d] - legs[a, b] - legs[c, d]
    e, f = _ends(t, k)
    return int64(legs[a, d]) + legs[e, b] + legs[c, f] - legs[a, b] - legs[c, d] - legs[e, f]


@inline
def _put(t: Tour, place: int, node: int) -> None:
    t.order[uint64(place)], t.place[uint64(node)] = node, place


@inline
def _reverse(t: Tour, i: int, j: int) -> int:
    size = len(t.order)
    if 2 * _wrap(j - i, size) > size:  # reversing the rest gives the same tour
        i, j = j, i
    length = _wrap(j - i, size)
    for step in range(length // 2):
        left, right = _wrap(i + step, size), _wrap(j - 1 - step, size)
        node = t.order[uint64(left)]
        _put(t, left, t.order[uint64(right)])
        _put(t, right, node)
    return length


@inline
def _exchange(t: Tour, i: int, j: int, k: int) -> int:
    size = len(t.order)
    for _ in range(2):  # exchanging any two of the three stretches gives the same tour
        if _wrap(i - k, size) < max(_wrap(j - i, size), _wrap(k - j, size)):
            i, j, k = j, k, i
    first, second = _wrap(j - i, size), _wrap(k - j, size)
    for step in range(first):
        t.spare[uint64(step)] = t.order[uint64(_wrap(i + step, size))]
    for step in range(second):
        _put(t, _wrap(i + step, size), t.order[uint64(_wrap(j + step, size))])
    for step in range(first):
        _put(t, _wrap(i + second + step, size), t.spare[uint64(step)])
    return first + second


@inline
def _move(meter: Any, t: Tour, i: int, j: int, k: int, change: int) -> bool:
    """Make the move, and say whether the budget goes on."""
    moved = _reverse(t, i, j) if k < 0 else _exchange(t, i, j, k)
    t.progress.cost += change
    if t.progress.cost < t.progress.best:
        keep_best(t.progress, t.order, t.best)
    return afford(meter, MOVE_PRICE + 2 * moved)


@kernel
def enter(meter: Any, ring: Ring, t: Tour) -> None:
    """Begin a walk at `t.order`."""
    t.progress.cost = 0
    for place in range(len(t.order)):
        t.place[t.order[place]] = place
        t.progress.cost += ring.legs[_ends(t, place)]
    keep_best(t.progress, t.order, t.best)


@kernel
def anneal(
    meter: Any, ring: Ring, t: Tour, losses: np.ndarray, temperature: float, sweeps: int
) -> None:
    """A sweep tries to join each node to its near ones. `losses` holds 4096 draws of -ln(u).

    As in Lin and Kernighan's gain criterion, a node's turn ends at the first leg that alone would
    lose too much. A move that gains passes that test at one of its cuts.
    """
    state, kinds, size = meter.random, 3 if ring.symmetric else 1, len(t.order)
    for _ in range(sweeps):
        state, tried = next_random(state), 0
        kind = int64(state >> uint64(62)) & kinds  # one for a sweep, so that branches repeat
        side = -1 if kind == _REVERSE_BEFORE else 1
        for a in range(size):
            state = next_random(state)
            allowed = temperature * losses[state >> uint64(52)]
            beside = t.order[uint64(_wrap(t.place[uint64(a)] + side, size))]
            longest = ring.legs[uint64(a), uint64(beside)] + allowed
            for rank in range(ring.near.shape[1]):
                b = ring.near[uint64(a), uint64(rank)]
                if ring.legs[uint64(a), uint64(b)] > longest:
                    break
                state, tried = next_random(state), tried + 1
                i, j, k = _cuts(ring, t, kind, a, b, int64(state >> uint64(56)))
                change = _change(ring, t, i, j, k) if i >= 0 else _NO_MOVE
                if change <= allowed:
                    if not _move(meter, t, i, j, k, change):
                        return
                    break
        meter.moves += tried
        if not afford(meter, (size + tried) * ATTEMPT_PRICE):
            return
    meter.random = state


@inline
def _tabu_until(t: Tour, i: int, j: int, k: int) -> int:
    (a, b), (c, d) = _ends(t, i), _ends(t, j)
    if k < 0:
        return max(t.until[a, c], t.until[b, d])
    e, f = _ends(t, k)
    return max(t.until[a, d], t.until[e, b], t.until[c, f])


@kernel
def tabu(meter: Any, ring: Ring, t: Tour, tenure: int) -> None:
    """A move is tabu if it brings back a leg that was cut."""
    progress = t.progress
    kinds, near = 4 if ring.symmetric else 2, min(_TABU_NEAR, ring.near.shape[1])
    while goes_on(meter, progress) and afford(meter, len(t.order) * near * kinds * ATTEMPT_PRICE):
        least, cuts, record = _NO_MOVE, (-1, -1, -1), progress.best - progress.cost
        for kind in range(kinds):
            for a in range(len(t.order)):
                for b in ring.near[a, :near]:
                    i, j, k = _cuts(ring, t, kind, a, b, below(meter, 256))
                    change = _change(ring, t, i, j, k) if i >= 0 else _NO_MOVE
                    if change < least and (
                        change < record or _tabu_until(t, i, j, k) <= progress.step
                    ):
                        least, cuts = change, (i, j, k)
        progress.step += 1
        meter.moves += 1
        progress.idle = 0 if least < record else progress.idle + 1
        for cut in cuts:
            if cut >= 0:
                a, b = _ends(t, cut)
                t.until[a, b] = progress.step + 1 + below(meter, 2 * tenure)
                if ring.symmetric:
                    t.until[b, a] = t.until[a, b]
        if least < _NO_MOVE:
            _move(meter, t, cuts[0], cuts[1], cuts[2], least)


@kernel
def shake(meter: Any, ring: Ring, t: Tour, moves: int) -> None:
    """Exchange random stretches (double bridges), and count where that leads as the best."""
    size = len(t.order)
    for _ in range(moves):
        i = below(meter, size)
        j = _wrap(i + 1 + below(meter, (size - 1) // 2), size)
        k = _wrap(j + 1 + below(meter, (size - 1) // 2), size)
        if not _move(meter, t, i, j, k, _change(ring, t, i, j, k)):
            break
    keep_best(t.progress, t.order, t.best)


@kernel
def cross(meter: Any, ring: Ring, t: Tour, inherited: np.ndarray) -> None:
    """Build `t.order` from the legs that most parents have, and else from the shortest."""
    size, here = len(t.order), below(meter, len(t.order))
    t.place[:] = -1
    for place in range(size):
        _put(t, place, here)
        following, highest = -1, -_NO_MOVE
        for node in range(size):
            parents = int64(inherited[here, node])
            rank = parents << 40 | below(meter, 1 << 20) if parents else -ring.legs[here, node]
            if t.place[node] < 0 and rank > highest:
                following, highest = node, rank
        here = following
