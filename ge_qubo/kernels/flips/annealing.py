"""Metropolis sweeps of one solution, testing 64 variables at a time.

A flip is accepted when its gain reaches T ln(u). Those thresholds are read from a table at a
random offset, which takes one random number for 64 attempts, and no logarithm.
"""

import math
import random
from functools import cache

import numpy as np
from numba import uint64

from ge_qubo.kernels.compiler import vectors as v
from ge_qubo.kernels.compiler.jit import inline, kernel
from ge_qubo.kernels.flips.walker import flip, visit
from ge_qubo.kernels.layout import LANES, Walker
from ge_qubo.kernels.meter import afford, below

TABLE = 4096
BLOCK_PRICE = 5
ACCEPT_PRICE = 12


@cache
def exponential_quantiles() -> np.ndarray:
    """-ln(u) for evenly spread u, in a fixed random order that wraps round for one vector."""
    draw = random.Random(0).random  # the one stream that Python promises never to change
    ranks = sorted(range(TABLE), key=lambda _: draw())
    quantiles = [-math.log((rank + 0.5) / TABLE) for rank in ranks]
    return np.array(quantiles + quantiles[:LANES], np.float32)


@inline
def fill_thresholds(
    table: np.ndarray, quantiles: np.ndarray, temperature: float, zero: int
) -> None:
    """The least gain to accept, plus `zero`. The deepest is within what a lane can hold."""
    deepest = float(zero) * (1 - 1e-9) if zero else v.bias_of(table) * (2 - 1e-9)
    for at in range(len(table)):
        table[at] = zero - table.dtype.type(min(temperature * quantiles[at], deepest))


@kernel
def sweep(
    w: Walker, table: np.ndarray, quantiles: np.ndarray, temperature: float, sweeps: int
) -> None:
    fill_thresholds(table, quantiles, temperature, v.bias_of(w.keys))
    for _ in range(sweeps):
        if not afford(w.meter, BLOCK_PRICE * (len(w.keys) >> 6)):
            return
        w.meter.moves += w.tally.n
        for at in range(0, len(w.keys), LANES):
            thresholds = v.load(table, below(w.meter, TABLE))
            accepted = v.at_least(v.load(w.keys, at), thresholds)
            while accepted:
                lane = v.lowest_bit(accepted)
                w.meter.spent += ACCEPT_PRICE
                if not flip(w, at + lane, False):
                    return
                visit(w, at + lane)
                later = ~uint64(1) << uint64(lane)
                accepted = v.at_least(v.load(w.keys, at), thresholds) & later
