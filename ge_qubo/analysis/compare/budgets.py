"""Quality against the budget given.

An annealer spreads its schedule over whatever budget it gets, so the course of one long run says
nothing of a short one. Each point here is made of runs of its own.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from math import inf, nan, sqrt
from statistics import fmean
from typing import NamedTuple, Self

import numpy as np

from ge_qubo.analysis.compare.trials import Trials
from ge_qubo.analysis.render.tables import Cell, Column, Table, exact, figure, rounded, short


class Rung(NamedTuple):
    """One algorithm's runs with one budget. The figures are of those that have a gap."""

    budget: float
    runs: int
    lost: int  # failed or infeasible
    mean: float
    error: float  # the standard error of the mean; NaN for a single run

    @classmethod
    def of(cls, budget: float, gaps: Sequence[float]) -> Self:
        """From each run's gap, which is infinite if the run was lost."""
        known = [float(gap) for gap in gaps if gap < inf]
        error = float(np.std(known, ddof=1)) / sqrt(len(known)) if len(known) > 1 else nan
        return cls(budget, len(gaps), len(gaps) - len(known), fmean(known or [nan]), error)


def rungs(trials: Trials, algorithm: str) -> list[Rung]:
    """Smallest budget first."""
    by_budget = defaultdict(list)
    for run in trials.runs.get(algorithm, ()):
        by_budget[run.budget or 0].append(trials.gap(run))
    return [Rung.of(budget, gaps) for budget, gaps in sorted(by_budget.items())]


def on_common_seeds(trials: Trials) -> Trials:
    """With the seeds alone that ran at every budget, so that a curve joins like with like."""
    seeds = defaultdict(set)
    for name, runs in trials.runs.items():
        for run in runs:
            seeds[name, run.budget].add(run.seed)
    common = set.intersection(*seeds.values())
    runs_left = {name: [r for r in own if r.seed in common] for name, own in trials.runs.items()}
    return replace(trials, runs=runs_left, best_elsewhere=trials.best_anywhere)


def pooled_rungs(instances: Sequence[Trials], algorithm: str, units: Iterable[float]) -> list[Rung]:
    """Means over the instances, in percent, at the budgets that all have run.

    Each instance's budgets are counted in its unit, so that unequal ones can be pooled.
    """
    by_budget = defaultdict(list)
    for trials, unit in zip(instances, units, strict=True):
        percent = trials.percent(1, trials.reference)
        for rung in rungs(trials, algorithm):
            scaled = rung._replace(mean=percent * rung.mean, error=percent * rung.error)
            by_budget[float(f"{rung.budget / unit:.4g}")].append(scaled)
    return [
        Rung(
            budget,
            sum(rung.runs for rung in own),
            sum(rung.lost for rung in own),
            fmean(rung.mean for rung in own),
            sqrt(sum(rung.error**2 for rung in own)) / len(own),
        )
        for budget, own in sorted(by_budget.items())
        if len(own) == len(instances)
    ]


def budgets_table(instances: Sequence[Trials]) -> Table:
    columns = [
        *map(Column, ("Instance", "Algorithm")),
        Column("Budget", short),
        *(Column(title, exact) for title in ("Runs", "Failed or infeasible")),
        *(Column(title, figure) for title in ("Mean gap", "Standard error")),
    ]
    rows = [
        (trials.name, name, *rung)
        for trials in instances
        for name in trials.runs
        for rung in rungs(trials, name)
    ]
    return Table("budgets", columns, rows, grouped=True)


def budgets_grid(instances: Sequence[Trials]) -> Table:
    """The same means in brief: a budget a row, and an algorithm a column."""
    names, rows = list(instances[0].runs), list[list[Cell]]()
    for trials in instances:
        means = [{r.budget: r.mean for r in rungs(trials, name) if not r.lost} for name in names]
        budgets = sorted({run.budget or 0 for runs in trials.runs.values() for run in runs})
        rows += [[trials.name, each, *(own.get(each) for own in means)] for each in budgets]
    columns = [Column("Instance"), Column("Budget", rounded), *(Column(n, figure) for n in names)]
    return Table("budgets", columns, rows, grouped=True)
