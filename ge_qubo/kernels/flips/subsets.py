"""Confining a walk to some of the variables."""

import numpy as np

from ge_qubo.kernels.compiler.jit import kernel
from ge_qubo.kernels.flips.walker import lock, unlock
from ge_qubo.kernels.layout import Walker
from ge_qubo.kernels.storage import rebuild_tops


@kernel
def lock_all_but(w: Walker, variables: np.ndarray) -> None:
    for i in range(w.tally.n):
        lock(w, i)
    for i in variables:
        unlock(w, i)
    rebuild_tops(w.couplings, w)
