"""An instance as the search sees it: integers to maximise, with no name and no labels."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from ge_qubo import kernels
from ge_qubo.kernels.layout import Couplings, Dense, Sparse, aligned_zeros, key_bias, padded
from ge_qubo.model.features import FEATURES
from ge_qubo.problem.coefficients import integer_type, magnitude

if TYPE_CHECKING:  # these import scipy, which reading an algorithm does not need
    from ge_qubo.model.constraints import Constraints, HardRows
    from ge_qubo.problem.pairs import Pairs

MOST_ENUMERATED = 20  # variables
GRAPH_DENSITY = 1 / 4  # up to here, lists of neighbours serve replicas and clusters better
ROW_DENSITY = 1 / 30  # from here, a pass over a whole int8 row is the faster flip


@dataclass(frozen=True, eq=False)
class Model:
    """Binary variables, a score to maximise, and perhaps constraints.

    The score is that of `kernels/layout.py`. Where the constraints were recognised, it holds their
    penalties, and they only guide the search. Where they were declared, it does not: `hard` then
    says how far a solution is from feasible.
    """

    couplings: Couplings  # as a walker flips them fastest
    graph: Sparse | None  # the same as lists of neighbours, unless most pairs interact
    fields: np.ndarray
    gains: np.ndarray  # at x = 0, in the type of the keys
    pulls: np.ndarray  # each row's norm: the force of its couplings in a random solution
    largest_gain: int  # a proven bound
    largest_weight: int
    pull: float  # the median of `pulls`
    features: dict[str, float]  # all but that of the budget
    constraints: Constraints | None = None
    hard: HardRows | None = None
    # What was built from it for a neighbourhood, by the function that did so. Runs share these.
    built: dict[Callable[..., Any], Any] = field(default_factory=dict, init=False)

    @property
    def n(self) -> int:
        return len(self.fields)

    @cached_property
    def symmetric(self) -> bool:
        """Whether x and 1 - x are always equally good, as in Max-Cut."""
        return not (self.fields.any() or self.hard)

    @cached_property
    def ceiling(self) -> int:
        """A score that no solution passes: that of having every gaining term and no other."""
        return sum(
            int(terms[terms > 0].sum(dtype=np.int64))
            for terms in (self.gains, self.couplings.weights)
        )

    @property
    def adjacency(self) -> Couplings:
        """The storage that lists a variable's neighbours fastest."""
        return self.graph or self.couplings

    def score_and_gains(self, x: np.ndarray) -> tuple[int, np.ndarray]:
        """The score of a vector of zeros and ones (int8), and what each flip would add to it."""
        gains = np.empty(self.n, np.int64)
        return kernels.rows.score(self.couplings, self.gains, x, gains), gains

    def violation(self, x: np.ndarray) -> float:
        """Infinite if the helpers are out of step, since the score is then false."""
        if not self.hard:
            return 0.0
        if self.hard.helpers.size:
            self.hard.derive(derived := x.copy())
            if not np.array_equal(x, derived):
                return np.inf
        return self.hard.violation(x)

    def settle(self, x: np.ndarray) -> float:
        """Give integers their usual bits and derive the helpers, in place. Returns `violation`."""
        if not self.hard:
            return 0.0
        if self.constraints and (integers := self.constraints.integers).nnz:
            from ge_qubo.model.integers import as_bits

            x[integers.indices] = as_bits(integers, integers @ x)
        self.hard.derive(x)
        return self.hard.violation(x)

    @property
    def free_count(self) -> int:
        """How many variables do not follow from others."""
        return self.n - (self.hard.helpers.shape[1] if self.hard else 0)

    def pairs(self) -> Pairs:
        """The couplings as a matrix for numpy or scipy. It may share their memory."""
        from scipy.sparse import csr_array

        stored = self.adjacency
        if isinstance(stored, Dense):
            return stored.weights[:, : self.n]
        lists = stored.weights, stored.neighbours, stored.starts
        return csr_array(lists, (self.n, self.n), copy=True).sorted_indices()


def model_of(couplings: Pairs, fields: np.ndarray) -> Model:
    """Choose the storage that is fastest for these integer couplings."""
    if isinstance(couplings, np.ndarray):
        return build_model(fields, dense_storage(couplings, couplings.dtype), None)
    dtype, cells = integer_type(magnitude(couplings.data)), len(fields) ** 2
    dense = graph = None
    if couplings.nnz > ROW_DENSITY * dtype.itemsize * cells:
        dense = dense_storage(couplings.astype(dtype).toarray(), dtype)
    if dense is None or couplings.nnz <= GRAPH_DENSITY * cells:
        graph = sparse_storage(couplings.indptr, couplings.indices, couplings.data, np.int64)
    return build_model(fields, dense, graph)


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
    pull = quick_median(pulls[degrees > 0]) if largest_weight else 1.0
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


def quick_median(values: np.ndarray) -> float:
    """numpy's takes ten times as long on small arrays, such as those of CONTRACT."""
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
