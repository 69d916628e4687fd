"""How a phase spends its runs: the size, the blocks and the rules of each race."""

from bisect import bisect_right
from collections.abc import Container, Iterator, Sequence
from itertools import chain, count, islice
from math import ceil, sqrt
from typing import NamedTuple

from ge_qubo.evolution.population import Population
from ge_qubo.evolution.settings import SearchSettings
from ge_qubo.racing.race import Rules
from ge_qubo.racing.settings import RaceSettings

_THINNING = 1.3  # after b blocks of the screen, one newcomer in (b + 1) ** this goes on
_SCREEN_BLOCKS = 4  # at most, and it ends before the first test
_UNSCREENED = 0.4  # with no screen a newcomer costs more runs, so a race takes fewer of them


class Turn(NamedTuple):
    """What the next generation is to be."""

    places: int  # for newcomers
    focus: frozenset[int]  # the training instances on which they must do something new
    progress: float  # the share of the campaign's breeding that is over
    rules: Rules


class Schedule:
    """A phase of R runs has about sqrt(R) / 3 generations, so all its sizes grow with sqrt(R)."""

    def __init__(
        self, population: Population, runs: int, search: SearchSettings, race: RaceSettings
    ) -> None:
        self._population, self._results = population, population.results
        self._search, self._race = search, race
        self._instances = frozenset(range(self._results.instances))
        self._end = self._results.spent + runs
        self._final_begins = self._end - int(race.final * runs)
        root, scale = sqrt(runs), 1 if race.screen else _UNSCREENED
        self._newcomers = max(4, round(scale * 0.8 * root))
        self._first_newcomers = max(self._newcomers, round(scale * min(runs / 8, 6 * root)))
        self._race_length = race.blocks or max(race.first_test + 1, round(0.4 * root))

    def next_turn(self) -> Turn | None:
        """None when no further generation fits before the final."""
        population, spent = self._population, self._results.spent
        left = self._final_begins - spent
        if left <= 0:
            return None
        if population.generation:
            focus, trial = self._focus(), []
            blocks = self._blocks(focus)
        else:
            focus, trial = self._instances, self._trial()
            usual = range(self._race.blocks or self._race.first_test + 1)
            blocks = list(dict.fromkeys([*trial, *usual]))
        short_of_a_final = min(2 - len(population.finalists), left)
        places = max(self._affordable(self._wanted(), blocks, left), short_of_a_final)
        if places <= 0:
            return None
        keep, quotas = self._search.elites, self._quotas(places)
        rules = Rules(blocks, left, self._race, keep, quotas, len(trial), population.given)
        return Turn(places, focus, spent / self._final_begins, rules)

    def final(self) -> Rules | None:
        """A race among the finalists on all that is left. None if there is nothing to decide."""
        population, left = self._population, self._end - self._results.spent
        if not left or len(population.finalists) < 2:
            return None
        trial = [] if population.generation else self._trial()
        latest = islice(self._old_blocks(self._instances), self._race_length)
        # Each new block costs a run at least, so these are more than the race can use.
        new = islice(self._new_blocks(self._instances), left + self._race_length)
        blocks = list(dict.fromkeys([*trial, *latest, *new]))
        return Rules(blocks, left, self._race, keep=2, trial=len(trial), final=True)

    def recalled(self) -> list[str]:
        """Dropped candidates that the final has room for, once nothing new is left to try."""
        population = self._population
        room = (self._end - self._results.spent) // (2 * self._race_length)
        return [text for text in population.candidates if text not in population.finalists][:room]

    def _wanted(self) -> int:
        """How many newcomers the race should have, if the budget allows."""
        search, first = self._search, not self._population.generation
        size = (first and search.first_population) or search.population
        if size:
            return max(1, size - len(self._population.elites))
        return self._first_newcomers if first else self._newcomers

    def _quotas(self, newcomers: int) -> list[int]:
        """How many newcomers go on after each block of the screen. The last are its survivors."""
        if not self._race.screen:
            return []
        survivors = self._race.survivors or ceil(newcomers / 8)
        quotas: list[int] = []
        for blocks in range(1, min(_SCREEN_BLOCKS, self._race.first_test - 1)):
            if (quota := ceil(newcomers / (blocks + 1) ** _THINNING)) > survivors:
                quotas.append(quota)
        return [*quotas, min(survivors, newcomers)]

    def _trial(self) -> list[int]:
        """Blocks that try the user's algorithms on each of their branches, and at each budget."""
        starts = [self._population.candidates[text] for text in self._population.elites]
        if not starts:
            return []
        first: dict[object, int] = {}
        for index in range(max(self._results.instances, self._results.levels)):
            block = self._results.block(index)
            first.setdefault(tuple(start.branches[block.instance] for start in starts), index)
            first.setdefault(block.level, index)
        return sorted(set(first.values()))

    def _focus(self) -> frozenset[int]:
        """The instances of one of the leader's branches. Each branch has turns by its share."""
        population = self._population
        branches = population.candidates[population.elites[0]].branches
        drawn = self._results.block(population.generation).instance
        return frozenset(at for at, branch in enumerate(branches) if branch == branches[drawn])

    def _blocks(self, focus: frozenset[int]) -> list[int]:
        """A race's length of blocks in focus, new ones first, then other instances in proportion.

        Those come last because they tell few newcomers apart, and are free for the rest. They
        are limited, or a branch for one instance in a hundred would use up the budget.
        """
        most = self._race_length
        old = list(islice(self._old_blocks(focus), most))
        # The more instances there are, the faster new ones must come round.
        fresh = max(min(1 + len(focus) // 12, most // 2), most - len(old))
        own = [*islice(self._new_blocks(focus), fresh), *old][:most]
        rest = self._instances - focus
        others = chain(self._old_blocks(rest), self._new_blocks(rest))
        return [*own, *islice(others, min(most * len(rest) // len(focus), 2 * most))]

    def _old_blocks(self, instances: Container[int]) -> Iterator[int]:
        """The latest first."""
        raced = reversed(self._population.raced)
        return (at for at in raced if self._results.block(at).instance in instances)

    def _new_blocks(self, instances: Container[int]) -> Iterator[int]:
        unraced = (at for at in count() if at not in self._population.raced)
        return (at for at in unraced if self._results.block(at).instance in instances)

    def _affordable(self, wanted: int, blocks: Sequence[int], runs: int) -> int:
        """The most newcomers, up to `wanted`, whose race can reach its last block in `runs`."""
        results, elites = self._results, self._population.elites
        runs -= sum(len(results.missing(elites, results.block(index))) for index in blocks)

        def most_runs(newcomers: int) -> int:
            alive = [newcomers, *self._quotas(newcomers)]
            return sum(alive[: len(blocks)]) + alive[-1] * max(0, len(blocks) - len(alive))

        return bisect_right(range(1, wanted + 1), runs, key=most_runs)
