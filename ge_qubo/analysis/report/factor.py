"""How many times the work a rival needs to match the winner.

The rival runs with several budgets. It matches the winner where its runs beat the winner's, on
the same instance, as often as they lose. Counting wins weighs instances of any scale alike, and
has a place for runs that are infeasible.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from math import inf
from statistics import geometric_mean
from typing import Literal

import numpy as np

from ge_qubo.analysis.render.tables import short
from ge_qubo.analysis.report.duels import Pair, grouped, held_out_runs, judged_by, order, share_of
from ge_qubo.campaign.objectives import cost, work_to_target
from ge_qubo.campaign.record import Record, RecordedRun
from ge_qubo.racing.statistics import SIGNIFICANCE

Bound = Literal["about", "more than", "at most"]  # the last two: beyond the budgets tried

_RESAMPLES = 400
_MARGIN = 2**0.25  # widens the interval: resampling does not see the error of interpolating
_MOST_SEEDS = 50  # on one instance: every run of the rival meets that many of the winner's


@dataclass(frozen=True)
class Factor:
    value: float
    bound: Bound
    # The 95% interval. An end is None if it lies beyond the budgets tried.
    low: float | None = None
    high: float | None = None
    instances: int = 1  # how many it rests on

    def __str__(self) -> str:
        return f"{self.bound} {times(self.value)}"

    @property
    def interval(self) -> str:
        if self.bound != "about" or not (self.low or self.high):
            return ""
        if self.low and self.high:
            return f"{times(self.low)} to {times(self.high)}"
        return f"{times(self.low)} or more" if self.low else f"up to {times(self.high or 0)}"


@dataclass(frozen=True)
class Match:
    """The rival's share of wins, ties as half, at each multiple of the winner's budget."""

    multiples: list[float]  # rising
    shares: np.ndarray  # a column for each multiple; the first row is measured, the rest resampled
    instances: int  # how many it rests on

    @property
    def factor(self) -> Factor | None:
        """None if all runs tie, or if the rival has no budget on the side where the factor is."""
        if np.allclose(self.shares, 0.5):
            return None
        measured, *resampled = (self._crossing(row) for row in self.shares)
        if measured in (0, inf):
            last = self.multiples[-1 if measured else 0]
            bound: Bound = "more than" if measured else "at most"
            return None if last == 1 else Factor(last, bound, instances=self.instances)
        tails = [SIGNIFICANCE / 2, 1 - SIGNIFICANCE / 2]
        low, high = np.quantile([measured, *resampled], tails, method="nearest")
        low, high = float(min(low, measured) / _MARGIN), float(max(high, measured) * _MARGIN)
        return Factor(measured, "about", low or None, high if high < inf else None, self.instances)

    def _crossing(self, shares: np.ndarray) -> float:
        """The nearest to equal budgets, by interpolating their logarithm. 0 or inf if outside."""
        behind, equal = shares < 0.5 - 1e-9, self.multiples.index(1)
        if behind[equal]:
            above = next((at for at in range(equal, len(shares)) if not behind[at]), None)
        else:
            above = next((at for at in range(equal, 0, -1) if behind[at - 1]), None)
        if above is None:
            return inf if behind[equal] else 0
        low, high = self.multiples[above - 1 : above + 1]
        way = min(1, (0.5 - shares[above - 1]) / (shares[above] - shares[above - 1]))
        return float(low * (high / low) ** way)


def times(factor: float) -> str:
    if factor < 1 and (1 / factor) % 1 == 0:
        return f"1/{1 / factor:.0f}"
    return short(float(f"{factor:.2g}"))


def work_factor(record: Record, pairs: Sequence[Pair]) -> Factor | None:
    """For the instances of these pairs, which have one share of the campaign's budget."""
    if judged_by(record, pairs) == "target":
        return _target_factor(record, pairs)
    return match(record, pairs).factor if pairs else None


def match(record: Record, pairs: Sequence[Pair]) -> Match:
    """By final values. Instances, and seeds within them, get random weights: a Bayesian bootstrap.

    A small campaign tries other budgets on its first instances alone. The rest are left out, or
    the multiples would differ in their instances as well as in their work.
    """
    random, wins, totals = np.random.default_rng(0), defaultdict(list), defaultdict(list)
    rivals = held_out_runs(record, pairs[0].rival.text)
    by_instance = grouped(pairs, lambda pair: pair.own.instance)
    laddered = {run.instance for run in rivals if share_of(record, run) != 1}
    places = sorted(laddered & by_instance.keys() or by_instance)
    for place in places:
        entry = record.instances[place]
        runs = [pair.own for pair in by_instance[place][:_MOST_SEEDS]]
        weights = random.exponential(size=(1 + _RESAMPLES, len(runs)))
        weights *= random.exponential(size=(1 + _RESAMPLES, 1)) / weights.mean(1, keepdims=True)
        weights[0] = 1
        columns = {run.seed: column for column, run in enumerate(runs)}
        costs = [cost(run, entry, "value") for run in runs]
        for rival in rivals:
            if rival.instance == place and rival.seed in columns:
                won = [(1 + order(cost(rival, entry, "value"), each)) / 2 for each in costs]
                multiple = float(
                    f"{(rival.budget or entry.work) / (runs[0].budget or entry.work):.4g}"
                )
                weight = weights[:, columns[rival.seed]]
                wins[multiple].append(weight * (weights @ won) / weights.sum(axis=1))
                totals[multiple].append(weight)
    multiples = sorted(wins)
    shares = np.array([sum(wins[m]) / sum(totals[m]) for m in multiples]).T
    return Match(multiples, shares, len(places))


def _target_factor(record: Record, pairs: Sequence[Pair]) -> Factor | None:
    """The ratio of the work spent for each success, as a geometric mean over the instances."""
    ratios, bounds = [], set[Bound]()
    for own in grouped(pairs, lambda pair: pair.own.instance).values():
        mine, reached = _work_per_success(record, [pair.own for pair in own])
        theirs, matched = _work_per_success(record, [pair.rival for pair in own])
        if not matched:  # it may have got there with more
            first = own[0].rival
            longer = [
                run
                for run in held_out_runs(record, first.text)
                if run.instance == first.instance and (run.budget or 0) >= (first.budget or 0)
            ]
            theirs, matched = _work_per_success(record, longer)
        if reached or matched:
            ratios.append(theirs / mine)
            if reached != matched:
                bounds.add("more than" if reached else "at most")
    if not ratios or len(bounds) > 1:
        return None
    return Factor(geometric_mean(ratios), next(iter(bounds), "about"), instances=len(ratios))


def _work_per_success(record: Record, runs: Sequence[RecordedRun]) -> tuple[float, bool]:
    """And whether there was a success. Without one, all the work spent is a lower bound."""
    works = [work_to_target(run, record.instances[run.instance]) for run in runs]
    spent = sum((r.budget or r.work) if w == inf else w for r, w in zip(runs, works, strict=True))
    successes = sum(work < inf for work in works)
    return max(spent, 1) / max(successes, 1), successes > 0
