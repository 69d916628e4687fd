"""From the search's scores and vectors to the user's values and answers, and back."""

import math
from functools import cached_property

import numpy as np

from ge_qubo.algorithms.result import Answer
from ge_qubo.kernels.layout import NEVER
from ge_qubo.reductions.prepare import Prepared


class Values:
    """The one place where a vector becomes an answer, and a score a value."""

    def __init__(self, prepared: Prepared) -> None:
        self.prepared, self.problem = prepared, prepared.problem

    def answer(self, x: np.ndarray, score: int | None = None) -> Answer:
        """The answer for a vector of the user's variables. Its `score` may save evaluating it."""
        problem, recognised = self.problem, self.prepared.recognised
        violation = problem.declared.violation(x) if problem.declared else 0.0
        value = None if score is None else self.exact_value(score)
        return Answer(
            value=problem.evaluate(x) if value is None else value,
            x=x,
            sense=problem.sense,
            labels=problem.labels,
            feasible=not violation if problem.declared else None,
            violation=violation,
            recognised=recognised.tallies(x) if recognised else [],
        )

    def exact_value(self, score: int) -> int | None:
        """None unless the coefficients are whole, were not rounded, and have small enough sums."""
        change = score * self.prepared.scale.unit  # beyond 50 bits, a double may be off by a half
        if self.prepared.scale.exact and abs(change) < 2**50 and isinstance(self._at_zero, int):
            return self._at_zero + round(change)
        return None

    def short_of(self, value: float, points: int) -> float:
        """The value that is so many points of score worse than `value`."""
        short = points * self.prepared.scale.unit
        return value - (round(short) if isinstance(value, int) else short)

    def score_of(self, value: float) -> int:
        """The least score that is as good as `value`."""
        at_zero, prepared = self._at_zero, self.prepared
        whole = isinstance(at_zero, int) and abs(value) < NEVER and value == int(value)
        score = ((int(value) if whole else value) - at_zero) / prepared.scale.unit
        # Rounding in the value or in the coefficients must not hide a solution that reaches it.
        slack = 1e-3
        if not prepared.scale.exact:
            # Rounding leaves gains of 25 bits or more. Smaller ones had a common divisor, as
            # multiples of pi do, and the errors were divided by that too.
            error = min(1.0, prepared.model.largest_gain / 2**23)
            stored = prepared.model.adjacency.weights.size
            pairs = stored if prepared.encoding else self.problem.pair_count
            slack += abs(score) * 1e-14 + error * math.sqrt(pairs)
        return NEVER if score >= NEVER else math.ceil(max(score - slack, -NEVER // 2))

    @cached_property
    def _at_zero(self) -> int | float:
        if self.prepared.encoding:
            return self.prepared.at_zero
        zero = np.zeros(self.prepared.model.n, np.int8)
        return self.problem.evaluate(self.prepared.to_problem(zero))
