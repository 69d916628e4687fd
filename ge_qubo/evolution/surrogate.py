"""A cheap model of past results that guesses how good a sentence is before it is run."""

from collections.abc import Hashable, Sequence

import numpy as np
from scipy.linalg import cholesky, solve_triangular

from ge_qubo.evolution._knobs import K
from ge_qubo.evolution.mapping import Derivation
from ge_qubo.evolution.ranges import Range

_BINS = 4

Features = tuple[list[int], list[float]]  # a sparse vector: columns and values


class Encoder:
    """Turns derivations into vectors whose distance counts the decisions on which they differ."""

    def __init__(self) -> None:
        self._columns: dict[Hashable, int] = {}

    def encode(self, derivation: Derivation) -> Features:
        columns, values, known = [], [], self._columns
        for locus, place, codon, domain in derivation.uses:
            if not K.scoped:
                locus = locus[1]
            if isinstance(domain, Range):
                # The number fills bins like a thermometer, so distance grows with the difference.
                level = domain.position(codon) * _BINS
                for step in range(_BINS):
                    columns.append(known.setdefault((locus, place, step), len(known)))
                    values.append(0.7 * (min(max(level - step, 0.0), 1.0) - 0.5))
            elif len(domain.alternatives) > 1:
                columns.append(known.setdefault((locus, place, codon), len(known)))
                values.append(0.7)
        return columns, values


def predict(
    known: Sequence[Features],
    scores: Sequence[float],
    runs: Sequence[int],
    unknown: Sequence[Features],
) -> tuple[np.ndarray, np.ndarray]:
    """Gaussian process regression: the expected score of each unknown, and its deviation.

    Each known score is a mean over `runs` runs, and is trusted accordingly.
    """
    from scipy.sparse import csr_array
    from itertools import chain

    rows = [*known, *unknown]
    starts = np.cumsum([0] + [len(columns) for columns, _ in rows])
    columns = np.fromiter(chain.from_iterable(c for c, _ in rows), np.int64)
    values = np.fromiter(chain.from_iterable(v for _, v in rows), np.float64)
    vectors = csr_array((values, columns, starts), shape=(len(rows), columns.max(initial=0) + 1))
    size = len(known)
    norms = (vectors * vectors).sum(axis=1)
    products = vectors @ vectors[:size].T
    products = products.toarray()
    distances = norms[:, None] + norms[:size] - 2 * products
    cosine = products / np.sqrt(np.outer(norms + 1e-9, norms[:size] + 1e-9))
    kernel = 0.7 * np.exp(-distances / K.length) + 0.3 * cosine

    observed = np.array(scores)
    prior, spread = np.quantile(observed, 0.7), observed.std() + 1e-9
    noise = 0.05 + K.noise / np.array(runs)
    factor = cholesky(kernel[:size] + np.diag(noise), lower=True, check_finite=False)
    right = np.column_stack([observed - prior, kernel[size:].T])
    solved = solve_triangular(factor, right, lower=True, check_finite=False)
    mean = prior + solved[:, 0] @ solved[:, 1:]
    deviation = spread * np.sqrt(np.maximum(1 - (solved[:, 1:] ** 2).sum(axis=0), 0))
    return mean, deviation
