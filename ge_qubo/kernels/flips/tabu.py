"""Tabu search, over single flips and over pairs."""

from typing import NamedTuple

import numpy as np
from numba import int64, uint64

from ge_qubo.kernels.compiler import vectors as v
from ge_qubo.kernels.compiler.jit import inline, kernel
from ge_qubo.kernels.flips.selection import ANY, best, put_back
from ge_qubo.kernels.flips.walker import gain, is_locked, lock, move, unlock
from ge_qubo.kernels.layout import Walker
from ge_qubo.kernels.meter import afford, below, uniform
from ge_qubo.kernels.storage import FREE, LOCKED, edge, is_dense, row

PAIR_PRICE = 3
LAYOUT_PRICE = 1


class TabuList(NamedTuple):
    """A timing wheel: a linked list for each coming move, so no tenure costs more than O(1)."""

    tenures: np.ndarray  # draws to choose from
    due: np.ndarray  # the head of each list; a power of two longer than any tenure
    following: np.ndarray
    until: np.ndarray


class PairMoves(NamedTuple):
    """Where and when to look for a 2-flip."""

    candidates: int
    along_edges: bool
    largest_weight: int
    share: float  # union: the probability of looking at pairs too
    lap: int  # token ring: moves in vain before changing neighbourhood; 0 for a union
    row_weights: np.ndarray  # zeros, into which a sparse row is laid out while it is read


def new_tabu_list(n: int, tenures: np.ndarray) -> TabuList:
    wheel = 1 << int(tenures.max() + 1).bit_length()
    return TabuList(
        tenures, np.empty(wheel, np.int32), np.empty(n, np.int32), np.empty(n, np.int64)
    )


@inline
def _enqueue(tabu: TabuList, k: int) -> None:
    slot = uint64(tabu.until[uint64(k)] & (len(tabu.due) - 1))
    tabu.following[uint64(k)], tabu.due[slot] = tabu.due[slot], k


@inline
def forbid(w: Walker, tabu: TabuList, k: int, now: int) -> None:
    """Make k tabu. Call this just before k moves."""
    until = now + 1 + tabu.tenures[uint64(below(w.meter, len(tabu.tenures)))]
    if is_locked(w, k):  # it is in a list already, and moves on when that falls due
        tabu.until[k] = max(tabu.until[k], until)
    else:
        tabu.until[uint64(k)] = until
        _enqueue(tabu, k)
        lock(w, k)


@inline
def release(w: Walker, tabu: TabuList, now: int) -> None:
    """Free the variables whose tenure ends now. Call this at every move."""
    slot = uint64(now & (len(tabu.due) - 1))
    k, tabu.due[slot] = tabu.due[slot], -1
    while k >= 0:
        following = tabu.following[uint64(k)]
        if tabu.until[uint64(k)] <= now:
            unlock(w, k)
        else:
            _enqueue(tabu, k)
        k = following


@inline
def best_allowed(w: Walker) -> int:
    """The best free flip, unless a tabu one is better and beats the best of this walk."""
    k = best(w, FREE, ANY)
    # No gain reaches the bias, so the clamp changes nothing but keeps the key in range.
    needed = min(w.tally.best - w.tally.score, v.bias_of(w.keys) - 2)
    if k >= 0:
        needed = max(needed, gain(w, k))
    aspiring = best(w, LOCKED, v.bias_of(w.keys) + needed + 1)
    return aspiring if aspiring >= 0 else k


@inline
def _pair_gain(w: Walker, i: int, j: int, weight: int) -> int:
    return gain(w, i) + gain(w, j) + (2 * weight if w.x[i] == w.x[j] else -2 * weight)


@inline
def _lay_out(w: Walker, i: int, weights: np.ndarray, factor: int) -> None:
    """Write row i, times `factor`, at its neighbours' places."""
    first, last = row(w.couplings, i)
    for at in range(first, last):
        j, weight = edge(w.couplings, i, at)
        weights[uint64(j)] = factor * weight


@inline
def _best_pair(w: Walker, pairs: PairMoves) -> tuple[int, int, int]:
    """Take candidates best first, and stop once no later one can be in a better pair."""
    first, second, top, taken = -1, -1, 0, 0
    while taken < pairs.candidates:
        i = best(w, FREE, ANY)
        if i < 0:
            break
        partner = i if pairs.along_edges or taken == 0 else int64(w.order[0])
        if first >= 0 and gain(w, i) + gain(w, partner) + 2 * pairs.largest_weight <= top:
            break
        start, end = row(w.couplings, i)
        laid_out = not (pairs.along_edges or is_dense(w.couplings))
        price = (end - start) * LAYOUT_PRICE if laid_out else 0
        if not pairs.along_edges:
            start, end = 0, taken
        if not afford(w.meter, price + (end - start) * PAIR_PRICE):
            break
        if laid_out:
            _lay_out(w, i, pairs.row_weights, 1)
        for at in range(start, end):
            if pairs.along_edges:
                j, weight = edge(w.couplings, i, at)
                if weight == 0 or is_locked(w, j):
                    continue
            else:
                j = int64(w.order[at])
                weight = pairs.row_weights[j] if laid_out else edge(w.couplings, i, j)[1]
            if first < 0 or _pair_gain(w, i, j, weight) > top:
                first, second, top = i, j, _pair_gain(w, i, j, weight)
        if laid_out:
            _lay_out(w, i, pairs.row_weights, 0)
        lock(w, i)
        w.order[taken] = i
        taken += 1
    put_back(w, taken)
    return first, second, top


@inline
def flip_or_pair(w: Walker, pairs: PairMoves, k: int, idle: int) -> tuple[int, int]:
    """The flip of k and -1, or the pair that takes its place."""
    ring_on_pairs = pairs.lap > 0 and idle // pairs.lap % 2 == 1
    if ring_on_pairs or (pairs.lap == 0 and uniform(w.meter) < pairs.share):
        i, j, top = _best_pair(w, pairs)
        if i >= 0 and (ring_on_pairs or top > gain(w, k)):
            return i, j
    return k, -1


@kernel
def search(
    w: Walker,
    tabu: TabuList,
    noise: float,
    pairs: PairMoves | None,
    stagnation: int,
    iterations: int,
) -> None:
    """With probability `noise` a move is a random flip. Without `pairs`, their code is left out."""
    tabu.due[:] = -1
    improved = 0
    for now in range(iterations):
        if now - improved >= stagnation:
            return
        release(w, tabu, now)
        k = -1 if noise > 0 and uniform(w.meter) < noise else best_allowed(w)
        if k < 0:
            k = below(w.meter, w.tally.n)
        second, before = -1, w.tally.best
        if pairs is not None:
            k, second = flip_or_pair(w, pairs, k, now - improved)
        while k >= 0:
            forbid(w, tabu, k, now)
            if not move(w, k):
                return
            k, second = second, -1
        if w.tally.best > before:
            improved = now + 1
