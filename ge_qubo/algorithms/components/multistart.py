"""Templates that make new starting points again and again."""

import math

import numpy as np

from ge_qubo.algorithms.components.sources import SOUZA_RITT
from ge_qubo.algorithms.language.component import component
from ge_qubo.algorithms.language.kinds import Constructor, Search
from ge_qubo.algorithms.language.parameters import count, number, rounds, size
from ge_qubo.algorithms.language.sizes import Size
from ge_qubo.algorithms.runtime.populations.elite import EliteSet
from ge_qubo.algorithms.runtime.prices import NUMPY_CALL
from ge_qubo.algorithms.runtime.run import Run
from ge_qubo.algorithms.solution import Solution


@component("GRA", source=SOUZA_RITT, words="repeated construction")
class RepeatedConstruction(Search):
    """Construct m solutions and keep the best."""

    constructor: Constructor
    m: Size = size(10, "how many solutions are constructed")
    steps = """
        Repeat {m} times{m:1=|, keeping the best}:
            {constructor}
    """

    def improve(self, run: Run, solution: Solution) -> Solution:
        best = current = solution
        for _ in run.rounds(self.m):
            current = self.constructor.construct(run, current)
            best = max(best, current)
        return best


@component("GRASP", source="Feo and Resende 1995", words="repeated construction and {search}")
class Grasp(Search):
    """Construct a solution and search from it, m times."""

    constructor: Constructor
    search: Search
    m: Size = size(10, "how many solutions are constructed")
    steps = """
        Repeat {m} times:
            {constructor}
            {search}
    """

    def improve(self, run: Run, solution: Solution) -> Solution:
        best = current = solution
        for _ in run.rounds(self.m):
            current = self.search.improve(run, self.constructor.construct(run, current))
            best = max(best, current)
        return best


@component("GES", source="Shylo and Shylo 2011", words="global equilibrium search by {search}")
class GlobalEquilibriumSearch(Search):
    """Draw starts from Boltzmann-weighted frequencies of past solutions, cooling in cycles."""

    search: Search
    stages: int = count(10, 1, 1000, "temperatures in a cycle, with one search at each")
    sharpness: float = number(
        4,
        0,
        100,
        "when coldest, the worst solution weighs about exp(-sharpness) against the best",
        only_if=lambda self: self.stages > 1 and self.size > 1,
    )
    size: int = count(20, 1, 1000, "how many past solutions are kept")
    rounds: Size = rounds("cycles")
    steps = """
        {search}
        Repeat {rounds} times, keeping {size:1=the best result|the {size} best results}:
            {stages:1=|For each of {stages} falling temperatures:}
                {stages:1=Draw a random solution.|Draw a solution. The colder it is, the more \
                    often a variable gets the value that those results give it.{? At the coldest, \
                    the worst result counts about exp(-{sharpness}) times as much as the best.}}
                Search as in {search:lines}.
    """

    def improve(self, run: Run, solution: Solution) -> Solution:
        past = EliteSet(run, self.size)
        past.add(self.search.improve(run, solution))
        for _ in run.rounds(self.rounds):
            for stage in range(self.stages):
                chances = self.chances(run, past, stage / self.stages)
                past.add(self.search.improve(run, run.solution(run.rng.random(run.n) < chances)))
        return max(past)

    def chances(self, run: Run, past: EliteSet, coldness: float) -> np.ndarray:
        """Each variable's probability of being 1.

        It moves from a half, at a `coldness` of 0, to its weighted frequency in `past`, at 1.
        """
        run.charge(10 * NUMPY_CALL + run.n * (6 + len(past)))
        best = max(past)
        pressure = self.sharpness * coldness / max(best.score - min(past).score, 1)
        weights = np.array([int(4096 * math.exp(pressure * (s.score - best.score))) for s in past])
        frequency = (weights[:, None] * past.ones(best)).sum(axis=0) / weights.sum()
        doubt = (1 - coldness) ** 2
        return doubt / 2 + (1 - doubt) * frequency
