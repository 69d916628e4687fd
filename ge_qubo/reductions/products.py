"""Lowering the degree of binary terms, by naming products of two variables."""

from collections.abc import Iterable

import numpy as np

from ge_qubo.problem.terms import Terms, by_degree, summed

_ALL_PAIRS_UP_TO = 6  # factors; in a longer term only neighbours are paired, so memory is linear


class Products:
    """Hands out new variables after the first `n`, and never two for one pair."""

    def __init__(self, n: int) -> None:
        self.n = n
        self.stages = [np.zeros((0, 3), np.int64)]  # rows of (z, x, y), named round by round

    @property
    def all(self) -> np.ndarray:
        return np.concatenate(self.stages)

    def lowered(self, blocks: Iterable[Terms], degree: int) -> list[Terms]:
        """The same polynomials, in terms of at most this degree.

        In each round, every term that is too long trades a pair of its factors for their product:
        one that has a name already, or else the one that most terms share.
        """
        blocks = by_degree(blocks)
        while long := by_degree(summed(each) for each in blocks if each.degree > degree):
            places = [_pairings(each.degree) for each in long]
            keys = [
                _keys(each.factors[:, first], each.factors[:, second])
                for each, (first, second) in zip(long, places, strict=True)
            ]
            pairs, counts = np.unique(np.concatenate(keys, axis=None), return_counts=True)
            names, known = np.full(len(pairs), -1), self.all
            _, here, there = np.intersect1d(pairs, _keys(*known.T[1:]), return_indices=True)
            names[here], counts[here] = known[there, 0], counts.max() + 1
            numbers = [np.searchsorted(pairs, each) for each in keys]
            choices = [counts[each].argmax(axis=1) for each in numbers]
            taken = [each[np.arange(len(c)), c] for each, c in zip(numbers, choices, strict=True)]
            new = np.setdiff1d(np.concatenate(taken), here)
            names[new] = self.n + np.arange(len(new))
            self.stages.append(np.c_[names[new], pairs[new] >> 32, pairs[new] & 0xFFFFFFFF])
            self.n += len(new)
            for block, place, choice, pair in zip(long, places, choices, taken, strict=True):
                terms = np.arange(len(choice))
                block.factors[terms, place[0, choice]] = -1
                block.factors[terms, place[1, choice]] = names[pair]
            blocks = by_degree([*(each for each in blocks if each.degree <= degree), *long])
        return [each for each in blocks if each.degree <= degree]


def _pairings(degree: int) -> np.ndarray:
    if degree <= _ALL_PAIRS_UP_TO:
        return np.array(np.triu_indices(degree, 1))
    return np.array([np.arange(degree - 1), np.arange(1, degree)])


def _keys(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    return first.astype(np.int64) << 32 | second
