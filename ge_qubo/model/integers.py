"""Whole numbers from 0 as bits of sizes 1, 2, 4, ..., and a last that makes up their range."""

import numpy as np
from scipy.sparse import csr_array


def bit_sizes(ranges: np.ndarray, first: int = 0) -> csr_array:
    """A row for each number, which holds the sizes of its bits. Those begin at column `first`."""
    counts = np.frexp(ranges)[1].astype(np.int64)
    starts, owners = np.r_[0, counts.cumsum()], np.arange(len(counts)).repeat(counts)
    powers = 1 << np.arange(len(owners)) - starts[owners]
    sizes = np.minimum(powers, ranges.astype(np.int64)[owners] + 1 - powers)
    columns = first + np.arange(len(owners))
    return csr_array((sizes, columns, starts), (len(counts), first + len(owners)))


def as_bits(sizes: csr_array, values: np.ndarray) -> np.ndarray:
    """A bit for each entry of `sizes`. `values` may have a column for each of many solutions.

    A number's last bit is set only if the powers of two before it cannot make the value.
    """
    counts = np.diff(sizes.indptr).astype(np.int64)
    values, counts = values[counts > 0].T.astype(np.int64), counts[counts > 0]
    lasts = counts.cumsum() - 1
    needed = values >= 1 << counts - 1
    places = np.arange(sizes.nnz) - (lasts + 1 - counts).repeat(counts)
    bits = (values - needed * sizes.data[lasts]).repeat(counts, axis=-1) >> places & 1
    bits[..., lasts] = needed
    return bits.T.astype(np.int8)
