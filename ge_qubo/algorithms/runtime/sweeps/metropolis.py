"""Metropolis sweeps of the walker's one solution."""

from typing import Any

import numpy as np

from ge_qubo import kernels
from ge_qubo.algorithms.runtime.prices import strip_prices
from ge_qubo.algorithms.runtime.run import Run
from ge_qubo.kernels.layout import Dense, aligned_zeros

_LONG_ROW = 2048  # one-byte weights; on shorter rows and wider weights, strips gain nothing


def sweep(run: Run, temperature: float, sweeps: int) -> None:
    """Continue the present walk. A flip that loses d is made with probability exp(-d / T)."""
    run.call(*run.remember(sweep, lambda: _kernel_for(run)), temperature, sweeps)


def sweep_price(run: Run) -> float:
    """A first guess, by which a sweep flips an eighth of the variables."""
    prices = run.prices
    row = run.model.couplings.weights.size / run.n * prices.edge / 1024
    return run.n * (prices.move + prices.look + row) / 8


def _kernel_for(run: Run) -> tuple[Any, ...]:
    """With its first arguments."""
    quantiles, stored = kernels.annealing.exponential_quantiles(), run.model.couplings
    table = aligned_zeros(len(quantiles), run.model.gains.dtype)
    if not (isinstance(stored, Dense) and stored.weights.itemsize == 1 and run.n >= _LONG_ROW):
        return kernels.annealing.sweep, table, quantiles
    strips = kernels.strips
    rows, like = np.zeros(strips.MOST_PENDING, np.int64), np.zeros(0, np.int16)
    pending = strips.Pending(rows, like, *strip_prices(run.model))
    return strips.sweep, pending, table, quantiles
