"""Choosing among siblings before any is run, by what the surrogate model expects of them."""

from itertools import islice

import numpy as np

from ge_qubo.evolution.candidate import Candidate
from ge_qubo.evolution.individual import Individual
from ge_qubo.evolution.population import Niche, Population
from ge_qubo.evolution.surrogate import Encoding, Surrogate

_OPTIMISM = 1.5  # standard deviations taken off a predicted score, which favours the unfamiliar
_MEMORY = 300  # candidates that the model learns from, which bounds its cost


class Preselection:
    def __init__(self, population: Population) -> None:
        self._population, self._surrogate = population, Surrogate()
        self._encodings: dict[Candidate, Encoding] = {}

    def most_promising_first(
        self, broods: list[list[Individual]], niche: Niche
    ) -> list[list[Individual]]:
        """Sorts each brood. The model learns from the niche's leaders and latest candidates."""
        candidates, results = self._population.candidates, self._population.results
        texts = dict.fromkeys([*niche.ranking[: _MEMORY // 3], *reversed(niche.entrants)])
        runs = {text: len(results.costs_on(text, niche.cases)) for text in texts}
        usable = (text for text in texts if runs[text] and candidates[text].derivation)
        if not (known := list(islice(usable, _MEMORY))):
            return broods
        mean, deviation = self._surrogate.predict(
            [self._encoding(candidates[text]) for text in known],
            results.scores(known, niche.cases),
            [runs[text] for text in known],
            [self._surrogate.encode(child.derivation) for brood in broods for child in brood],
        )
        # Rounding keeps the order the same on machines whose last bits differ.
        hopes = np.round(mean - _OPTIMISM * deviation, 6).reshape(len(broods), -1)
        return [
            [brood[at] for at in np.argsort(row, kind="stable")]
            for brood, row in zip(broods, hopes, strict=True)
        ]

    def _encoding(self, candidate: Candidate) -> Encoding:
        if candidate not in self._encodings:
            assert candidate.derivation is not None
            self._encodings[candidate] = self._surrogate.encode(candidate.derivation)
        return self._encodings[candidate]
