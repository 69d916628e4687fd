"""The search for an algorithm: generations of breeding and racing, then a final."""

from collections.abc import Callable, Container, Iterator, Sequence
from itertools import chain, count, islice
from math import ceil, sqrt
from typing import NamedTuple

from ge_qubo.evolution.branches import Branches, Features
from ge_qubo.evolution.generation import Elimination, Generation
from ge_qubo.evolution.proposals import Nursery
from ge_qubo.evolution.space import Space
from ge_qubo.racing.blocks import Evaluator
from ge_qubo.racing.race import FIRST_TEST, Race, Rules
from ge_qubo.racing.results import Results

SEARCH_VERSION = "4"
"""Changes whenever the same arguments and costs would lead to other runs."""

ELITES = 4
_FINAL_SHARE = 0.08  # of a phase's runs
_THINNING = 1.3  # after b blocks, one newcomer in (b + 1) ** this goes on
_SHORTEST_RACE = FIRST_TEST + 1


def search(
    space: Space,
    evaluator: Evaluator,
    *,
    instances: Sequence[Features],
    phases: Sequence[int],
    seed: int,
    start_from: Sequence[str] = (),
    on_generation: Callable[[Generation], None] = lambda generation: None,
) -> list[str]:
    """The elites, best first: a pure function of the arguments and of the evaluator's costs.

    Each phase spends exactly its runs, unless the space holds a single algorithm, and does not
    depend on the phases after it.
    """
    state = Search(space, evaluator, instances, seed, start_from, on_generation)
    for runs in phases:
        state.run_phase(runs)
    return state.elites


class _Sizes(NamedTuple):
    """A phase of R runs has about sqrt(R) / 3 generations, so all else grows with sqrt(R) too."""

    founders: int
    newcomers: int
    blocks: int  # in a race

    @classmethod
    def of(cls, runs: int) -> "_Sizes":
        root = sqrt(runs)
        newcomers = max(4, round(0.8 * root))
        founders = max(newcomers, round(min(runs / 8, 6 * root)))
        return cls(founders, newcomers, max(_SHORTEST_RACE, round(0.4 * root)))


class Search:
    nursery_type = Nursery

    def __init__(
        self,
        space: Space,
        evaluator: Evaluator,
        instances: Sequence[Features],
        seed: int,
        start_from: Sequence[str] = (),
        on_generation: Callable[[Generation], None] = lambda generation: None,
    ) -> None:
        self._branches = branches = Branches(instances)
        self._results = Results(
            evaluator, len(instances), seed, lambda text, instance: branches.taken[text][instance]
        )
        self._nursery = self.nursery_type(space, branches, self._results, seed)
        self._on_generation = on_generation
        self.elites = list(dict.fromkeys(map(self._nursery.adopt, start_from)))
        self._ranking: list[str] = []  # of the last race
        self._rankings: dict[frozenset[int], list[str]] = {}  # of the last race on each focus
        self._generation = self._phase = 0
        self._raced: dict[int, None] = {}  # blocks, oldest first

    def run_phase(self, runs: int) -> None:
        self._phase += 1
        sizes, end = _Sizes.of(runs), self._results.spent + runs
        exhausted = self._evolve(sizes, end - int(_FINAL_SHARE * runs))
        left = end - self._results.spent
        # With nothing new to try, there is time to give those that were dropped a second chance.
        others = [text for text in self._nursery.entrants if exhausted and text not in self.elites]
        recalled = others[: left // (2 * sizes.blocks)]
        if left and len(self.elites) > 1:
            everywhere = range(self._results.instances)
            # Each new block costs a run at least, so there are more than it can use.
            latest = islice(self._old_blocks(everywhere), sizes.blocks)
            blocks = [*latest, *islice(self._new_blocks(everywhere), left + sizes.blocks)]
            self._race(recalled, Rules(blocks, left, keep=2))

    def _evolve(self, sizes: _Sizes, until: int) -> bool:
        """Runs generations while they fit. True if it ran out of new algorithms first."""
        results = self._results
        while (left := until - results.spent) > 0:
            if self._generation:
                focus = self._focus()
                blocks = self._blocks(focus, sizes.blocks)
                places = self._affordable(sizes.newcomers, blocks, left)
            else:
                focus = frozenset(range(results.instances))
                blocks = list(range(_SHORTEST_RACE))
                places = self._affordable(sizes.founders, blocks, left)
            places = max(places, min(2 - len(self.elites), left))  # a final takes two
            if not places:
                break
            born, progress = self._generation + 1, results.spent / until
            ranking = [*self._ranking, *self._rankings.get(focus, [])]
            newcomers = self._nursery.newcomers(places, ranking, focus, born, progress)
            if not newcomers:
                return True
            self._race(newcomers, Rules(blocks, left, ELITES, _quota(places), screen=True))
            self._rankings[focus] = self._ranking
        return False

    def _focus(self) -> frozenset[int]:
        """The instances of one of the leader's branches. Each branch has turns by its share."""
        instance = self._results.block(self._generation).instance
        return self._branches.alongside(self.elites[0], instance)

    def _blocks(self, focus: frozenset[int], most: int) -> list[int]:
        """`most` blocks in focus, new ones first, and then other instances in proportion.

        Those come last because they tell few newcomers apart, and are free for the rest. They
        are limited, or a branch for one instance in a hundred would use up the budget.
        """
        old = list(islice(self._old_blocks(focus), most))
        # The more instances there are, the faster new ones must come round.
        fresh = max(min(1 + len(focus) // 12, most // 2), most - len(old))
        own = [*islice(self._new_blocks(focus), fresh), *old][:most]
        rest = frozenset(range(self._results.instances)) - focus
        others = chain(self._old_blocks(rest), self._new_blocks(rest))
        return [*own, *islice(others, min(most * len(rest) // len(focus), 2 * most))]

    def _old_blocks(self, instances: Container[int]) -> Iterator[int]:
        """The latest first."""
        return (at for at in reversed(self._raced) if self._results.block(at).instance in instances)

    def _new_blocks(self, instances: Container[int]) -> Iterator[int]:
        unraced = (at for at in count() if at not in self._raced)
        return (at for at in unraced if self._results.block(at).instance in instances)

    def _affordable(self, wanted: int, blocks: Sequence[int], runs: int) -> int:
        """The most newcomers, up to `wanted`, whose race can reach its last block in `runs`."""
        results = self._results
        runs -= sum(len(results.missing(self.elites, results.block(index))) for index in blocks)
        while wanted and sum(map(_quota(wanted), range(len(blocks)))) > runs:
            wanted -= 1
        return wanted

    def _race(self, newcomers: list[str], rules: Rules) -> None:
        entrants = [*self.elites, *newcomers]
        race = Race(self._results, self.elites, newcomers, rules).run()
        self._generation += 1
        self._raced |= dict.fromkeys(block.index for block in race.blocks)
        self._ranking = race.ranking
        self.elites = [text for text in self._ranking[:ELITES] if self._results.costs[text]]
        self._on_generation(
            Generation(
                number=self._generation,
                phase=self._phase,
                runs=self._results.spent,
                entrants=tuple(self._nursery.entrants[text] for text in entrants),
                blocks=tuple(race.blocks),
                eliminations=tuple(Elimination(*dropped) for dropped in race.dropped),
                ranking=tuple(self._ranking),
                elites=tuple(self.elites),
            )
        )


def _quota(newcomers: int) -> Callable[[int], int]:
    return lambda blocks: ceil(newcomers / (blocks + 1) ** _THINNING)
