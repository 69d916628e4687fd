"""Polynomials as arrays: many terms at a time, with no tuple for each."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array

from ge_qubo.problem.coefficients import as_numbers
from ge_qubo.problem.limits import check_expansion

NO_FACTOR = -1


class Terms(NamedTuple):
    """Term k is weights[k] times the product of the variables at the positions factors[k].

    `factors` has a column for each factor, and may be flat for linear terms. A factor may repeat,
    and -1 pads a shorter term. In constraints, rows[k] is the one that term k belongs to.
    """

    factors: Any
    weights: Any
    rows: Any = None

    @classmethod
    def listed(cls, terms: Iterable[tuple[Sequence[int], Any, int]]) -> list[Terms]:
        """Of single terms (factors, weight, row), of any degrees. The objective's row is 0."""
        by_degree = defaultdict(list)
        for term in terms:
            by_degree[len(term[0])].append(term)
        return [cls(*zip(*alike, strict=True)) for alike in by_degree.values()]

    @property
    def degree(self) -> int:
        return self.factors.shape[1]

    def chosen(self, which: np.ndarray) -> Terms:
        return Terms._make(part[which] for part in self)


def term_blocks(
    factors: np.ndarray,
    degrees: np.ndarray,
    weights: np.ndarray,
    rows: np.ndarray,
    negated: np.ndarray | None = None,
) -> list[Terms]:
    """Of terms that take so many of `factors` in turn. A factor x that is `negated` is 1 - x."""
    blocks, starts = [], degrees.cumsum() - degrees
    for degree in np.flatnonzero(np.bincount(degrees)).tolist():
        own = np.flatnonzero(degrees == degree)
        places = starts[own, None] + np.arange(degree)
        block = Terms(factors[places], weights[own], rows[own])
        blocks.append(block if negated is None else _multiplied_out(block, negated[places]))
    return blocks


def _multiplied_out(block: Terms, negated: np.ndarray) -> Terms:
    """w (1 - x) y is -w x y, and a further term w y."""
    for place in np.flatnonzero(negated.any(axis=0)):
        count, split = len(negated), np.flatnonzero(negated[:, place])
        check_expansion(np.array([count + len(split)]))
        order = np.r_[np.arange(count), split]
        block, negated = block.chosen(order), negated[order]
        block.weights[split] *= -1
        block.factors[count:, place] = NO_FACTOR
    return block


def by_degree(blocks: Iterable[Terms]) -> list[Terms]:
    """One block for each degree, lowest first, with sorted factors, no padding and no zeros."""
    groups = defaultdict(list)
    for block in blocks:
        if not len(block.weights):
            continue
        block = block._replace(factors=_sorted(block.factors))
        if block.weights.all() and (block.factors[:, :1] != NO_FACTOR).all():
            groups[block.degree].append(block)
            continue
        degrees = np.where(block.weights != 0, (block.factors != NO_FACTOR).sum(axis=1), -1)
        for degree in np.flatnonzero(np.bincount(degrees + 1)[1:]).tolist():
            part = block.chosen(degrees == degree)
            groups[degree].append(part._replace(factors=part.factors[:, block.degree - degree :]))
    return [Terms(*map(np.concatenate, zip(*groups[d], strict=True))) for d in sorted(groups)]


def _sorted(factors: np.ndarray) -> np.ndarray:
    """A copy with each term's in order. numpy's sort is slow on many short rows."""
    if factors.shape[1] == 2:
        return np.column_stack([np.minimum(*factors.T), np.maximum(*factors.T)])
    return np.sort(factors, axis=1) if factors.shape[1] > 2 else factors.copy()


def without_powers(blocks: Iterable[Terms], binary: np.ndarray, spin: np.ndarray) -> list[Terms]:
    """x x is x for the variables that are `binary`, and s s is 1 for those that are `spin`."""

    def reduced(block: Terms) -> Terms:
        factors = _sorted(block.factors)
        for before, column in zip(factors.T[:-1], factors.T[1:], strict=True):
            repeats = np.flatnonzero((before == column) & (column != NO_FACTOR))
            variables = column[repeats]
            before[repeats[binary[variables] | spin[variables]]] = NO_FACTOR
            column[repeats[spin[variables]]] = NO_FACTOR
        return block._replace(factors=factors)

    return by_degree(map(reduced, blocks))


def of_degree(blocks: Sequence[Terms], degree: int) -> Terms:
    """Among blocks as `by_degree` gives them."""
    none = Terms(np.zeros((0, degree), np.int32), np.zeros(0, np.int64), np.zeros(0, np.int32))
    return next((block for block in blocks if block.degree == degree), none)


def scaled(block: Terms, by: Any) -> Terms:
    """With its weights times `by`. Whole ones stay exact as long as they fit into 62 bits."""
    weights, by = block.weights, as_numbers(np.atleast_1d(by), lambda _: "a factor")
    product = np.multiply(weights, by, dtype=np.float64)
    if weights.dtype.kind == by.dtype.kind == "i" and np.abs(product).max(initial=0) < 2.0**62:
        product = np.multiply(weights, by, dtype=np.int64)
    return block._replace(weights=product)


def summed(block: Terms) -> Terms:
    """With one term for those of a row that have the same sorted factors."""
    block = block.chosen(np.lexsort((block.rows, *block.factors.T)))
    keys, weights = np.c_[block.factors, block.rows], block.weights
    firsts = np.flatnonzero(np.r_[True, (keys[1:] != keys[:-1]).any(axis=1)])
    if np.add.reduceat(np.abs(weights, dtype=np.float64), firsts).max() >= 2.0**62:
        weights = weights.astype(np.float64)
    return block.chosen(firsts)._replace(weights=np.add.reduceat(weights, firsts))


def multiplied(block: Terms, forms: csr_array) -> Terms:
    """With each factor k replaced by the sum in row k of `forms`, whose last column is constant."""
    block = block._replace(factors=block.factors.astype(np.int32))
    variables = np.where(forms.indices == forms.shape[1] - 1, NO_FACTOR, forms.indices)
    for place in range(block.degree):
        starts, ends = forms.indptr[block.factors[:, place] + [[0], [1]]].astype(np.int64)
        counts = ends - starts
        entries = np.arange(counts.sum()) + (ends - counts.cumsum()).repeat(counts)
        block = scaled(block.chosen(np.arange(len(counts)).repeat(counts)), forms.data[entries])
        block.factors[:, place] = variables[entries]
    return block
