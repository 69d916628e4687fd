"""Templates that perturb and search in turn."""

from collections import deque

from ge_qubo.algorithms.components.acceptance import LONGEST_PAST
from ge_qubo.algorithms.components.perturbations import shake
from ge_qubo.algorithms.components.sources import DELAZERI, GLOVER, PALUBECKIS_2006
from ge_qubo.algorithms.language.component import component
from ge_qubo.algorithms.language.kinds import Acceptance, Perturbation, Search
from ge_qubo.algorithms.language.parameters import choice, constant, count, rounds, size
from ge_qubo.algorithms.language.sizes import Size
from ge_qubo.algorithms.runtime.populations.elite import EliteSet
from ge_qubo.algorithms.runtime.run import Run
from ge_qubo.algorithms.solution import Solution


@component("ILS", source=PALUBECKIS_2006, words="iterated local search by {search}")
class IteratedSearch(Search):
    """Perturb the current solution, search from there, and repeat.

    `origin=latest` perturbs the last accepted result; without an acceptance rule, all are accepted.
    `origin=best` perturbs the best, and of equal ones the latest, whatever the rule. Either way,
    the best result is returned.
    """

    search: Search
    perturbation: Perturbation
    acceptance: Acceptance | None = None
    origin: str = choice(
        ["latest", "best"],
        "which solution is perturbed",
        only_if=lambda self: constant(self.rounds) not in (0, 1),
    )
    rounds: Size = rounds()
    steps = """
        {search}
        Repeat {rounds} times{?, from the {origin:best=best|{acceptance:none=latest|current}} \
            solution}:
            {perturbation}
            Search as in {search:lines}.
            {origin:latest={acceptance}}
    """

    def improve(self, run: Run, solution: Solution) -> Solution:
        best = current = self.search.improve(run, solution)
        past: deque[int] = deque(maxlen=LONGEST_PAST)
        for _ in run.rounds(self.rounds):
            past.append(current.score)
            origin = best if self.origin == "best" else current
            found = self.search.improve(run, self.perturbation.apply(run, origin))
            best = max(found, best)
            if not self.acceptance or self.acceptance.accepts(run, found, current, past):
                current = found
        return best


@component("ILSE", source=GLOVER, words="iterated local search from elites, by {search}")
class EliteIteratedSearch(Search):
    """Perturb a random member of an elite set, search from there, and update the set."""

    search: Search
    perturbation: Perturbation
    r: int = count(20, 1, 1000, "the size of the elite set")
    rounds: Size = rounds()
    steps = """
        {search}
        Repeat {rounds} times, from {r:1=the best result|a random one of the {r} best results}:
            {perturbation}
            Search as in {search:lines}.
    """

    def improve(self, run: Run, solution: Solution) -> Solution:
        elite = EliteSet(run, self.r)
        elite.add(self.search.improve(run, solution))
        for _ in run.rounds(self.rounds):
            start = self.perturbation.apply_among(run, elite.pick(), elite)
            elite.add(self.search.improve(run, start))
        return max(elite)


@component("VNS", source=DELAZERI, words="variable neighbourhood search by {search}")
class VariableNeighbourhoodSearch(Search):
    """Perturb; then flip k variables at random and search, raising k until that gains."""

    search: Search
    perturbation: Perturbation
    kmax: Size = size(10, "the most random flips before a round ends")
    rounds: Size = rounds()
    steps = """
        Repeat {rounds} times:
            {perturbation}
            For k from 1 to {kmax:0=1|inf=n|{kmax}}:
                Flip k variables at random.
                {search}
                If the result is better, go on from it with k = 1.
    """

    def improve(self, run: Run, solution: Solution) -> Solution:
        best = current = solution
        for _ in run.rounds(self.rounds):
            current = self.explore(run, current)
            best = max(best, current)
        return best

    def explore(self, run: Run, solution: Solution) -> Solution:
        current, k = self.perturbation.apply(run, solution), 1
        kmax = run.size(self.kmax, 1, run.n)
        while k <= kmax:
            found = self.search.improve(run, shake(run, current, k))
            current, k = (found, 1) if found > current else (current, k + 1)
        return current
