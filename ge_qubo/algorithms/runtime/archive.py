"""The best solutions of a run, and when it found them."""

from bisect import insort
from collections.abc import Callable, Sequence

from ge_qubo.algorithms.runtime.budget import Budget
from ge_qubo.algorithms.solution import Solution
from ge_qubo.kernels.layout import NEVER

Record = tuple[int, float, int]  # work, seconds, score


class Archive:
    """Ends the run when a feasible solution reaches `target`.

    It also ends it when nothing could enter any more: all its places hold feasible solutions at
    the `ceiling`, a score that none can pass.
    """

    def __init__(self, fallback: Solution, budget: Budget, target: int, capacity: int) -> None:
        self._budget, self._fallback, self._capacity = budget, fallback, capacity
        self.target, self.ceiling = target, NEVER
        self.best = fallback  # until any solution is as good
        self.kept: list[Solution] = []  # up to `capacity` distinct ones, the worst first
        # The climb to `best`, through solutions of the same violation.
        self.records: list[Record] = [(0, 0.0, fallback.score)]
        self.on_record: Callable[[], object] = lambda: None  # called when `best` has changed
        self.is_complete = False  # whether no solution went untried
        self._known: set[int] = set()

    @property
    def floor(self) -> int:
        """The score to beat for a place in `kept`, where no solution has a violation."""
        if len(self.kept) < self._capacity:
            return -NEVER
        return self.kept[0].score if self.kept else NEVER

    @property
    def reached_target(self) -> bool:
        return self._reaches(self.best, self.target)

    @property
    def is_optimal(self) -> bool:
        return self._reaches(self.best, -NEVER if self.is_complete else self.ceiling)

    def add(self, solution: Solution, climb: Sequence[Record] = ()) -> bool:
        """Says whether it is a new best. `climb` holds the records that led a kernel to it."""
        if self._capacity:
            self._keep(solution)
        best, budget = self.best, self._budget
        is_record = solution > best or (best is self._fallback and not solution < best)
        if is_record:
            if solution.violation < best.violation:
                self.records = []
            self.records += climb or [(budget.spent, budget.stopwatch.seconds(), solution.score)]
            self.best = solution
        if self._is_done():
            budget.halt()
        if is_record:
            self.on_record()
        return is_record

    def _keep(self, solution: Solution) -> None:
        kept = self.kept
        if (len(kept) < self._capacity or solution > kept[0]) and solution.bits not in self._known:
            insort(kept, solution)
            self._known.add(solution.bits)
            if len(kept) > self._capacity:
                self._known.remove(kept.pop(0).bits)

    def _is_done(self) -> bool:
        last = self.kept[0] if self.kept else self.best
        is_full = len(self.kept) == self._capacity and self.best is not self._fallback
        return self.reached_target or (is_full and self._reaches(last, self.ceiling))

    @staticmethod
    def _reaches(solution: Solution, score: int) -> bool:
        return solution.score >= score and not solution.violation
