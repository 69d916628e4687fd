"""How a phase spends its runs: the size, the blocks and the rules of each race."""

from collections.abc import Callable, Container, Iterator, Sequence
from itertools import chain, count, islice
from math import ceil, sqrt
from typing import NamedTuple

from ge_qubo.evolution.population import ELITES, Population
from ge_qubo.racing.race import FIRST_TEST, Rules

_FINAL_SHARE = 0.08  # of a phase's runs
_THINNING = 1.3  # after b blocks, one newcomer in (b + 1) ** this goes on
_SHORTEST_RACE = FIRST_TEST + 1


class Turn(NamedTuple):
    """What the next generation is to be."""

    places: int  # for newcomers
    focus: frozenset[int]  # the training instances on which they must do something new
    progress: float  # the share of the campaign's breeding that is over
    rules: Rules


class Schedule:
    """A phase of R runs has about sqrt(R) / 3 generations, so all its sizes grow with sqrt(R)."""

    def __init__(self, population: Population, runs: int) -> None:
        self._population, self._results = population, population.results
        self._instances = frozenset(range(self._results.instances))
        self._end = self._results.spent + runs
        self._final_begins = self._end - int(_FINAL_SHARE * runs)
        root = sqrt(runs)
        self._newcomers = max(4, round(0.8 * root))
        self._first_population = max(self._newcomers, round(min(runs / 8, 6 * root)))
        self._race_length = max(_SHORTEST_RACE, round(0.4 * root))

    def next_turn(self) -> Turn | None:
        """None when no further generation fits before the final."""
        population, spent = self._population, self._results.spent
        left = self._final_begins - spent
        if left <= 0:
            return None
        if population.generation:
            focus = self._focus()
            blocks, wanted = self._blocks(focus), self._newcomers
        else:
            focus = self._instances
            blocks, wanted = list(range(_SHORTEST_RACE)), self._first_population
        short_of_a_final = min(2 - len(population.elites), left)
        places = max(self._affordable(wanted, blocks, left), short_of_a_final)
        rules = Rules(blocks, left, ELITES, _quota(places), screen=True)
        return Turn(places, focus, spent / self._final_begins, rules) if places else None

    def final(self) -> Rules | None:
        """A race among the elites on all that is left. None if there is nothing to decide."""
        left = self._end - self._results.spent
        if not left or len(self._population.elites) < 2:
            return None
        latest = islice(self._old_blocks(self._instances), self._race_length)
        # Each new block costs a run at least, so these are more than the race can use.
        new = islice(self._new_blocks(self._instances), left + self._race_length)
        return Rules([*latest, *new], left, keep=2)

    def recalled(self) -> list[str]:
        """Dropped candidates that the final has room for, once nothing new is left to try."""
        population = self._population
        room = (self._end - self._results.spent) // (2 * self._race_length)
        return [text for text in population.candidates if text not in population.elites][:room]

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
        while wanted and sum(map(_quota(wanted), range(len(blocks)))) > runs:
            wanted -= 1
        return wanted


def _quota(newcomers: int) -> Callable[[int], int]:
    """How many of the newcomers go on after a number of blocks."""
    return lambda blocks: ceil(newcomers / (blocks + 1) ** _THINNING)
