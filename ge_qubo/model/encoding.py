"""How the binary variables of a model stand for the variables of a `Program`."""

from __future__ import annotations

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from ge_qubo.model.integers import as_bits
from ge_qubo.model.substitution import OPEN
from ge_qubo.problem.declared import Declared

_ROUNDING = 1e-9  # of an excess's unit


class Excesses(NamedTuple):
    """For each side of a soft row, a number that must be at least (row . bits - high) / unit."""

    matrix: csr_array
    high: np.ndarray
    units: np.ndarray
    sizes: csr_array  # of its bits

    def fill(self, bits: np.ndarray) -> None:
        needed = np.ceil(((self.matrix @ bits).T - self.high) / self.units - _ROUNDING)
        values = np.clip(needed, 0, self.sizes.sum(axis=1))
        bits[self.sizes.indices] = as_bits(self.sizes, values.T)


class Encoding(NamedTuple):
    """The user's x is lower + sizes @ bits. Helpers come after those bits, and follow from them.

    A helper is a product of two binary variables, or a bit of the excess of a soft row.
    """

    lower: np.ndarray
    sizes: csr_array
    dtype: str  # of the user's x
    declared: Declared | None  # the user's hard constraints, over x
    products: np.ndarray  # rows of (z, x, y) for z = x y
    stages: np.ndarray  # where each run of products begins whose factors are all known by then
    excesses: Excesses
    excess_stage: int  # the excesses are known before this stage, and no sooner
    # Whether each row of `sizes` is a one-hot group instead, whose sizes are 0, 1, 2 and so on.
    # `declared` then holds those groups, over the bits.
    is_one_hot: bool = False

    @property
    def n(self) -> int:
        return self.sizes.shape[1]

    def lift(self, bits: np.ndarray) -> np.ndarray:
        sizes = self.sizes
        if self.is_one_hot:  # a broken group gets its last chosen case, or its first case
            return np.maximum.reduceat(sizes.data * bits, sizes.indptr[:-1]).astype(self.dtype)
        return (self.lower + sizes @ bits).astype(self.dtype)

    def project(self, x: np.ndarray) -> np.ndarray:
        """The bits nearest to x. Where that has NaN they are OPEN, and so are all helpers then."""
        is_open, sizes, bits = np.isnan(x), self.sizes, np.full(self.n, OPEN, np.int8)
        values = np.clip(np.where(is_open, 0, x - self.lower), 0, sizes.sum(axis=1))
        if self.is_one_hot:
            bits[:] = sizes.data == values.repeat(np.diff(sizes.indptr))
        else:
            bits[: sizes.nnz] = as_bits(sizes, values)
        bits[: sizes.nnz][is_open.repeat(np.diff(sizes.indptr))] = OPEN
        return bits if is_open.any() else self.completed(bits)

    def completed(self, bits: np.ndarray) -> np.ndarray:
        """Sets the helpers in place. `bits` may have a column for each of many solutions."""
        for stage, (start, end) in enumerate(pairwise(self.stages.tolist())):
            if stage == self.excess_stage and len(self.excesses.high):
                self.excesses.fill(bits)
            z, first, second = self.products[start:end].T
            bits[z] = bits[first] & bits[second]
        return bits

    def violation(self, bits: np.ndarray) -> float:
        if self.declared is None:
            return 0.0
        return self.declared.violation(bits if self.is_one_hot else self.lift(bits))

    @property
    def steps(self) -> tuple[int, int]:
        """The calls of numpy, and the entries that they read, to complete and judge a solution."""
        judged = self.declared.rows.matrix.nnz if self.declared else 0
        soft = self.excesses.matrix.nnz + 25 * self.excesses.sizes.nnz
        return 60 + 6 * len(self.stages) + 60 * bool(soft), 15 * self.n + 4 * judged + 2 * soft
