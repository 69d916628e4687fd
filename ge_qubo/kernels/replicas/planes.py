"""Metropolis sweeps on bit planes (multi-spin coding), for small whole weights.

Each bit of a word is one attempt: four sites that do not touch in 64 replicas, or one site in 256.
Plane k holds bit k of a count for each attempt, so sums and comparisons need only AND, OR and XOR.

A coupling is *frustrated* if flipping the site would gain its weight. The count is the total
weight of those, plus a random *slack*: half of the loss that the temperature allows. The flip is
made if the count reaches the site's *need*, at which the gain would be zero.
"""

from typing import Any, NamedTuple

import numpy as np
from numba import int64, uint64

from ge_qubo.kernels.compiler import counters as c
from ge_qubo.kernels.compiler import vectors as v
from ge_qubo.kernels.compiler import words as w
from ge_qubo.kernels.compiler.jit import inline, kernel
from ge_qubo.kernels.compiler.words import PARTS
from ge_qubo.kernels.flips.annealing import TABLE
from ge_qubo.kernels.layout import LANES
from ge_qubo.kernels.meter import next_random

DEPTHS = (2, 3, 4, 6, 12)  # the numbers of planes that there is code for
MOST_LEVELS = 7  # bits of a weight

# A plane of slacks is TABLE bits that wrap round for one word. It is kept at all eight shifts, so
# that a word can be read from any bit.
_SHIFT_PARTS = TABLE // 64 + PARTS
PLANE_PARTS = 8 * _SHIFT_PARTS

# Consecutive blocks that are swept by the same steps.
STRETCH = np.dtype(
    [
        ("blocks", "i4"),
        ("depth", "i4"),
        ("slacks", "i4"),  # their first plane in the table
        ("levels", "i4"),
        ("inputs", "i4", MOST_LEVELS + 1),  # of a block, for each bit of the weights
    ]
)


class Circuit(NamedTuple):
    """A model as adders. A *block* is the sites of one word, and a sweep takes blocks in order.

    The state has a word for each block, followed by its complement. An input reads one or the
    other by the sign of its coupling. A site with too few inputs reads itself, which counts 0.
    """

    places: np.ndarray  # of each site in the state
    inputs: np.ndarray  # places in the state: four to a row, or one where a block is one site
    stretches: np.ndarray
    needs: np.ndarray  # for each stretch, a word of the needs at x = 0 and one at x = 1
    slack_kinds: np.ndarray  # the tier, parity, depth and first plane of each kind of slack


@inline
def _count(count: Any, own: Any, state: np.ndarray, inputs: np.ndarray, at: int, end: int) -> Any:
    """Add the frustrated ones among these rows of inputs."""
    while at + 4 <= end:
        p, q = w.gather(state, inputs, at), w.gather(state, inputs, at + 1)
        r, s = w.gather(state, inputs, at + 2), w.gather(state, inputs, at + 3)
        count, at = c.add_four(count, p ^ own, q ^ own, r ^ own, s ^ own), at + 4
    if at + 2 <= end:
        p, q = w.gather(state, inputs, at), w.gather(state, inputs, at + 1)
        count, at = c.add_two(count, p ^ own, q ^ own), at + 2
    if at < end:
        count = c.add_one(count, w.gather(state, inputs, at) ^ own)
    return count


@inline
def _sweep_stretch(
    circuit: Circuit, number: int, like: Any, state: np.ndarray, slacks: np.ndarray, cursor: Any
) -> tuple[int, int, Any]:
    """With counters as deep as `like`. The cursor: a place, a row of inputs, a random state."""
    stretch, (place, at, random), ones = circuit.stretches[number], cursor, w.filled(-1)
    last, table, lowest = stretch.levels - 1, stretch.slacks * PLANE_PARTS * 8, stretch.inputs[0]
    # A count reaches its need where count + ~need + 1 overflows. A linear term makes the need
    # depend on the site's own value.
    at_zero, at_one = w.load(circuit.needs, 8 * number), w.load(circuit.needs, 8 * number + PARTS)
    spare, change = at_zero ^ ones, at_zero ^ at_one
    high_spare, high_change = c.spread(like, spare, last), c.spread(like, change, last)
    for _ in range(stretch.blocks):
        random = next_random(random)
        bit = int64(random >> uint64(52))
        offset = table + (bit & 7) * _SHIFT_PARTS * 8 + (bit >> 3)
        count, own, carry = (
            c.load(like, slacks, offset, PLANE_PARTS * 8),
            w.load(state, place),
            ones,
        )
        count, at = _count(count, own, state, circuit.inputs, at, at + lowest), at + lowest
        for level in range(last):  # the lowest plane is complete, and the next inputs count double
            low = c.spread(like, spare, level)[0] ^ (own & c.spread(like, change, level)[0])
            carry = (carry & count[0]) | (low & (carry | count[0]))
            end = at + stretch.inputs[uint64(level + 1)]
            count, at = _count(c.halved(count), own, state, circuit.inputs, at, end), end
        own = own ^ c.overflows(count, c.toggled(high_spare, own, high_change), carry)
        w.store(state, place, own)
        w.store(state, place + PARTS, own ^ ones)
        place += 2 * PARTS
    return place, at, random


