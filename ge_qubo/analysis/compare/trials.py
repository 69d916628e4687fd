"""Several algorithms' runs on one instance, and how far each falls short."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from math import inf
from statistics import median_low
from typing import Literal

import numpy as np

from ge_qubo.campaign.record import RecordedRun
from ge_qubo.racing.sizes import REAL_TOLERANCE

Clock = Literal["work", "seconds"]


@dataclass(frozen=True)
class Trials:
    name: str
    sense: Literal["min", "max"]
    best_known: float | None
    runs: Mapping[str, Sequence[RecordedRun]] = field(default_factory=dict)  # by algorithm
    given_target: float | None = None
    best_elsewhere: float | None = None  # found by a campaign's other runs

    @cached_property
    def values(self) -> list[float]:
        values = (feasible_value(run) for runs in self.runs.values() for run in runs)
        return [value for value in values if value is not None]

    @cached_property
    def best_found(self) -> float | None:
        return self.best(self.values)

    @cached_property
    def best_anywhere(self) -> float | None:
        return self.best([self.best_found, self.best_elsewhere])

    @cached_property
    def reference(self) -> float | None:
        """What gaps are measured from: the best-known value, or a better one that a run found."""
        return self.best([self.best_known, self.best_anywhere])

    @cached_property
    def target(self) -> float | None:
        """The user's target, or the best value that some algorithm reaches in half its runs."""
        if self.given_target is not None:
            return self.given_target
        middles = [median_low(map(self.cost, runs)) for runs in self.runs.values() if runs]
        middle = min(middles, default=inf)
        return self.best_found if middle == inf else self._signed(middle)

    def best(self, values: Sequence[float | None]) -> float | None:
        present = [value for value in values if value is not None]
        return min(present, key=self._signed, default=None)

    def cost(self, run: RecordedRun) -> float:
        """Lower is better, whatever the sense, and infinite without a feasible value."""
        return inf if (value := feasible_value(run)) is None else self._signed(value)

    def costs(self, block: Sequence[RecordedRun]) -> list[tuple[float, float]]:
        """For ranking runs: by violation, then by value, and a failed run last.

        Values that differ only by rounding are made equal.
        """
        signed = [inf if run.value is None else self._signed(run.value) for run in block]
        return [
            (
                inf if run.value is None else run.violation,
                min(other for other in signed if other >= own - self.tolerance),
            )
            for run, own in zip(block, signed, strict=True)
        ]

    def shortfall(self, value: float | None, goal: float | None) -> float:
        """How much worse than `goal` a value is: never negative, and infinite for no value."""
        if value is None or goal is None:
            return inf
        difference = self._signed(_exact(value) - _exact(goal))
        return difference if difference > self.tolerance else 0

    def gap(self, run: RecordedRun) -> float:
        return self.shortfall(feasible_value(run), self.reference)

    def is_ahead(self, algorithm: str, rival: str) -> bool:
        """Whether it has more feasible runs, or as many and a better mean value."""
        (lost, mean), (rival_lost, rival_mean) = self._means[algorithm], self._means[rival]
        return lost < rival_lost if lost != rival_lost else rival_mean - mean > self.tolerance

    @cached_property
    def _means(self) -> dict[str, tuple[int, Fraction]]:
        """How many runs have no gap, and the others' mean gap. A float would round large ones."""
        means = {}
        for name, runs in self.runs.items():
            gaps = [Fraction(gap) for gap in map(self.gap, runs) if gap < inf]
            means[name] = len(runs) - len(gaps), sum(gaps, Fraction()) / max(len(gaps), 1)
        return means

    def percent(self, shortfall: float, goal: float | None) -> float:
        """A shortfall in per cent of its goal, or of the largest value seen if the goal is 0."""
        return 100 * shortfall / (abs(goal or 0) or max(map(abs, self.values), default=0) or 1)

    def percent_gap(self, run: RecordedRun) -> float:
        return self.percent(self.gap(run), self.reference)

    def time_to_target(self, run: RecordedRun, clock: Clock) -> float:
        """When the run first reached the target, or infinity."""
        if self.shortfall(feasible_value(run), self.target) > 0:
            return inf
        points = self.course(run, clock)
        return next(time for time, value in points if not self.shortfall(value, self.target))

    def course(self, run: RecordedRun, clock: Clock) -> list[tuple[float, float | None]]:
        """When the run's best value improved, and to what. An infeasible value is None."""
        last = (getattr(run, f"{clock}_to_best"), value := feasible_value(run))
        # A point that seems to beat the result can only have broken a constraint.
        trace = (point for point in run.trace if not self.shortfall(value, point.value))
        return [*((getattr(point, clock), point.value) for point in trace), last]

    @cached_property
    def tolerance(self) -> float:
        """Differences up to this are rounding. Whole numbers are exact."""
        if all(value % 1 == 0 for value in self.values):
            return 0
        return REAL_TOLERANCE * abs(self.reference or 0)

    def _signed(self, value: float) -> float:
        return value if self.sense == "min" else -value


def gaps_over_time(
    trials: Trials, runs: Sequence[RecordedRun], clock: Clock, moments: np.ndarray
) -> np.ndarray:
    """A row for each run: its gap at each moment, infinite until it has a feasible solution."""
    rows = []
    for run in runs:
        points = trials.course(run, clock)
        gaps = [inf, *(trials.shortfall(value, trials.reference) for _, value in points)]
        times = np.maximum.accumulate([time for time, _ in points])
        rows.append(np.array(gaps, dtype=float)[np.searchsorted(times, moments, side="right")])
    return np.array(rows)


def feasible_value(run: RecordedRun) -> float | None:
    """None if the run failed, or broke a declared constraint."""
    return None if run.violation else run.value


def _exact(value: float) -> int | float:
    """A whole float as an integer, since Python rounds an integer that meets a float."""
    return int(value) if isinstance(value, float) and value.is_integer() else value
