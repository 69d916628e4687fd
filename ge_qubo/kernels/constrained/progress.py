"""What the walks of all three kinds share."""

from typing import Any

import numpy as np
from numba import uint64

from ge_qubo.kernels.compiler.jit import inline


@inline
def goes_on(meter: Any, progress: Any) -> bool:
    """Whether a tabu search makes another move before it returns."""
    return progress.idle < progress.patience and meter.spent < progress.pause


@inline
def keep_best(progress: Any, current: np.ndarray, best: np.ndarray) -> None:
    """Count the walk's present state as its best."""
    progress.best, progress.fewest = progress.cost, progress.broken
    for i in range(len(current)):
        best[uint64(i)] = current[uint64(i)]
