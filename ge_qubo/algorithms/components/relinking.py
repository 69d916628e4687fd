"""Path relinking, and the templates built on it."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import permutations

import numpy as np

from ge_qubo import kernels
from ge_qubo.algorithms.components.iterated import VariableNeighbourhoodSearch
from ge_qubo.algorithms.components.sources import DELAZERI, WANG
from ge_qubo.algorithms.language.component import component
from ge_qubo.algorithms.language.kinds import Constructor, Crossover, Improvement, Search
from ge_qubo.algorithms.language.parameters import choice, count, number, rounds
from ge_qubo.algorithms.language.sizes import Size
from ge_qubo.algorithms.runtime.populations.elite import EliteSet
from ge_qubo.algorithms.runtime.prices import NUMPY_CALL
from ge_qubo.algorithms.runtime.run import Run
from ge_qubo.algorithms.solution import Solution
from ge_qubo.kernels.layout import BEST, FIRST, NEXT

# For each kind of path, the rules under which it takes the least loss where no flip gains.
_GREEDY_RULES = {"souza": (BEST,), "delazeri": (BEST, FIRST, NEXT), "random": ()}
_ELITE = "{e:1=the best result|a random one of the {e} best results}"
# The end of a sentence that begins "Walk from ... to ...", and the line under it.
_WALK = (
    ", flipping where they differ{path:random= in random order}, and take the best point"
    "{? that is at least {gamma:%} of the way from both ends}."
)
_FLIPS = (
    "{path:random=|On the way, make {improvement}; if none gains, "
    "{improvement:BI=the one that loses least|"
    "FI,FI-RR={path:souza=a random one|the one that loses least}|a random one}.}"
)


@dataclass(frozen=True, kw_only=True, repr=False)
class _Relinking:
    gamma: float = number(0.333, 0, 0.5, "the share of the path that is left out at each end")
    path: str = choice(list(_GREEDY_RULES), "what the path does where no flip gains")

    @property
    def idle_slots(self) -> tuple[str, ...]:
        return ("improvement",) if self.path == "random" else ()

    def relink(
        self, run: Run, improvement: Improvement, start: Solution, guide: Solution
    ) -> Solution:
        """The best point of the path's middle, or `start` if the path is too short to have one."""
        differing = np.flatnonzero(start.x != run.facing(guide, start).x)
        run.charge(8 * NUMPY_CALL + run.n + 15 * len(differing))
        run.rng.shuffle(differing)
        rule, nearest = improvement.rule(run), max(1, int(np.ceil(self.gamma * len(differing))))
        manner = self.path != "random", rule.kind in _GREEDY_RULES[self.path]
        run.go_to(start.x)
        length, score = run.call(kernels.descent.relink, differing, rule, *manner, nearest)
        x = start.x.copy()
        x[run.walker.order[:length]] ^= 1
        return Solution(x, score)


@component("PATH", source=WANG, words="path relinking")
class PathCrossover(Crossover, _Relinking):
    """The best point in the middle of a path from one parent to the other.

    Where no flip gains, a `souza` path takes the least loss under `BI`, and else a random flip.
    A `delazeri` path takes the least loss under `FI` and `FI-RR` too. A `random` path
    ignores gains.
    """

    improvement: Improvement
    steps = f"""
        Walk from one parent to the other{_WALK}
            {_FLIPS}
    """

    def cross(self, run: Run, parents: Sequence[Solution]) -> Solution:
        return self.relink(run, self.improvement, *parents)


@component("RER", source=WANG, words="path relinking and {search}")
class RepeatedEliteRecombination(Search, _Relinking):
    """Relink each pair of an elite set, as `PATH` does, and search from the result.

    When no new pair is left, the set is built afresh around its best member.
    """

    improvement: Improvement
    search: Search
    e: int = count(10, 1, 1000, "the size of the elite set")
    rounds: Size = rounds("pairs relinked")
    steps = f"""
        Fill an elite set of {{e}} by searching from random solutions, as in {{search:lines}}.
        Repeat {{rounds}} times, with an untried pair of elites (refilling if there is none):
            Walk from one to the other{_WALK}
                {_FLIPS}
            From there, {{search:clause}}
            Let the result replace the worst elite, if it is better and new.
    """

    def improve(self, run: Run, solution: Solution) -> Solution:
        elite = EliteSet(run, self.e)
        elite.add(self.search.improve(run, solution))
        pairs = self._pairs(run, elite)
        for _ in run.rounds(self.rounds):
            middle = self.relink(run, self.improvement, *next(pairs))
            elite.add(self.search.improve(run, middle))
        return max(elite)

    def _pairs(self, run: Run, elite: EliteSet) -> Iterator[tuple[Solution, Solution]]:
        while True:
            elite.members = [max(elite)]
            for _ in range(max(1, self.e - 1)):
                elite.add(self.search.improve(run, run.random_solution()))
            if len(elite) == 1:  # nothing to pair it with
                yield max(elite), run.random_solution()
            tried: set[Solution] = set()
            while novel := set(elite) - tried:
                members = sorted(elite, reverse=True)
                run.charge(100 * len(members) ** 2)
                yield from (pair for pair in permutations(members, 2) if novel.intersection(pair))
                tried = set(members)


@dataclass(frozen=True, kw_only=True, repr=False)
class _EliteRelinking(_Relinking):
    e: int = count(10, 1, 1000, "the size of the elite set")

    def relink_each(
        self,
        run: Run,
        improvement: Improvement,
        rounds: Size,
        solution: Solution,
        advance: Callable[[Solution], Solution],
    ) -> Solution:
        """Each round calls `advance`, and relinks its result towards a random elite solution."""
        elite, best, current = EliteSet(run, self.e), solution, solution
        for _ in run.rounds(rounds):
            found = current = advance(current)
            if elite:
                current = self.relink(run, improvement, found, elite.pick())
            # Delazeri adds only the relinked point, but that is seldom as good as either end.
            elite.add(max(found, current))
            best = max(best, found, current)
        return best


@component(
    "VNSPR", source=DELAZERI, words="variable neighbourhood search with path relinking, by {search}"
)
class RelinkedNeighbourhoodSearch(VariableNeighbourhoodSearch, _EliteRelinking):
    """`VNS` that relinks each round's result, as `PATH` does, towards a random elite solution."""

    improvement: Improvement
    steps = f"""
        {VariableNeighbourhoodSearch.steps.strip()}
            Walk towards {_ELITE}{_WALK}
                {_FLIPS}
    """

    def improve(self, run: Run, solution: Solution) -> Solution:
        return self.relink_each(
            run, self.improvement, self.rounds, solution, lambda last: self.explore(run, last)
        )


@component("GRASPPR", source=DELAZERI, words="repeated construction, path relinking and {search}")
class RelinkedGrasp(Search, _EliteRelinking):
    """`GRASP` that relinks each result, as `PATH` does, towards a random elite solution."""

    constructor: Constructor
    search: Search
    improvement: Improvement
    rounds: Size = rounds()
    steps = f"""
        Repeat {{rounds}} times:
            {{constructor}}
            {{search}}
            Walk towards {_ELITE}{_WALK}
                {_FLIPS}
    """

    def improve(self, run: Run, solution: Solution) -> Solution:
        def advance(last: Solution) -> Solution:
            return self.search.improve(run, self.constructor.construct(run, last))

        return self.relink_each(run, self.improvement, self.rounds, solution, advance)
