"""Choosing among siblings before any is run, by what the surrogate model expects of them."""

from collections.abc import Sequence
from itertools import islice

import numpy as np

from ge_qubo.evolution.candidate import Candidate
from ge_qubo.evolution.individual import Individual
from ge_qubo.evolution.population import Population
from ge_qubo.evolution.surrogate import Encoding, Surrogate

_OPTIMISM = 1.5  # deviations by which an offspring is hoped to beat its prediction
_MEMORY = 300  # candidates that the model learns from, which bounds its cost


class Preselection:
    def __init__(self, population: Population) -> None:
        self._population, self._surrogate = population, Surrogate()
        self._encodings: dict[Candidate, Encoding] = {}  # of all that have a genotype, oldest first

    def most_promising_first(
        self, broods: list[list[Individual]], leaders: Sequence[Candidate], focus: frozenset[int]
    ) -> list[list[Individual]]:
        """Sorts each brood. The model learns from the leaders and from the latest candidates."""
        for candidate in self._population.candidates.values():
            if candidate.derivation and candidate not in self._encodings:
                self._encodings[candidate] = self._surrogate.encode(candidate.derivation)
        latest = (each for each in reversed(self._encodings) if each.runs_on(focus))
        known = list(dict.fromkeys([*leaders[: _MEMORY // 3], *islice(latest, _MEMORY)]))[:_MEMORY]
        mean, deviation = self._surrogate.predict(
            [self._encodings[each] for each in known],
            self._population.results.scores([each.text for each in known], focus),
            [each.runs_on(focus) for each in known],
            [self._surrogate.encode(child.derivation) for brood in broods for child in brood],
        )
        # Rounding keeps the order the same on machines whose last bits differ.
        hopes = np.round(mean - _OPTIMISM * deviation, 6).reshape(len(broods), -1)
        return [
            [brood[at] for at in np.argsort(row, kind="stable")]
            for brood, row in zip(broods, hopes, strict=True)
        ]
