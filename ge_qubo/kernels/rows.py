"""Sums over the rows of the couplings."""

import numpy as np
from numba import int64, uint64

from ge_qubo.kernels.compiler.jit import kernel
from ge_qubo.kernels.layout import Couplings
from ge_qubo.kernels.storage import edge, row


@kernel
def measure(couplings: Couplings, totals: np.ndarray, squares: np.ndarray) -> int:
    """Fill in each row's sum, sum of sizes and number of non-zeros, and its sum of squares.

    Gives the largest size of all.
    """
    largest = 0
    for i in range(len(squares)):
        first, last = row(couplings, i)
        total, size, degree, square = 0, 0, 0, 0.0
        for at in range(first, last):
            weight = int64(edge(couplings, i, at)[1])
            total, size, degree = total + weight, size + abs(weight), degree + (weight != 0)
            largest, square = max(largest, abs(weight)), square + float(weight) * float(weight)
        totals[0, i], totals[1, i], totals[2, i], squares[i] = total, size, degree, square
    return largest


@kernel
def score(couplings: Couplings, gains_at_zero: np.ndarray, x: np.ndarray, gains: np.ndarray) -> int:
    """The score of x, without a walker. Fills in what each flip would gain."""
    total = 0
    for i in range(len(x)):
        first, last = row(couplings, i)
        pull = 0
        for at in range(first, last):
            j, weight = edge(couplings, i, at)
            pull += int64(weight) * x[uint64(j)]
        gains[i] = (gains_at_zero[i] + 2 * pull) * (1 - 2 * x[i])
        total += (gains_at_zero[i] + pull) * x[i]
    return total
