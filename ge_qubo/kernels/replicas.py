"""64 replicas side by side: bit r of `spins[i]` is x[i] in replica r.

Gains are summed afresh at each attempt, in the narrowest lanes that hold them.
"""

from typing import Any, NamedTuple

import numpy as np
from numba import int64, uint64

from ge_qubo.kernels.annealing import fill_thresholds
from ge_qubo.kernels.compiler import vectors as v
from ge_qubo.kernels.compiler.jit import inline, kernel
from ge_qubo.kernels.layout import LANES, Couplings
from ge_qubo.kernels.meter import next_random, scaled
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


@kernel
def set_temperatures(table: np.ndarray, quantiles: np.ndarray, temperatures: np.ndarray) -> None:
    for tier in range(len(temperatures)):
        fill_thresholds(table[tier], quantiles, temperatures[tier], 0)


@kernel
def sweep(
    lattice: Lattice, spins: np.ndarray, table: np.ndarray, stride: int, sweeps: int, meter: Any
) -> int:
    """Flip where the gain reaches a threshold, and give the mask of replicas that moved.

    The table has one row, or one for each tier. Thresholds start at a random multiple of `stride`
    in a row. A stride of LANES keeps each replica to its own column, and so its own temperature.
    """
    width = table.shape[1]
    offsets, tier_step = (width - LANES) // stride + 1, width if len(table) > 1 else 0
    state, flipped = meter.random, uint64(0)
    for _ in range(sweeps):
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
def score(lattice: Lattice, spins: np.ndarray, scores: np.ndarray) -> None:
    doubled = v.splat(0, scores)
    for i in range(len(spins)):
        # The gain counts each pair from both ends, but the gain at x = 0 only from one.
        gains = v.widen(_gains_of_setting(lattice, spins, i), scores)
        doubled = v.add_where(spins[i], doubled, v.add(gains, v.splat(lattice.gains[i], scores)))
    v.store(scores, 0, doubled)
    for lane in range(LANES):
        scores[lane] >>= 1


@kernel
def put(spins: np.ndarray, lanes: Any, x: np.ndarray) -> None:
    """Copy x into each replica of the mask `lanes`."""
    for i in range(len(spins)):
        spins[i] = spins[i] | lanes if x[i] else spins[i] & ~lanes


@kernel
def take(spins: np.ndarray, lane: int, x: np.ndarray) -> None:
    for i in range(len(spins)):
        x[i] = (spins[i] >> uint64(lane)) & uint64(1)


@kernel
def swap_with_next(spins: np.ndarray, lanes: Any) -> None:
    """Exchange each replica of the mask `lanes` with the one after it."""
    for i in range(len(spins)):
        different = (spins[i] ^ (spins[i] >> uint64(1))) & lanes
        spins[i] ^= different | (different << uint64(1))
