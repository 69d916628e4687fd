"""Searches that follow improving flips."""

from ge_qubo import kernels
from ge_qubo.algorithms.components.sources import SOUZA_RITT
from ge_qubo.algorithms.language.component import component
from ge_qubo.algorithms.language.kinds import Improvement, Search
from ge_qubo.algorithms.language.parameters import number, size
from ge_qubo.algorithms.language.sizes import Size
from ge_qubo.algorithms.runtime.run import Run
from ge_qubo.algorithms.solution import Solution
from ge_qubo.kernels.layout import BEST, NEXT, SOME, Rule


def descend(run: Run, solution: Solution, rule: Rule = Rule(NEXT)) -> Solution:
    return run.walk(solution, kernels.descent.climb, rule, 0.0, 0)


@component("LS", source=SOUZA_RITT, words="descent")
class LocalSearch(Search):
    """Make improving flips until there is none."""

    improvement: Improvement
    steps = "Until no flip gains, make {improvement}."

    def improve(self, run: Run, solution: Solution) -> Solution:
        return descend(run, solution, self.improvement.rule(run))


@component("NMLS", source=SOUZA_RITT, words="descent with random flips")
class NonMonotoneSearch(Search):
    """Local search that sometimes flips at random, and always does so at a local optimum."""

    improvement: Improvement
    p: float = number(0.1, 0, 1, "the probability of a random flip")
    stagnation: Size = size("n", "moves without a new best before it stops")
    steps = """
        Until {stagnation:inf=the budget ends|{stagnation:move brings|moves bring} no new best}:
            Make {p:1=a random flip|{improvement}. If none gains{?, and anyway at {p:%} of the \
                moves}, make a random one}.
    """

    def improve(self, run: Run, solution: Solution) -> Solution:
        rule, stagnation = self.improvement.rule(run), run.size(self.stagnation, 1)
        return run.walk(solution, kernels.descent.climb, rule, self.p, stagnation)


@component("KOPT", source="Merz and Katayama 2004", words="variable-depth search")
class VariableDepthSearch(Search):
    """Flip and lock one variable after another, keep the best prefix, and repeat while it gains."""

    depth: Size = size(100, "flips past the best prefix before a chain ends")
    randomness: float = number(1, 0, 1, "the share of chains that take gaining flips at random")
    steps = """
        Until a chain brings no new best:
            Flip a chain of variables, each at most once{?, until {depth:flip brings|flips \
                bring} no new best}.
                Take {randomness:1=a random flip that gains, or else the best|the best flip}.
                {randomness:0,1=|In {randomness:%} of the chains, prefer a random one that gains.}
            Go back to the best solution of the chain.
    """

    def improve(self, run: Run, solution: Solution) -> Solution:
        while True:
            rule = Rule(SOME, run.n) if run.rng.random() < self.randomness else Rule(BEST)
            found = run.walk(solution, kernels.descent.chain, rule, run.size(self.depth, 1))
            if not found > solution:
                return solution
            solution = found
