"""Where the newcomers of each race come from."""

from collections.abc import Iterable, Sequence
from itertools import islice
from random import Random

import numpy as np

from ge_qubo.algorithms.notation import parse
from ge_qubo.campaign.generation import Entrant
from ge_qubo.campaign.space import Space
from ge_qubo.errors import InputError
from ge_qubo.evolution.breeding import Breeder, Individual
from ge_qubo.evolution.inverse import nearest_derivation
from ge_qubo.evolution.mapping import Derivation
from ge_qubo.evolution.surrogate import Features, Surrogate
from ge_qubo.racing.ledger import Ledger

_PARENTS = 8
_BROOD = 8  # offspring bred for each one that races
_OPTIMISM = 1.5  # deviations by which an offspring is hoped to beat its prediction
_MEMORY = 300  # candidates that the model learns from, which bounds its cost
_ATTEMPTS = 20  # random draws for each newcomer, before the space counts as exhausted


class Nursery:
    """Breeds many offspring, and enters those that a model of the results so far favours."""

    def __init__(self, space: Space, ledger: Ledger, seed: int) -> None:
        self.entrants: dict[str, Entrant] = {}
        self._mapper, self._ledger = space.mapper, ledger
        self._breeder = Breeder(space.mapper, Random(f"breeding {seed}"))
        self._surrogate = Surrogate()
        self._derivations: dict[str, Derivation] = {}
        self._features: dict[str, Features] = {}
        self._sentences: set[str] = set()

    def adopt(self, text: str) -> str:
        """Enters a user's algorithm. It breeds through its nearest sentence, if there is one."""
        algorithm = parse(text)
        entrant = Entrant(algorithm.text, algorithm.structure, 1, "start")
        self._enter(entrant, nearest_derivation(self._mapper, algorithm.text))
        return algorithm.text

    def newcomers(
        self, count: int, ranking: Sequence[str], born: int, progress: float
    ) -> list[str]:
        """Up to `count` texts that have never raced, bred from the leaders of `ranking`."""
        texts: list[str] = []
        fertile = [text for text in ranking if self._is_known(text)]
        if fertile:
            parents = [(text, self._derivations[text]) for text in fertile[:_PARENTS]]
            broods = self._breeder.broods(parents, count, _BROOD, progress)
            for brood in self._most_promising_first(broods, fertile):
                texts += islice(self._admit(brood, born), 1)
        founders = (self._breeder.founder() for _ in range(_ATTEMPTS * count))
        return [*texts, *islice(self._admit(founders, born), count - len(texts))]

    def _is_known(self, text: str) -> bool:
        return text in self._derivations and bool(self._ledger.costs[text])

    def _most_promising_first(
        self, broods: list[list[Individual]], ranking: list[str]
    ) -> list[list[Individual]]:
        latest = filter(self._is_known, islice(reversed(self._features), _MEMORY))
        known = list(dict.fromkeys([*ranking[: _MEMORY // 3], *latest]))[:_MEMORY]
        mean, deviation = self._surrogate.predict(
            [self._features[text] for text in known],
            self._ledger.scores(known),
            [len(self._ledger.costs[text]) for text in known],
            [self._surrogate.encode(child.derivation) for brood in broods for child in brood],
        )
        # Rounding keeps the order the same on machines whose last bits differ.
        hopes = np.round(mean - _OPTIMISM * deviation, 6).reshape(len(broods), _BROOD)
        return [
            [brood[at] for at in np.argsort(row, kind="stable")]
            for brood, row in zip(broods, hopes, strict=True)
        ]

    def _admit(self, individuals: Iterable[Individual], born: int) -> Iterable[str]:
        """Enters, as they are asked for, those that are new algorithms."""
        for individual in individuals:
            sentence = individual.derivation.sentence
            if sentence in self._sentences:
                continue
            self._sentences.add(sentence)
            try:
                algorithm = parse(sentence)
            except InputError:  # parts that are each allowed, but not together
                continue
            if algorithm.text not in self.entrants:
                lineage = individual.origin, individual.parents
                entrant = Entrant(algorithm.text, algorithm.structure, born, *lineage)
                self._enter(entrant, individual.derivation)
                yield algorithm.text

    def _enter(self, entrant: Entrant, derivation: Derivation | None) -> None:
        self.entrants[entrant.text] = entrant
        if derivation:
            self._derivations[entrant.text] = derivation
            self._features[entrant.text] = self._surrogate.encode(derivation)
