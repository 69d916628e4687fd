"""A model's constraints: its rows, and the structure that moves can use."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from ge_qubo.kernels.constrained.layouts import TOLERANCE
from ge_qubo.model.encoding import Encoding
from ge_qubo.model.substitution import Substitution
from ge_qubo.problem.declared import Declared
from ge_qubo.problem.rows import AT_MOST_ONE, INEQUALITY, KINDS, ONE_HOT, Rows


class Tally(NamedTuple):
    """How many constraints there are of one kind, and how many of them a solution breaks."""

    kind: str
    count: int  # type: ignore[assignment]  # hides tuple.count
    broken: int


def _empty(width: int = 0) -> np.ndarray:
    return np.zeros((0, width), np.int64)


@dataclass(frozen=True, eq=False)
class Constraints:
    """They guide moves, and never decide which solution is better."""

    rows: Rows
    slack: np.ndarray  # whether each variable is a slack bit
    # Rows of (z, x, y) for z = x y. A factor comes before its product.
    products: np.ndarray = field(default_factory=lambda: _empty(3))
    product_weights: np.ndarray = field(default_factory=lambda: np.zeros(0))
    complemented: bool = False  # whether all of this holds for 1 - x, as when spin up means "no"
    # Where the groups cross as a grid, the variable in each cell, or -1. Rows are one-hot.
    grid: np.ndarray = field(default_factory=_empty)
    # Where the grid's rows are the steps of a tour, the cost from each column to each other. A
    # chain has one node more, the first, which stands for both of its ends.
    legs: np.ndarray = field(default_factory=_empty)
    # Pairs from different groups that must not both be chosen, as rows of (i, j).
    conflicts: np.ndarray = field(default_factory=lambda: _empty(2))
    precision: float = 0.0  # these two are those of the `Quadratic` that holds the penalties
    noise: float = 0.0
    # A row for each integer of more than one bit, with the sizes of its bits: 1, 2, 4, and so on,
    # and a last that brings their sum to its range.
    integers: csr_array = field(default_factory=lambda: csr_array((0, 0), dtype=np.int64))

    @property
    def is_only_grid(self) -> bool:
        """Whether a permutation is the whole problem."""
        whole = np.count_nonzero(self.grid >= 0) == len(self.slack)
        return bool(
            whole and len(self.rows.kinds) == sum(self.grid.shape) and not len(self.products)
        )

    @property
    def involved(self) -> np.ndarray:
        """Whether each variable is in a row, a product or a conflict."""
        members = np.r_[self.rows.matrix.indices, self.products.ravel(), self.conflicts.ravel()]
        return np.bincount(members, minlength=len(self.slack)) > 0

    def tallies(self, x: np.ndarray) -> list[Tally]:
        """For each kind that there is. In x, ones count as chosen, and 0 or -1 as not.

        The lines of a permutation count as groups too.
        """
        rows, chosen = self.rows, (x == 1) ^ self.complemented
        loads = rows.matrix @ (chosen & ~self.slack)
        outside = (loads < rows.low - TOLERANCE) | (loads > rows.high + TOLERANCE)
        broken = {kind: outside[rows.kinds == number] for number, kind in enumerate(KINDS)}
        lines = outside[np.isin(rows.kinds, (ONE_HOT, AT_MOST_ONE))].any(keepdims=True)
        z, first, second = chosen[self.products.T]
        broken |= {
            "permutation": lines[: self.grid.size],
            "sequence": lines[: self.legs.size],
            "product": z != first & second,
            "conflict": chosen[self.conflicts].all(axis=1),
        }
        return [
            Tally(kind, len(each), int(each.sum())) for kind, each in broken.items() if len(each)
        ]

    def counts(self) -> dict[str, int]:
        return {kind: count for kind, count, _ in self.tallies(self.slack)}

    def features(self) -> dict[str, float]:
        """What `IF` may ask about them."""
        n, rows = len(self.slack), self.rows
        members = np.r_[rows.matrix.indices, self.products.ravel(), self.integers.indices]
        involved = np.bincount(members, minlength=n)
        groups = np.bincount(rows.matrix[rows.kinds >= ONE_HOT].indices, minlength=n)
        return {
            "constrained": float(np.mean(involved > 0)),
            "groups": float(groups.sum() / max(np.count_nonzero(groups), 1)),
            "inequalities": int(np.count_nonzero(rows.kinds == INEQUALITY)),
            "permutation": int(self.is_only_grid),
            "sequence": int(self.legs.size > 0),
            "integers": self.integers.nnz / n,
            "products": len(self.products) / n,
        }


class HardRows(NamedTuple):
    """The user's constraints, and the way to the user's variables from a model's.

    With an `encoding`, `declared` is over its bits, and the encoding has the user's own rows.
    """

    declared: Declared
    substitution: Substitution
    encoding: Encoding | None = None
    # The model's variables that are helpers, and below them their places in the encoding.
    helpers: np.ndarray = np.zeros((2, 0), np.int64)

    def under(self, step: Substitution) -> HardRows:
        """For a model with fewer variables."""
        whole = self.substitution.then(step)
        if self.encoding is None:
            return self._replace(substitution=whole)
        kept = whole.kept
        own = np.flatnonzero(kept >= self.encoding.sizes.nnz)
        return self._replace(substitution=whole, helpers=np.array([own, kept[own]]))

    def violation(self, x: np.ndarray) -> float:
        return (self.encoding or self.declared).violation(self.substitution.lift(x))

    def derive(self, x: np.ndarray) -> None:
        """Set the helpers as the other variables ask. x may have a column for each solution."""
        (own, places), (base, followed, _) = self.helpers, self.substitution
        if self.encoding and len(own):
            bits = (np.concatenate([x, np.zeros_like(x[:1])])[followed].T ^ base).T
            x[own] = (self.encoding.completed(bits)[places].T ^ base[places]).T

    def relaxed(self) -> Rows:
        """In the model's variables, and wide enough that sums in doubles lose nothing feasible."""
        rows = self.declared.rows
        totals = rows.per_row(np.add, np.abs(rows.matrix.data))
        exact = (totals < 2**53) & ~rows.per_row(np.logical_or, rows.matrix.data % 1 != 0)
        margins = self.declared.tolerances + ~exact * rows.lengths * totals * 2.0**-51
        return self.substitution.rows(
            rows._replace(low=rows.low - margins, high=rows.high + margins)
        )
