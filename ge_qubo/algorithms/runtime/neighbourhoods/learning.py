"""A search that keeps every row as it sets the variables, and learns where that fails."""

import numpy as np

from ge_qubo import kernels, reductions
from ge_qubo.algorithms.runtime.neighbourhoods.base import Walk
from ge_qubo.algorithms.runtime.prices import NUMPY_CALL
from ge_qubo.algorithms.runtime.run import Run
from ge_qubo.algorithms.solution import Solution
from ge_qubo.kernels.layout import NEVER, new_record
from ge_qubo.kernels.learning.formula import COUNTS, Trail

_LEARNT = 2_000_000  # literals, at least, that there is room for


class Learning(Walk):
    """What it learns lasts from one walk to the next, and is shared with the run's twins."""

    @classmethod
    def of(cls, run: Run) -> "Learning":
        return run.original.remember(Learning.of, lambda: cls(run.original))

    def __init__(self, run: Run) -> None:
        super().__init__(run)
        self._slack = run.built(reductions.layouts.program_of).slack
        self.formula = formula = run.built(reductions.clauses.formula_of)
        n, given = run.n, len(formula.clauses)
        run.charge(40 * NUMPY_CALL + 30 * n + given)
        clauses = np.zeros(given + _LEARNT + 8 * n, np.int32)
        clauses[:given] = formula.clauses
        queue = np.append(run.rng.permutation(n), 0).astype(np.int32)
        ranks = np.empty(n, np.int32)
        ranks[queue[:n]] = np.arange(n)
        self.state = Trail(
            truths=np.zeros(2 * n, np.int8),
            phases=np.zeros(n, np.int8),
            targets=np.zeros(n, np.int8),
            levels=np.zeros(n, np.int32),
            places=np.zeros(n, np.int32),
            reasons=np.zeros(n, np.int32),
            literals=np.zeros(n, np.int32),
            capacities=formula.capacities.copy(),
            rooms=formula.capacities.copy(),
            clauses=clauses,
            watchers=np.zeros(2 * n, np.int32),
            activities=np.zeros(n),
            queue=queue,
            ranks=ranks,
            seen=np.zeros(n + 1, np.int8),
            causes=np.zeros(n + 1, np.int32),
            learnt=np.zeros(n + 1, np.int32),
            progress=new_record(COUNTS, queued=n, given=given, used=given, bump=1),
        )

    @property
    def has_work(self) -> bool:
        """Whether it could find a first feasible solution, or a cheaper one than the best."""
        knapsacks, run = self.formula.knapsacks, self.run
        knows_cost = knapsacks.starts[-1] > knapsacks.starts[-2]
        is_wanted = knows_cost or run.best.violation or not run.model.hard
        return bool(is_wanted and not self.state.progress["is_refuted"])

    def search(self, start: Solution, work: float) -> Solution | None:
        """Such a solution, looked for near `start` at first, if so much work finds one."""
        self.enter(start)
        progress = self.state.progress
        progress["patience"], progress["pause"] = NEVER, self.run.budget.spent + work
        self._call(kernels.conflicts.search, self.formula, self.state)
        return None if progress["fewest"] else self.solution()

    def _begin(self, wishes: np.ndarray) -> None:
        limit, best = self.state.capacities[-1], self.run.best
        first = self.formula.knapsacks.starts[-2]
        _, literals, weights = (part[first:] for part in self.formula.knapsacks)
        if len(literals) and not best.violation:
            limit = min(limit, weights[best.x[literals >> 1] == literals & 1].sum() - 0.5)
        arguments = self.formula, self.state, (wishes > 0).astype(np.int8), limit
        self._call(kernels.conflicts.begin, *arguments, price=8 * NUMPY_CALL + 4 * len(literals))

    def _best(self) -> np.ndarray:
        return self._filled(self._slack, self.state.phases)
