"""Ways to leave a local optimum."""

import numpy as np

from ge_qubo import kernels
from ge_qubo.algorithms.components.sources import GLOVER, PALUBECKIS_2006, SOUZA_RITT
from ge_qubo.algorithms.language.component import component
from ge_qubo.algorithms.language.kinds import Perturbation, Step
from ge_qubo.algorithms.language.parameters import number, size
from ge_qubo.algorithms.language.sizes import Size
from ge_qubo.algorithms.runtime.populations.elite import EliteSet
from ge_qubo.algorithms.runtime.prices import NUMPY_CALL, PYTHON_STEP, sorting_price
from ge_qubo.algorithms.runtime.run import Run
from ge_qubo.algorithms.solution import Solution

_OWN_ELITE = 20


def shake(run: Run, solution: Solution, flips: int) -> Solution:
    """Flip so many distinct variables at random."""
    run.charge(8 * NUMPY_CALL + 20 * flips)
    return run.flipped(solution, run.rng.choice(run.n, flips, replace=False, shuffle=False))


@component("RANDOM", source=SOUZA_RITT)
class RandomFlips(Perturbation):
    """Flip variables at random."""

    step: Step
    steps = "Flip {step} variables at random."

    def apply(self, run: Run, solution: Solution) -> Solution:
        return shake(run, solution, self.step.flips(run))


@component("LEAST-LOSS", source=PALUBECKIS_2006)
class LeastLoss(Perturbation):
    """Flip distinct variables, each drawn from those that then lose least."""

    step: Step
    b: Size = size(5, "how many variables each flip is drawn from")
    steps = """
        Flip {step} variables, each {b:0,1=the one that loses least|inf=at random|drawn from the \
            {b} that lose least}.
    """

    def apply(self, run: Run, solution: Solution) -> Solution:
        run.charge(2 * PYTHON_STEP)
        run.go_to(solution.x)
        run.call(kernels.descent.lose_least, self.step.flips(run), run.size(self.b, 1, run.n))
        return run.position()


@component("DIVERSITY", source=GLOVER)
class Diversity(Perturbation):
    """Flip variables on which the elite disagree, and those that have seldom moved.

    Under a template with no elite set, it keeps the 20 best solutions that it was given.
    """

    step: Step
    beta: float = number(0.3, 0, 100, "the weight of having seldom moved")
    lambda_: float = number(1.2, 0, 10, "rank k is drawn with a weight of k to the power -lambda")
    steps = """
        Rank the variables by how much good solutions disagree on them{?, and by how seldom they \
            have moved (weight {beta})}.
        Flip {step} variables{lambda:0= at random|, drawing rank k with weight k^-{lambda}}.
    """

    def apply(self, run: Run, solution: Solution) -> Solution:
        elite = run.remember((self, "elite"), lambda: EliteSet(run, _OWN_ELITE))
        elite.add(solution)
        return self.apply_among(run, solution, elite)

    def apply_among(self, run: Run, solution: Solution, elite: EliteSet) -> Solution:
        share = elite.ones(solution).sum(axis=0, dtype=np.int32) / len(elite)
        run.charge(25 * NUMPY_CALL + 20 * run.n + 0.6 * sorting_price(run.n))
        moved = run.walker.flips
        scores = share * (1 - share) + self.beta * (1 - moved / max(moved.max(), 1))
        shuffled = run.rng.permutation(run.n)
        ranked = shuffled[np.argsort(-scores[shuffled], kind="stable")]
        # Weighted draws without replacement: give each rank an exponential waiting time whose
        # rate is its weight, and take those with the shortest times.
        slowness = run.remember((self, "ranks"), lambda: np.arange(1, run.n + 1) ** self.lambda_)
        clocks, flips = run.rng.exponential(size=run.n) * slowness, self.step.flips(run)
        return run.flipped(solution, ranked[np.argpartition(clocks, flips - 1)[:flips]])
