"""Reading the symmetric matrix of pair weights, dense or sparse, in little extra memory."""

import hashlib
from collections.abc import Iterator
from fractions import Fraction
from typing import TypeAlias

import numpy as np
from scipy.sparse import csr_array

from ge_qubo.problem.coefficients import exact_sum

Pairs: TypeAlias = np.ndarray | csr_array

_BLOCK_ENTRIES = 2**18
_INT8_ROWS = 255  # so many int8 values add up within int16


def stored_arrays(pairs: Pairs) -> dict[str, np.ndarray]:
    if isinstance(pairs, np.ndarray):
        return {"weights": pairs}
    return {"weights": pairs.data, "indices": pairs.indices, "indptr": pairs.indptr}


def row_blocks(n: int) -> Iterator[slice]:
    """Ranges of the rows of a dense matrix, each small enough to work on in the cache."""
    step = max(16, _BLOCK_ENTRIES // max(n, 1))
    return (slice(start, min(start + step, n)) for start in range(0, n, step))


def upper_entries(pairs: Pairs) -> Iterator[tuple[np.ndarray, np.ndarray, np.ndarray]]:
    """The non-zero entries with i < j, in row order, as batches of (i, j, weight)."""
    n = pairs.shape[0]
    if isinstance(pairs, np.ndarray):
        for block in row_blocks(n):
            part = pairs[block, block.start :]
            present = np.triu(part != 0, 1)
            rows = np.arange(block.start, block.stop, dtype=np.int32)
            columns = np.broadcast_to(np.arange(block.start, n, dtype=np.int32), part.shape)
            yield rows.repeat(present.sum(axis=1)), columns[present], part[present]
    else:
        rows = np.arange(n, dtype=np.int32).repeat(np.diff(pairs.indptr))
        upper = rows < pairs.indices
        yield rows[upper], pairs.indices[upper], pairs.data[upper]


def weight_between(pairs: Pairs, rows: np.ndarray, columns: np.ndarray) -> Fraction:
    """The exact sum of the entries in the rows and columns that two Boolean masks choose."""
    if not isinstance(pairs, np.ndarray):
        return exact_sum(pairs.data[rows.repeat(np.diff(pairs.indptr)) & columns[pairs.indices]])
    row_numbers, column_numbers = sorted(map(np.flatnonzero, (rows, columns)), key=len)
    step = min(_INT8_ROWS, max(1, 2 * _BLOCK_ENTRIES // max(pairs[:1].nbytes, 1)))
    total = Fraction(0)
    for start in range(0, len(row_numbers), step):
        part = pairs[row_numbers[start : start + step]]
        if part.dtype.kind == "i" and part.itemsize < 8:
            part = part.sum(axis=0, dtype=np.int16 if part.itemsize == 1 else np.int64)
        total += exact_sum(part.take(column_numbers, axis=-1))
    return total


def digest(pairs: Pairs, factor: int) -> bytes:
    """A hash of `factor * pairs` that depends on neither the storage nor the width of its type."""
    streams = [hashlib.sha256() for _ in range(4)]
    for rows, columns, weights in upper_entries(pairs):
        doubles = weights.astype("<f8")
        # What a double drops of a very large integer.
        dropped = weights - doubles.astype(np.int64) if weights.dtype == np.int64 else np.empty(0)
        parts = [np.asarray(rows, "<i4"), np.asarray(columns, "<i4"), doubles * factor]
        parts.append(dropped[dropped != 0].astype("<i8") * factor)
        for stream, part in zip(streams, parts, strict=True):
            stream.update(part.data)
    return b"".join(stream.digest() for stream in streams)
