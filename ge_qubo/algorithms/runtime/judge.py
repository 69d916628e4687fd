"""Ranking a run's solutions by the user's own objective and declared constraints.

A score cannot do that: the model's penalties may be weak or rounded, and its slack bits wrong.
"""

from bisect import insort
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ge_qubo.algorithms.runtime.budget import Budget
from ge_qubo.algorithms.runtime.prices import NUMPY_CALL
from ge_qubo.problem.constraints.expansion import Expansion
from ge_qubo.problem.pairs import stored_arrays
from ge_qubo.trace import Point


class Judged(NamedTuple):
    violation: float
    value: int | float
    x: np.ndarray  # the user's variables


class Judge:
    """Keeps the best solutions that it is shown: the least violation first, then the best value.

    Only feasible solutions reach the target, enter `records`, and call `on_record`.
    """

    def __init__(
        self, expansion: Expansion, budget: Budget, keep: int = 1, target: float | None = None
    ) -> None:
        self.expansion, self.budget, self.keep, self._target = expansion, budget, keep, target
        problem = expansion.problem
        self._sign = 1 if problem.sense == "min" else -1
        self._check_price = 25 * NUMPY_CALL + 2 * (problem.n + expansion.declared.matrix.nnz)
        self._value_price = 60 * NUMPY_CALL + stored_arrays(problem.pairs)["weights"].size
        self.ranked: list[Judged] = []
        self.records: list[Point] = []
        self.latest = Point(0, 0.0, 0)  # when the best was found, feasible or not
        self.on_record: Callable[[], None] = lambda: None
        self._kept: set[bytes] = set()

    @property
    def best(self) -> Judged:
        return self.ranked[0]

    @property
    def reached_target(self) -> bool:
        if self._target is None or not self.records:
            return False
        value = self.records[-1].value
        rounding = 0 if isinstance(value, int) else 1e-12 * abs(value)
        return self._sign * (value - self._target) <= rounding

    def begin_with(self, x: np.ndarray) -> None:
        """Before the search, and free of charge: a solution of the problem to fall back on."""
        self.see_whole(x)
        self.budget.meter["spent"], self.latest = 0, Point(0, 0.0, self.best.value)
        self.records = [] if self.best.violation else [self.latest]

    def see(self, x: np.ndarray) -> None:
        """Judge a solution of the model, or its free variables alone."""
        self.see_whole(self.expansion.to_problem(x))

    def see_whole(self, x: np.ndarray) -> None:
        """Judge a solution of the problem. This is paid for, but never ends the run by itself."""
        if (bits := np.packbits(x).tobytes()) in self._kept:
            return
        self.budget.meter["spent"] += int(self._check_price)
        violation, ranked = self.expansion.declared.violation(x), self.ranked
        if len(ranked) == self.keep and violation > ranked[-1].violation:
            return
        self.budget.meter["spent"] += int(self._value_price)
        judged = Judged(violation, self.expansion.problem.evaluate(x), x)
        insort(ranked, judged, key=lambda each: (each.violation, self._sign * each.value))
        self._kept.add(bits)
        if len(ranked) > self.keep:
            self._kept.remove(np.packbits(ranked.pop().x).tobytes())
        if ranked[0] is judged:
            self._record(judged)

    def _record(self, best: Judged) -> None:
        self.latest = Point(self.budget.spent, self.budget.stopwatch.seconds(), best.value)
        if not best.violation:
            self.records.append(self.latest)
            if self.reached_target:
                self.budget.halt()
            self.on_record()
