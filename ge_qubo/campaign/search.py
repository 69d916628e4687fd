"""The search for an algorithm: generations of breeding and racing, then a final."""

from collections.abc import Callable, Sequence
from math import ceil, sqrt

from ge_qubo.campaign.generation import Elimination, Generation
from ge_qubo.campaign.nursery import Nursery
from ge_qubo.campaign.space import Space
from ge_qubo.evolution._knobs import K
from ge_qubo.racing.blocks import Evaluator
from ge_qubo.racing.ledger import Ledger
from ge_qubo.racing.race import FIRST_TEST, Race, Rules

SEARCH_VERSION = "1"
"""Changes whenever the same arguments and costs would lead to other runs."""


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


class Search:
    def __init__(
        self,
        nursery: Nursery,
        ledger: Ledger,
        start_from: Sequence[str],
        on_generation: Callable[[Generation], None],
    ) -> None:
        self._nursery, self._ledger, self._on_generation = nursery, ledger, on_generation
        self._ranking = list(dict.fromkeys(map(nursery.adopt, start_from)))
        self.elites = list(self._ranking)
        self._generation = self._phase = 0
        self._opened = 0  # blocks of the stream that have been raced

    def run_phase(self, runs: int) -> None:
        self._phase += 1
        ledger = self._ledger
        end = ledger.spent + runs
        evolution_end = end - int(K.final * runs)
        window = max(FIRST_TEST + 1, round(K.window * sqrt(runs)))
        fresh = 1 + ledger.instances // 12
        recalled: list[str] = []
        while ledger.spent < evolution_end:
            first = self._generation == 0
            blocks = self._latest(FIRST_TEST + 1 if first else fresh, window)
            left = evolution_end - ledger.spent
            count = max(4, round(K.size * sqrt(runs)))
            if first:
                count = max(count, round(K.first * runs / 2.6))
            while count and self._most_runs(count, blocks) > left:
                count -= 1
            if first:
                count = max(count, min(2, runs) - len(self.elites))
            if not count:
                break
            progress = ledger.spent / evolution_end
            parents = [] if first else self._ranking
            newcomers = self._nursery.newcomers(count, parents, self._generation + 1, progress)
            if not newcomers:  # the space is exhausted, so there is time for second chances
                others = [text for text in self._nursery.entrants if text not in self.elites]
                recalled = others[: left // (2 * window)]
                break
            self._race(newcomers, Rules(blocks, left, K.elites, _quota(count), K.twins))
        if ledger.spent < end and len(self.elites) > 1:
            left = end - ledger.spent
            blocks = [*self._latest(0, window), *range(self._opened, self._opened + left)]
            self._race(recalled, Rules(blocks, left, keep=2))

    def _latest(self, fresh: int, window: int) -> range:
        top = self._opened + fresh
        return range(top - 1, max(top - window, 0) - 1, -1)

    def _most_runs(self, count: int, blocks: Sequence[int]) -> int:
        ledger, quota = self._ledger, _quota(count)
        return sum(
            quota(place) + len(ledger.missing(self.elites, ledger.block(index)))
            for place, index in enumerate(blocks)
        )

    def _race(self, newcomers: list[str], rules: Rules) -> None:
        entrants = [*self.elites, *newcomers]
        race = Race(self._ledger, self.elites, newcomers, rules).run()
        self._generation += 1
        self._opened = max([self._opened, *(block.index + 1 for block in race.blocks)])
        self._ranking = race.ranking
        self.elites = self._ranking[: K.elites]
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
    return lambda blocks: ceil(newcomers / (blocks + 1) ** K.alpha)
