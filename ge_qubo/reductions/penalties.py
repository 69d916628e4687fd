"""A model with hard rows as one QUBO, for the components that flip variables.

Its variables are the model's, and then slack bits. It only guides the search: what that finds is
scored again by the model, and checked against the user's own constraints.
"""

import math
from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array, hstack

from ge_qubo.errors import InputError
from ge_qubo.model.integers import as_bits, bit_sizes
from ge_qubo.model.model import Model, model_of
from ge_qubo.model.quadratic import Quadratic
from ge_qubo.problem.assembly import DENSE_SHARE
from ge_qubo.problem.coefficients import as_numbers
from ge_qubo.problem.problem import Problem
from ge_qubo.problem.rows import Rows
from ge_qubo.reductions.fixed_point import WIDE_BOUND, integer_form
from ge_qubo.reductions.recognition.products import less_products

MAX_PENALISED_PAIRS = 100_000_000  # each takes about 50 bytes
_LARGEST_ROW = 2.0**20  # in all; a larger one is rounded, or its square would drown the cost
_RESOLUTION = 1e-4  # of the cost's mean coefficient: penalties should leave so much of it visible


class Penalties:
    """`model` is the cost, plus a weight times (load + slack - high)^2 for each row.

    A row's slack bits are 1, 2, 4 and so on, and a last one that brings their sum to the width of
    its range. A row with two allowed loads needs none: its square is centred between them.
    A product z = x y adds a weight times x y - 2 x z - 2 y z + 3 z (Rosenberg 1975).
    Raises InputError if the squares would couple too many pairs.
    """

    def __init__(self, hard: Model) -> None:
        self._n, found = hard.n, hard.constraints
        self._rows = rows = _rounded(found.rows if found else Rows.joined(hard.n, []))
        widths = (rows.high - rows.low).astype(np.int64)
        self._slack = bit_sizes(np.where(widths > 1, widths, 0))
        _check_size(hard, rows, np.diff(self._slack.indptr))
        self._products = found.products if found else np.zeros((0, 3), np.int64)
        model = model_of(*integer_form(self._penalised(Quadratic.of_model(hard)))[:2])
        shared = {"declared": 1, **found.features()} if found else {}
        self.model = replace(model, features=model.features | shared)

    def lift(self, x: np.ndarray) -> np.ndarray:
        return x[: self._n]

    def project(self, x: np.ndarray) -> np.ndarray:
        """x, and then the slack bits that suit it best."""
        rows = self._rows
        room = np.clip(rows.high - rows.matrix @ x, 0, rows.high - rows.low)
        return np.concatenate([x, as_bits(self._slack, room)]).astype(np.int8)

    def _penalised(self, cost: Quadratic) -> Problem:
        rows, count = self._rows, self._slack.nnz
        matrix = csr_array(hstack([rows.matrix, self._slack], "csr"), dtype=np.float64)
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
        if len(self._products):
            q = less_products(q, self._products, -_strengths(cost, self._products, rows))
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


def _strengths(cost: Quadratic, products: np.ndarray, rows: Rows) -> np.ndarray:
    """For each product, more than the cost can gain if it and all that are built on it are wrong.

    One that is in a row could hide a violation, so it outweighs the whole range of the cost too.
    """
    linear, pairs = np.abs(cost.linear), cost.row_sizes()
    reach = linear + pairs + 1
    reach[np.unique(rows.matrix.indices)] += linear.sum() + pairs.sum() / 2
    strengths = reach.tolist()
    for z, x, y in products[::-1].tolist():
        strengths[x] += strengths[z]
        strengths[y] += strengths[z]
    return np.array(strengths)[products[:, 0]]


def _as_whole(pairs: np.ndarray | csr_array) -> np.ndarray | csr_array:
    """In integers if all are whole, as a Problem holds them."""
    if isinstance(pairs, np.ndarray):
        return as_numbers(pairs, lambda _: "a penalty")
    pairs.data = as_numbers(pairs.data, lambda _: "a penalty")
    return pairs
