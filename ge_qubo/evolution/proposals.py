"""Where the newcomers of each race come from."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache, lru_cache, partial
from itertools import islice
from random import Random

from ge_qubo.algorithms.components.traits import keeps_constraints
from ge_qubo.algorithms.language.notation import Algorithm, parse
from ge_qubo.errors import InputError
from ge_qubo.evolution.breeding import Breeder
from ge_qubo.evolution.candidate import Candidate
from ge_qubo.evolution.individual import Individual
from ge_qubo.evolution.library import Specialist, nearest_first
from ge_qubo.evolution.population import Niche, Population
from ge_qubo.evolution.portfolio import Portfolio
from ge_qubo.evolution.preselection import Preselection
from ge_qubo.evolution.schedule import Turn
from ge_qubo.evolution.settings import SearchSettings
from ge_qubo.evolution.space import Space
from ge_qubo.grammar.inverse import nearest_derivation

_ATTEMPTS = 20  # random draws for each newcomer, before the space counts as used up
_CACHED = 300  # sentences, since a small space gives the same ones again and again


class Proposer:
    """Breeds many offspring, and enters those that a model of the results so far favours."""

    def __init__(
        self,
        space: Space,
        population: Population,
        seed: int,
        settings: SearchSettings,
        library: Sequence[Specialist] = (),
    ) -> None:
        self._space, self._population, self._settings = space, population, settings
        self._mapper, self._library = space.mapper, library
        self._breeder = Breeder(space.mapper, Random(f"breeding {seed}"), settings)
        self._preselection = Preselection(population)
        self._can_flip = not all(map(keeps_constraints, islice(space.samples(0), _ATTEMPTS)))
        self._read = lru_cache(_CACHED)(_read)
        self._nearest = cache(partial(nearest_derivation, space.mapper))

    def adopt(self, text: str) -> None:
        """Enters a user's algorithm. It breeds through its nearest sentence, if there is one."""
        algorithm = parse(text)
        self._population.enter(algorithm, self._space.derivation_of(algorithm.text), "start")

    def join(self, portfolio: Portfolio) -> str:
        """Enters a portfolio as a candidate."""
        algorithm, members = portfolio
        derivation = self._space.derivation_of(algorithm.text)
        return self._population.enter(algorithm, derivation, "portfolio", members).text

    def propose(self, niche: Niche, turn: Turn) -> list[str]:
        """Enters up to `turn.places` candidates, each of which does something new in the niche.

        With no parents to breed from, or with `sampling: random`, none is bred.
        """
        places, settings = turn.places, self._settings
        texts = self.migrants(niche, max(1, places // 6))
        tried = {self._doings(niche, self._population.candidates[t].branches) for t in texts}
        admit = partial(self._admit, niche, tried | self._tried(niche))
        if not niche.ranking:
            texts += islice(admit(self._from_library(niche)), (places + 1 - len(texts)) // 2)
        leaders = self._leaders(niche) if settings.sampling == "evolution" else []
        if parents := list(islice(self._parents(niche, leaders), settings.parents)):
            broods = self._breeder.broods(parents, places - len(texts), turn.progress)
            if settings.surrogate and broods:
                broods = self._preselection.most_promising_first(broods, niche)
            for brood in broods:
                texts += islice(admit(brood), 1)
        drawn = (self._breeder.random() for _ in range(_ATTEMPTS * places))
        return [*texts, *islice(admit(drawn), places - len(texts))]

    def migrants(self, niche: Niche, most: int) -> list[str]:
        """Leaders of the other niches that have not raced in this one, the nearest first."""
        population, tried = self._population, self._tried(niche)
        others = [
            Specialist(other.elites[0], features)
            for other in population.niches
            if other is not niche and other.ranking
            for features in population.features(other)
        ]
        leaders = dict.fromkeys(nearest_first(others, population.features(niche)))
        candidates = (population.candidates[text] for text in leaders)
        new = (each for each in candidates if self._doings(niche, each.branches) not in tried)
        return [each.text for each in new if self._suits(niche, each.algorithm)][:most]

    def _from_library(self, niche: Niche) -> Iterator[Individual]:
        """The library's specialists, as nearly as the grammar can write them."""
        for text in nearest_first(self._library, self._population.features(niche)):
            if derivation := self._nearest(text):
                yield Individual(self._mapper, derivation, "library")

    def _leaders(self, niche: Niche) -> list[Candidate]:
        """The last race's ranking. Of any that do the same in this niche, only the best."""
        leaders: dict[tuple[int, ...], Candidate] = {}
        for each in map(self._population.candidates.__getitem__, niche.ranking):
            if self._population.results.costs_on(each.text, niche.cases):
                leaders.setdefault(self._doings(niche, each.branches), each)
        return list(leaders.values())

    def _parents(self, niche: Niche, leaders: Iterable[Candidate]) -> Iterator[Individual]:
        """The leaders that have a genotype, without the branches that this niche never takes."""
        for leader in leaders:
            own = self._space.judged_part(leader.algorithm, self._population.features(niche))
            derivation = None if own.text == leader.text else self._nearest(own.text)
            if derivation := derivation or leader.derivation:
                yield Individual(self._mapper, derivation, parents=(leader.text,))

    def _admit(
        self, niche: Niche, tried: set[tuple[int, ...]], individuals: Iterable[Individual]
    ) -> Iterator[str]:
        """Enters each individual whose branches are not yet `tried`, as the caller asks for it."""
        population = self._population
        for individual in individuals:
            derivation = individual.derivation
            if (whole := self._read(derivation.sentence)) is None:
                continue
            algorithm = self._space.judged_part(whole, population.features(niche))
            doings = self._doings(niche, population.branches.taken_by(algorithm))
            if doings not in tried and self._suits(niche, algorithm):
                tried.add(doings)
                if algorithm.text != whole.text:
                    derivation = self._nearest(algorithm.text) or derivation
                lineage = individual.origin, individual.parents, individual.operator
                yield population.enter(algorithm, derivation, *lineage).text

    def _suits(self, niche: Niche, algorithm: Algorithm) -> bool:
        """False for a constrained search in a niche without constraints, where it adds nothing."""
        constrained = any(each.get("constrained") for each in self._population.features(niche))
        return constrained or not self._can_flip or not keeps_constraints(algorithm)

    def _tried(self, niche: Niche) -> set[tuple[int, ...]]:
        candidates = self._population.candidates
        return {
            self._doings(niche, candidates[t].branches) for t in (*niche.entrants, *niche.elites)
        }

    @staticmethod
    def _doings(niche: Niche, branches: tuple[int, ...]) -> tuple[int, ...]:
        """The branch that an algorithm takes on each of the niche's cases."""
        return tuple(branches[case] for case in sorted(niche.cases))


def _read(sentence: str) -> Algorithm | None:
    """None for a sentence whose parts are each allowed, but not together."""
    try:
        return parse(sentence)
    except InputError:
        return None
