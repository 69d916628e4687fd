"""Connected clusters of variables that carry the same mark."""

import numpy as np
from numba import int64, uint64

from ge_qubo.kernels.compiler.jit import inline, kernel
from ge_qubo.kernels.layout import Couplings, Sparse
from ge_qubo.kernels.storage import edge, row

UNSEEN = -1


@inline
def distance(x: np.ndarray, y: np.ndarray) -> int:
    total = np.int32(0)
    for i in range(len(x)):
        total = np.int32(total + (x[i] ^ y[i]))
    return int64(total)


@inline
def _grow(
    couplings: Couplings, marks: np.ndarray, labels: np.ndarray, queue: np.ndarray, head: int
) -> int:
    """Spread the label of queue[head] over its cluster. Gives the queue's end."""
    tail = head + 1
    mark, label = marks[queue[head]], labels[queue[head]]
    while head < tail:
        i, head = int64(queue[uint64(head)]), head + 1
        first, last = row(couplings, i)
        for at in range(first, last):
            j, weight = edge(couplings, i, at)
            # No branch: on sparse graphs it would be mispredicted half of the time.
            joins = (marks[uint64(j)] == mark) & (labels[uint64(j)] == UNSEEN) & (weight != 0)
            queue[uint64(tail)] = j
            labels[uint64(j)] += joins * (label - UNSEEN)
            tail += joins
    return tail


@kernel
def label(couplings: Couplings, marks: np.ndarray, labels: np.ndarray, queue: np.ndarray) -> int:
    """Number and count the clusters of the UNSEEN variables, listing their members in `queue`."""
    count, tail = 0, 0
    for root in range(len(marks)):
        if labels[root] == UNSEEN:
            labels[root], queue[tail] = count, root
            tail, count = _grow(couplings, marks, labels, queue, tail), count + 1
    return count


@kernel
def flip_gains(
    couplings: Couplings,
    fields: np.ndarray,
    x: np.ndarray,
    labels: np.ndarray,
    members: np.ndarray,
    gains: np.ndarray,
) -> None:
    """Add to `gains` what flipping each whole cluster of x would gain."""
    for member in members:
        i = int64(member)
        field, (first, last) = fields[i], row(couplings, i)
        for at in range(first, last):
            j, weight = edge(couplings, i, at)
            field += weight * (2 * x[uint64(j)] - 1) * (labels[uint64(j)] != labels[i])
        gains[labels[i]] += field * (1 - 2 * x[i])


@kernel
def disputes(vectors: np.ndarray, symmetric: bool, marks: np.ndarray) -> None:
    """Give each variable a bit for each vector that differs there from the first."""
    marks[:] = 0
    for k in range(1, len(vectors)):
        mirror = symmetric and 2 * distance(vectors[0], vectors[k]) > len(marks)
        for i in range(len(marks)):
            marks[i] |= uint64(vectors[0, i] ^ vectors[k, i] ^ mirror) << uint64(k)


@kernel
def contract(
    graph: Sparse,
    x: np.ndarray,
    labels: np.ndarray,
    members: np.ndarray,
    places: np.ndarray,
    out: Sparse,
) -> None:
    """The couplings between clusters, each taken as one variable that says whether to flip it.

    `members` lists the clusters in turn, and `places` starts as -1 for each.
    """
    end = 0
    for member in members:
        i = int64(member)
        cluster, (first, last) = labels[i], row(graph, i)
        for at in range(first, last):
            j, weight = edge(graph, i, at)
            other = labels[j]
            if other < 0 or other == cluster:
                continue
            if places[other] < out.starts[cluster]:
                places[other], out.neighbours[end], out.weights[end] = end, other, 0
                end += 1
            out.weights[places[other]] += weight if x[i] == x[j] else -weight
        out.starts[cluster + 1] = end
