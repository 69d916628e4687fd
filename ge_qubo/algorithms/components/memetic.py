"""A population that breeds and searches."""

from collections.abc import Sequence

import numpy as np

from ge_qubo.algorithms.components.perturbations import shake
from ge_qubo.algorithms.language.component import component
from ge_qubo.algorithms.language.kinds import Crossover, Search
from ge_qubo.algorithms.language.parameters import constant, count, number, rounds
from ge_qubo.algorithms.language.sizes import Size
from ge_qubo.algorithms.runtime.populations.elite import SolutionPool
from ge_qubo.algorithms.runtime.prices import NUMPY_CALL
from ge_qubo.algorithms.runtime.run import Run
from ge_qubo.algorithms.solution import Solution

_SHARE_FOR_STARTS = 0.03  # of the remaining budget, for making and scoring a population's starts


def _may_restart(search: "Memetic") -> bool:
    generations = constant(search.rounds)
    return generations is None or generations >= search.stagnation


@component("UNIFORM-X", source="Merz and Freisleben 1999", words="uniform crossover")
class UniformCrossover(Crossover):
    """Keep what the parents share, and take half of the rest, at random, from each."""

    steps = "Keep what two parents share, and take each other value from either at random."

    def cross(self, run: Run, parents: Sequence[Solution]) -> Solution:
        mother, father = parents
        differing = np.flatnonzero(mother.x != run.facing(father, mother).x)
        run.charge(5 * NUMPY_CALL + run.n + 15 * len(differing))
        return run.flipped(mother, run.rng.permutation(differing)[: len(differing) // 2])


@component(
    "MEMETIC",
    source="Lü, Glover and Hao 2010",
    words="a population of {size}, bred by {crossover} and improved by {search}",
)
class Memetic(Search):
    """Breed a population, search from each child, and keep those that are good or distant.

    A search with replicas takes a whole brood at once, and each replica competes for a place. So
    does an unsearched child that beats the worst member, since a hot search forgets its start. On
    a small budget the population starts smaller, and grows by its children.
    """

    search: Search
    crossover: Crossover
    size: int = count(20, 2, 1000, "the size of the population")
    brood: int = count(1, 1, 1000, "children in a generation")
    quality: float = number(0.6, 0, 1, "the weight of quality, against distance, in who stays")
    stagnation: int = count(30, 1, 1e9, "generations without a new best before a restart")
    mutation: float = number(
        0.333, 0, 0.5, "the share of variables that a restart flips", only_if=_may_restart
    )
    rounds: Size = rounds("generations")
    steps = """
        {rounds:0=Search from {size} random solutions, as in {search:lines}.}
        Repeat {rounds} times, with a population of {size} (random starts, searched as in \
            {search:lines}):
            Breed {brood:1=a child|{brood} children}: {crossover:clause}
            From {brood:1=it|them}, {search:clause}
            Keep the members that rank best by {quality:0=distance from the others|1=score|score \
                (which counts {quality:%}) and distance from the others}.
            {?After {stagnation:generation} without a new best, keep the best and restart from \
                members with {mutation:0=one variable|{mutation:%} of their variables} flipped.}
    """

    def improve(self, run: Run, solution: Solution) -> Solution:
        starts = [solution, *(run.random_solution() for _ in range(self._newcomers(run)))]
        population = self._populate(run, [], starts)
        best, idle = max(population), 0
        for _ in run.rounds(self.rounds):
            children = [self._breed(run, population) for _ in range(self.brood)]
            worst = min(population)
            population.add_all([child for child in children if child > worst])
            population.add_all(self.search.improve_all(run, children))
            best, idle = max(best, *population), 0 if max(population) > best else idle + 1
            if idle >= self.stagnation:
                population, idle = self._restart(run, population), 0
        return max(population)

    def _newcomers(self, run: Run) -> int:
        """How many starts join the first: enough to fill the population, if the budget allows."""
        each = run.prices.blind_pass(run.model) / 2 + 2 * run.prices.walk
        return min(self.size - 1, int(_SHARE_FOR_STARTS * run.budget.left() / each))

    def _breed(self, run: Run, population: SolutionPool) -> Solution:
        if len(population) == 1:
            return self.crossover.cross(run, [population.pick(), run.random_solution()])
        run.charge(4 * NUMPY_CALL)
        chosen = run.rng.permutation(len(population))[: self.crossover.arity]
        return self.crossover.cross(run, [population.members[place] for place in chosen])

    def _restart(self, run: Run, population: SolutionPool) -> SolutionPool:
        flips = max(1, int(self.mutation * run.n))
        mutants = [
            shake(run, population.pick(), flips) for _ in range(max(1, self._newcomers(run)))
        ]
        return self._populate(run, [max(population)], mutants)

    def _populate(self, run: Run, kept: list[Solution], starts: list[Solution]) -> SolutionPool:
        population = SolutionPool(run, self.size, self.quality)
        population.add_all(kept)
        population.add_all(self.search.improve_all(run, starts))
        return population
