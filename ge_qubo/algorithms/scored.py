"""One run of an algorithm, in which the solution with the best score wins."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress

import numpy as np

from ge_qubo import kernels
from ge_qubo.algorithms.components.constrained import keeps_constraints
from ge_qubo.algorithms.components.local_search import descend
from ge_qubo.algorithms.components.tabu import TabuSearch
from ge_qubo.algorithms.language.named import is_default
from ge_qubo.algorithms.language.notation import Algorithm
from ge_qubo.algorithms.result import Answer, Result
from ge_qubo.algorithms.runtime.budget import MOST_WORK, Budget, Exhausted
from ge_qubo.algorithms.runtime.enumeration import MOST_VARIABLES, can_enumerate, enumerate_all
from ge_qubo.algorithms.runtime.listing import best_solutions, kept_by
from ge_qubo.algorithms.runtime.mispricing import PriceCheck
from ge_qubo.algorithms.runtime.profiler import Profiler
from ge_qubo.algorithms.runtime.run import Run
from ge_qubo.algorithms.runtime.starts import OPEN, completed
from ge_qubo.algorithms.runtime.values import Values
from ge_qubo.algorithms.solution import Solution
from ge_qubo.kernels.layout import NEVER
from ge_qubo.problem.prepare import Prepared
from ge_qubo.trace import Point

_TRACE_STEP = 1.1  # points of a trace are at least this factor apart in work
_MOST_KEPT = 1000  # by a walker, which reads them all to add one; their neighbours give the rest
_COMPLETION_SHARE = 0.05  # of the budget, for a tabu search over the values that a start leaves out


class Execution:
    """One run. While `search` goes on in one thread, another may stop it and take its result.

    `start` is in the problem's variables, with OPEN for any value that the search is to choose.
    """

    def __init__(
        self,
        prepared: Prepared,
        algorithm: Algorithm,
        *,
        seed: int | np.random.SeedSequence,
        work: float | None = None,
        time: float | None = None,
        target: float | None = None,
        start: np.ndarray | None = None,
        keep: int = 1,
    ) -> None:
        kernels.load()
        self.prepared, self.algorithm, self.start = prepared, algorithm, start
        self.keep, self.values = keep, Values(prepared)
        rng = np.random.default_rng(seed)
        whole_work = None if work is None else int(min(work, MOST_WORK))
        self.budget = Budget(int(rng.integers(1 << 63)), whole_work, time)
        self.target = NEVER if target is None else self.values.score_of(target)
        self.run = self._new_run(rng)
        if keeps_constraints(algorithm):  # built now, off the clock; flips never need it
            self.run.landscape()
        self._profiler = Profiler(algorithm.outermost(), self.budget)
        self._price_check = PriceCheck(self._profiler.algorithm, self.run)
        self.seconds = 0.0
        self.exhaustive = self.run.n == 0  # whether no solution of the model went untried
        self._tie_seed = int(rng.integers(1 << 63))
        self._told_score, self._told_records = -1, 1  # the first record is only a fallback

    def _new_run(self, rng: np.random.Generator) -> Run:
        prepared = self.prepared
        return Run(
            prepared.model,
            self.budget,
            rng,
            self.target,
            prepared.removals,
            lambda: prepared.landscape,
            min(self.keep, _MOST_KEPT) if self.keep > 1 else 0,
        )

    def search(self) -> None:
        run, algorithm = self.run, self._profiler.algorithm
        if run.n == 0 or self.target <= 0:
            return
        with self.budget.running(), suppress(Exhausted):
            start = None if self.start is None else self._first_solution(self.start)
            if can_enumerate(run) and is_default(self.algorithm):
                enumerate_all(run)
                self.exhaustive = True
            elif start is not None:
                algorithm.improve(run, start)
            while not self.exhaustive:
                algorithm.improve(run, run.random_solution())
        self.seconds = self.budget.stopwatch.seconds()
        self._price_check.warn()

    @property
    def reached_target(self) -> bool:
        return self.run.best.score >= self.target

    def result(self) -> Result:
        best, budget = self.run.best, self.budget
        answer = self._answer(best)
        trace = self._trace(best.score, answer.value)
        if self.start is not None:
            answer = self._facing(answer, self.start)
            # The budget may have been too small even to get to the start.
            given = self.values.answer(self._in_domain(self.start == 1))
            if given.rank[:2] < answer.rank[:2]:
                answer, trace = given, (Point(0, 0.0, given.value),)
        return Result(
            **vars(answer),
            work=budget.spent,
            moves=int(budget.meter["moves"]),
            seconds=self.seconds,
            trace=trace,
            optimal=self.exhaustive and self.values.rounding_is_harmless(),
            profile=self._profiler.profile(),
            solutions=(answer,),
        )

    def solutions(self, threads: Sequence["Execution"]) -> Iterator[Answer]:
        """After the search, `keep` of the best, from what all `threads` (this one too) kept."""
        kept = [solution for each in threads for solution in kept_by(each.run)]
        for whole, score in best_solutions(self.prepared, kept, self._ties(), self.keep):
            yield self.values.answer(self._in_domain(whole), score)
        self.exhaustive |= self.run.n <= MOST_VARIABLES

    def watch(self, on_record: Callable[[], None]) -> None:
        """Before the search: have it call `on_record` whenever there are new `improvements`."""
        self.run.on_record = on_record
        if self.run.n:  # so that the kernel is not loaded on the clock
            self.run.model.score_and_gains(self.run.zero.x)

    def improvements(self) -> list[Point]:
        """The new best values since the last call. Another thread may ask during the search."""
        if self.run.walker.tally["record"] <= self._told_score:
            return []
        best = self.run.best_so_far()
        if best.score <= self._told_score:
            return []
        records = [r for r in self.run.records[self._told_records :] if r[2] <= best.score]
        self._told_score, self._told_records = best.score, self._told_records + len(records)
        if not records or records[-1][2] < best.score:  # it is still inside a kernel
            records.append((self.budget.spent, self.budget.stopwatch.seconds(), best.score))
        exact = self.values.exact_value(best.score)
        value = self._answer(best).value if exact is None else exact
        return [
            Point(work, seconds, self.values.short_of(value, best.score - score))
            for work, seconds, score in records
        ]

    def _first_solution(self, start: np.ndarray) -> Solution:
        free = np.flatnonzero(start[self.prepared.removals.kept] == OPEN)
        return completed(self.run, self.prepared.to_model(start), free, search_briefly)

    def _answer(self, solution: Solution) -> Answer:
        return self.values.answer(self.prepared.to_problem(solution.x, self._ties()))

    def _facing(self, answer: Answer, start: np.ndarray) -> Answer:
        """`answer`, or its mirror image if that is as good and has more of the start's values."""
        if 2 * np.count_nonzero(answer.x == start) >= np.count_nonzero(start != OPEN):
            return answer
        mirror = self.values.answer(self._in_domain(answer.x != 1))
        return mirror if mirror.rank == answer.rank else answer

    def _in_domain(self, ones: np.ndarray) -> np.ndarray:
        x = ones.astype(np.int8)
        return 2 * x - 1 if self.prepared.problem.domain == "spin" else x

    def _ties(self) -> np.ndarray:
        """Values for the variables that presolve removed and that turn out not to matter."""
        if self.start is not None:
            return (self.start == 1).astype(np.int8)
        coins = np.random.default_rng(self._tie_seed)
        return coins.integers(0, 2, self.prepared.problem.n, np.int8)

    def _trace(self, best_score: int, best_value: float) -> tuple[Point, ...]:
        """Thinned from the end, so that the last point is always the best one."""
        points: list[Point] = []
        ceiling = best_score
        for work, seconds, score in reversed(self.run.records):
            if score <= ceiling and (not points or work * _TRACE_STEP < points[-1].work):
                ceiling = score - 1
                value = self.values.short_of(best_value, best_score - score)
                points.append(Point(work, seconds, value))
        return tuple(reversed(points))


def search_briefly(run: Run) -> None:
    optimum = descend(run, run.zero)
    price = run.prices.move + run.prices.blind_pass(run.model) / run.n
    moves = int(_COMPLETION_SHARE * run.budget.left() / price)
    TabuSearch().briefly(run, optimum, max(1, moves))
