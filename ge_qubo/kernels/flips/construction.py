"""Greedy randomised constructions."""

from typing import NamedTuple

import numpy as np
from numba import int64, uint64

from ge_qubo.kernels.compiler import vectors as v
from ge_qubo.kernels.compiler.jit import inline, kernel
from ge_qubo.kernels.flips.selection import (
    ANY,
    best,
    improving,
    next_reaching,
    one_of_best,
    put_back,
    take_best,
)
from ge_qubo.kernels.flips.walker import gain, is_locked, lock, move
from ge_qubo.kernels.layout import Walker
from ge_qubo.kernels.meter import afford, below, uniform
from ge_qubo.kernels.storage import FREE, edge, is_dense, raise_top, rebuild_tops, row, spread

SAMPLE_PRICE = 4


class Greed(NamedTuple):
    """The candidate list of a step."""

    alpha: float
    by_value: bool = False  # above min + alpha (max - min), rather than the best share alpha
    roulette: int = 0  # instead, this many with the largest signed fields, weighted by their size


@inline
def _cut_by_rank(w: Walker, length: float) -> int:
    """An estimate of the key at rank `length`: the fourth best of a sample that holds four such."""
    a = b = c = d = 0
    samples = int(4 * w.tally.n / length)
    w.meter.spent += SAMPLE_PRICE * samples
    for _ in range(samples):
        key = int64(w.keys[uint64(below(w.meter, w.tally.n))])
        a, b, c, d = max(a, key), max(b, min(a, key)), max(c, min(b, key)), max(d, min(c, key))
    return d


@inline
def _cut_by_value(w: Walker, alpha: float, highest: int) -> int:
    lowest = highest
    w.meter.spent += SAMPLE_PRICE * 32
    for _ in range(32):
        key = w.keys[uint64(below(w.meter, w.tally.n))]
        lowest = min(lowest, key if key > 0 else lowest)
    return min(highest, lowest + int(alpha * (highest - lowest)))


@inline
def _candidate(w: Walker, greed: Greed, remaining: int, floor: int) -> int:
    """A random member of the candidate list. A long list's cut-off comes from a sample."""
    n, length = w.tally.n, greed.alpha * remaining
    if not greed.by_value and length * length <= max(64, n / 2):
        return one_of_best(w, max(1, int(length)), floor)
    k = best(w, FREE, floor)
    if k < 0:
        return -1
    cut = _cut_by_value(w, greed.alpha, w.keys[k]) if greed.by_value else _cut_by_rank(w, length)
    start = below(w.meter, n)
    return next_reaching(w, start, start + n, max(cut, floor)) % n


@kernel
def set_ones(w: Walker, greed: Greed) -> None:
    """From x = 0, set variables to one while that gains."""
    for remaining in range(w.tally.n, 0, -1):
        k = _candidate(w, greed, remaining, improving(w))
        if k < 0:
            return
        lock(w, k)
        if not move(w, k):
            return


@inline
def _spin_roulette(w: Walker, fields: np.ndarray, count: int) -> int:
    taken = take_best(w, count, ANY)
    put_back(w, taken)
    total, chosen = 0.0, w.order[0]
    for place in range(taken):
        weight = abs(fields[w.order[place]])
        total += weight
        if uniform(w.meter) * total < weight:
            chosen = w.order[place]
    return int64(chosen)


@inline
def _rate(w: Walker, fields: np.ndarray, i: int, scale: float, signed: bool) -> None:
    at = uint64(i)
    key = v.bias_of(w.keys) + w.keys.dtype.type(scale * (fields[at] if signed else abs(fields[at])))
    w.keys[at] = key if w.keys[at] >= 0 else w.keys[at]


@kernel
def decide(
    w: Walker,
    x: np.ndarray,
    undecided: np.ndarray,
    fields: np.ndarray,
    assumed: float,
    scale: float,
    greed: Greed,
    edge_price: int,
) -> None:
    """Fix the `undecided` variables of x, strongest field first, each to the side that it favours.

    `fields` come in as those of x. Until it is fixed, a spin counts as `assumed`. The keys serve
    to rank fields times `scale`, so the caller must restore them.
    """
    signed = greed.roulette > 0
    for i in range(w.tally.n):
        lock(w, i)
    for i in undecided:
        first, last = row(w.couplings, i)
        if not afford(w.meter, w.tally.move_price + ((last - first) * edge_price >> 11)):
            return
        spread(w.couplings, fields, i, assumed - (2 * x[i] - 1))
    for i in undecided:
        w.keys[i] = 0
        _rate(w, fields, i, scale, signed)
    rebuild_tops(w.couplings, w)
    for remaining in range(len(undecided), 0, -1):
        if signed:
            k = _spin_roulette(w, fields, greed.roulette)
        else:
            k = _candidate(w, greed, remaining, ANY)
        first, last = row(w.couplings, k)
        if not afford(w.meter, w.tally.move_price + ((last - first) * edge_price >> 10)):
            return
        w.meter.moves += 1
        x[k] = fields[k] > 0 if fields[k] != 0 else below(w.meter, 2)
        lock(w, k)
        spread(w.couplings, fields, k, 2 * x[k] - 1 - assumed)
        for at in range(first, last):
            j = edge(w.couplings, k, at)[0]
            _rate(w, fields, j, scale, signed)
            if not is_dense(w.couplings):
                raise_top(w, j)
        if is_dense(w.couplings):
            rebuild_tops(w.couplings, w)


@kernel
def flip_the_unsettled(w: Walker, count: int, worst: int, boost: float) -> None:
    """Flip and lock `count` variables, drawn with Palubeckis's scores by rejection.

    A loss scores from 0, at the `worst` gain, to 1. A gain scores up to 1 + `boost`.
    """
    for _ in range(count):
        top = gain(w, best(w, FREE, ANY))
        ceiling, k, score = 1 + boost if top > 0 else 1.0, 0, 0.0
        while uniform(w.meter) * ceiling >= score:
            if not afford(w.meter, 3 * SAMPLE_PRICE):
                return
            k = below(w.meter, w.tally.n)
            if is_locked(w, k):
                score = 0.0
            elif gain(w, k) > 0:
                score = 1 + boost * gain(w, k) / top
            else:  # never quite 0, so that the draw ends
                score = max(0.01, 1 - gain(w, k) / min(worst, -1))
        lock(w, k)
        if not move(w, k):
            return
