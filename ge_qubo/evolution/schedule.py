"""How a phase spends its runs: each niche's share, and the size, blocks and rules of its races."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import accumulate, count, islice, pairwise
from math import ceil, sqrt
from typing import NamedTuple

from ge_qubo.evolution.population import Niche, Population
from ge_qubo.evolution.settings import SearchSettings
from ge_qubo.racing.race import Rules
from ge_qubo.racing.settings import RaceSettings

_THINNING = 1.3  # after b blocks of the screen, one newcomer in (b + 1) ** this goes on
_SCREEN_BLOCKS = 4  # at most, and it ends before the first test
_UNSCREENED = 0.4  # with no screen a newcomer costs more runs, so a race takes fewer of them
_WIDEST = 400  # newcomers; more would leave too few generations
_RUNS_A_NICHE = 150  # fewer could not find a specialist that is worth having


class Turn(NamedTuple):
    """What a niche's next generation is to be."""

    places: int  # for newcomers
    progress: float  # the share of its breeding that is over
    rules: Rules


class Schedule:
    """Plans one niche's races in a phase. Their sizes grow with the square root of its runs.

    Beyond a thousand runs, races grow wide rather than long, which keeps many workers busy.
    """

    def __init__(
        self,
        population: Population,
        niche: Niche,
        runs: int,
        search: SearchSettings,
        race: RaceSettings,
    ) -> None:
        self.niche = niche
        self.is_used_up = False  # whether the grammar has no untried algorithm left
        self._population, self._results = population, population.results
        self._search, self._race = search, race
        self._runs, self._spent = runs, 0
        self._for_breeding = runs - int(race.final * runs)
        root, scale = sqrt(runs), 1 if race.screen else _UNSCREENED
        wide = min((runs - 1000) / 20, _WIDEST)
        self._newcomers = max(4, round(scale * max(0.8 * root, wide)))
        self._first_newcomers = max(self._newcomers, round(scale * min(runs / 8, 6 * root)))
        length = round(min(0.4 * root, 2.3 * sqrt(root)))
        self._race_length = race.blocks or max(race.first_test + 1, length)

    @property
    def progress(self) -> float:
        return self._spent / max(1, self._for_breeding)

    @property
    def room(self) -> int:
        """How many more candidates the final could judge."""
        return (self._runs - self._spent) // (2 * self._race_length)

    @contextmanager
    def spending(self) -> Iterator[None]:
        """Runs that are made inside count as this niche's."""
        before = self._results.spent
        yield
        self._spent += self._results.spent - before

    def next_turn(self) -> Turn | None:
        """The plan of the next generation, or None if none fits before the final."""
        left = self._for_breeding - self._spent
        if left <= 0:
            return None
        if self.niche.ranking:
            trial, blocks = [], self._blocks()
        else:
            trial = self._trial()
            usual = islice(self._new_blocks(), self._race.blocks or self._race.first_test + 1)
            blocks = list(dict.fromkeys([*trial, *usual]))
        short_of_a_final = min(2 - len(self._population.finalists(self.niche)), left)
        places = max(self._affordable(self._wanted(), blocks, left), short_of_a_final)
        if places <= 0:
            return None
        keep, quotas, given = self._search.elites, self._quotas(places), self._population.given
        rules = Rules(blocks, left, self._race, keep, quotas, len(trial), given, self.niche.cases)
        return Turn(places, self.progress, rules)

    def final(self, entrants: int) -> Rules | None:
        """A race on all the runs that are left. None if there is nothing to decide."""
        left = self._runs - self._spent
        if not left or entrants < 2:
            return None
        trial = [] if self.niche.ranking else self._trial()
        latest = islice(self._old_blocks(), self._race_length)
        # Each new block costs a run at least, so these are more than the race can use.
        new = islice(self._new_blocks(), left + self._race_length)
        blocks = list(dict.fromkeys([*trial, *latest, *new]))
        return Rules(blocks, left, self._race, keep=2, trial=len(trial), final=True)

    def recalled(self) -> list[str]:
        """Dropped candidates that get a second chance, once nothing new is left to try."""
        finalists = self._population.finalists(self.niche)
        dropped = [text for text in self.niche.entrants if text not in finalists]
        return dropped[: self.room] if self.is_used_up else []

    def _wanted(self) -> int:
        """How many newcomers the race should have, if the budget allows."""
        search, first = self._search, not self.niche.ranking
        size = (first and search.first_population) or search.population
        if size:
            return max(1, size - len(self.niche.elites))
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
        starts = [self._population.candidates[text] for text in self.niche.elites]
        results = self._results

        def aspects(case: int) -> set[object]:
            return {tuple(start.branches[case] for start in starts), case // results.instances}

        untried = set().union(*map(aspects, self.niche.cases)) if starts else set()
        trial, blocks = [], self._new_blocks()
        while untried:
            if new := untried & aspects(results.case(results.block(index := next(blocks)))):
                trial.append(index)
                untried -= new
        return trial

    def _blocks(self) -> list[int]:
        """A race's length of blocks, new ones first."""
        most = self._race_length
        old = list(islice(self._old_blocks(), most))
        # The more cases there are, the faster new ones must come round.
        fresh = max(min(1 + len(self.niche.cases) // 12, most // 2), most - len(old))
        return [*islice(self._new_blocks(), fresh), *old][:most]

    def _old_blocks(self) -> Iterator[int]:
        """The niche's blocks that have been raced on, the latest first."""
        return filter(self._is_own, reversed(self._population.raced))

    def _new_blocks(self) -> Iterator[int]:
        return filter(self._is_own, (at for at in count() if at not in self._population.raced))

    def _is_own(self, index: int) -> bool:
        return self._results.case(self._results.block(index)) in self.niche.cases

    def _affordable(self, wanted: int, blocks: Sequence[int], runs: int) -> int:
        """The most newcomers, up to `wanted`, whose race can reach its last block in `runs`."""
        results, elites = self._results, self.niche.elites
        runs -= sum(len(results.missing(elites, results.block(index))) for index in blocks)

        def most_runs(newcomers: int) -> int:
            alive = [newcomers, *self._quotas(newcomers)]
            return sum(alive[: len(blocks)]) + alive[-1] * max(0, len(blocks) - len(alive))

        return bisect_right(range(1, wanted + 1), runs, key=most_runs)


def most_niches(runs: int, settings: SearchSettings) -> int:
    return min(settings.niches or runs, max(1, runs // _RUNS_A_NICHE))


def schedules(
    population: Population, runs: int, search: SearchSettings, race: RaceSettings
) -> list[Schedule]:
    """Shares the runs among the niches. One with 16 times the cases gets only twice as many."""
    totals = [0, *accumulate(len(niche.cases) ** 0.25 for niche in population.niches)]
    ends = [round(runs * total / totals[-1]) for total in totals]
    return [
        Schedule(population, niche, end - start, search, race)
        for niche, (start, end) in zip(population.niches, pairwise(ends), strict=True)
    ]


def closing(population: Population, everywhere: Niche, race: RaceSettings) -> Rules:
    """Rules for the portfolio's only race, which makes no run: it reuses its members' results."""
    results, elites = population.results, everywhere.elites
    known = [at for at in population.raced if not results.missing(elites, results.block(at))]
    return Rules(known, 0, race)
