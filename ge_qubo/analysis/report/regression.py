"""Stepwise least squares, in which a named block of columns enters or leaves as a whole."""

from collections.abc import Mapping, Sequence

import numpy as np
from scipy.special import fdtrc

from ge_qubo.racing.statistics import SIGNIFICANCE

_MOST_ENTERED = 12
_ORDERS = 12  # random orders of entry, each also taken backwards


def significant_blocks(
    blocks: Mapping[str, np.ndarray], target: np.ndarray
) -> list[tuple[str, float, float]]:
    """The name, share and p-value of each block that stays in the model, largest share first.

    Columns must sum to 0. The p-value is the F-test's, given the other blocks that stay, with
    Bonferroni's adjustment. The share is the percentage of the target's variance that the block
    adds, averaged over the orders of entry (the LMG measure), so that correlated blocks divide
    what they have in common.
    """
    model = _Model(blocks, target)
    level, kept = SIGNIFICANCE / max(len(blocks), 1), list[str]()
    for _ in range(_MOST_ENTERED):
        tests = model.tests(kept, [name for name in blocks if name not in kept])
        best = min(tests, key=lambda name: (tests[name][1], -tests[name][0]), default=None)
        if best is None or tests[best][1] >= level:
            break
        kept.append(best)
    ps: dict[str, float] = {}
    while kept:  # one that entered early may only have stood in for later ones
        ps = {name: model.tests([k for k in kept if k != name], [name])[name][1] for name in kept}
        if ps[worst := max(ps, key=ps.__getitem__)] < level:
            break
        kept.remove(worst)
    shares = model.shares(kept)
    found = [(name, 100 * shares[name], ps[name] * len(blocks)) for name in kept]
    return sorted(found, key=lambda each: -each[1])


class _Model:
    def __init__(self, blocks: Mapping[str, np.ndarray], target: np.ndarray) -> None:
        self._blocks, self._empty = blocks, np.zeros((len(target), 0))
        centred = target - target.mean()
        self._target = centred / np.linalg.norm(centred)

    def tests(self, given: Sequence[str], names: Sequence[str]) -> dict[str, tuple[float, float]]:
        """For each name, the share of variance that it adds to `given`, and its F-test's p."""
        columns = np.hstack([self._empty, *(self._blocks[name] for name in given)])
        basis = _beyond(self._empty, columns)
        left = 1 - self._explained(basis)
        tests = {}
        for name in names:
            new = _beyond(basis, self._blocks[name])
            added, terms = self._explained(new), new.shape[1]
            freedom = len(basis) - 1 - basis.shape[1] - terms
            noise = max(left - added, 1e-12) / max(freedom, 1)
            p = fdtrc(terms, freedom, added / terms / noise) if terms and freedom > 0 else 1
            tests[name] = added, float(p)
        return tests

    def shares(self, names: Sequence[str]) -> dict[str, float]:
        random, shares = np.random.default_rng(0), dict.fromkeys(names, 0.0)
        orders = [random.permutation(len(names)) for _ in range(_ORDERS)]
        for order in (*orders, *(order[::-1] for order in orders)):
            basis = self._empty
            for name in (names[place] for place in order):
                new = _beyond(basis, self._blocks[name])
                shares[name] += self._explained(new) / (2 * _ORDERS)
                basis = np.hstack([basis, new])
        return shares

    def _explained(self, basis: np.ndarray) -> float:
        return float(np.sum((basis.T @ self._target) ** 2))


def _beyond(basis: np.ndarray, columns: np.ndarray) -> np.ndarray:
    """An orthonormal basis of what the columns add to `basis`, less what is only rounding."""
    rest = columns - basis @ (basis.T @ columns)
    variances, directions = np.linalg.eigh(rest.T @ rest)
    real = variances > 1e-8
    return rest @ (directions[:, real] / np.sqrt(variances[real]))
