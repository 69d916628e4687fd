"""Sums over the rows of the couplings."""

import numpy as np
from numba import int64

from ge_qubo.kernels.jit import kernel
from ge_qubo.kernels.layout import Couplings
from ge_qubo.kernels.storage import edge, row


@kernel
def measure(couplings: Couplings, sums: np.ndarray, sizes: np.ndarray, degrees: np.ndarray) -> int:
    """Each row's sum, sum of sizes and number of non-zeros. Gives the largest size of all."""
    largest = 0
    for i in range(len(sums)):
        first, last = row(couplings, i)
        total = size = degree = 0
        for at in range(first, last):
            weight = int64(edge(couplings, i, at)[1])
            total, size, degree = total + weight, size + abs(weight), degree + (weight != 0)
            largest = max(largest, abs(weight))
        sums[i], sizes[i], degrees[i] = total, size, degree
    return largest
