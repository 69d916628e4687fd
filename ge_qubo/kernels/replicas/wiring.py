"""Wiring a graph as a circuit of adders, for `planes`."""

from typing import NamedTuple

import numpy as np
from numba import int64, uint64

from ge_qubo.kernels.compiler import vectors as v
from ge_qubo.kernels.compiler.jit import inline, kernel
from ge_qubo.kernels.compiler.words import PARTS
from ge_qubo.kernels.layout import Sparse
from ge_qubo.kernels.storage import edge, row


class Survey(NamedTuple):
    """What is known of each site before it has a place."""

    sizes: np.ndarray  # the sum of the sizes of its couplings
    inputs: np.ndarray  # a row: for each bit, how many of those sizes have it
    colours: np.ndarray  # neighbours differ, as far as 64 colours allow


@kernel
def survey(graph: Sparse, out: Survey) -> None:
    for i in range(len(out.sizes)):
        (first, last), taken, total = row(graph, i), uint64(0), 0
        for at in range(first, last):
            j, weight = edge(graph, i, at)
            taken |= uint64(j < i) << uint64(out.colours[uint64(j)])
            total += abs(weight)
        for level in range(out.inputs.shape[1]):
            count = 0
            for at in range(first, last):
                count += abs(edge(graph, i, at)[1]) >> level & 1
            out.inputs[i, level] = count
        out.sizes[i], out.colours[i] = total, min(v.lowest_bit(~taken), 63)


@inline
def _touches(graph: Sparse, i: int, places: np.ndarray, block: int) -> bool:
    (first, last), touches = row(graph, i), False
    for at in range(first, last):
        touches |= places[uint64(edge(graph, i, at)[0])] >> 3 == block
    return touches


@kernel
def place(
    graph: Sparse, order: np.ndarray, kinds: np.ndarray, room: int, places: np.ndarray
) -> int:
    """Deal the sites in `order` into blocks of up to `room`, and give the number of those.

    The sites of a block share a kind of slack and do not touch. `places` starts as -1.
    """
    block, filled, kind = -1, room, -1
    for i in order:
        if filled == room or kinds[i] != kind or _touches(graph, i, places, block):
            block, filled, kind = block + 1, 0, kinds[i]
        places[i] = 2 * PARTS * block + filled
        filled += 1
    return block + 1


@kernel
def connect(
    graph: Sparse, places: np.ndarray, levels: int, firsts: np.ndarray, inputs: np.ndarray
) -> None:
    """Fill in the rows of inputs, which for a block and a level begin at `firsts` and run on."""
    for block in range((len(firsts) - 1) // levels):
        for at in range(firsts[block * levels], firsts[(block + 1) * levels]):
            for part in range(inputs.shape[1]):
                inputs[uint64(at), part] = 2 * PARTS * block + part
    for i in range(len(places)):
        block, part, (first, last) = int64(places[i] >> 3), uint64(places[i] & 7), row(graph, i)
        for level in range(levels):
            free = uint64(firsts[block * levels + level])
            for at in range(first, last):
                j, weight = edge(graph, i, at)
                if abs(weight) >> level & 1:
                    inputs[free, part] = places[uint64(j)] + PARTS * (weight < 0)
                    free += uint64(1)
