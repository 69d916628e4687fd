"""Several algorithms' runs on one instance, and how far each falls short."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from math import inf
from statistics import median_low
from typing import Literal

from ge_qubo.campaign.record import RecordedRun

Clock = Literal["work", "seconds"]

# Real values of equally good vectors differ in their last bits, and published ones are rounded.
_REAL_TOLERANCE = 1e-10


@dataclass(frozen=True)
class Trials:
    name: str
    sense: Literal["min", "max"]
    best_known: float | None
    runs: Mapping[str, Sequence[RecordedRun]] = field(default_factory=dict)  # by algorithm
    given_target: float | None = None

    @cached_property
    def values(self) -> list[float]:
        return [run.value for runs in self.runs.values() for run in runs if run.value is not None]

    @cached_property
    def best_found(self) -> float | None:
        return self.best(self.values)

    @cached_property
    def reference(self) -> float | None:
        """What gaps are measured from: the best-known value, or a better one that a run found."""
        return self.best([self.best_known, self.best_found])

    @cached_property
    def target(self) -> float | None:
        """The user's, or else the best value that some algorithm reaches in half its runs."""
        if self.given_target is not None:
            return self.given_target
        middles = [median_low(map(self.cost, runs)) for runs in self.runs.values() if runs]
        middle = min(middles, default=inf)
        return self.best_found if middle == inf else self._signed(middle)

    def best(self, values: Sequence[float | None]) -> float | None:
        present = [value for value in values if value is not None]
        return min(present, key=self._signed, default=None)

    def cost(self, run: RecordedRun) -> float:
        """Lower is better, whatever the sense, and a failed run is worst."""
        return inf if run.value is None else self._signed(run.value)

    def shortfall(self, value: float | None, goal: float | None) -> float:
        """How much worse than `goal` a value is: never negative, and infinite for no value."""
        if value is None or goal is None:
            return inf
        difference = self._signed(_exact(value) - _exact(goal))
        return difference if difference > self.tolerance else 0

    def gap(self, run: RecordedRun) -> float:
        return self.shortfall(run.value, self.reference)

    def mean_shortfall(self, algorithm: str, goal: float | None) -> Fraction | float:
        """Unrounded, for ranking: a mean of floats would tie algorithms that differ."""
        shortfalls = [self.shortfall(run.value, goal) for run in self.runs[algorithm]]
        return inf if inf in shortfalls else sum(map(Fraction, shortfalls)) / len(shortfalls)

    def percent(self, shortfall: float, goal: float | None) -> float:
        """A shortfall against the size of its goal; of the largest value seen, if the goal is 0."""
        return 100 * shortfall / (abs(goal or 0) or max(map(abs, self.values), default=0) or 1)

    def percent_gap(self, run: RecordedRun) -> float:
        return self.percent(self.gap(run), self.reference)

    def time_to_target(self, run: RecordedRun, clock: Clock) -> float:
        """When the run first reached the target, or infinity."""
        if self.shortfall(run.value, self.target) > 0:
            return inf
        reached = (point for point in run.trace if not self.shortfall(point.value, self.target))
        first = next(reached, None)
        return getattr(first, clock) if first else getattr(run, f"{clock}_to_best")

    @cached_property
    def tolerance(self) -> float:
        """Differences up to this are rounding. Whole numbers are exact."""
        if all(value % 1 == 0 for value in self.values):
            return 0
        return _REAL_TOLERANCE * abs(self.reference or 0)

    def _signed(self, value: float) -> float:
        return value if self.sense == "min" else -value


def _exact(value: float) -> int | float:
    """A whole float as an integer, since Python rounds an integer that meets a float."""
    return int(value) if isinstance(value, float) and value.is_integer() else value
