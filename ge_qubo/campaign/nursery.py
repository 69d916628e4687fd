"""Where the newcomers of each race come from."""

from collections.abc import Iterable, Sequence
from random import Random

import numpy as np

from ge_qubo.algorithms.notation import Algorithm, parse
from ge_qubo.campaign.generation import Entrant
from ge_qubo.campaign.space import Space
from ge_qubo.errors import InputError
from ge_qubo.evolution._knobs import K
from ge_qubo.evolution.breeding import Breeder, Individual
from ge_qubo.evolution.inverse import nearest_derivation
from ge_qubo.evolution.mapping import Derivation
from ge_qubo.evolution.surrogate import Encoder, Features, predict
from ge_qubo.racing.ledger import Ledger

_ATTEMPTS = 20  # draws for each newcomer, before the space counts as exhausted


class Nursery:
    """Breeds many offspring, and enters those that a model of the results so far favours."""

    def __init__(self, space: Space, ledger: Ledger, seed: int) -> None:
        self.entrants: dict[str, Entrant] = {}
        self._space, self._ledger = space, ledger
        self._breeder = Breeder(space.mapper, Random(f"breeding {seed}"))
        self._encoder = Encoder()
        self._derivations: dict[str, Derivation] = {}
        self._features: dict[str, Features] = {}
        self._sentences: set[str] = set()

    def adopt(self, text: str) -> str:
        """Enters a user's algorithm. It breeds through its nearest sentence, if there is one."""
        algorithm = parse(text)
        derivation = nearest_derivation(self._space.mapper, algorithm.text)
        self._enter(algorithm, derivation, Entrant(algorithm.text, algorithm.structure, 1, "start"))
        return algorithm.text

    def newcomers(
        self, count: int, ranking: Sequence[str], born: int, progress: float
    ) -> list[str]:
        """Up to `count` texts that have never raced, bred from the leaders of `ranking`."""
        texts: list[str] = []
        if ranking:
            known = self._known(ranking)
            broods = self._breeder.broods(self._parents(ranking, known), count, K.brood, progress)
            for brood in self._by_promise(broods, known):
                texts += self._admit(brood, 1, born)
        founders = (self._breeder.founder() for _ in range(_ATTEMPTS * count))
        return texts + (
            self._admit(founders, count - len(texts), born) if len(texts) < count else []
        )

    def _known(self, ranking: Sequence[str]) -> dict[str, float]:
        from itertools import islice

        recent = [*ranking[: K.parents], *islice(reversed(self._features), K.memory)]
        texts = [t for t in dict.fromkeys(recent) if t in self._features and self._ledger.costs[t]]
        scores = self._ledger.scores(texts)
        return {t: s**K.warp for t, s in zip(texts, scores, strict=True)}

    def _parents(
        self, ranking: Sequence[str], known: dict[str, float]
    ) -> list[tuple[str, Derivation]]:
        texts = [text for text in ranking if text in self._derivations]
        if K.pool == "archive":
            runs = lambda t: len(self._ledger.costs[t])
            rest = sorted(known, key=lambda t: (known[t] * runs(t) + 0.5) / (runs(t) + 1))
            from collections import Counter

            seen = Counter()
            pool = []
            for t in dict.fromkeys(texts[: K.elites] + rest):
                seen[self.entrants[t].structure] += 1
                if seen[self.entrants[t].structure] <= K.niche:
                    pool.append(t)
            texts = pool
        return [(text, self._derivations[text]) for text in texts[: K.parents]]

    def _by_promise(
        self, broods: list[list[Individual]], known: dict[str, float]
    ) -> list[list[Individual]]:
        if not known or K.brood == 1:
            return broods
        mean, deviation = predict(
            [self._features[text] for text in known],
            list(known.values()),
            [len(self._ledger.costs[text]) for text in known],
            [self._encoder.encode(child.derivation) for brood in broods for child in brood],
        )
        # Rounding keeps the order the same on machines whose last bits differ.
        hopes = np.round(mean - K.kappa * deviation, 6).reshape(len(broods), -1)
        return [
            [brood[at] for at in np.argsort(row, kind="stable")]
            for brood, row in zip(broods, hopes, strict=True)
        ]

    def _admit(self, individuals: Iterable[Individual], count: int, born: int) -> list[str]:
        """Enters the first `count` that are algorithms, and new."""
        texts: list[str] = []
        for individual in individuals:
            sentence = individual.derivation.sentence
            if sentence in self._sentences:
                continue
            self._sentences.add(sentence)
            try:
                algorithm = parse(sentence)
            except InputError:  # numbers that are each allowed, but not together
                continue
            if algorithm.text not in self.entrants:
                entrant = Entrant(
                    algorithm.text, algorithm.structure, born, individual.origin, individual.parents
                )
                self._enter(algorithm, individual.derivation, entrant)
                texts.append(algorithm.text)
                if len(texts) == count:
                    break
        return texts

    def _enter(self, algorithm: Algorithm, derivation: Derivation | None, entrant: Entrant) -> None:
        self.entrants[algorithm.text] = entrant
        if derivation:
            self._derivations[algorithm.text] = derivation
            self._features[algorithm.text] = self._encoder.encode(derivation)
