"""A problem with declared constraints as one QUBO, for the components that flip variables.

Its variables are the user's free ones, and then slack bits. It only guides the search: solutions
are judged by the user's own objective and constraints.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.sparse import coo_array, csr_array, hstack

from ge_qubo.problem.assembly import DENSE_SHARE
from ge_qubo.problem.coefficients import as_numbers
from ge_qubo.problem.constraints.quadratic import Quadratic
from ge_qubo.problem.constraints.reduction import FREE, Ranges, forced_values, plain_ranges
from ge_qubo.problem.declared import Declared
from ge_qubo.problem.fixed_point import WIDE_BOUND
from ge_qubo.problem.limits import check_expansion
from ge_qubo.problem.problem import Problem

_LARGEST_ROW = 2.0**20  # in all; a larger one is rounded, or its square would drown the objective
_RESOLUTION = 1e-4  # of the mean coefficient of a real objective, that penalties should spare


@dataclass(frozen=True, eq=False)
class Expansion:
    problem: Problem
    declared: Declared
    forced: np.ndarray  # the value of each of the user's variables, or FREE
    ranges: Ranges  # over the free variables

    @classmethod
    def of(cls, problem: Problem, declared: Declared) -> Expansion:
        forced = forced_values(declared)
        return cls(problem, declared, forced, plain_ranges(declared, forced))

    @cached_property
    def free(self) -> np.ndarray:
        return np.flatnonzero(self.forced == FREE)

    @cached_property
    def cost(self) -> Quadratic:
        """The objective over the free variables, to be minimised, less a constant."""
        q = Quadratic.of(self.problem)
        if len(self.free) == q.n:
            return q
        linear, pairs = q.linear + q.pairs @ (self.forced == 1), q.pairs[self.free][:, self.free]
        pairs = pairs.copy("C") if isinstance(pairs, np.ndarray) else pairs.sorted_indices()
        return replace(q, linear=linear[self.free], pairs=pairs)

    def to_problem(self, x: np.ndarray) -> np.ndarray:
        """The user's variables, from the free ones. Slack bits after those are ignored."""
        whole = self.forced.copy()
        whole[self.free] = x[: len(self.free)]
        return whole

    def with_slack(self, x: np.ndarray) -> np.ndarray:
        """The free variables x, and then the slack bits that suit them best."""
        rows, (owners, places, sizes, is_last) = self._rounded, self._bits
        room = np.clip(rows.high - rows.matrix @ x, 0, rows.high - rows.low).astype(np.int64)
        # The last bit of a row is set if the powers of two before it cannot fill the room.
        needed = room[owners[is_last]] >= 1 << places[is_last]
        room[owners[is_last]] -= needed * sizes[is_last]
        bits = room[owners] >> places & 1
        bits[is_last] = needed
        return np.concatenate([x, bits]).astype(np.int8)

    def penalised(self) -> Problem:
        """The cost, plus a weight times (load + slack - high)^2 for each row.

        A row with two allowed loads needs no slack: its square is centred between them.
        """
        rows, (owners, _, sizes, _), cost = self._rounded, self._bits, self.cost
        bits = coo_array((sizes, (owners, np.arange(len(sizes)))), (len(rows.low), len(sizes)))
        matrix = csr_array(hstack([rows.matrix, bits], "csr"), dtype=np.float64)
        lengths, n = np.diff(matrix.indptr).astype(np.int64), matrix.shape[1]
        check_expansion(lengths, n, lambda k: self.declared.names[rows.origins[k]])
        centres = rows.high - (rows.high - rows.low == 1) / 2
        if self.declared.penalty is None:
            squares = np.square(abs(matrix).sum(axis=1) + np.abs(centres)).sum()
            weights = np.full(len(centres), _penalty(cost, squares))
        else:
            weights = self.declared.penalty / rows.scales**2
        pairs = csr_array(cost.pairs, copy=True)
        pairs.resize(n, n)
        if pairs.nnz + lengths @ lengths >= DENSE_SHARE * n * n > len(lengths):
            pairs = pairs.toarray()
        q = Quadratic(np.pad(cost.linear, (0, len(sizes))), pairs, cost.precision, 0.0)
        q = q.less_squares(matrix, -2 * weights, centres)
        return Problem("qubo", "min", q.linear, _as_whole(q.pairs))

    @cached_property
    def _rounded(self) -> Ranges:
        """The rows in whole numbers. Bounds widen by the rounding, so what is feasible stays so."""
        rows = self.ranges
        totals = rows.per_row(np.add, np.abs(rows.matrix.data))
        scales = np.minimum(1, _LARGEST_ROW / totals)
        exact = rows.matrix.data * rows.per_entry(scales)
        errors = np.rint(exact) - exact
        low = np.ceil(rows.low * scales + rows.per_row(np.add, np.minimum(errors, 0)) - 1e-6)
        high = np.floor(rows.high * scales + rows.per_row(np.add, np.maximum(errors, 0)) + 1e-6)
        rows = rows.with_data(np.rint(exact))
        return rows._replace(low=np.minimum(low, high), high=high, scales=rows.scales * scales)

    @cached_property
    def _bits(self) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
        """For each slack bit: its row, its place in the row, its size, and whether it is last."""
        widths = (self._rounded.high - self._rounded.low).astype(np.int64)
        counts = np.where(widths > 1, np.frexp(widths)[1], 0).astype(np.int64)
        owners = np.arange(len(counts)).repeat(counts)
        places = np.arange(len(owners)) - (counts.cumsum() - counts)[owners]
        is_last = places == counts[owners] - 1
        sizes = np.where(is_last, widths[owners] + 1 - (1 << places), 1 << places)
        return owners, places, sizes, is_last


def _penalty(cost: Quadratic, squares: float) -> float:
    """More than the whole range of the cost, so that a feasible solution beats any other.

    `squares` is the total size of the penalties at weight 1. Where the product would leave 64 bits
    no room for the cost, the weight is less, but never less than any one flip can gain. It is a
    power of two, so that rounding leaves the penalties exact.
    """
    linear, rows = np.abs(cost.linear), cost.row_sizes()
    whole_range, one_flip = linear.sum() + rows.sum() / 2, (linear + rows).max(initial=0)
    if not whole_range:
        return 1.0
    terms = np.count_nonzero(linear) + np.count_nonzero(cost.weights) / 2
    is_whole = not ((linear % 1).any() or (cost.weights % 1).any())
    resolution = 1 if is_whole else _RESOLUTION * whole_range / terms
    affordable = WIDE_BOUND / 8 * resolution / max(squares, 1)
    return math.ldexp(1, math.frexp(max(min(whole_range, affordable), one_flip))[1])


def _as_whole(pairs: np.ndarray | csr_array) -> np.ndarray | csr_array:
    """In integers if all are whole, as a Problem holds them."""
    if isinstance(pairs, np.ndarray):
        return as_numbers(pairs, lambda _: "a penalty")
    pairs.data = as_numbers(pairs.data, lambda _: "a penalty")
    return pairs
