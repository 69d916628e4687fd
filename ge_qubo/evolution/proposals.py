"""Where the newcomers of each race come from."""

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache, partial
from itertools import islice
from random import Random
from typing import NamedTuple

from ge_qubo.algorithms.components.constrained import keeps_constraints
from ge_qubo.algorithms.language.notation import Algorithm, parse
from ge_qubo.algorithms.language.trees import unwrapped
from ge_qubo.errors import InputError
from ge_qubo.evolution.branches import in_focus
from ge_qubo.evolution.breeding import Breeder
from ge_qubo.evolution.candidate import Candidate
from ge_qubo.evolution.grafting import Grafter
from ge_qubo.evolution.individual import Individual
from ge_qubo.evolution.population import Population
from ge_qubo.evolution.preselection import Preselection
from ge_qubo.evolution.schedule import Turn
from ge_qubo.evolution.settings import SearchSettings
from ge_qubo.evolution.space import Space
from ge_qubo.grammar.inverse import nearest_derivation

_SIMPLIFIED = 4  # leaders whose simpler forms may take a sixth of the places
_ATTEMPTS = 20  # random draws for each newcomer, before the space counts as used up
_CACHED = 300  # phenotypes, since a small space gives the same sentences again and again


class _Phenotype(NamedTuple):
    algorithm: Algorithm  # see `Space.judged_part`
    was_changed: bool


class Proposer:
    """Breeds many offspring, and enters those that a model of the results so far favours."""

    def __init__(
        self, space: Space, population: Population, seed: int, settings: SearchSettings
    ) -> None:
        self._space, self._settings = space, settings
        self._mapper, self._population = space.mapper, population
        self._branches = population.branches
        self._breeder = Breeder(space.mapper, Random(f"breeding {seed}"), settings)
        self._preselection = Preselection(population)
        # Without constraints these components only repeat others, under a misleading name.
        self._flips_only = not any(each.get("constrained") for each in self._branches.instances)
        if self._flips_only:
            self._flips_only = not all(map(keeps_constraints, islice(space.samples(0), _ATTEMPTS)))
        self._phenotype = lru_cache(_CACHED)(self._read)

    def adopt(self, text: str) -> str:
        """Enters a user's algorithm. It breeds through its nearest sentence, if there is one."""
        algorithm = parse(text)
        derivation = nearest_derivation(self._mapper, algorithm.text)
        return self._population.enter(algorithm, derivation, "start").text

    def propose(self, turn: Turn, leaders: Sequence[Candidate]) -> list[str]:
        """Enters up to `turn.places` new candidates, bred from `leaders`, and gives their texts.

        On the instances in focus, each runs an algorithm that none of the parents runs there.
        With no leaders to breed from, or with `sampling: random`, all are drawn at random.
        """
        places, focus = turn.places, turn.focus
        settings = self._settings
        eligible = _eligible_parents(leaders, focus) if settings.sampling == "evolution" else []
        parents = eligible[: settings.parents]
        taken = {in_focus(parent.branches, focus) for parent in parents}
        admit = partial(self._admit, focus=focus, taken=taken)
        drawn: Iterable[Individual] = (self._breeder.random() for _ in range(_ATTEMPTS * places))
        texts: list[str] = []
        if parents:
            instances = [self._branches.instances[at] for at in focus]
            grafter = Grafter(parents[0].algorithm, instances, self._mapper)
            if settings.simplify and settings.mutation_rate:
                simplified = self._simplified(parents[:_SIMPLIFIED], focus, taken)
                texts += islice(admit(simplified), places // 6)
            mates = [grafter.parent(parent) for parent in parents]
            broods = self._breeder.broods(mates, places - len(texts), turn.progress)
            if settings.surrogate:
                broods = self._preselection.most_promising_first(broods, eligible, focus)
            for brood in broods:
                texts += islice(admit(self._grafted(brood, grafter)), 1)
            drawn = self._grafted(drawn, grafter)
        return [*texts, *islice(admit(drawn), places - len(texts))]

    def _simplified(
        self, leaders: Sequence[Candidate], focus: frozenset[int], taken: set[tuple[int, ...]]
    ) -> Iterator[Individual]:
        """The leaders with a template struck out. Mutation seldom finds these by itself."""
        for leader in leaders:
            for simpler in unwrapped(leader.algorithm):
                if self._is_new(simpler, focus, taken) and (
                    derivation := nearest_derivation(self._mapper, simpler.text)
                ):
                    yield Individual(
                        self._mapper, derivation, "mutation", (leader.text,), operator="simplify"
                    )

    def _grafted(self, children: Iterable[Individual], grafter: Grafter) -> Iterator[Individual]:
        for child in children:
            if phenotype := self._phenotype(child.derivation.sentence):
                child.derivation = grafter.child(phenotype.algorithm) or child.derivation
                yield child

    def _admit(
        self, individuals: Iterable[Individual], focus: frozenset[int], taken: set[tuple[int, ...]]
    ) -> Iterator[str]:
        """Enters those that are new algorithms, one by one as the caller asks for them."""
        for individual in individuals:
            derivation = individual.derivation
            phenotype = self._phenotype(derivation.sentence)
            if phenotype and self._is_new(algorithm := phenotype.algorithm, focus, taken):
                if phenotype.was_changed:
                    derivation = nearest_derivation(self._mapper, algorithm.text) or derivation
                lineage = individual.origin, individual.parents, individual.operator
                self._population.enter(algorithm, derivation, *lineage)
                yield algorithm.text

    def _is_new(
        self, algorithm: Algorithm, focus: frozenset[int], taken: set[tuple[int, ...]]
    ) -> bool:
        """Whether it has never raced, and its branches in focus are not among those `taken`."""
        branches = in_focus(self._branches.taken_by(algorithm), focus)
        return algorithm.text not in self._population.candidates and branches not in taken

    def _read(self, sentence: str) -> _Phenotype | None:
        """None for a sentence whose parts are each allowed, but not together, or of no use."""
        try:
            whole = parse(sentence)
        except InputError:
            return None
        algorithm = self._space.judged_part(whole, self._branches.instances)
        if self._flips_only and keeps_constraints(algorithm):
            return None
        return _Phenotype(algorithm, algorithm.text != whole.text)


def _eligible_parents(leaders: Sequence[Candidate], focus: frozenset[int]) -> list[Candidate]:
    """Those with a genotype and a result in focus. Of any that are alike there, only the best."""
    by_branches: dict[tuple[int, ...], Candidate] = {}
    for leader in leaders:
        if leader.derivation and leader.runs_on(focus):
            by_branches.setdefault(in_focus(leader.branches, focus), leader)
    return list(by_branches.values())
