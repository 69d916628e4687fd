"""Linear constraints as the rows of a sparse matrix: declared, presolved or recognised."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array, vstack

from ge_qubo.kernels.constrained.layouts import TOLERANCE

INEQUALITY, EQUATION, ONE_HOT, AT_MOST_ONE, CARDINALITY = range(5)
KINDS = ("inequality", "equation", "one-hot", "at-most-one", "cardinality")


class Rows(NamedTuple):
    """low <= load <= high for each row. Its load is row . x, leaving out any slack bits.

    A row's penalty is weight / 2 * (row . x - centre)^2. That of a recognised row is part of the
    cost. That of a declared row is not, and has the weight 0 unless the user chose one.
    """

    matrix: csr_array
    weights: np.ndarray
    centres: np.ndarray
    low: np.ndarray
    high: np.ndarray
    kinds: np.ndarray

    @classmethod
    def of(cls, matrix: csr_array, low: np.ndarray, high: np.ndarray) -> Rows:
        """With no penalties, and not yet told apart by kind."""
        zeros = np.zeros(len(low))
        return cls(matrix, zeros, zeros, low, high, np.full(len(low), INEQUALITY))

    @classmethod
    def at_most(
        cls, n: int, variables: Sequence[np.ndarray], coefficients: Sequence[float], high: float
    ) -> Rows:
        """Rows of one pattern: row r gives variables[k][r] the coefficient coefficients[k]."""
        count, width = len(variables[0]), len(variables)
        places = np.tile(np.arange(count), width), np.concatenate(variables)
        matrix = csr_array((np.repeat(coefficients, count), places), (count, n), np.float64)
        return cls.of(matrix, np.full(count, -np.inf), np.full(count, float(high)))

    @classmethod
    def joined(cls, n: int, parts: Sequence[Rows]) -> Rows:
        empty = cls.of(csr_array((0, n)), *np.zeros((2, 0)))
        if not any(len(part.low) for part in parts):  # scipy is slow to stack even nothing
            return empty
        matrices, *columns = zip(empty, *parts, strict=True)
        return cls(vstack(matrices, "csr"), *map(np.concatenate, columns))

    @property
    def lengths(self) -> np.ndarray:
        return np.diff(self.matrix.indptr).astype(np.int64)

    def chosen(self, mask: np.ndarray) -> Rows:
        if not len(mask):
            return self
        return Rows._make(part[np.flatnonzero(mask)] for part in self)

    def per_entry(self, values: np.ndarray) -> np.ndarray:
        """A value for each row, repeated for each of its entries."""
        return values.repeat(self.lengths)

    def per_row(self, ufunc: np.ufunc, values: np.ndarray, empty: float = 0) -> np.ndarray:
        """A value for each entry, reduced over each row. A row with no entry gets `empty`."""
        reduced, filled = np.full(len(self.low), empty, values.dtype), self.lengths > 0
        reduced[filled] = ufunc.reduceat(values, self.matrix.indptr[:-1][filled])
        return reduced

    def with_data(self, data: np.ndarray) -> Rows:
        """With other coefficients in the same places."""
        matrix = self.matrix
        return self._replace(matrix=csr_array((data, matrix.indices, matrix.indptr), matrix.shape))

    def load_range(self) -> tuple[np.ndarray, np.ndarray]:
        """The least and the most that each row can come to."""
        data = self.matrix.data
        return self.per_row(np.add, np.minimum(data, 0)), self.per_row(np.add, np.maximum(data, 0))

    def over_literals(self) -> tuple[Rows, np.ndarray]:
        """Each side that can be broken, as "the true literals weigh at most high", and its row.

        Literal 2 j + v says that variable j has the value v. All weights are positive.
        """
        least, most = self.load_range()
        upper, lower = self.high < most - TOLERANCE, self.low > least + TOLERANCE
        matrix = vstack([self.matrix[upper], -self.matrix[lower]], "csr")
        high = np.r_[(self.high - least)[upper], (most - self.low)[lower]]
        parts = np.abs(matrix.data), 2 * matrix.indices + (matrix.data > 0), matrix.indptr
        literals = csr_array(parts, (len(high), 2 * matrix.shape[1]))
        owners = np.r_[np.flatnonzero(upper), np.flatnonzero(lower)]
        return Rows.of(literals, np.full(len(high), -np.inf), high), owners

    def complemented(self) -> Rows:
        """The same penalties on 1 - x. With its slack complemented too, a range keeps its width."""
        totals = self.matrix.sum(axis=1)
        high = totals - self.high
        return self._replace(
            centres=totals - self.centres, low=high - (self.high - self.low), high=high
        )
