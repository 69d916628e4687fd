"""The conditions of niches and of outermost IFs, read from text, so that no plugin need load."""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple, Self

FeatureValues = Mapping[str, float]

_MOST_ENUMERATED = 20  # variables, by EXACT. Importing its own limit would load the kernels.


class Bound(NamedTuple):
    """`feature < limit`, or its opposite."""

    feature: str
    is_below: bool
    limit: str  # as it was written

    @classmethod
    def read(cls, text: str) -> Self:
        feature, sign, limit = text.split()
        return cls(feature, sign == "<", limit)

    @property
    def opposite(self) -> Self:
        return self._replace(is_below=not self.is_below)

    def holds(self, features: FeatureValues) -> bool:
        return (features[self.feature] < float(self.limit)) == self.is_below


def bounds_of(niche: str) -> tuple[Bound, ...]:
    """From a `Generation.niche`: one for each split that led there, the first split first."""
    return tuple(map(Bound.read, niche.split(", "))) if niche else ()


def written(bounds: Sequence[Bound]) -> str:
    """Each feature once, with only its tightest bounds: `10 <= degree < 90, sweeps >= 200`."""
    told = []
    for feature in dict.fromkeys(bound.feature for bound in bounds):
        own = [bound for bound in bounds if bound.feature == feature]
        low = max((each.limit for each in own if not each.is_below), key=float, default=None)
        high = min((each.limit for each in own if each.is_below), key=float, default=None)
        if high is None:
            told.append(f"{feature} >= {low}")
        else:
            told.append(f"{low} <= {feature} < {high}" if low else f"{feature} < {high}")
    return ", ".join(told)


def narrowed(text: str, cases: Sequence[FeatureValues]) -> str:
    """An algorithm's text without the outermost branches that none of these cases takes."""
    if cases and text.startswith("EXACT("):
        search = narrowed(text[len("EXACT(") : -1], cases)
        return f"EXACT({search})" if any(c["n"] <= _MOST_ENUMERATED for c in cases) else search
    if not cases or not (choice := _choice(text)):
        return text
    condition, then, otherwise = choice
    bound = Bound.read(condition)
    below = [features for features in cases if bound.holds(features)]
    above = [features for features in cases if not bound.holds(features)]
    if below and above:
        return f"IF({condition}, {narrowed(then, below)}, {narrowed(otherwise, above)})"
    return narrowed(then if below else otherwise, cases)


@lru_cache(maxsize=4096)
def _choice(text: str) -> tuple[str, str, str] | None:
    """The condition and the branches of an outermost IF, from text as a journal keeps it."""
    if not text.startswith("IF("):
        return None
    depth, commas = 0, []
    for mark in re.finditer(r"[(),]", text):
        depth += {"(": 1, ")": -1}.get(mark[0], 0)
        if mark[0] == "," and depth == 1:
            commas.append(mark.start())
    first, second = commas
    return text[len("IF(") : first], text[first + 2 : second], text[second + 2 : -1]
