"""How a phase spends its runs: each niche's share, and the size, blocks and rules of its races."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import accumulate, islice, pairwise
from math import ceil, sqrt
from typing import NamedTuple

from ge_qubo.evolution.checks import Checks
from ge_qubo.evolution.population import Niche, Population
from ge_qubo.evolution.settings import SearchSettings
from ge_qubo.racing.race import Race, Rules
from ge_qubo.racing.safety import Safety
from ge_qubo.racing.settings import RaceSettings

_THINNING = 1.3  # after b blocks of the screen, one newcomer in (b + 1) ** this goes on
_SCREEN_BLOCKS = 4  # at most, and it ends before the first test
_UNSCREENED = 0.4  # with no screen a newcomer costs more runs, so a race takes fewer of them
_WIDEST = 400  # newcomers; more would leave too few generations
_RUNS_A_NICHE = 150  # fewer could not find a specialist that is worth having
_LARGEST_FINAL = 0.25  # the share of the runs to which the final may grow, to cover every case


class Turn(NamedTuple):
    """What a niche's next generation is to be."""

    places: int  # for newcomers
    progress: float  # the share of its breeding that is over
    rules: Rules
    elites: list[str]  # with any candidate that is recalled as safer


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
        self._casebook, self._search, self._race = population.casebook, search, race
        self._runs, self._spent = runs, 0
        self._checks = Checks(population, niche, runs, race.far_behind or None)
        self._for_breeding = self._before_the_final()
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
        return (self._runs - self._spent) // (2 * max(self._race_length, len(self.niche.cases)))

    @contextmanager
    def spending(self) -> Iterator[None]:
        """Runs that are made inside count as this niche's."""
        before = self._results.spent
        yield
        self._spent += self._results.spent - before

    def next_turn(self) -> Turn | None:
        """The plan of the next generation, or None if none fits before the final."""
        self._for_breeding = self._before_the_final()
        left = self._for_breeding - self._spent
        if left <= 0:
            return None
        cases, elites = self.niche.cases, [*self.niche.elites, *self._checks.rescuers()]
        if self.niche.ranking and elites:
            safety = Safety(self._results, cases, self._race.far_behind or None)
            trial, blocks = [], self._casebook.for_a_race(cases, elites, safety, self._race_length)
        else:
            trial = self._trial()
            usual = islice(self._new_blocks(), self._race.blocks or self._race.first_test + 1)
            blocks = list(dict.fromkeys([*trial, *usual]))
        short_of_a_final = min(2 - len(self._population.finalists(self.niche)), left)
        places = max(
            self._affordable(self._wanted(), blocks, left - self._runs_for(elites, blocks)),
            short_of_a_final,
        )
        if places <= 0:
            return None
        keep, quotas, given = self._search.elites, self._quotas(places), self._population.given
        rules = Rules(blocks, left, self._race, keep, quotas, len(trial), given, cases)
        return Turn(places, self.progress, rules, elites)

    def check(self, race: Race) -> None:
        """Follows a turn's race, while that still counts as `spending`."""
        self._checks.follow(race, self._for_breeding - self._spent - race.spent, self.progress)

    def finalists(self) -> list[str]:
        return [*self._population.finalists(self.niche), *self._checks.reserves()]

    def final(self, finalists: Sequence[str], others: Sequence[str]) -> Rules | None:
        """A race on all the runs that are left. None if there is nothing to decide.

        It begins with a block on each case, and drops no finalist there if all can run them.
        """
        left, cases, book = self._runs - self._spent, self.niche.cases, self._casebook
        if not left or len(finalists) + len(others) < 2:
            return None
        trial = [] if self.niche.ranking else self._trial()
        cover = book.covering(cases, finalists) if self._race.far_behind else []
        cover += book.repeating(cases, cover)
        first = list(dict.fromkeys([*trial, *cover]))
        separating = book.separating(cases)
        latest = islice(book.old_blocks(separating), self._race_length)
        # Each new block costs a run at least, so these are more than the race can use.
        new = islice(book.new_blocks(separating), left + self._race_length)
        blocks = list(dict.fromkeys([*first, *latest, *new]))
        spared = len(first if self._runs_for([*finalists, *others], first) <= left else trial)
        return Rules(
            blocks, left, self._race, 2, trial=spared, cases=cases, final=True, covered=len(cover)
        )

    def recalled(self, finalists: Sequence[str]) -> list[str]:
        """Dropped candidates that get a second chance, once nothing new is left to try."""
        dropped = [text for text in self.niche.entrants if text not in finalists]
        return dropped[: self.room] if self.is_used_up else []

    def _before_the_final(self) -> int:
        """The runs for breeding. They shrink when cases turn up on which some are far behind."""
        race, cases, final = self._race, self.niche.cases, self._race.final * self._runs
        if race.final and race.far_behind:
            blocks = len(cases) + len(self._casebook.repeating(cases, ()))
            final = max(final, min(self._search.elites * blocks, _LARGEST_FINAL * self._runs))
        return self._runs - int(final)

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

    def _new_blocks(self) -> Iterator[int]:
        return self._casebook.new_blocks(self.niche.cases)

    def _runs_for(self, texts: Sequence[str], blocks: Sequence[int]) -> int:
        """How many runs it takes for these candidates to have results on all these blocks."""
        return sum(len(self._results.missing(texts, self._results.block(at))) for at in blocks)

    def _affordable(self, wanted: int, blocks: Sequence[int], runs: int) -> int:
        """The most newcomers, up to `wanted`, whose race can reach its last block in `runs`."""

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
    raced = population.casebook.raced
    known = [at for at in raced if not results.missing(elites, results.block(at))]
    return Rules(known, 0, race)
