"""Groups of 64 replicas side by side: bit r of `spins[g, i]` is x[i] in replica r of group g.

Gains are exact. They are summed afresh at each attempt, in the narrowest lanes that hold them.
"""

from typing import Any, NamedTuple

import numpy as np
from numba import int64, uint64

from ge_qubo.kernels.compiler import vectors as v
from ge_qubo.kernels.compiler.jit import inline, kernel
from ge_qubo.kernels.flips.annealing import fill_thresholds
from ge_qubo.kernels.layout import LANES, Couplings
from ge_qubo.kernels.meter import afford, next_random, scaled
from ge_qubo.kernels.storage import edge, row


class Lattice(NamedTuple):
    couplings: Couplings
    gains: np.ndarray  # at x = 0, in the type of a lane
    sites: np.ndarray  # the order of a sweep
    tiers: np.ndarray  # variables of one tier have about the same pull, and share a temperature


@inline
def _gains_of_setting(lattice: Lattice, spins: np.ndarray, i: int) -> Any:
    """In each replica, what x[i] = 1 scores above x[i] = 0."""
    first, last = row(lattice.couplings, i)
    pull = v.splat(0, lattice.gains)
    for at in range(first, last):
        j, weight = edge(lattice.couplings, i, at)
        pull = v.add_where(spins[uint64(j)], pull, v.splat(weight, pull))
    return v.add(v.add(pull, pull), v.splat(lattice.gains[uint64(i)], pull))


@inline
def _sweep(lattice: Lattice, spins: np.ndarray, table: np.ndarray, stride: int, meter: Any) -> Any:
    """Flip where the gain reaches a threshold, in one group. Gives the mask of those that moved.

    The table has one row, or one for each tier. Thresholds start at a random multiple of `stride`
    in a row. A stride of LANES keeps each replica to its own column, and so its own temperature.
    """
    width = table.shape[1]
    offsets, tier_step = (width - LANES) // stride + 1, width if len(table) > 1 else 0
    state, flipped = meter.random, uint64(0)
    for site in lattice.sites:
        state = next_random(state)
        place = lattice.tiers[site] * tier_step + scaled(state, offsets) * stride
        gains = v.negate_where(spins[site], _gains_of_setting(lattice, spins, int64(site)))
        accepted = v.at_least(gains, v.load(table, place))
        spins[site] ^= accepted
        flipped |= accepted
    meter.random = state
    return flipped


@kernel
def anneal(
    lattice: Lattice,
    table: np.ndarray,
    spins: np.ndarray,
    quantiles: np.ndarray,
    temperatures: np.ndarray,
    sweeps: np.ndarray,
    meter: Any,
) -> None:
    """For each step, make its `sweeps` at its row of `temperatures`, one for each tier."""
    for step in range(len(sweeps)):
        for tier in range(len(table)):
            fill_thresholds(table[tier], quantiles, temperatures[step, tier], 0)
        for group in range(len(spins)):
            for _ in range(sweeps[step]):
                if meter.halted:
                    return
                _sweep(lattice, spins[group], table, 1, meter)


@kernel
def sweep_columns(
    lattice: Lattice, spins: np.ndarray, table: np.ndarray, sweeps: int, price: int, meter: Any
) -> int:
    """Sweep one group, each replica with its own column of thresholds. Gives the sweeps made.

    Where a column has one threshold, a sweep that moves nothing is the last.
    """
    for made in range(sweeps):
        if not afford(meter, price):
            return made
        if not _sweep(lattice, spins, table, LANES, meter) and table.shape[1] == LANES:
            return made + 1
    return sweeps


@kernel
def score(lattice: Lattice, spins: np.ndarray, scores: np.ndarray) -> None:
    for group in range(len(spins)):
        doubled, own = v.splat(0, scores), spins[group]
        for i in range(len(own)):
            # The gain counts each pair from both ends, but the gain at x = 0 only from one.
            gains = v.widen(_gains_of_setting(lattice, own, i), scores)
            doubled = v.add_where(own[i], doubled, v.add(gains, v.splat(lattice.gains[i], scores)))
        v.store(scores, group * LANES, doubled)
    for replica in range(len(scores)):
        scores[replica] >>= 1


@kernel
def put(spins: np.ndarray, masks: np.ndarray, vectors: np.ndarray) -> None:
    """Copy each vector into those of one group's replicas that its mask marks."""
    for k in range(len(masks)):
        lanes, x = masks[k], vectors[k]
        for i in range(len(spins)):
            spins[i] = spins[i] | lanes if x[i] else spins[i] & ~lanes


@kernel
def take(spins: np.ndarray, replicas: np.ndarray, vectors: np.ndarray) -> None:
    for k in range(len(replicas)):
        own, lane, x = spins[replicas[k] >> 6], uint64(replicas[k] & 63), vectors[k]
        for i in range(len(own)):
            x[i] = (own[i] >> lane) & uint64(1)


@kernel
def copy(spins: np.ndarray, sources: np.ndarray, targets: np.ndarray) -> None:
    """Overwrite each target replica with its source, which must be no target."""
    for k in range(len(targets)):
        source, target = spins[sources[k] >> 6], spins[targets[k] >> 6]
        read, write = uint64(sources[k] & 63), uint64(targets[k] & 63)
        if sources[k] >> 6 == targets[k] >> 6:  # spelt out, or the loop would not be vectorised
            for i in range(len(target)):
                target[i] = _with_bit(target[i], write, target[i] >> read)
        else:
            for i in range(len(target)):
                target[i] = _with_bit(target[i], write, source[i] >> read)


@inline
def _with_bit(word: Any, place: Any, bit: Any) -> Any:
    return word ^ ((word ^ (bit << place)) & (uint64(1) << place))


@kernel
def swap_with_next(spins: np.ndarray, lanes: Any) -> None:
    """Exchange each replica of the mask `lanes` with the one after it."""
    for i in range(len(spins)):
        different = (spins[i] ^ (spins[i] >> uint64(1))) & lanes
        spins[i] ^= different | (different << uint64(1))
