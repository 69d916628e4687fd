"""Whether algorithms differ by more than chance. A block is one seed on one instance."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from scipy.special import stdtr, stdtrit

from ge_qubo.analysis.compare.trials import Trials
from ge_qubo.analysis.render.tables import p_equals
from ge_qubo.racing.statistics import SIGNIFICANCE, Ranks


@dataclass(frozen=True)
class Pair:
    ahead: str
    behind: str
    p: float  # adjusted for the number of pairs
    significant: bool


@dataclass(frozen=True)
class Significance:
    instances: int
    blocks: int
    statistic: float
    p: float
    mean_ranks: dict[str, float]  # best first
    pairs: list[Pair]

    def __str__(self) -> str:
        test = (
            "Sign test" if len(self.pairs) == 1 else f"Friedman's test (T = {self.statistic:.2f})"
        )
        finding = "the algorithms differ" if self.p < SIGNIFICANCE else "no difference is shown"
        where = "on these instances" if self.instances > 1 else "on this instance"
        return f"{test} over {self.blocks} blocks: {p_equals(self.p)}, so {finding} {where}."


def friedman_test(instances: Sequence[Trials]) -> Significance | None:
    """Friedman's test on the values, then Conover's on each pair, adjusted by Holm's method.

    Two algorithms get the exact sign test. One algorithm, or one block, gets none.
    """
    names = list(instances[0].runs)
    ranks = Ranks(len(names))
    for trials in instances:
        for block in zip(*trials.runs.values(), strict=True):
            ranks.add(trials.costs(block))
    if len(names) < 2 or ranks.blocks < 2:
        return None
    sums = dict(sorted(zip(names, ranks.sums, strict=True), key=lambda item: item[1]))
    pairs = list(combinations(sums, 2))
    statistic, p, threshold = ranks.friedman()
    if len(names) == 2:
        p = ranks.sign_test()
        pairwise = [p]
    else:
        freedom = (ranks.blocks - 1) * (len(names) - 1)
        pairwise = holm([_conover(sums[b] - sums[a], threshold, freedom) for a, b in pairs])
    return Significance(
        instances=len(instances),
        blocks=ranks.blocks,
        statistic=statistic,
        p=p,
        mean_ranks={name: total / ranks.blocks for name, total in sums.items()},
        pairs=[
            Pair(ahead, behind, each, max(each, p) < SIGNIFICANCE)
            for (ahead, behind), each in zip(pairs, pairwise, strict=True)
        ],
    )


def holm(ps: Sequence[float]) -> list[float]:
    """Holm's adjustment. scipy has none, and statsmodels would bring pandas with it."""
    order = np.argsort(ps)
    adjusted = np.empty(len(ps))
    adjusted[order] = np.maximum.accumulate(np.sort(ps) * np.arange(len(ps), 0, -1))
    return adjusted.clip(max=1).tolist()


def _conover(difference: float, threshold: float, freedom: int) -> float:
    """The p-value of a difference of rank sums, given the least one that is significant."""
    if threshold == 0:  # every block ranks them alike
        return float(difference == 0)
    t = stdtrit(freedom, 1 - SIGNIFICANCE / 2) * difference / threshold
    return float(2 * stdtr(freedom, -t))
