"""Random inputs of any size, as plain arrays that owe nothing to the package."""

import math
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array, csr_array

ROW_LENGTH = 10


class Graph(NamedTuple):
    """Distinct pairs with head < tail."""

    n: int
    heads: np.ndarray
    tails: np.ndarray
    weights: np.ndarray

    def edges(self, base: int = 0) -> Iterator[tuple[int, int, float]]:
        columns = self.heads + base, self.tails + base, self.weights
        return zip(*(column.tolist() for column in columns), strict=True)

    def lines(self, pattern: str = "{} {} {}\n", base: int = 1) -> str:
        return "".join(pattern.format(*edge) for edge in self.edges(base))

    def matrix(self) -> coo_array:
        return coo_array((self.weights, (self.heads, self.tails)), (self.n, self.n))


class Cover(NamedTuple):
    """Minimise costs . x over binary x, where each row of the matrix times x is at least 1."""

    costs: list[int]
    matrix: csr_array

    def rows(self, by_column: bool = False) -> Iterator[list[tuple[int, int]]]:
        """The places and weights of each row, or of each column."""
        matrix = self.matrix.tocsc() if by_column else self.matrix
        entries = list(zip(matrix.indices.tolist(), matrix.data.tolist(), strict=True))
        return (entries[a:b] for a, b in zip(matrix.indptr[:-1], matrix.indptr[1:], strict=True))


@cache
def graph(edges: int, degree: float = 10, real: bool = False) -> Graph:
    rng, n = np.random.default_rng(edges), max(30, int(2 * edges / degree))
    heads, tails = np.sort(rng.integers(n, size=(2, 2 * edges)), axis=0)
    keys = np.sort(rng.permutation(np.unique((heads * n + tails)[heads < tails]))[:edges])
    weights = rng.normal(size=edges) if real else rng.choice(np.r_[-99:0, 1:100], edges)
    return Graph(n, *np.divmod(keys, n), weights)


@cache
def square(entries: int) -> np.ndarray:
    n = math.isqrt(entries)
    return np.random.default_rng(entries).integers(-99, 100, (n, n))


@cache
def cover(terms: int) -> Cover:
    rng, count = np.random.default_rng(terms), terms // ROW_LENGTH
    n = max(2 * count, 2 * ROW_LENGTH)
    # One variable from each tenth of them all, so that none repeats.
    stride = n // ROW_LENGTH
    places = rng.integers(stride, size=(count, ROW_LENGTH)) + stride * np.arange(ROW_LENGTH)
    parts = rng.integers(1, 10, places.size), places.ravel(), ROW_LENGTH * np.arange(count + 1)
    return Cover(rng.integers(1, 100, n).tolist(), csr_array(parts, (count, n)))


def symmetric(heads: np.ndarray, tails: np.ndarray, weights: np.ndarray) -> csr_array:
    """Each variable's neighbours, which any solver has to make of a list of pairs."""
    heads, tails = np.asarray(heads, np.int32), np.asarray(tails, np.int32)
    n = max(heads.max(), tails.max()) + 1
    one_way = csr_array((weights, (heads, tails)), (n, n))
    return one_way + one_way.T


def numbered(heads: list, tails: list, weights: list) -> csr_array:
    """The same for ends that have labels."""
    index = {label: k for k, label in enumerate(dict.fromkeys(heads + tails))}
    ends = (np.fromiter(map(index.__getitem__, each), np.int32) for each in (heads, tails))
    return symmetric(*ends, np.array(weights, float))
