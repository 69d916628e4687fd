"""Breakout local search."""

import math

from ge_qubo import kernels
from ge_qubo.algorithms.components.tabu import tabu_list
from ge_qubo.algorithms.language.component import component
from ge_qubo.algorithms.language.kinds import Search
from ge_qubo.algorithms.language.parameters import count, number, size
from ge_qubo.algorithms.language.sizes import Size
from ge_qubo.algorithms.runtime.prices import PYTHON_STEP
from ge_qubo.algorithms.runtime.run import Run
from ge_qubo.algorithms.solution import Solution


@component("BLS", source="Benlic and Hao 2013", words="breakout local search")
class BreakoutSearch(Search):
    """Descend steeply, then jump: by one flip more, if the last jump led back to the same optimum.

    A jump's flips are directed (the best that is not tabu) or random. After w local optima without
    a new best, a flip is directed with probability exp(-w / patience), but at least `directed`.
    Descents ignore the tabu list. Unlike the source, it never swaps two vertices of a cut.
    """

    jump: Size = size("n/100", "the flips of the shortest jump")
    tenure: Size = size("2 + rand(n/10)", "moves for which a jump may not undo a flip")
    directed: float = number(0.8, 0, 1, "the least probability of a directed flip")
    patience: int = count(1000, 1, 1e9, "local optima without a new best before a strong jump")
    strong: Size = size("n/10", "the flips of a strong jump, which are all random")
    stagnation: Size = size("100*n", "moves without a new best before it stops")
    steps = """
        Until {stagnation:inf=the budget ends|{stagnation:move brings|moves bring} no new best}:
            Until no flip gains, make the flip that gains most.
            Jump by {jump:flip}, or by one more than last time if that led back to this optimum.
                Take the best flips that are not tabu (tenure {tenure}).
                {directed:1=|The longer there is no new best, the more often flip at random \
                    instead{?, but keep at least {directed:%} of the best flips}.}
            After {patience:local optimum|local optima} without a new best, jump by \
                {strong:random flip}.
    """

    def improve(self, run: Run, solution: Solution) -> Solution:
        run.charge(2 * PYTHON_STEP)
        jumps = kernels.tabu_variants.Jumps(
            shortest=run.size(self.jump, 1, run.n),
            strong=run.size(self.strong, 1, run.n),
            patience=self.patience,
            decay=math.exp(-1 / self.patience),
            least_directed=self.directed,
        )
        settings = tabu_list(run, self.tenure), jumps, run.size(self.stagnation, 1)
        return run.walk(solution, kernels.tabu_variants.break_out, *settings)
