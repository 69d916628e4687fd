"""The search for an algorithm: generations of breeding and racing, then a final."""

from collections.abc import Callable, Sequence
from math import ceil, sqrt
from typing import NamedTuple

from ge_qubo.campaign.generation import Elimination, Generation
from ge_qubo.campaign.nursery import Nursery
from ge_qubo.campaign.space import Space
from ge_qubo.racing.blocks import Evaluator
from ge_qubo.racing.ledger import Ledger
from ge_qubo.racing.race import FIRST_TEST, Race, Rules

SEARCH_VERSION = "2"
"""Changes whenever the same arguments and costs would lead to other runs."""

ELITES = 4
_FINAL_SHARE = 0.08  # of a phase's runs
_THINNING = 1.3  # after b blocks, one newcomer in (b + 1) ** this goes on
_SHORTEST_RACE = FIRST_TEST + 1


def search(
    space: Space,
    evaluator: Evaluator,
    *,
    instances: int,
    phases: Sequence[int],
    seed: int,
    start_from: Sequence[str] = (),
    on_generation: Callable[[Generation], None] = lambda generation: None,
) -> list[str]:
    """The elites, best first: a pure function of the arguments and of the evaluator's costs.

    Each phase spends exactly its runs, unless the space holds a single algorithm, and does not
    depend on the phases after it.
    """
    ledger = Ledger(evaluator, instances, seed)
    state = Search(Nursery(space, ledger, seed), ledger, start_from, on_generation)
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
    def __init__(
        self,
        nursery: Nursery,
        ledger: Ledger,
        start_from: Sequence[str],
        on_generation: Callable[[Generation], None],
    ) -> None:
        self._nursery, self._ledger, self._on_generation = nursery, ledger, on_generation
        self.elites = list(dict.fromkeys(map(nursery.adopt, start_from)))
        self._ranking: list[str] = []  # of the last race
        self._generation = self._phase = 0
        self._opened = 0  # blocks that have been raced

    def run_phase(self, runs: int) -> None:
        self._phase += 1
        sizes, end = _Sizes.of(runs), self._ledger.spent + runs
        exhausted = self._evolve(sizes, end - int(_FINAL_SHARE * runs))
        left = end - self._ledger.spent
        # With nothing new to try, there is time to give those that were dropped a second chance.
        others = [text for text in self._nursery.entrants if exhausted and text not in self.elites]
        recalled = others[: left // (2 * sizes.blocks)]
        if left and len(self.elites) > 1:
            unseen = range(self._opened, self._opened + left + sizes.blocks)  # more than it can run
            blocks = [*self._latest(0, sizes.blocks), *unseen]
            self._race(recalled, Rules(blocks, left, keep=2))

    def _evolve(self, sizes: _Sizes, until: int) -> bool:
        """Runs generations while they fit. True if it ran out of new algorithms first."""
        ledger = self._ledger
        while (left := until - ledger.spent) > 0:
            if self._generation:
                # The more instances there are, the faster new ones must come round.
                blocks = self._latest(1 + ledger.instances // 12, sizes.blocks)
                count = self._affordable(sizes.newcomers, blocks, left)
            else:
                blocks = range(_SHORTEST_RACE)
                count = self._affordable(sizes.founders, blocks, left)
            count = max(count, min(2 - len(self.elites), left))  # a final takes two
            if not count:
                break
            born, progress = self._generation + 1, ledger.spent / until
            newcomers = self._nursery.newcomers(count, self._ranking, born, progress)
            if not newcomers:
                return True
            self._race(newcomers, Rules(blocks, left, ELITES, _quota(count), screen=True))
        return False

    def _latest(self, fresh: int, most: int) -> range:
        """`fresh` new blocks, then the old ones from the latest back: `most` in all."""
        top = self._opened + min(fresh, most // 2)
        return range(top - 1, max(top - most, 0) - 1, -1)

    def _affordable(self, wanted: int, blocks: Sequence[int], runs: int) -> int:
        """The most newcomers, up to `wanted`, whose race can reach its last block in `runs`."""
        ledger = self._ledger
        runs -= sum(len(ledger.missing(self.elites, ledger.block(index))) for index in blocks)
        while wanted and sum(map(_quota(wanted), range(len(blocks)))) > runs:
            wanted -= 1
        return wanted

    def _race(self, newcomers: list[str], rules: Rules) -> None:
        entrants = [*self.elites, *newcomers]
        race = Race(self._ledger, self.elites, newcomers, rules).run()
        self._generation += 1
        self._opened = max([self._opened, *(block.index + 1 for block in race.blocks)])
        self._ranking = race.ranking
        self.elites = [text for text in self._ranking[:ELITES] if self._ledger.costs[text]]
        self._on_generation(
            Generation(
                number=self._generation,
                phase=self._phase,
                runs=self._ledger.spent,
                entrants=tuple(self._nursery.entrants[text] for text in entrants),
                blocks=tuple(race.blocks),
                eliminations=tuple(Elimination(*dropped) for dropped in race.dropped),
                ranking=tuple(self._ranking),
                elites=tuple(self.elites),
            )
        )


def _quota(newcomers: int) -> Callable[[int], int]:
    return lambda blocks: ceil(newcomers / (blocks + 1) ** _THINNING)
