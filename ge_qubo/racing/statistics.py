"""The tests that decide who leaves a race."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from itertools import chain
from math import inf, sqrt
from typing import NamedTuple

from ge_qubo.racing.blocks import Cost

SIGNIFICANCE = 0.05


class Friedman(NamedTuple):
    statistic: float
    p_value: float
    threshold: float  # Conover's: a rank sum further than this from the best is worse


class Finding(NamedTuple):
    p_value: float
    beaten: list[int]  # the candidates that are significantly worse than the best


def ranking(costs: Iterable[Cost]) -> Callable[[Cost], float]:
    """Gives a cost's rank among these, from 1. Ties share their average rank."""
    ordered = sorted(costs)  # scipy's rankdata compares neither tuples nor large integers
    return lambda cost: (bisect_left(ordered, cost) + bisect_right(ordered, cost) + 1) / 2


def placings(runs: Sequence[Sequence[tuple[Hashable, Cost]]]) -> list[list[tuple[float, int]]]:
    """From each algorithm's (group, cost), that run's rank in its group and the group's size."""
    groups = defaultdict(list)
    for group, cost in chain.from_iterable(runs):
        groups[group].append(cost)
    rank = {group: ranking(costs) for group, costs in groups.items()}
    return [[(rank[group](cost), len(groups[group])) for group, cost in own] for own in runs]


class Ranks:
    """Ranks within blocks, of the same candidates throughout."""

    def __init__(self, candidates: int) -> None:
        self.sums = [0.0] * candidates
        self._rows: list[list[float]] = []

    @property
    def blocks(self) -> int:
        return len(self._rows)

    def add(self, costs: Sequence[Cost]) -> None:
        row = list(map(ranking(costs), costs))
        self.sums = [total + rank for total, rank in zip(self.sums, row, strict=True)]
        self._rows.append(row)

    def friedman(self, alpha: float = SIGNIFICANCE) -> Friedman:
        """Friedman's test, corrected for ties, and Conover's threshold at the level `alpha`."""
        from scipy import stats

        n, k = self.blocks, len(self.sums)
        if n < 2 or all(min(row) == max(row) for row in self._rows):
            return Friedman(0.0, 1.0, inf)  # where all tie, scipy gives p = 0 or NaN
        if k == 2:  # scipy refuses two, for which the statistic is McNemar's
            wins, losses = self._wins_and_losses()
            statistic = (wins - losses) ** 2 / (wins + losses)
            p_value = stats.chi2.sf(statistic, 1)
        else:
            statistic, p_value = stats.friedmanchisquare(*zip(*self._rows, strict=True))
        squares = sum(rank * rank for row in self._rows for rank in row)
        freedom = (n - 1) * (k - 1)
        variance = 2 * (n * squares - sum(total * total for total in self.sums)) / freedom
        threshold = stats.t.ppf(1 - alpha / 2, freedom) * sqrt(max(variance, 0))
        return Friedman(float(statistic), float(p_value), float(threshold))

    def sign_test(self) -> float:
        """The two-sided p-value for two candidates, which is Friedman's test made exact."""
        from scipy import stats

        wins, losses = self._wins_and_losses()
        return float(stats.binomtest(wins, wins + losses).pvalue) if wins + losses else 1.0

    def test(self, alpha: float = SIGNIFICANCE) -> Finding:
        """If the candidates differ at the level `alpha`, compares each with the best."""
        if len(self.sums) == 2:
            p_value, threshold = self.sign_test(), 0.0
        else:
            _, p_value, threshold = self.friedman(alpha)
        best = min(self.sums)
        behind = [at for at, total in enumerate(self.sums) if total - best > threshold]
        return Finding(p_value, behind if p_value < alpha else [])

    def _wins_and_losses(self) -> tuple[int, int]:
        """Of the first of two candidates. Tied blocks say nothing."""
        return sum(a < b for a, b in self._rows), sum(a > b for a, b in self._rows)
