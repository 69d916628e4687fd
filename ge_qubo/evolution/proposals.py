"""Where the newcomers of each race come from."""

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache, partial
from itertools import islice
from random import Random

import numpy as np

from ge_qubo.algorithms.language.notation import parse
from ge_qubo.algorithms.language.trees import unwrapped
from ge_qubo.errors import InputError
from ge_qubo.evolution.branches import Branches, pruned
from ge_qubo.evolution.breeding import Breeder, Individual
from ge_qubo.evolution.generation import Entrant
from ge_qubo.evolution.grafting import Stock
from ge_qubo.evolution.space import Space
from ge_qubo.evolution.surrogate import Encoding, Surrogate
from ge_qubo.grammar.inverse import nearest_derivation
from ge_qubo.grammar.mapping import Derivation
from ge_qubo.racing.results import Results

_PARENTS = 8
_SIMPLIFIED = 4  # leaders whose simpler forms may take a sixth of the places
_BROOD = 8  # offspring bred for each one that races
_OPTIMISM = 1.5  # deviations by which an offspring is hoped to beat its prediction
_MEMORY = 300  # candidates that the model learns from, which bounds its cost
_PARSED = 300  # texts whose trees are kept, since a generation reads its leaders many times
_ATTEMPTS = 20  # random draws for each newcomer, before the space counts as exhausted


class Nursery:
    """Breeds many offspring, and enters those that a model of the results so far favours."""

    def __init__(self, space: Space, branches: Branches, results: Results, seed: int) -> None:
        self.entrants: dict[str, Entrant] = {}
        self._mapper, self._branches, self._results = space.mapper, branches, results
        self._breeder = Breeder(space.mapper, Random(f"breeding {seed}"))
        self._surrogate = Surrogate()
        self._derivations: dict[str, Derivation] = {}
        self._features: dict[str, Encoding] = {}
        self._sentences: set[str] = set()
        self._parse = lru_cache(_PARSED)(parse)

    def adopt(self, text: str) -> str:
        """Enters a user's algorithm. It breeds through its nearest sentence, if there is one."""
        algorithm = parse(text)
        branches = self._branches.follow(algorithm)
        entrant = Entrant(algorithm.text, algorithm.structure, 1, "start", (), branches)
        self._enter(entrant, nearest_derivation(self._mapper, algorithm.text))
        return algorithm.text

    def newcomers(
        self, count: int, ranking: Sequence[str], focus: frozenset[int], born: int, progress: float
    ) -> list[str]:
        """Up to `count` texts that have never raced, bred from the leaders of `ranking`.

        On the instances in `focus`, each does something that those leaders do not.
        """
        texts: list[str] = []
        fertile = self._fertile(ranking, focus)
        familiar = {self._conduct(text, focus) for text in fertile[:_PARENTS]}
        admit = partial(self._admit, born=born, focus=focus, familiar=familiar)
        founders: Iterable[Individual] = (self._breeder.founder() for _ in range(_ATTEMPTS * count))
        if fertile:
            stock = self._stock(fertile[0], focus)
            parents = [stock.parent(text, self._derivations[text]) for text in fertile[:_PARENTS]]
            simpler = self._simplified(fertile[:_SIMPLIFIED], focus, familiar)
            texts += islice(admit(simpler), count // 6)
            broods = self._breeder.broods(parents, count - len(texts), _BROOD, progress)
            for brood in self._most_promising_first(broods, fertile, focus):
                texts += islice(admit(stock.graft(brood)), 1)
            founders = stock.graft(founders)
        return [*texts, *islice(admit(founders), count - len(texts))]

    def _fertile(self, ranking: Sequence[str], focus: frozenset[int]) -> list[str]:
        """Those that can breed, less any that does in focus what a better one does."""
        by_conduct: dict[tuple[int, ...], str] = {}
        for text in ranking:
            if self._is_known(text, focus):
                by_conduct.setdefault(self._conduct(text, focus), text)
        return list(by_conduct.values())

    def _stock(self, leader: str, focus: frozenset[int]) -> Stock:
        instances = self._branches.instances
        in_focus = [instances[at] for at in focus]
        return Stock(self._parse(leader), in_focus, instances, self._mapper, self._parse)

    def _simplified(
        self, leaders: Sequence[str], focus: frozenset[int], familiar: set[tuple[int, ...]]
    ) -> Iterator[Individual]:
        """The leaders with a template struck out. Mutation seldom finds these by itself."""
        for leader in leaders:
            for simpler in unwrapped(self._parse(leader)):
                self._branches.follow(simpler)
                if simpler.text in self.entrants or self._conduct(simpler.text, focus) in familiar:
                    continue
                if derivation := nearest_derivation(self._mapper, simpler.text):
                    yield Individual(derivation, "mutation", (leader,))

    def _is_known(self, text: str, focus: frozenset[int]) -> bool:
        return text in self._derivations and bool(self._results.costs_on(text, focus))

    def _conduct(self, text: str, focus: frozenset[int]) -> tuple[int, ...]:
        return tuple(branch for at, branch in enumerate(self._branches.taken[text]) if at in focus)

    def _most_promising_first(
        self, broods: list[list[Individual]], ranking: list[str], focus: frozenset[int]
    ) -> list[list[Individual]]:
        latest = (text for text in reversed(self._features) if self._is_known(text, focus))
        known = list(dict.fromkeys([*ranking[: _MEMORY // 3], *islice(latest, _MEMORY)]))[:_MEMORY]
        mean, deviation = self._surrogate.predict(
            [self._features[text] for text in known],
            self._results.scores(known, focus),
            [len(self._results.costs_on(text, focus)) for text in known],
            [self._surrogate.encode(child.derivation) for brood in broods for child in brood],
        )
        # Rounding keeps the order the same on machines whose last bits differ.
        hopes = np.round(mean - _OPTIMISM * deviation, 6).reshape(len(broods), -1)
        return [
            [brood[at] for at in np.argsort(row, kind="stable")]
            for brood, row in zip(broods, hopes, strict=True)
        ]

    def _admit(
        self,
        individuals: Iterable[Individual],
        born: int,
        focus: frozenset[int],
        familiar: set[tuple[int, ...]],
    ) -> Iterable[str]:
        """Enters, as they are asked for, those that are new algorithms."""
        for individual in individuals:
            derivation = individual.derivation
            if derivation.sentence in self._sentences:
                continue
            self._sentences.add(derivation.sentence)
            try:
                whole = self._parse(derivation.sentence)
            except InputError:  # parts that are each allowed, but not together
                continue
            algorithm = pruned(whole, self._branches.instances)
            text, branches = algorithm.text, self._branches.follow(algorithm)
            if text in self.entrants:
                continue
            if self._conduct(text, focus) in familiar:
                self._sentences.remove(derivation.sentence)  # it may yet suit another focus
                continue
            if text != whole.text:
                derivation = nearest_derivation(self._mapper, text) or derivation
            lineage = individual.origin, individual.parents, branches
            self._enter(Entrant(text, algorithm.structure, born, *lineage), derivation)
            yield text

    def _enter(self, entrant: Entrant, derivation: Derivation | None) -> None:
        self.entrants[entrant.text] = entrant
        if derivation:
            self._derivations[entrant.text] = derivation
            self._features[entrant.text] = self._surrogate.encode(derivation)
