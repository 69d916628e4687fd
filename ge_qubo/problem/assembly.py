"""From a list of entries or a square matrix to a diagonal and symmetric pair weights."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np
from scipy.sparse import coo_array, csr_array, vstack

from ge_qubo.errors import InputError
from ge_qubo.problem.coefficients import (
    INTEGER_BOUND,
    as_number,
    as_numbers,
    exact_sum,
    integer_type,
    magnitude,
    narrowed,
    widened,
)
from ge_qubo.problem.limits import MAX_DENSE_VARIABLES, check_dense_size, check_size
from ge_qubo.problem.pairs import Pairs, row_blocks
from ge_qubo.problem.terms import Terms, of_degree

DENSE_SHARE = 1 / 8  # a matrix with at least this share of non-zeros is stored dense
_SMALL = 512  # variables, whose square fits the cache
_KEPT_UP_TO = 4096  # variables


def assemble(n: int, rows: Any, columns: Any, weights: Any) -> tuple[np.ndarray, Pairs]:
    """Add up entries. Repeats add, and (i, j) and (j, i) name the same pair."""
    check_size(n, len(weights))
    rows, columns = _as_indices(rows, n), _as_indices(columns, n)
    weights = as_numbers(weights, lambda k: f"entry ({rows[k]}, {columns[k]})")
    weights = weights.astype(_summing_type(n, rows, columns, weights), copy=False)

    diagonal = widened(np.zeros(n, weights.dtype))
    loops = rows == columns
    if loops.any():
        np.add.at(diagonal, rows[loops], weights[loops])
        rows, columns, weights = rows[~loops], columns[~loops], weights[~loops]
    if n <= _SMALL and 2 * len(weights) >= DENSE_SHARE * n * n:  # scipy's overhead would dominate
        square = np.zeros((n, n), weights.dtype)
        np.add.at(square.reshape(-1), rows * n + columns, weights)
        square = narrowed(as_numbers(square + square.T, _repeated))
        is_dense = np.count_nonzero(square) >= DENSE_SHARE * n * n
        return diagonal, square if is_dense else csr_array(square)
    one_way = coo_array((weights, (rows, columns)), shape=(n, n)).tocsr()
    pairs = one_way + one_way.T  # which also drops the zeros
    pairs.data = narrowed(as_numbers(pairs.data, _repeated))
    if n <= MAX_DENSE_VARIABLES and pairs.nnz >= DENSE_SHARE * n * n:
        return diagonal, pairs.toarray(order="C")
    return diagonal, pairs


def _repeated(position: int) -> str:
    return "the sum of repeated entries"


def quadratic_parts(
    n: int, blocks: Sequence[Terms], offset: float
) -> tuple[np.ndarray, Pairs, int | float]:
    """The linear terms, the pairs and the whole offset of terms with distinct factors."""
    constant, linear, pairs = (of_degree(blocks, degree) for degree in range(3))
    first, second = np.r_[linear.factors.repeat(2, axis=1), pairs.factors].T
    total = Fraction(as_number(offset, "the offset")) + exact_sum(constant.weights)
    parts = assemble(n, first, second, np.r_[linear.weights, pairs.weights])
    return *parts, int(total) if total.denominator == 1 else float(total)


def _as_indices(values: Any, n: int) -> np.ndarray:
    indices = as_numbers(values, lambda k: f"index {k}")
    if indices.size and (indices.dtype.kind != "i" or not 0 <= indices.min() <= indices.max() < n):
        raise InputError(f"indices must be whole numbers from 0 to {n - 1}")
    return indices.astype(np.int32, copy=False)


def _summing_type(n: int, rows: np.ndarray, columns: np.ndarray, weights: np.ndarray) -> np.dtype:
    """A type in which no sum of repeated entries overflows."""
    if weights.dtype.kind == "f":
        return np.dtype(np.float64)
    bound = magnitude(weights) * len(weights)
    if bound >= INTEGER_BOUND:
        sizes = coo_array((np.abs(weights.astype(np.float64)), (rows, columns)), shape=(n, n))
        bound = (sizes + sizes.T).max()
    return integer_type(bound) if bound < INTEGER_BOUND else np.dtype(np.float64)


def square_size(shape: tuple[int, ...]) -> int:
    if len(shape) != 2 or shape[0] != shape[1]:
        raise InputError(f"the matrix must be square, but its shape is {shape}")
    return shape[0]


def fold(matrix: np.ndarray) -> tuple[np.ndarray, Pairs, int]:
    """The diagonal, pairs and pair factor of x'Qx, working a few rows at a time."""
    n = square_size(matrix.shape)
    check_dense_size(n)

    def checked(block: slice) -> np.ndarray:
        return as_numbers(matrix[block], lambda k: f"entry ({block.start + k // n}, {k % n})")

    symmetric = all(np.array_equal(checked(b), matrix[:, b].T) for b in row_blocks(n))

    def pair_weights(block: slice) -> np.ndarray:
        if symmetric:
            part = checked(block).copy()
        else:
            mirror = as_numbers(matrix[:, block], lambda k: _column_entry(block, k))
            own = checked(block)
            wide = np.result_type(np.int64, own, mirror)
            part = np.add(own, mirror.T, dtype=wide, order="C")
        np.fill_diagonal(part[:, block], 0)
        return narrowed(as_numbers(part, lambda _: "the sum of two mirrored entries"))

    # Of a large matrix the blocks are worked out twice, which saves the memory of a second copy.
    kept = [*map(pair_weights, row_blocks(n))] if n <= _KEPT_UP_TO else []
    dtype, nonzeros = np.dtype(np.int8), 0
    for part in kept or map(pair_weights, row_blocks(n)):
        dtype, nonzeros = np.result_type(dtype, part), nonzeros + int(np.count_nonzero(part))
    parts = kept or map(pair_weights, row_blocks(n))
    if nonzeros < DENSE_SHARE * n * n:
        pairs = vstack([csr_array(part, dtype=dtype) for part in parts], format="csr")
    else:
        pairs = np.empty((n, n), dtype)
        for block, part in zip(row_blocks(n), parts, strict=True):
            pairs[block] = part
    diagonal = as_numbers(matrix.diagonal(), lambda k: f"entry ({k}, {k})")
    return widened(diagonal), pairs, 2 if symmetric else 1


def _column_entry(columns: slice, position: int) -> str:
    row, column = divmod(position, columns.stop - columns.start)
    return f"entry ({row}, {columns.start + column})"


def mirror_upper(matrix: np.ndarray) -> None:
    """Make a strictly upper triangular matrix symmetric in place, a tile at a time."""
    tiles = [slice(start, start + 256) for start in range(0, len(matrix), 256)]
    for count, rows in enumerate(tiles):
        for columns in tiles[count:]:
            matrix[columns, rows] += matrix[rows, columns].T
