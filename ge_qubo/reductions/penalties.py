"""A model with hard rows as one QUBO, for the components that flip variables.

Its variables are the model's, and then slack bits. It only guides the search: what that finds is
scored again by the model, and checked against the user's own constraints.
"""

import math
from dataclasses import replace

import numpy as np
from scipy.sparse import coo_array, csr_array, hstack

from ge_qubo.errors import InputError
from ge_qubo.model.model import Model, model_of
from ge_qubo.model.quadratic import Quadratic
from ge_qubo.problem.assembly import DENSE_SHARE
from ge_qubo.problem.coefficients import as_numbers
from ge_qubo.problem.problem import Problem
from ge_qubo.problem.rows import Rows
from ge_qubo.reductions.fixed_point import WIDE_BOUND, integer_form

MAX_PENALISED_PAIRS = 100_000_000  # each takes about 50 bytes
_LARGEST_ROW = 2.0**20  # in all; a larger one is rounded, or its square would drown the cost
_RESOLUTION = 1e-4  # of the cost's mean coefficient: penalties should leave so much of it visible


class Penalties:
    """`model` is the cost, plus a weight times (load + slack - high)^2 for each row.

    A row's slack bits are 1, 2, 4 and so on, and a last one that brings their sum to the width of
    its range. A row with two allowed loads needs none: its square is centred between them.
    Raises InputError if the squares would couple too many pairs.
    """

    def __init__(self, hard: Model) -> None:
        self._n, found = hard.n, hard.constraints
        self._rows = rows = _rounded(found.rows if found else Rows.joined(hard.n, []))
        widths = (rows.high - rows.low).astype(np.int64)
        counts = np.where(widths > 1, np.frexp(widths)[1], 0).astype(np.int64)
        _check_size(hard, rows, counts)
        # For each slack bit: its row, its place in the row, whether it is the last, and its size.
        self._owners = owners = np.arange(len(counts)).repeat(counts)
        self._places = places = np.arange(len(owners)) - (counts.cumsum() - counts)[owners]
        self._is_last = places == counts[owners] - 1
        self._sizes = np.where(self._is_last, widths[owners] + 1 - (1 << places), 1 << places)
        model = model_of(*integer_form(self._penalised(Quadratic.of_model(hard)))[:2])
        shared = {"declared": 1, **found.features()} if found else {}
        self.model = replace(model, features=model.features | shared)

    def lift(self, x: np.ndarray) -> np.ndarray:
        return x[: self._n]

    def project(self, x: np.ndarray) -> np.ndarray:
        """x, and then the slack bits that suit it best."""
        rows, owners, places, is_last = self._rows, self._owners, self._places, self._is_last
        room = np.clip(rows.high - rows.matrix @ x, 0, rows.high - rows.low).astype(np.int64)
        # The last bit of a row is set if the powers of two before it cannot fill the room.
        needed = room[owners[is_last]] >= 1 << places[is_last]
        room[owners[is_last]] -= needed * self._sizes[is_last]
        bits = room[owners] >> places & 1
        bits[is_last] = needed
        return np.concatenate([x, bits]).astype(np.int8)

    def _penalised(self, cost: Quadratic) -> Problem:
        rows, count = self._rows, len(self._sizes)
        bits = coo_array((self._sizes, (self._owners, np.arange(count))), (len(rows.low), count))
        matrix = csr_array(hstack([rows.matrix, bits], "csr"), dtype=np.float64)
        lengths, n = np.diff(matrix.indptr).astype(np.int64), matrix.shape[1]
        centres, weights = rows.high - (rows.high - rows.low == 1) / 2, rows.weights
        if not weights.any():
            squares = np.square(abs(matrix).sum(axis=1) + np.abs(centres)).sum()
            weights = np.full(len(centres), 2 * _weight(cost, squares))
        pairs = csr_array(cost.pairs, copy=True)
        pairs.resize(n, n)
        if pairs.nnz + lengths @ lengths >= DENSE_SHARE * n * n > len(lengths):
            pairs = pairs.toarray()
        q = Quadratic(np.pad(cost.linear, (0, count)), pairs, 0.0, 0.0)
        q = q.less_squares(matrix, -weights, centres)
        return Problem("qubo", "min", q.linear, _as_whole(q.pairs))


def _check_size(hard: Model, rows: Rows, bits: np.ndarray) -> None:
    lengths, n = rows.lengths + bits, len(np.unique(rows.matrix.indices)) + int(bits.sum())
    pairs = min(float(lengths @ (lengths - 1.0)), n * (n - 1.0)) / 2
    if pairs > MAX_PENALISED_PAIRS:
        assert hard.hard is not None
        declared = hard.hard.declared
        longest = int(declared.rows.lengths.argmax())
        raise InputError(
            f"this algorithm flips variables, and as penalties the constraints would couple "
            f"{pairs:,.0f} pairs, past the limit of {MAX_PENALISED_PAIRS:,}. The longest, "
            f"{declared.names[longest]!r:.60}, has {declared.rows.lengths[longest]:,} variables. "
            "Use `default`, CSA or CTS, which need no penalties"
        )


def _rounded(rows: Rows) -> Rows:
    """In whole numbers. Bounds widen by the rounding, so what is feasible stays so."""
    scales = np.minimum(1, _LARGEST_ROW / rows.per_row(np.add, np.abs(rows.matrix.data)))
    exact = rows.matrix.data * rows.per_entry(scales)
    least, most = rows.with_data(np.rint(exact) - exact).load_range()
    low, high = (
        np.ceil(rows.low * scales + least - 1e-6),
        np.floor(rows.high * scales + most + 1e-6),
    )
    weights = rows.weights / scales**2
    return rows.with_data(np.rint(exact))._replace(
        low=np.minimum(low, high), high=high, weights=weights
    )


def _weight(cost: Quadratic, squares: float) -> float:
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
    resolution = max(1, _RESOLUTION * whole_range / terms)
    affordable = WIDE_BOUND / 8 * resolution / max(squares, 1)
    return math.ldexp(1, math.frexp(max(min(whole_range, affordable), one_flip))[1])


def _as_whole(pairs: np.ndarray | csr_array) -> np.ndarray | csr_array:
    """In integers if all are whole, as a Problem holds them."""
    if isinstance(pairs, np.ndarray):
        return as_numbers(pairs, lambda _: "a penalty")
    pairs.data = as_numbers(pairs.data, lambda _: "a penalty")
    return pairs
