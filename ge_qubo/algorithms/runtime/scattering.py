"""The extra price of steps that jump about a large problem.

The prices of moves assume that one move lies near the last in memory, as it does in tabu search
and in sweeps. A step at a random place misses the cache instead.
"""

from ge_qubo.kernels.layout import Sparse
from ge_qubo.problem.model import Model

_CACHE = 2 << 20


def cache_doublings(model: Model, bytes_per_variable: int = 32) -> int:
    """How often the cache must double to hold the lists of neighbours. Dense rows count as 0."""
    couplings = model.couplings
    if not isinstance(couplings, Sparse):
        return 0
    size = couplings.weights.nbytes + couplings.neighbours.nbytes + bytes_per_variable * model.n
    return (size // _CACHE).bit_length()
