"""The construction that works on a problem's terms, not on its variables."""

import numpy as np

from ge_qubo import kernels
from ge_qubo.algorithms.language.component import component
from ge_qubo.algorithms.language.kinds import Constructor
from ge_qubo.algorithms.runtime.prices import KERNEL_CALL, NUMPY_CALL, cache_doublings
from ge_qubo.algorithms.runtime.run import Run
from ge_qubo.algorithms.solution import Solution


@component("DDT", source="Boros, Hammer and Sun 1989; Hanafi, Rebai and Vasquez 2013")
class DevourDigestTidy(Constructor):
    """Devour, digest and tidy up: satisfy the largest term, substitute what follows, and repeat.

    The problem is written as positive terms (a bi-form), each of which vanishes if one variable
    has a certain value, or if two agree, or differ. Only ties make results differ.
    """

    steps = """
        Satisfy the objective's largest term, by fixing a variable or tying it to another; \
            substitute that, and repeat until no term is left.
    """

    def construct(self, run: Run, previous: Solution) -> Solution:
        run.charge(2 * KERNEL_CALL + 20 * NUMPY_CALL + 30 * run.n)
        spins = np.append(2 * previous.x - 1, np.int8(1))
        clusters = kernels.posiform.new_clusters(spins)
        far = run.prices.listed_edge * (1 + 0.4 * cache_doublings(run.model, 100))
        prices = kernels.posiform.Prices(int(16 * 2 * far), int(4 * far), int(100 * far))

        def vector() -> np.ndarray:
            return spins[:-1] == spins[-1]

        with run.rescuing(vector):
            model = run.model
            run.call(kernels.posiform.devour, model.adjacency, model.fields, clusters, prices)
        return run.solution(vector())
