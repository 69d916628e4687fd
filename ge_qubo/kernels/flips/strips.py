"""The sweeps of `annealing`, made cheaper on long dense rows. They make the very same flips.

A flip updates at once only the strip of variables that is being swept. The rest catch up with
several flips in one pass, which sums their rows in narrow lanes and touches each key once.
"""

from typing import NamedTuple

import numpy as np
from numba import int64, uint64

from ge_qubo.kernels.compiler import vectors as v
from ge_qubo.kernels.compiler.jit import inline, kernel
from ge_qubo.kernels.flips.annealing import ACCEPT_PRICE, BLOCK_PRICE, TABLE, fill_thresholds
from ge_qubo.kernels.flips.keeping import keep_position
from ge_qubo.kernels.flips.walker import gain, visit
from ge_qubo.kernels.layout import LANES, Walker
from ge_qubo.kernels.meter import afford, below

STRIP = 8 * LANES
MOST_PENDING = 8
_AHEAD = 8 * LANES  # entries of each row that are fetched before they are needed


class Pending(NamedTuple):
    """The flips that the other strips have yet to hear of."""

    rows: np.ndarray  # where each one's row starts: those that set x from the front, others behind
    like: np.ndarray  # empty, in a type that holds a sum of so many weights
    flip_price: int
    pass_price: int


@inline
def _update(w: Walker, pending: Pending, rose: int, fell: int, first: int, last: int) -> None:
    """Pass the flips at the two ends of the list on to the keys from `first` to `last`."""
    weights, rows, zero = w.couplings.weights, pending.rows, v.splat(0, pending.like)
    for at in range(first, last, LANES):
        total, ahead = zero, min(at + _AHEAD, len(w.keys) - LANES)
        for k in range(rose):
            v.prefetch(weights, rows[uint64(k)] + ahead)
            total = v.add(total, v.widen(v.load(weights, rows[uint64(k)] + at), zero))
        for k in range(MOST_PENDING - fell, MOST_PENDING):
            v.prefetch(weights, rows[uint64(k)] + ahead)
            total = v.subtract(total, v.widen(v.load(weights, rows[uint64(k)] + at), zero))
        change = v.negate_unequal(v.load(w.x, at), v.splat(0, w.x), v.add(total, total))
        v.store(w.keys, at, v.add(v.load(w.keys, at), v.widen(change, w.keys)))


@inline
def _catch_up(w: Walker, pending: Pending, rose: int, fell: int, first: int, last: int) -> None:
    """Update all but the strip from `first` to `last`."""
    if rose + fell:
        w.meter.spent += pending.pass_price
        _update(w, pending, rose, fell, last, len(w.keys))
        _update(w, pending, rose, fell, 0, first)


@inline
def _flip(w: Walker, k: int, first: int, last: int) -> None:
    """Like the walker's, within the strip from `first` to `last`."""
    change, mine, start = gain(w, k), v.splat(w.x[uint64(k)], w.x), k * len(w.keys)
    if w.tally.score > w.tally.floor and change <= 0:
        keep_position(w)
    w.keys[uint64(k)] -= 2 * change
    for at in range(first, last, LANES):
        weights = v.load(w.couplings.weights, start + at)
        half = v.widen(v.negate_unequal(v.load(w.x, at), mine, weights), w.keys)
        v.store(w.keys, at, v.add(v.load(w.keys, at), v.add(half, half)))
    w.x[uint64(k)] ^= 1
    w.tally.score += change
    visit(w, k)


@inline
def _sweep_strip(w: Walker, pending: Pending, table: np.ndarray, first: int, last: int) -> None:
    rose = fell = int64(0)
    for at in range(first, last, LANES):
        thresholds = v.load(table, below(w.meter, TABLE))
        accepted = v.at_least(v.load(w.keys, at), thresholds)
        while accepted and afford(w.meter, ACCEPT_PRICE + pending.flip_price):
            lane = v.lowest_bit(accepted)
            was = w.x[uint64(at + lane)]
            rose, fell = rose + 1 - was, fell + was
            pending.rows[uint64(MOST_PENDING - fell if was else rose - 1)] = (at + lane) * len(
                w.keys
            )
            _flip(w, at + lane, first, last)
            if rose + fell == MOST_PENDING:
                _catch_up(w, pending, rose, fell, first, last)
                rose = fell = 0
            accepted = v.at_least(v.load(w.keys, at), thresholds) & (~uint64(1) << uint64(lane))
    _catch_up(w, pending, rose, fell, first, last)


@kernel
def sweep(
    w: Walker,
    pending: Pending,
    table: np.ndarray,
    quantiles: np.ndarray,
    temperature: float,
    sweeps: int,
) -> None:
    fill_thresholds(table, quantiles, temperature, v.bias_of(w.keys))
    for _ in range(sweeps):
        if not afford(w.meter, BLOCK_PRICE * (len(w.keys) >> 6)):
            return
        w.meter.moves += w.tally.n
        for first in range(0, len(w.keys), STRIP):
            _sweep_strip(w, pending, table, first, min(first + STRIP, len(w.keys)))
