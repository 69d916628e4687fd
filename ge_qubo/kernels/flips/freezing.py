"""The textbook anneal: Metropolis trials of random variables, until nothing moves any more."""

from typing import Any

import numpy as np
from numba import uint64

from ge_qubo.kernels.compiler.jit import kernel
from ge_qubo.kernels.flips.walker import flip, gain, visit
from ge_qubo.kernels.layout import Walker
from ge_qubo.kernels.meter import afford, below

# An anneal under way. Kernels get it a stage at a time.
COOLING = np.dtype(
    [
        ("temperature", "f8"),
        ("factor", "f8"),  # from one temperature to the next
        ("trials", "i8"),  # at each temperature
        ("tried", "i8"),  # at this one
        ("quiet", "i8"),  # temperatures that have ended since the score last changed
        ("patience", "i8"),  # so many whole quiet temperatures mean frozen
        ("trial_price", "i8"),
        ("accept_price", "i8"),  # on top of the flip's
    ]
)


@kernel
def cool(w: Walker, state: Any, quantiles: np.ndarray, trials: int) -> bool:
    """Make so many trials, and say whether the anneal has frozen. `quantiles` are of -ln(u)."""
    for _ in range(trials):
        if not afford(w.meter, state.trial_price):
            return False
        w.meter.moves += 1
        k = below(w.meter, w.tally.n)
        change = gain(w, k)
        if change >= -state.temperature * quantiles[uint64(below(w.meter, len(quantiles)))]:
            w.meter.spent += state.accept_price
            if not flip(w, k, False):
                return False
            visit(w, k)
            if change != 0:  # a plateau would otherwise never freeze
                state.quiet = -1
        state.tried += 1
        if state.tried >= state.trials:
            state.tried, state.quiet = 0, state.quiet + 1
            state.temperature *= state.factor
            if state.quiet >= state.patience:
                return True
    return False
