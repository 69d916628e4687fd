"""How many times the work a rival needs to match the winner.

The rival runs with several budgets. It matches the winner where its runs beat the winner's, on
the same instance, as often as they lose. Counting wins weighs instances of any scale alike, and
has a place for runs that are infeasible.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from math import inf
from typing import Literal

import numpy as np

from ge_qubo.analysis.render.tables import short
from ge_qubo.analysis.report.duels import (
    Pair,
    grouped,
    held_out_runs,
    judged_by,
    order,
    share_of,
    work_of,
)
from ge_qubo.campaign.objectives import cost, work_to_target
from ge_qubo.campaign.record import Record, RecordedRun
from ge_qubo.racing.statistics import SIGNIFICANCE

Bound = Literal["about", "more than", "at most"]  # the last two: beyond the budgets tried

_RESAMPLES = 1000
_TAILS = SIGNIFICANCE / 2, 1 - SIGNIFICANCE / 2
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
        if self.low and self.high:
            return f"{times(self.low)} to {times(self.high)}"
        if self.high:
            return f"up to {times(self.high)}"
        return f"{times(self.low)} or more" if self.low else "wider than the budgets tried"


@dataclass(frozen=True)
class Match:
    """The rival's share of wins, ties as half, at each multiple of the winner's budget."""

    multiples: list[float]  # rising
    shares: np.ndarray  # a column for each multiple; the first row is measured, the rest resampled
    instances: int  # how many it rests on

    @property
    def factor(self) -> Factor | None:
        """None if all runs tie, or if the rival has no budget on the side where the factor is."""
        if np.allclose(self.shares[0], 0.5):
            return None
        measured, *resampled = (self._crossing(row) for row in self.shares)
        least, most = self.multiples[0], self.multiples[-1]
        bound: Bound = "more than" if measured == inf else "about" if measured else "at most"
        value = min(max(measured, least), most)
        if bound != "about" and value == 1:
            return None
        low, high = np.quantile([measured, *resampled], _TAILS, method="nearest").tolist()
        low, high = min(min(low, measured) / _MARGIN, most), max(high, measured) * _MARGIN
        ends = low or None, max(high, least) if high < inf else None
        return Factor(value, bound, *ends, self.instances)

    def _crossing(self, shares: np.ndarray) -> float:
        """The multiple nearest 1 at which the share passes a half; 0 or inf if there is none."""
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
    """The factor on the instances of these pairs, which must all have the same `share`."""
    if judged_by(record, pairs) == "target":
        return _target_factor(record, pairs)
    return match(record, pairs).factor if pairs else None


def match(record: Record, pairs: Sequence[Pair]) -> Match:
    """The rival's wins by final value, with a Bayesian bootstrap over instances and seeds.

    Each resample also has one made-up win and one loss. Without them, a few runs that all went
    one way would seem certain. Instances that ran no other budget are left out, or the multiples
    would differ in their instances as well as in their work.
    """
    random, wins, totals = np.random.default_rng(0), defaultdict(list), defaultdict(list)
    rivals = held_out_runs(record, pairs[0].rival.text)
    by_instance = grouped(pairs, lambda pair: pair.own.instance)
    laddered = {run.instance for run in rivals if share_of(record, run) != 1}
    places = record.by_content(laddered & by_instance.keys() or by_instance)
    for place, instance_weight in zip(places, _weights(random, len(places)).T, strict=True):
        entry = record.instances[place]
        runs = [pair.own for pair in by_instance[place][:_MOST_SEEDS]]
        weights = _weights(random, len(runs)) * instance_weight[:, None]
        columns = {run.seed: column for column, run in enumerate(runs)}
        costs = [cost(run, entry, "value") for run in runs]
        for rival in rivals:
            if rival.instance == place and rival.seed in columns:
                won = [(1 + order(cost(rival, entry, "value"), each)) / 2 for each in costs]
                multiple = float(f"{work_of(record, rival) / work_of(record, runs[0]):.4g}")
                weight = weights[:, columns[rival.seed]]
                wins[multiple].append(weight * (weights @ won) / weights.sum(axis=1))
                totals[multiple].append(weight)
    multiples = sorted(wins)
    win, loss = np.insert(random.exponential(size=(2, _RESAMPLES)), 0, 0, axis=1)
    shares = np.array([(sum(wins[m]) + win) / (sum(totals[m]) + win + loss) for m in multiples])
    return Match(multiples, shares.T, len(places))


def _weights(random: np.random.Generator, count: int) -> np.ndarray:
    """A row of ones, and then a row of random weights with a mean of 1 for each resample."""
    return np.vstack([np.ones(count), count * random.dirichlet(np.ones(count), _RESAMPLES)])


def _target_factor(record: Record, pairs: Sequence[Pair]) -> Factor | None:
    """The ratio of the work spent for each success, as a geometric mean over the instances.

    For the interval, successes are taken to come at a steady rate, with Jeffreys's prior.
    """
    random, ratios, bounds = np.random.default_rng(0), [], set[Bound]()

    def each_success(runs: Sequence[RecordedRun]) -> tuple[np.ndarray, bool]:
        """The work, measured and then resampled; and whether there was any success."""
        works = [work_to_target(run, record.instances[run.instance]) for run in runs]
        spent = sum(work_of(record, r) if w == inf else w for r, w in zip(runs, works, strict=True))
        successes = sum(work < inf for work in works)
        counts = np.append(max(successes, 1), random.gamma(successes + 0.5, size=_RESAMPLES))
        return max(spent, 1) / counts, successes > 0

    by_instance = grouped(pairs, lambda pair: pair.own.instance)
    for place in record.by_content(by_instance):
        mine, reached = each_success([pair.own for pair in by_instance[place]])
        theirs, matched = each_success([pair.rival for pair in by_instance[place]])
        if not matched:  # it may have got there with more work
            first = by_instance[place][0].rival
            runs = (run for run in held_out_runs(record, first.text) if run.instance == place)
            longer = [run for run in runs if work_of(record, run) >= work_of(record, first)]
            theirs, matched = each_success(longer)
        if reached or matched:
            ratios.append(theirs / mine)
        if reached != matched:
            bounds.add("more than" if reached else "at most")
    if not ratios or len(bounds) > 1:
        return None
    means = np.exp((np.log(ratios).T * _weights(random, len(ratios))).mean(axis=1))
    low, high = np.quantile(means, _TAILS).tolist()
    bound: Bound = bounds.pop() if bounds else "about"
    ends = None if bound == "at most" else low, None if bound == "more than" else high
    return Factor(float(means[0]), bound, *ends, len(ratios))
