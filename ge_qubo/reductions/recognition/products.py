"""Auxiliary variables that stand for a product, by Rosenberg's P (3z - 2zx - 2zy + xy)."""

import numpy as np
from scipy.sparse import coo_array

from ge_qubo import kernels
from ge_qubo.model.quadratic import Quadratic

_DEEPEST = 16  # products of products


def find_products(q: Quadratic) -> tuple[np.ndarray, np.ndarray]:
    """Rows of (z, x, y) with each factor before its product, and the P of each."""
    factors = np.full((q.n, 2), -1)
    kernels.patterns.find_factors(q.storage, q.linear, factors, np.empty(q.n, np.int64))
    products = np.column_stack([np.arange(q.n), factors])[factors[:, 0] >= 0]
    if not len(products):
        return products, np.zeros(0)
    z, x, y = products.T
    # A cost may ride on any of the four terms, but seldom on most.
    terms = [q.linear[z] / 3, -q.pairs[z, x] / 2, -q.pairs[z, y] / 2, q.pairs[x, y]]
    weights = np.median(terms, axis=0)
    dominant = less_products(q, products, weights).row_maxima()[z] <= 0.5 * weights
    order = _factors_first(products[dominant], q.n)
    return products[dominant][order], weights[dominant][order]


def less_products(q: Quadratic, products: np.ndarray, weights: np.ndarray) -> Quadratic:
    """`q` without the penalties of these products."""
    if not len(products):
        return q
    z, x, y = products.T
    entries = np.concatenate([-2 * weights, -2 * weights, weights])
    half = coo_array((entries, (np.r_[z, z, x], np.r_[x, y, y])), shape=(q.n, q.n))
    return q.less(np.bincount(z, 3 * weights, q.n), (half + half.T).tocsr())


def _factors_first(products: np.ndarray, n: int) -> np.ndarray:
    """An order in which the products can be computed, without any that depend on themselves."""
    z, x, y = products.T
    depths = np.zeros(n, np.int64)
    for _ in range(_DEEPEST + 1):
        depths[z] = 1 + np.maximum(depths[x], depths[y])
    order = np.argsort(depths[z], kind="stable")
    return order[depths[z[order]] <= _DEEPEST]
