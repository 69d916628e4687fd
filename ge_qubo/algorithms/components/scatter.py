"""Scatter search."""

from collections.abc import Iterator
from itertools import combinations

from ge_qubo.algorithms.components.sources import AMINI
from ge_qubo.algorithms.language.component import component
from ge_qubo.algorithms.language.kinds import Crossover, Search
from ge_qubo.algorithms.language.parameters import count, rounds
from ge_qubo.algorithms.language.sizes import Size
from ge_qubo.algorithms.runtime.populations.elite import EliteSet
from ge_qubo.algorithms.runtime.prices import NUMPY_CALL, PYTHON_STEP
from ge_qubo.algorithms.runtime.run import Run
from ge_qubo.algorithms.solution import Solution


def diverse_starts(run: Run, seed: Solution, starts: int) -> Iterator[Solution]:
    """The seed with every h-th variable flipped, and the complement of that, for h = 2, 3, ..."""
    # Where x and 1 - x score the same, the complement would be the same start again.
    for_each_stride = 1 if run.model.symmetric else 2
    for number in range(starts):
        run.charge(3 * NUMPY_CALL + 0.5 * run.n)
        stride, x = 2 + number // for_each_stride, seed.x ^ number % for_each_stride
        x[int(run.rng.random() * stride) :: stride] ^= 1
        yield run.solution(x)


@component("SCATTER", source=AMINI, words="scatter search by {search}")
class ScatterSearch(Search):
    """Combine subsets of a reference set, search from each result, and keep the best.

    The subsets are each pair with a new member, and that pair joined by the best other members, up
    to as many as the crossover takes. When no new pair is left, the set is rebuilt from its best
    member with every 2nd, 3rd, ... variable flipped.
    """

    search: Search
    crossover: Crossover
    e: int = count(10, 2, 1000, "the size of the reference set")
    starts: int = count(20, 1, 10_000, "how many starts compete for a place in it")
    rounds: Size = rounds("subsets combined")
    steps = """
        Search as in {search:lines} from {starts:start}, made by flipping every 2nd, 3rd, ... \
            variable.
        Keep the {e} best results as the reference set.
        Repeat {rounds} times, with an untried subset of it (refilling if there is none):
            {crossover}
            From the child, {search:clause}
            Let the result replace the worst of the set, if it is better and new.
    """

    def improve(self, run: Run, solution: Solution) -> Solution:
        reference = EliteSet(run, self.e)
        reference.add(self.search.improve(run, solution))
        subsets = self._subsets(run, reference)
        for _ in run.rounds(self.rounds):
            child = self.crossover.cross(run, next(subsets))
            reference.add(max(self.search.improve(run, child), child))
        return max(reference)

    def _subsets(self, run: Run, reference: EliteSet) -> Iterator[list[Solution]]:
        while True:
            reference.members = [max(reference)]
            for start in diverse_starts(run, max(reference), self.starts):
                reference.add(self.search.improve(run, start))
            if len(reference) == 1:  # nothing to combine it with
                yield [max(reference), run.random_solution()]
            tried: set[Solution] = set()
            while novel := set(reference) - tried:
                members = sorted(reference, reverse=True)
                tried = set(members)
                yield from self._around_pairs(run, members, novel)

    def _around_pairs(
        self, run: Run, members: list[Solution], novel: set[Solution]
    ) -> Iterator[list[Solution]]:
        run.charge(100 * len(members) ** 2)
        seen: set[frozenset[Solution]] = set()
        for pair in filter(novel.intersection, combinations(members, 2)):
            joined = [*pair, *(member for member in members if member not in pair)]
            for size in range(2, min(self.crossover.arity, len(members)) + 1):
                run.charge(PYTHON_STEP + 50 * len(members))
                if (subset := frozenset(joined[:size])) not in seen:
                    seen.add(subset)
                    yield joined[:size]