@inline
def _sweep(circuit: Circuit, state: np.ndarray, slacks: np.ndarray, meter: Any) -> None:
    cursor = int64(0), int64(0), meter.random
    for number in range(len(circuit.stretches)):
        depth = circuit.stretches[number].depth
        if depth == 2:
            cursor = _sweep_stretch(circuit, number, c.zero(2), state, slacks, cursor)
        elif depth == 3:
            cursor = _sweep_stretch(circuit, number, c.zero(3), state, slacks, cursor)
        elif depth == 4:
            cursor = _sweep_stretch(circuit, number, c.zero(4), state, slacks, cursor)
        elif depth == 6:
            cursor = _sweep_stretch(circuit, number, c.zero(6), state, slacks, cursor)
        else:
            cursor = _sweep_stretch(circuit, number, c.zero(12), state, slacks, cursor)
    meter.random = cursor[2]


@inline
def _set_plane(table: np.ndarray, first: int, slacks: np.ndarray, bit: int) -> None:
    chosen, zero = v.splat(1 << bit, slacks), v.splat(0, slacks)
    for part in range(TABLE // 64):
        table[uint64(first + part)] = v.differ(v.both(v.load(slacks, part * LANES), chosen), zero)
    for part in range(PARTS):
        table[first + TABLE // 64 + part] = table[first + part]
    after, unshifted = table[first + PARTS], table[first : first + _SHIFT_PARTS]
    for shift in range(1, 8):
        shifted = table[first + shift * _SHIFT_PARTS :]
        right, left = uint64(shift), uint64(64 - shift)
        for part in range(_SHIFT_PARTS - 1):
            shifted[part] = (unshifted[part] >> right) | (unshifted[part + 1] << left)
        shifted[_SHIFT_PARTS - 1] = (unshifted[_SHIFT_PARTS - 1] >> right) | (after << left)


@inline
def set_slacks(
    table: np.ndarray,
    kinds: np.ndarray,
    quantiles: np.ndarray,
    temperatures: np.ndarray,
    scratch: np.ndarray,
) -> None:
    """Fill the planes of every kind of slack, for the temperature of its tier."""
    for kind in range(len(kinds)):
        depth, first = kinds[kind, 2], kinds[kind, 3]
        half, most = np.float32(temperatures[kinds[kind, 0]] / 2), np.float32((1 << depth) - 1)
        odd = np.float32(kinds[kind, 1] / 2)
        for at in range(TABLE):
            scratch[at] = np.int32(min(half * quantiles[at] + odd, most))
        for bit in range(depth):
            start = (first + bit) * PLANE_PARTS
            if 10 * half + odd < 1 << bit:  # no quantile reaches 10
                table[start : start + PLANE_PARTS] = 0
            else:
                _set_plane(table, start, scratch, bit)


class Workspace(NamedTuple):
    state: np.ndarray
    table: np.ndarray  # of slacks
    table_bytes: np.ndarray  # the same memory
    scratch: np.ndarray  # TABLE slacks of 16 bits


@kernel
def anneal(
    circuit: Circuit,
    space: Workspace,
    spins: np.ndarray,
    quantiles: np.ndarray,
    temperatures: np.ndarray,
    sweeps: np.ndarray,
    meter: Any,
) -> None:
    """For each step, make its `sweeps` at its row of `temperatures`, which has one for each tier.

    `spins` has a row for each group of 64 replicas: one, or four if a block is one site.
    """
    state = space.state
    for group in range(len(spins)):
        for i in range(len(circuit.places)):
            at = uint64(circuit.places[i] + group)
            state[at], state[at + uint64(PARTS)] = spins[group, i], ~spins[group, i]
    for step in range(len(sweeps)):
        set_slacks(space.table, circuit.slack_kinds, quantiles, temperatures[step], space.scratch)
        for _ in range(sweeps[step]):
            if meter.halted:
                break
            _sweep(circuit, state, space.table_bytes, meter)
    for group in range(len(spins)):
        for i in range(len(circuit.places)):
            spins[group, i] = state[uint64(circuit.places[i] + group)]
