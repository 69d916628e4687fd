"""Stepwise least squares, in which a named block of columns enters or leaves as a whole."""

from collections.abc import Callable, Mapping, Sequence
from functools import cache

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
    explained = _least_squares(blocks, target)

    def test(name: str, given: Sequence[str]) -> tuple[float, float]:
        """The F-test's p for adding a block, and then its share of variance, negated for ties."""
        (before, old), (after, new) = explained(*given), explained(*given, name)
        terms, freedom = new - old, len(target) - 1 - new
        if not terms or freedom < 1:
            return 1, 0
        noise = max(1 - after, 1e-12) / freedom
        return float(fdtrc(terms, freedom, max(after - before, 0) / terms / noise)), before - after

    level, kept = SIGNIFICANCE / max(len(blocks), 1), list[str]()
    for _ in range(min(_MOST_ENTERED, len(blocks))):
        tests = {name: test(name, kept) for name in blocks if name not in kept}
        if tests[best := min(tests, key=tests.__getitem__)][0] >= level:
            break
        kept.append(best)
    ps: dict[str, float] = {}
    while kept:  # one that entered early may only have stood in for later ones
        ps = {name: test(name, [other for other in kept if other != name])[0] for name in kept}
        if ps[worst := max(ps, key=ps.__getitem__)] < level:
            break
        kept.remove(worst)
    random, shares = np.random.default_rng(0), dict.fromkeys(kept, 0.0)
    orders = [[kept[at] for at in random.permutation(len(kept))] for _ in range(_ORDERS)]
    for order in (*orders, *(order[::-1] for order in orders)):
        for at, name in enumerate(order):
            shares[name] += explained(*order[: at + 1])[0] - explained(*order[:at])[0]
    found = [(name, 100 * shares[name] / (2 * _ORDERS), ps[name] * len(blocks)) for name in kept]
    return sorted(found, key=lambda each: -each[1])


def _least_squares(
    blocks: Mapping[str, np.ndarray], target: np.ndarray
) -> Callable[..., tuple[float, int]]:
    """Gives the share of the target's variance that some blocks explain, and their rank."""
    centred = (target - target.mean()) / np.linalg.norm(target - target.mean())

    @cache
    def explained(*names: str) -> tuple[float, int]:
        if not names:
            return 0, 0
        columns = np.hstack([blocks[name] for name in names])
        products = columns.T @ centred
        weights, _, rank, _ = np.linalg.lstsq(columns.T @ columns, products, rcond=1e-10)
        return float(products @ weights), int(rank)

    return explained
