"""Fitting a tree of IFs to what each algorithm loses on each case, within a limit on its text.

This is a cost-sensitive decision tree, as in SATzilla (Xu et al. 2012). It grows from the root,
with several splits tried at each of the first levels, and is pruned by dynamic programming.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from ge_qubo.algorithms.language.parameters import Condition
from ge_qubo.evolution.branches import FeatureValues
from ge_qubo.evolution.niches import limit_between
from ge_qubo.model.features import FEATURES

_FEWEST_CASES = 8  # of a branch
_NARROWEST = 1.07  # ratio of the values on both sides of a limit
_LIMITS = 14  # that are tried for a feature
_CHARACTER, _BRANCH = 0.004, 5  # prices, in losses, while the tree grows
_BEAMS = (1, 10, 5, 3, 2)  # how many features are tried at each depth
_LEAST_GAIN = 2.0  # in losses, for which a tree may be larger


class Tree(NamedTuple):
    text: str
    loss: float
    branches: int


class _Split(NamedTuple):
    condition: Condition
    below: np.ndarray  # whether each case is


class Fitter:
    """`losses` has a row for each case, and a column for each of the `texts`.

    A branch is charged `caution` standard errors on top of its loss, so that luck buys no split.
    """

    def __init__(
        self,
        cases: Sequence[FeatureValues],
        texts: Sequence[str],
        losses: np.ndarray,
        caution: float,
    ) -> None:
        self._texts, self._losses, self._caution = texts, losses, caution
        self._lengths = np.array([len(text) for text in texts])
        self._features = {name: np.array([case[name] for case in cases]) for name in FEATURES}

    def within(self, length: int, branches: int) -> Tree:
        """The tree of least loss that fits."""
        trees = self._grown(np.ones(len(self._losses), bool), (length, branches), _BEAMS)
        return min(trees, key=lambda tree: tree.loss)

    def _grown(
        self, cases: np.ndarray, limits: tuple[int, int], beams: Sequence[int]
    ) -> list[Tree]:
        """Every good tree for these cases, within the limits."""
        losses, (length, branches) = self._losses[cases].astype(np.float32), limits
        bounds = losses.sum(axis=0) + self._caution * losses.std(axis=0) * len(losses) ** 0.5
        trees = [
            Tree(text, loss, 1 + text.count("IF("))
            for text, loss in zip(self._texts, bounds.tolist(), strict=True)
        ]
        for condition, below in self._promising(cases, losses)[: beams[0] if beams else 1]:
            sides = (self._grown(cases & side, limits, beams[1:]) for side in (below, ~below))
            trees += [
                Tree(
                    f"IF({condition}, {a.text}, {b.text})", a.loss + b.loss, a.branches + b.branches
                )
                for a, b in product(*sides)
                if a.branches + b.branches <= branches and len(a.text) + len(b.text) <= length
            ]
        return _unbeaten([tree for tree in trees if len(tree.text) <= length])

    def _promising(self, cases: np.ndarray, losses: np.ndarray) -> list[_Split]:
        """The best split by each feature, best first, if it pays for its branch."""
        best: dict[str, _Split] = {}
        prices, splits = _CHARACTER * self._lengths + _BRANCH, list(self._splits(cases))
        masks = np.array([split.below[cases] for split in splits], np.float32)
        if splits:
            below, totals = masks @ losses, losses.sum(axis=0)
            costs = (below + prices).min(axis=1) + (totals - below + prices).min(axis=1)
            for at in np.argsort(costs, kind="stable"):
                if costs[at] < (totals + prices).min() + _BRANCH:
                    best.setdefault(splits[at].condition.feature, splits[at])
        return list(best.values())

    def _splits(self, cases: np.ndarray) -> Iterator[_Split]:
        for name, values in self._features.items():
            ordered = np.sort(values[cases])[_FEWEST_CASES - 1 : 1 - _FEWEST_CASES]
            steps = [step for step in pairwise(ordered.tolist()) if _width(step) > _NARROWEST]
            size = -(-len(steps) // _LIMITS) or 1
            for first in range(0, len(steps), size):
                limit = limit_between(*max(steps[first : first + size], key=_width))
                yield _Split(Condition(name, limit), values < limit)


def _width(step: tuple[float, float]) -> float:
    """Between neighbouring values. A limit in a narrow gap would cut through a family."""
    return (step[1] + 0.01) / (step[0] + 0.01)


def _unbeaten(trees: list[Tree]) -> list[Tree]:
    """Those that lose less than every tree with no more branches and no longer a text."""
    kept: list[Tree] = []
    least = np.full(max(tree.branches for tree in trees) + 1, np.inf)  # with up to so many branches
    for tree in sorted(trees, key=lambda tree: (len(tree.text), tree.loss)):
        if tree.loss < least[tree.branches] - _LEAST_GAIN:
            kept.append(tree)
            least[tree.branches :] = np.minimum(least[tree.branches :], tree.loss)
    return kept
