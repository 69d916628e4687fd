"""The cluster crossover, on two solutions or a whole population."""

from typing import Any, NamedTuple

import numpy as np
from numba import int64, uint64

from ge_qubo.kernels.compiler.jit import inline, kernel
from ge_qubo.kernels.layout import Couplings
from ge_qubo.kernels.meter import afford
from ge_qubo.kernels.populations.clusters import distance
from ge_qubo.kernels.storage import edge, row

_SHARED, _WAITING, _SEEN = 0, 1, 2


class Merger(NamedTuple):
    couplings: Couplings
    fields: np.ndarray
    symmetric: bool
    marks: np.ndarray  # scratch space: a byte for each variable
    queue: np.ndarray  # and a list of them, with room for one more
    pass_price: int  # of comparing two vectors
    member_price: int  # of visiting a variable in which they differ


@inline
def _grow(merger: Merger, x: np.ndarray, root: int, meter: Any) -> tuple[int, int]:
    """List the root's cluster in the queue. Gives its size and what flipping it would gain."""
    marks, queue = merger.marks, merger.queue
    marks[root], queue[0] = _SEEN, root
    head, tail, gain = 0, 1, 0
    while head < tail:
        if meter.halted:
            return 0, -1
        i, head = int64(queue[uint64(head)]), head + 1
        field, (first, last) = merger.fields[uint64(i)], row(merger.couplings, i)
        for at in range(first, last):
            j, weight = edge(merger.couplings, i, at)
            # No branch: on sparse graphs it would be mispredicted half of the time.
            mark = marks[uint64(j)]
            joins = (mark == _WAITING) & (weight != 0)
            queue[uint64(tail)], marks[uint64(j)] = j, mark + joins
            tail += joins
            field += weight * (2 * x[uint64(j)] - 1) * (mark == _SHARED)
        gain += field * (1 - 2 * x[uint64(i)])
    return tail, gain


@inline
def _take_clusters(
    merger: Merger, x: np.ndarray, other: np.ndarray, mirror: bool, meter: Any
) -> int:
    """Flip each cluster of x that differs from `other`, or its mirror image, and does not lose."""
    marks, total, count = merger.marks, 0, np.int32(0)
    for i in range(len(x)):
        marks[i] = x[i] ^ other[i] ^ mirror
        count = np.int32(count + marks[i])
    if not afford(meter, merger.pass_price + int(count) * merger.member_price):
        return 0
    for root in range(len(x)):
        if marks[root] == _WAITING:
            size, gain = _grow(merger, x, root, meter)
            if gain >= 0:  # taking the neutral ones too keeps a population moving on plateaus
                total += gain
                for k in range(size):
                    x[merger.queue[k]] ^= 1
    return total


@kernel
def knock_out(merger: Merger, vectors: np.ndarray, scores: np.ndarray, meter: Any) -> None:
    """Cross in pairs until the first row is the child of all. Each score stays its row's."""
    alive, n = len(vectors), vectors.shape[1]
    while alive > 1:
        families = (alive + 1) >> 1
        for first in range(alive - families):
            x, other = vectors[first], vectors[first + families]
            if not afford(meter, merger.pass_price):
                return
            if scores[first + families] > scores[first]:
                scores[first], scores[first + families] = scores[first + families], scores[first]
                for i in range(n):
                    x[i], other[i] = other[i], x[i]
            apart = distance(x, other)
            mirror = merger.symmetric and 2 * apart > n
            if apart != n * mirror:
                for turn in range(1 + merger.symmetric):
                    scores[first] += _take_clusters(merger, x, other, mirror != (turn == 1), meter)
        alive = families
