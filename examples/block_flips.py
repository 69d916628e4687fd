"""A component of your own.

ge-qubo solve G32 --plugin examples/block_flips.py -a "ILS(STS, BLOCK(GAMMAM))"
"""

import numpy as np

from ge_qubo.plugin import Perturbation, Run, Solution, Step, component, count


@component("BLOCK")
class BlockFlips(Perturbation):
    """Flip runs of consecutive variables, which on a lattice are neighbours."""

    step: Step
    blocks: int = count(2, 1, 100, "how many runs the flips are split into")

    def apply(self, run: Run, solution: Solution) -> Solution:
        length = max(1, self.step.flips(run) // self.blocks)
        run.charge(15_000 + 20 * length * self.blocks)  # about what numpy takes, in nanoseconds
        starts = run.rng.integers(run.n, size=(self.blocks, 1))
        return run.flipped(solution, np.unique((starts + np.arange(length)) % run.n))
