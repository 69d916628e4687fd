"""A cheap model of past results that guesses how good a sentence is before it is run."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from itertools import chain, count

import numpy as np
from scipy.linalg import cholesky, solve_triangular
from scipy.sparse import csr_array

from ge_qubo.grammar.mapping import Derivation
from ge_qubo.grammar.ranges import Range

_BINS = 4
_LENGTH = 36.0  # another alternative adds 2 to the squared distance, a number's whole range 16
_ADDITIVE = 0.3  # the share of the variance in which each decision counts by itself
_NOISE, _MISFIT = 0.3, 0.05  # variances of one run and of the model, that of the scores being 1


Encoding = dict[int, float]  # a sparse vector: the value in each column


class Surrogate:
    """Gaussian process regression over the decisions of derivations.

    scikit-learn's would save only the few lines that solve: it has no such kernel for sparse data.
    """

    def __init__(self) -> None:
        self._columns: defaultdict[Hashable, int] = defaultdict(count().__next__)

    def encode(self, derivation: Derivation) -> Encoding:
        """A column for each alternative taken, and a few for each number."""
        vector = {}
        for locus, place, codon, domain in derivation.uses:
            if isinstance(domain, Range):
                # A number fills its bins like a thermometer, so distance grows with the difference.
                level = _BINS * domain.position(codon)
                for step in range(_BINS):
                    filled = min(max(level - step, 0), 1)
                    vector[self._columns[locus, place, "bin", step]] = 2 * filled - 1
            elif len(domain.alternatives) > 1:
                vector[self._columns[locus, place, codon]] = 1
        return vector

    def predict(
        self,
        known: Sequence[Encoding],
        scores: Sequence[float],
        runs: Sequence[int],
        unknown: Sequence[Encoding],
    ) -> tuple[np.ndarray, np.ndarray]:
        """The expected score of each unknown, and its deviation.

        Each known score is a mean over `runs` runs, and is trusted accordingly.
        """
        size = len(known)
        kernel = _kernel(self._vectors([*known, *unknown]), size)
        observed = np.array(scores)
        prior = np.quantile(observed, 0.7)  # the unfamiliar is mostly worse than the usual
        noise = _MISFIT + _NOISE / np.array(runs)
        factor = cholesky(kernel[:size] + np.diag(noise), lower=True, check_finite=False)
        right = np.column_stack([observed - prior, kernel[size:].T])
        solved = solve_triangular(factor, right, lower=True, check_finite=False)
        unexplained = np.maximum(1 - (solved[:, 1:] ** 2).sum(axis=0), 0)
        return prior + solved[:, 0] @ solved[:, 1:], observed.std() * np.sqrt(unexplained)

    def _vectors(self, rows: Sequence[Encoding]) -> csr_array:
        starts = np.cumsum([0, *map(len, rows)])
        columns = np.fromiter(chain.from_iterable(rows), np.int64)
        values = np.fromiter(chain.from_iterable(row.values() for row in rows), float)
        return csr_array((values, columns, starts), shape=(len(rows), len(self._columns) + 1))


def _kernel(vectors: csr_array, known: int) -> np.ndarray:
    """How alike each vector is to the first `known`: near as a whole, or sharing some parts."""
    norms = (vectors * vectors).sum(axis=1)[:, None] + 1e-9
    products = vectors @ vectors[:known].T.toarray()
    distances = norms + norms[:known].T - 2 * products
    cosines = products / np.sqrt(norms * norms[:known].T)
    return (1 - _ADDITIVE) * np.exp(-distances / _LENGTH) + _ADDITIVE * cosines
