"""Descent by several flips at once, and the tabu search that calls on it."""

from typing import Any

from ge_qubo import kernels
from ge_qubo.algorithms.components.sources import LIU
from ge_qubo.algorithms.components.tabu import tabu_list
from ge_qubo.algorithms.language.component import component
from ge_qubo.algorithms.language.kinds import Search
from ge_qubo.algorithms.language.parameters import count, size
from ge_qubo.algorithms.language.sizes import Size
from ge_qubo.algorithms.runtime.prices import KERNEL_CALL, NUMPY_CALL
from ge_qubo.algorithms.runtime.run import Run
from ge_qubo.algorithms.solution import Solution
from ge_qubo.kernels.layout import Dense


@component("R-FLIP", source=LIU, words="descent by up to {r} flips at once")
class CompoundDescent(Search):
    """Descend by single flips, then by sets of 2 to r, until no set of up to r flips gains.

    It skips sets that provably cannot gain: those whose parts do not help each other, and those
    with a part that loses more than the largest coupling could give back.
    """

    r: int = count(3, 2, 8, "the most variables that are flipped at once")
    steps = "Flip up to {r} variables at once, trying the fewest first, until no such move gains."

    def improve(self, run: Run, solution: Solution) -> Solution:
        def make() -> Any:
            run.charge(5 * NUMPY_CALL + 2 * run.n)
            # In the dense rows of a penalty model few pairs help, so branches are easy to predict.
            is_regular = run.model.constraints and isinstance(run.model.couplings, Dense)
            entry_price = int(16 * (1 if is_regular else 3) * run.prices.listed_edge)
            return kernels.compound.new_growth(run.n, self.r, run.model.largest_weight, entry_price)

        run.charge(KERNEL_CALL)
        growth = run.remember((CompoundDescent, self.r), make)
        return run.walk(solution, kernels.compound.descend, growth)


@component("HTS", source=LIU, words="tabu search in turn with {search}")
class HybridTabuSearch(Search):
    """Tabu search that hands each new best to another search, and goes on with nothing tabu."""

    search: Search
    tenure: Size = size("n/100 + rand(10)", "moves for which a flipped variable is tabu")
    stagnation: Size = size("10*n", "moves without a new best before it stops")
    steps = """
        Until tabu search finds no new best:
            {search}
            Run tabu search with tenure {tenure}, until it finds a new best{?, for at most \
                {stagnation:move}}.
    """

    def improve(self, run: Run, solution: Solution) -> Solution:
        while True:
            best = max(self.search.improve(run, solution), solution)
            settings = tabu_list(run, self.tenure), run.size(self.stagnation, 1)
            solution = run.walk(best, kernels.tabu_variants.until_better, *settings)
            if not solution > best:
                return best
