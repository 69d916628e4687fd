"""The constraints that were recognised in a problem."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array, vstack

from ge_qubo.kernels.landscapes import TOLERANCE

INEQUALITY, EQUATION, ONE_HOT, AT_MOST_ONE, CARDINALITY = range(5)
KINDS = ("inequality", "equation", "one-hot", "at-most-one", "cardinality")


class Rows(NamedTuple):
    """Linear constraints: low <= the load of a row <= high, where the load leaves out slack bits.

    In the problem, each is a penalty of weight / 2 * (row . x - centre)^2.
    """

    matrix: csr_array
    weights: np.ndarray
    centres: np.ndarray
    low: np.ndarray
    high: np.ndarray
    kinds: np.ndarray

    @classmethod
    def joined(cls, n: int, parts: Sequence[Rows]) -> Rows:
        empty = cls._make([csr_array((0, n)), *np.zeros((4, 0)), np.zeros(0, np.int64)])
        matrices, *columns = zip(empty, *parts, strict=True)
        return cls(vstack(matrices, "csr"), *map(np.concatenate, columns))

    def chosen(self, mask: np.ndarray) -> Rows:
        return Rows._make(part[np.flatnonzero(mask)] for part in self)

    def complemented(self) -> Rows:
        """The same penalties on 1 - x. With its slack complemented too, a range keeps its width."""
        totals = self.matrix.sum(axis=1)
        high = totals - self.high
        return self._replace(
            centres=totals - self.centres, low=high - (self.high - self.low), high=high
        )


def _no_table() -> np.ndarray:
    return np.zeros((0, 0), np.int64)


@dataclass(frozen=True, eq=False)
class Constraints:
    rows: Rows
    slack: np.ndarray  # whether each variable is a slack bit
    products: np.ndarray  # rows of (z, x, y) for z = x y; a factor comes before its product
    product_weights: np.ndarray
    complemented: bool  # whether all of this holds for 1 - x, as when spin up means "no"
    # Where the groups cross as a grid, the variable in each cell, or -1. Rows are one-hot.
    grid: np.ndarray = field(default_factory=_no_table)
    # Where the grid's rows are the steps of a tour, the cost from each column to each other. A
    # chain has one node more, the first, which stands for both of its ends.
    legs: np.ndarray = field(default_factory=_no_table)
    # Pairs from different groups that must not both be chosen, as rows of (i, j).
    conflicts: np.ndarray = field(default_factory=lambda: np.zeros((0, 2), np.int64))

    @property
    def is_only_grid(self) -> bool:
        """Whether a permutation is the whole problem."""
        whole = np.count_nonzero(self.grid >= 0) == len(self.slack)
        return bool(
            whole and len(self.rows.kinds) == sum(self.grid.shape) and not len(self.products)
        )

    def counts(self) -> dict[str, int]:
        """How many there are of each kind. The lines of a permutation count as groups too."""
        counts = dict(zip(KINDS, np.bincount(self.rows.kinds, minlength=5).tolist(), strict=True))
        counts |= {"permutation": int(self.grid.size > 0), "sequence": int(self.legs.size > 0)}
        counts |= {"product": len(self.products), "conflict": len(self.conflicts)}
        return {kind: count for kind, count in counts.items() if count}

    def broken(self, x: np.ndarray) -> dict[str, int]:
        """How many of each kind a vector breaks. Ones count as chosen, and 0 or -1 as not."""
        chosen = (x == 1) ^ self.complemented
        loads = self.rows.matrix @ (chosen & ~self.slack)
        outside = (loads < self.rows.low - TOLERANCE) | (loads > self.rows.high + TOLERANCE)
        counts = np.bincount(self.rows.kinds[outside], minlength=len(KINDS)).tolist()
        z, first, second = chosen[self.products.T]
        counts.append(int(np.count_nonzero(z != first & second)))
        counts.append(int(np.count_nonzero(chosen[self.conflicts].all(axis=1))))
        kinds = (*KINDS, "product", "conflict")
        return {kind: count for kind, count in zip(kinds, counts, strict=True) if count}

    def features(self) -> dict[str, float]:
        """What `IF` may ask about them."""
        n, rows = len(self.slack), self.rows
        involved = np.bincount(np.r_[rows.matrix.indices, self.products.ravel()], minlength=n)
        groups = np.bincount(rows.matrix[rows.kinds >= ONE_HOT].indices, minlength=n)
        return {
            "constrained": float(np.mean(involved > 0)),
            "groups": float(groups.sum() / max(np.count_nonzero(groups), 1)),
            "inequalities": int(np.count_nonzero(rows.kinds == INEQUALITY)),
            "permutation": int(self.is_only_grid),
            "sequence": int(self.legs.size > 0),
        }

    def to_arrays(self) -> dict[str, np.ndarray]:
        matrix = self.rows.matrix
        arrays = vars(self) | self.rows._asdict()
        del arrays["rows"], arrays["matrix"]
        arrays |= {"data": matrix.data, "indices": matrix.indices, "indptr": matrix.indptr}
        return {name: np.asarray(array) for name, array in arrays.items()}

    @classmethod
    def from_arrays(cls, arrays: dict[str, np.ndarray]) -> Constraints:
        parts = arrays["data"], arrays["indices"], arrays["indptr"]
        shape = (len(arrays["kinds"]), len(arrays["slack"]))
        matrix = csr_array(parts, shape=shape, copy=True)  # scipy may sort it in place
        rows = Rows(matrix, *(arrays[name] for name in Rows._fields[1:]))
        products = arrays["products"], arrays["product_weights"]
        complemented = bool(arrays["complemented"])
        tables = arrays["grid"], arrays["legs"], arrays["conflicts"]
        return cls(rows, arrays["slack"], *products, complemented, *tables)
