"""Ways to keep one part of a solution and choose the rest again."""

from collections.abc import Sequence

import numpy as np

from ge_qubo import kernels
from ge_qubo.algorithms.components.constructors import decide
from ge_qubo.algorithms.language.component import component
from ge_qubo.algorithms.language.kinds import Crossover, Improvement, Perturbation, Step
from ge_qubo.algorithms.language.parameters import number
from ge_qubo.algorithms.runtime.prices import KERNEL_CALL, NUMPY_CALL
from ge_qubo.algorithms.runtime.run import Run
from ge_qubo.algorithms.solution import Solution


@component("REBUILD", source="Wang, Lü, Glover and Hao 2013")
class Rebuilding(Perturbation):
    """Free variables at random, and decide them again greedily while the others stay as they are.

    Each step draws one of the free variables whose value matters most, and gives it its better
    value. Under `ILS` this is iterated greedy search.
    """

    step: Step
    alpha: float = number(0.1, 0, 1, "the share of the free variables that each is drawn from")
    level: float = number(0.5, 0, 1, "what a free variable counts as")
    steps = """
        Free {step} variables at random, and let each count as {level} until it is decided.
        Give each its better value, {alpha:0=first the one|drawing the next from the {alpha:%}} \
            for which that matters most.
    """

    def apply(self, run: Run, solution: Solution) -> Solution:
        count = self.step.flips(run)
        run.charge(8 * NUMPY_CALL + 20 * count)
        free = run.rng.choice(run.n, count, replace=False, shuffle=False)
        return decide(run, solution, free, self.level, kernels.construction.Greed(self.alpha))


@component("FIX-X", source="Lodi, Allemand and Liebling 1999", words="fixing shared values")
class FixingCrossover(Crossover):
    """Fix what the parents share, set the rest at random, and descend over the rest alone.

    Unlike that of `CONTRACT`, the child may be worse than its parents.
    """

    improvement: Improvement
    steps = """
        Fix what two parents share, and set the rest at random.
        Among the rest, make {improvement}, until none gains.
    """

    def cross(self, run: Run, parents: Sequence[Solution]) -> Solution:
        mother, father = parents
        free = np.flatnonzero(mother.x != run.facing(father, mother).x)
        run.charge(2 * KERNEL_CALL + 6 * NUMPY_CALL + 2 * run.n + 15 * len(free))
        rule = self.improvement.rule(run)
        run.flipped(mother, free[run.rng.random(len(free)) < 0.5])
        run.call(kernels.subsets.lock_all_but, free)
        run.call(kernels.descent.climb, rule, 0.0, 0)
        return run.position()
