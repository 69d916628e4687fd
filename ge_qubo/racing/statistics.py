"""The tests that decide who leaves a race."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from math import sqrt
from typing import NamedTuple

from scipy.special import bdtr, chdtrc, stdtrit

from ge_qubo.racing.blocks import Cost

SIGNIFICANCE = 0.05


class Friedman(NamedTuple):
    statistic: float
    p_value: float
    threshold: float  # Conover's: a rank sum further than this from the best is worse


class Ranks:
    """Ranks within blocks, of the same candidates throughout. Ties share their average rank."""

    def __init__(self, candidates: int) -> None:
        self.blocks = 0
        self.sums = [0.0] * candidates
        self._squares = 0.0
        self._decided = 0  # blocks that are not wholly tied

    def add(self, costs: Sequence[Cost]) -> None:
        ordered = sorted(costs)  # scipy's rankdata cannot compare pairs
        for candidate, cost in enumerate(costs):
            rank = (bisect_left(ordered, cost) + bisect_right(ordered, cost) + 1) / 2
            self.sums[candidate] += rank
            self._squares += rank * rank
        self.blocks += 1
        self._decided += ordered[0] != ordered[-1]

    def friedman(self) -> Friedman:
        """Corrected for ties. `friedmanchisquare` gives p = 0 or NaN when all are tied."""
        n, k = self.blocks, len(self.sums)
        spread = self._squares - n * k * (k + 1) ** 2 / 4
        if spread == 0 or n < 2:
            return Friedman(0.0, 1.0, float("inf"))
        statistic = (k - 1) * sum((total - n * (k + 1) / 2) ** 2 for total in self.sums) / spread
        freedom = (n - 1) * (k - 1)
        variance = 2 * (n * self._squares - sum(total * total for total in self.sums)) / freedom
        threshold = stdtrit(freedom, 1 - SIGNIFICANCE / 2) * sqrt(max(variance, 0))
        return Friedman(statistic, float(chdtrc(k - 1, statistic)), float(threshold))

    def sign_test(self) -> float:
        """The two-sided p-value for two candidates. Tied blocks say nothing."""
        lead = abs(self.sums[0] - self.sums[1])
        losses = round((self._decided - lead) / 2)
        return min(1.0, 2 * float(bdtr(losses, self._decided, 0.5))) if self._decided else 1.0

    def beaten(self) -> list[int]:
        """The candidates that are significantly worse than the best."""
        if len(self.sums) == 2:
            p_value, threshold = self.sign_test(), 0.0
        else:
            _, p_value, threshold = self.friedman()
        if p_value >= SIGNIFICANCE:
            return []
        best = min(self.sums)
        return [candidate for candidate, total in enumerate(self.sums) if total - best > threshold]
