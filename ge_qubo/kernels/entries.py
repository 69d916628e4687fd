"""Single entries of a symmetric matrix, dense or sparse."""

from typing import Any

from numba import int64, uint64

from ge_qubo.kernels.compiler.jit import by_storage, inline
from ge_qubo.kernels.layout import Dense, Sparse


@inline
def _place(matrix: Sparse, i: int, j: int) -> int:
    """Where entry (i, j) is stored, or -1. A row's neighbours are in rising order."""
    at, count = matrix.starts[uint64(i)], matrix.starts[uint64(i + 1)] - matrix.starts[uint64(i)]
    while count > 1:
        half = count >> 1
        at += half * (int64(matrix.neighbours[uint64(at + half)]) <= j)
        count -= half
    return at if count and int64(matrix.neighbours[uint64(at)]) == j else -1


def _dense_entry(matrix: Dense, i: int, j: int) -> Any:
    return matrix.weights[uint64(i), uint64(j)]


def _sparse_entry(matrix: Sparse, i: int, j: int) -> Any:
    at = _place(matrix, i, j)
    return matrix.weights[uint64(at)] if at >= 0 else matrix.weights.dtype.type(0)


def _dense_replace(matrix: Dense, i: int, j: int, value: Any) -> None:
    matrix.weights[uint64(i), uint64(j)] = value


def _sparse_replace(matrix: Sparse, i: int, j: int, value: Any) -> None:
    matrix.weights[uint64(_place(matrix, i, j))] = value


entry = by_storage(_dense_entry, _sparse_entry)
replace = by_storage(_dense_replace, _sparse_replace)  # only an entry that is stored
