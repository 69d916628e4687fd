"""Splits a training set by its features into niches, each of which gets a specialist.

This is instance-specific configuration, as in ISAC (Kadioglu et al. 2010), with a tree of
conditions in place of cluster centres, so that the outcome can be written with `IF`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import count, pairwise
from math import log, sqrt
from typing import NamedTuple

import numpy as np

from ge_qubo.algorithms.components.combinators import Choice, Exact
from ge_qubo.algorithms.language.notation import Algorithm
from ge_qubo.algorithms.language.parameters import Condition
from ge_qubo.evolution.branches import FeatureValues


def _factor(step: float, floor: float = 0) -> Callable[[float], float]:
    return lambda value: log(max(value + floor, 1e-9), step)


# A step of 1 on any of these scales tends to call for another algorithm. Of two features that
# split alike, and as widely, the earlier is tested.
_SCALES: dict[str, Callable[[float], float]] = {
    "constrained": lambda share: 6 * share,
    "declared": lambda flag: 1.5 * flag,
    "integers": lambda share: 3 * min(10 * share, 1),
    "permutation": lambda flag: 4 * flag,
    "sequence": lambda flag: 3 * flag,
    "inequalities": lambda number: 3 * min(number, 1),
    "groups": _factor(2, 1),
    "degree": _factor(4, 1),
    "hubs": _factor(4, 0.05),
    "bits": lambda bits: min(bits, 10) / 7,
    "spread": _factor(10, 0.5),
    "field": _factor(4, 0.2),
    "sweeps": _factor(20, 1),
    "n": _factor(30, 1),
}


def position(features: FeatureValues) -> list[float]:
    """Features as a point, so that the distance between two says how unlike they are."""
    return [scale(features.get(name, 0)) for name, scale in _SCALES.items()]


@dataclass(frozen=True)
class Region:
    """Training cases, and how they are divided. One that is not divided is a niche."""

    cases: frozenset[int]
    bounds: tuple[str, ...] = ()  # the conditions that lead to it
    split: Split | None = None

    def niches(self) -> Iterator[Region]:
        if self.split is None:
            yield self
        else:
            yield from self.split.below.niches()
            yield from self.split.above.niches()

    def written(self, branch: str) -> str:
        """An algorithm with this tree's conditions, and one text in every branch."""
        if self.split is None:
            return branch
        condition, below, above = self.split
        return f"IF({condition}, {below.written(branch)}, {above.written(branch)})"

    def divided(self, cases: frozenset[int], split: Split) -> Region:
        """This tree, with the niche of these `cases` split."""
        if self.split is not None:
            condition, *parts = self.split
            split = Split(condition, *(part.divided(cases, split) for part in parts))
        elif self.cases != cases:
            return self
        return Region(self.cases, self.bounds, split)


class Split(NamedTuple):
    condition: Condition
    below: Region
    above: Region


def partition(
    cases: Sequence[FeatureValues], most: int, allows: Callable[[Region], bool]
) -> Region:
    """Up to `most` niches. The split that sets the most unlike cases apart is made first.

    It ends when the cases of each niche are alike, or when `allows` refuses every further split.
    """
    points, tree = (
        np.array([position(each) for each in cases]),
        Region(frozenset(range(len(cases)))),
    )
    for _ in range(most - 1):
        offers = [offer for niche in tree.niches() for offer in _splits(niche, cases, points)]
        offers.sort(key=lambda offer: offer[0], reverse=True)
        trees = (tree.divided(niche.cases, split) for _, niche, split in offers)
        if (finer := next(filter(allows, trees), None)) is None:
            break
        tree = finer
    return tree


def branching(algorithm: Algorithm, cases: Sequence[FeatureValues]) -> Region:
    """A niche for each branch of an algorithm's own IFs that a case takes."""

    def follow(part: Algorithm, region: Region) -> Region:
        if isinstance(part, Exact):
            return follow(part.search, region)
        if not isinstance(part, Choice):
            return region
        condition, below, above = _split(region, part.condition, cases)
        if not below.cases or not above.cases:
            return follow(part.then if below.cases else part.otherwise, region)
        split = Split(condition, follow(part.then, below), follow(part.otherwise, above))
        return Region(region.cases, region.bounds, split)

    return follow(algorithm, Region(frozenset(range(len(cases)))))


def _splits(
    niche: Region, cases: Sequence[FeatureValues], points: np.ndarray
) -> Iterator[tuple[tuple[float, float], Region, Split]]:
    """Each way to split a niche, with its merit: the variance explained, then the gap left."""
    for axis, feature in enumerate(_SCALES):
        order = sorted(niche.cases, key=lambda case: (cases[case].get(feature, 0), case))
        ranked = points[order]
        if ranked[-1, axis] - ranked[0, axis] < 1:
            continue
        sums = ranked.cumsum(axis=0)
        for size, (last, first) in enumerate(pairwise(order), 1):
            # Rounding keeps the choice the same on machines whose last bits differ.
            if gap := round(points[first, axis] - points[last, axis], 6):
                rest = len(order) - size
                apart = sums[size - 1] / size - (sums[-1] - sums[size - 1]) / rest
                explained = round(size * rest / len(order) * float(apart @ apart), 6)
                limit = limit_between(cases[last][feature], cases[first][feature])
                yield (explained, gap), niche, _split(niche, Condition(feature, limit), cases)


def _split(niche: Region, condition: Condition, cases: Sequence[FeatureValues]) -> Split:
    below = frozenset(at for at in niche.cases if cases[at][condition.feature] < condition.limit)
    opposite = str(condition).replace("<", ">=")
    return Split(
        condition,
        Region(below, (*niche.bounds, str(condition))),
        Region(niche.cases - below, (*niche.bounds, opposite)),
    )


def limit_between(low: float, high: float) -> float:
    """A short number near the middle, above `low` and at most `high`."""
    middle = sqrt(low * high) if low else high / 2
    rounded = (float(f"{middle:.{digits}g}") for digits in count(1))
    close = (each for each in rounded if abs(each - middle) <= (middle - low) / 2)
    return limit if low < (limit := next(close)) <= high else high
