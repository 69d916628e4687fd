"""The few operations that differ between dense and sparse couplings.

Every search is written once, over these. Indices are unsigned in hot loops, because numba tests
a signed one for being negative.
"""

from typing import Any

import numpy as np
from numba import int64, uint64

from ge_qubo.kernels.compiler import vectors as v
from ge_qubo.kernels.compiler.jit import by_storage, inline
from ge_qubo.kernels.layout import LANES, Dense, Sparse, Walker
from ge_qubo.kernels.meter import below, random_lane

FREE, LOCKED = 0, 1
_AHEAD = 16 * LANES  # entries of a dense row that are fetched before they are needed


@inline
def toggle(keys: np.ndarray, side: int) -> int:
    """XOR with this makes the keys of one side positive, and the others negative."""
    return -2 * v.bias_of(keys) * side


@inline
def first_block(w: Walker, side: int) -> int:
    return side * (len(w.tops) >> 1)


@inline
def first_group(w: Walker, side: int) -> int:
    return first_block(w, side) + w.tally.groups * LANES


@inline
def raise_top(w: Walker, i: int) -> None:
    """Make the bounds cover the key of i."""
    _raise_top(w, i, w.tally.groups > 1)


@inline
def _raise_top(w: Walker, i: int, has_groups: bool) -> None:
    key = int64(w.keys[uint64(i)])
    side, block = int64(key < 0), block_of(w.couplings, i)
    key &= ~toggle(w.keys, LOCKED)
    at = uint64(first_block(w, side) + block)
    w.tops[at] = max(w.tops[at], key)
    if has_groups:
        at = uint64(first_group(w, side) + (block >> 6))
        w.tops[at] = max(w.tops[at], key)


def _dense_row(couplings: Dense, i: int) -> tuple[int, int]:
    return 0, len(couplings.weights)


def _sparse_row(couplings: Sparse, i: int) -> tuple[int, int]:
    return couplings.starts[uint64(i)], couplings.starts[uint64(i + 1)]


def _dense_edge(couplings: Dense, i: int, at: int) -> tuple[int, int]:
    return at, couplings.weights[uint64(i), uint64(at)]


def _sparse_edge(couplings: Sparse, i: int, at: int) -> tuple[int, int]:
    return int64(couplings.neighbours[uint64(at)]), couplings.weights[uint64(at)]


is_dense = by_storage(lambda _: True, lambda _: False)
block_of = by_storage(lambda _, i: i & 63, lambda _, i: i >> 6)
row = by_storage(_dense_row, _sparse_row)  # the range of `at` for `edge`
edge = by_storage(_dense_edge, _sparse_edge)  # a neighbour and its weight


@inline
def spread(couplings: Any, totals: np.ndarray, i: int, amount: Any) -> None:
    """totals += amount * J[i], in the floating type of `totals`."""
    first, last = row(couplings, i)
    for at in range(first, last):
        j, weight = edge(couplings, i, at)
        totals[uint64(j)] += totals.dtype.type(weight) * amount


def _dense_pass_on(couplings: Dense, w: Walker, k: int, tracked: bool) -> None:
    keys, mine, start = w.keys, v.splat(w.x[k], w.x), k * len(w.keys)
    for at in range(0, min(_AHEAD, len(keys)), LANES):
        v.prefetch(couplings.weights, start + at)
    free = locked = v.splat(0, keys)
    for at in range(0, len(keys), LANES):
        v.prefetch(couplings.weights, start + min(at + _AHEAD, len(keys) - LANES))
        weights = v.load(couplings.weights, start + at)
        half = v.widen(v.negate_unequal(v.load(w.x, at), mine, weights), keys)
        changed = v.add(v.load(keys, at), v.add(half, half))
        v.store(keys, at, changed)
        free, locked = v.maximum(free, changed), v.unsigned_maximum(locked, changed)
    if tracked:
        _store_lane_tops(w, free, locked)


def _sparse_pass_on(couplings: Sparse, w: Walker, k: int, tracked: bool) -> None:
    first, last = row(couplings, k)
    mine, has_groups = w.x[uint64(k)], w.tally.groups > 1  # read once, not after each store
    for at in range(first, last):
        j, weight = edge(couplings, k, at)
        w.keys[uint64(j)] += weight * (2 - 4 * (w.x[uint64(j)] ^ mine))
        if tracked:
            _raise_top(w, j, has_groups)
    if tracked:
        _raise_top(w, k, has_groups)


@inline
def _store_lane_tops(w: Walker, free: Any, locked: Any) -> None:
    v.store(w.tops, first_block(w, FREE), free)
    v.store(w.tops, first_block(w, LOCKED), v.xor(locked, v.splat(toggle(w.keys, LOCKED), free)))


def _dense_rebuild(_: Dense, w: Walker) -> None:
    free = locked = v.splat(0, w.keys)
    for at in range(0, len(w.keys), LANES):
        keys = v.load(w.keys, at)
        free, locked = v.maximum(free, keys), v.unsigned_maximum(locked, keys)
    _store_lane_tops(w, free, locked)


def _sparse_rebuild(_: Sparse, w: Walker) -> None:
    for side in range(2):
        blocks = first_block(w, side)
        for block in range(len(w.keys) // LANES):
            w.tops[blocks + block] = v.largest(_block_keys(w, block, side))
        for group in range(w.tally.groups):
            w.tops[first_group(w, side) + group] = v.largest(v.load(w.tops, blocks + group * LANES))


@inline
def _block_keys(w: Walker, block: int, side: int) -> Any:
    return v.xor(v.load(w.keys, block * LANES), v.splat(toggle(w.keys, side), w.keys))


def _dense_find(_: Dense, w: Walker, block: int, side: int, top: int) -> int:
    width, toggled = len(w.keys), toggle(w.keys, side)
    start, wanted = block + LANES * below(w.meter, width >> 6), top ^ toggled
    for first, end in ((start, width), (block, start)):
        for i in range(first, end, LANES):
            if w.keys[uint64(i)] == wanted:
                return i
    actual = 0
    for i in range(block, width, LANES):
        actual = max(actual, w.keys[uint64(i)] ^ toggled)
    w.tops[first_block(w, side) + block] = actual
    return -1


def _sparse_find(_: Sparse, w: Walker, block: int, side: int, top: int) -> int:
    keys = _block_keys(w, block, side)
    found = v.at_least(keys, v.splat(top, keys))
    if found:
        return block * LANES + random_lane(w.meter, found)
    w.tops[uint64(first_block(w, side) + block)] = v.largest(keys)
    return -1


# Change the neighbours' keys for a flip of k that is about to happen.
pass_on = by_storage(_dense_pass_on, _sparse_pass_on)
# Make every bound exact.
rebuild_tops = by_storage(_dense_rebuild, _sparse_rebuild)
# A random variable of the block whose key is its bound `top`; or lower the bound and give -1.
find_in_block = by_storage(_dense_find, _sparse_find)
