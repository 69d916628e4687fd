"""An instance as the search sees it: integers to maximise, with no name and no labels."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ge_qubo import kernels
from ge_qubo.kernels.layout import Couplings, Dense, Sparse, aligned_zeros, key_bias, padded

FEATURES = {
    "n": "the number of variables",
    "degree": "the mean number of neighbours",
    "hubs": "the standard deviation of the degrees, over their mean",
    "spread": "the largest coupling, over the mean one",
    "bits": "the binary digits of the largest coupling, once all are whole numbers",
    "field": "the mean linear term in spin form, over the typical pull of a variable's couplings",
    "constrained": "the share of variables that are in a recognised constraint",
    "groups": "how many groups a variable is in, on average over those that are in any",
    "inequalities": "the number of inequalities with slack bits",
    "permutation": "1 if the constraints are one permutation, and else 0",
    "sequence": "1 if that permutation is a tour, and else 0",
    "sweeps": "about how often the run's budget could flip every variable",
}


def with_budget(features: Mapping[str, float], work: float) -> dict[str, float]:
    """A model's features, and that of a budget. Its formula stays when prices are refitted."""
    n = max(features["n"], 1)
    return {**features, "sweeps": work / (n * (16 + min(features["degree"], n / 16)))}


@dataclass(frozen=True, eq=False)
class Model:
    couplings: Couplings  # as a walker flips them fastest
    graph: Sparse | None  # the same as lists of neighbours, unless most pairs interact
    fields: np.ndarray
    gains: np.ndarray  # at x = 0, in the type of the keys
    pulls: np.ndarray  # each row's norm: the force of its couplings in a random solution
    largest_gain: int  # a proven bound
    largest_weight: int
    pull: float  # the median of `pulls`
    features: dict[str, float]  # all but that of the budget

    @property
    def n(self) -> int:
        return len(self.fields)

    @cached_property
    def symmetric(self) -> bool:
        """Whether x and 1 - x always score the same, as in Max-Cut."""
        return not self.fields.any()

    @property
    def adjacency(self) -> Couplings:
        """The storage that lists a variable's neighbours fastest."""
        return self.graph or self.couplings

    def score_and_gains(self, x: np.ndarray) -> tuple[int, np.ndarray]:
        """The score of a vector of zeros and ones (int8), and what each flip would add to it."""
        gains = np.empty(self.n, np.int64)
        return kernels.rows.score(self.couplings, self.gains, x, gains), gains


def build_model(fields: np.ndarray, dense: Dense | None, graph: Sparse | None) -> Model:
    """From either storage or both. A walker uses the dense one where there is one."""
    n, given = len(fields), graph or dense
    totals, squares = np.zeros((3, n), np.int64), np.zeros(n)
    largest_weight = kernels.rows.measure(given, totals, squares)
    sums, sizes, degrees = totals
    largest_gain = int((sizes + np.abs(fields)).max(initial=0))
    wide = largest_gain >= key_bias(np.int32) - 2 or (dense and dense.weights.itemsize == 8)
    key_type = np.int64 if wide else np.int32
    if graph:
        graph = sparse_storage(graph.starts, graph.neighbours, graph.weights, key_type)
    if dense and wide and dense.weights.itemsize < 8:  # one compiled form fewer
        dense = dense_storage(dense.weights[:, :n], np.int64)
    # Medians, so that neither one tiny weight nor one huge penalty moves the scale.
    pulls = np.sqrt(squares)
    pull = _median(pulls[degrees > 0]) if largest_weight else 1.0
    entries = max(int(degrees.sum()), 1)
    variance = max(0.0, n * int(degrees @ degrees) / entries**2 - 1)
    features = {name: 0.0 for name in FEATURES if name != "sweeps"} | {
        "n": n,
        "degree": entries / max(n, 1),
        "hubs": variance**0.5,
        "spread": largest_weight * entries / max(int(sizes.sum()), 1),
        "bits": int(largest_weight).bit_length(),
        "field": int(np.abs(fields).sum()) / max(n, 1) / pull,
    }
    couplings = dense or graph
    assert couplings is not None
    gains = frozen(fields - sums, key_type)
    fields = frozen(fields, np.int64)
    return Model(
        couplings, graph, fields, gains, pulls, largest_gain, largest_weight, pull, features
    )


def _median(values: np.ndarray) -> float:
    """numpy's takes ten times as long on the small problems of CONTRACT."""
    ordered = np.sort(values)
    return float(ordered[len(values) // 2] + ordered[(len(values) - 1) // 2]) / 2


def dense_storage(matrix: np.ndarray, dtype: Any) -> Dense:
    weights = aligned_zeros((len(matrix), padded(len(matrix))), dtype)
    weights[:, : len(matrix)] = matrix
    return Dense(frozen(weights, dtype))


def sparse_storage(
    starts: np.ndarray, neighbours: np.ndarray, weights: np.ndarray, dtype: Any
) -> Sparse:
    return Sparse(frozen(starts, np.int64), frozen(neighbours, np.uint32), frozen(weights, dtype))


def frozen(array: np.ndarray, dtype: Any) -> np.ndarray:
    """Read-only, as a memory-mapped array is: numba would compile twice for the two kinds."""
    view = np.ascontiguousarray(array, dtype).view()
    view.flags.writeable = False
    return view
