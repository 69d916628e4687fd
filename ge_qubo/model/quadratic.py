"""A cost as penalties are added to it or taken out: in doubles, over 0 and 1, and minimised."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csr_array, diags_array

from ge_qubo import kernels
from ge_qubo.kernels.layout import Couplings, Dense, Sparse
from ge_qubo.model.model import Model
from ge_qubo.problem.coefficients import magnitude
from ge_qubo.problem.pairs import Pairs, stored_arrays
from ge_qubo.problem.problem import Problem

_SPARSE_BELOW = 1 / 4


@dataclass(frozen=True, eq=False)
class Quadratic:
    """linear . x + the sum over i < j of pairs[i, j] x[i] x[j]."""

    linear: np.ndarray
    pairs: Pairs
    precision: float  # the relative error that a coefficient may have suffered
    noise: float  # a pair weight below this is zero, and two that differ by less are equal

    @classmethod
    def of(cls, problem: Problem) -> Quadratic:
        pairs, sign = problem.pairs, 1.0 if problem.sense == "min" else -1.0
        if isinstance(pairs, np.ndarray) and np.count_nonzero(pairs) < _SPARSE_BELOW * pairs.size:
            pairs = csr_array(pairs)
        weights = stored_arrays(pairs)["weights"]
        factor = sign * problem.pair_factor * {"qubo": 1, "ising": 4, "cut": -2}[problem.kind]
        scaled = np.multiply(weights, factor, dtype=np.float64)
        if isinstance(pairs, np.ndarray):
            pairs = scaled
        else:
            pairs = csr_array((scaled, pairs.indices.copy(), pairs.indptr.copy()), pairs.shape)
            pairs.sort_indices()
        linear = sign * problem.linear.astype(np.float64)
        if problem.kind != "qubo":
            linear = 2 * linear - pairs.sum(axis=1) / 2
        precision = 16 * float(np.finfo(np.float32 if _is_single(weights) else np.float64).eps)
        return cls(linear, pairs, precision, precision * abs(factor) * magnitude(weights))

    @classmethod
    def of_model(cls, model: Model) -> Quadratic:
        """The opposite of its score."""
        pairs, found = model.pairs().astype(np.float64), model.constraints
        pairs *= -2
        errors = (found.precision, found.noise) if found else (0.0, 0.0)
        return cls(-model.gains.astype(np.float64), pairs, *errors)

    @property
    def n(self) -> int:
        return len(self.linear)

    @property
    def weights(self) -> np.ndarray:
        return stored_arrays(self.pairs)["weights"]

    @property
    def storage(self) -> Couplings:
        """The pairs as kernels read them, in the same memory."""
        if isinstance(self.pairs, np.ndarray):
            return Dense(self.pairs)
        starts, neighbours = self.pairs.indptr.astype(np.int64), self.pairs.indices
        return Sparse(starts, neighbours.astype(np.int32, copy=False), self.pairs.data)

    def row(self, i: int) -> tuple[np.ndarray, np.ndarray]:
        """A variable's neighbours, and its weight with each."""
        if isinstance(self.pairs, np.ndarray):
            neighbours = np.flatnonzero(self.pairs[i])
            return neighbours, self.pairs[i, neighbours]
        span = slice(*self.pairs.indptr[i : i + 2])
        return self.pairs.indices[span], self.pairs.data[span]

    def heavier_than(self, floor: float) -> csr_array:
        """The pairs whose size is above `floor`."""
        return csr_array(self.pairs * (abs(self.pairs) > floor))

    def may_join(self, variables: np.ndarray) -> bool:
        """Whether they have pairs enough for one penalty on them all. A hub's neighbours do not."""
        if isinstance(self.pairs, np.ndarray):
            return True
        starts = self.pairs.indptr
        return bool((starts[variables + 1] - starts[variables]).mean() >= (len(variables) - 1) / 2)

    def block(self, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        found = np.empty((len(rows), len(columns)))
        kernels.patterns.read_block(self.storage, rows.copy(), columns.copy(), found)
        return found

    def row_maxima(self) -> np.ndarray:
        """The size of each variable's heaviest pair."""
        return self._measures()[0]

    def row_sizes(self) -> np.ndarray:
        """The total size of each variable's pairs."""
        return self._measures()[1]

    def _measures(self) -> np.ndarray:
        measures = np.zeros((2, self.n))
        kernels.patterns.measure_rows(self.storage, *measures)
        return measures

    def copy(self) -> Quadratic:
        return replace(self, pairs=self.pairs.copy())

    def complemented(self) -> Quadratic:
        """The same function of 1 - x."""
        return replace(self, linear=-self.linear - self.pairs.sum(axis=1))

    def without(self, variables: np.ndarray) -> Quadratic:
        """With no term that holds one of the variables that this mask marks."""
        if not variables.any():
            return self
        kept = ~variables
        pairs = self.pairs * kept * kept[:, None]
        if not isinstance(pairs, np.ndarray):
            pairs = pairs.tocsr()
            pairs.eliminate_zeros()
        return replace(self, linear=self.linear * kept, pairs=pairs)

    def less(self, linear: np.ndarray, pairs: csr_array) -> Quadratic:
        """Without these terms. The diagonal of `pairs` is ignored."""
        rest = self.pairs - (pairs - diags_array(pairs.diagonal()))
        if isinstance(rest, np.ndarray):
            rest = np.ascontiguousarray(rest)
            rest[np.abs(rest) <= self.noise] = 0
        else:
            rest.data[np.abs(rest.data) <= self.noise] = 0
            rest.eliminate_zeros()
            rest.sort_indices()
        return replace(self, linear=self.linear - linear, pairs=rest)

    def less_squares(self, rows: csr_array, weights: np.ndarray, centres: np.ndarray) -> Quadratic:
        """Without the penalty weight / 2 * (row . x - centre)^2 of each row."""
        linear = weights / 2 @ rows.power(2) - (weights * centres) @ rows
        if isinstance(self.pairs, np.ndarray) and rows.shape[0] <= self.n:
            return replace(
                self, linear=self.linear - linear, pairs=self._less_blocks(rows, weights)
            )
        return self.less(linear, (rows.T @ (diags_array(weights) @ rows)).tocsr())

    def _less_blocks(self, rows: csr_array, weights: np.ndarray) -> np.ndarray:
        """Row by row, which is quicker than a sparse product where the rows are long."""
        rest, parts = self.pairs.copy(), (rows.indptr, rows.indices)
        starts, members = (part.astype(np.int64) for part in parts)
        values = rows.data.astype(np.float64)
        kernels.patterns.subtract_squares(rest, starts, members, values, weights.copy(), self.noise)
        return rest


def _is_single(weights: np.ndarray) -> bool:
    """Whether these were once single-precision numbers, and so were rounded as such."""
    if weights.dtype.kind == "i":
        return False
    sample = weights.ravel()[:: max(1, weights.size // 4096) | 1].astype(np.float64)
    fractions = np.frexp(sample)[0]
    return not (fractions * 2**24 % 1).any() and bool((fractions * 2**22 % 1).any())
