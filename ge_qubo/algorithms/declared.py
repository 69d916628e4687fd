"""Running an algorithm on a problem with declared constraints."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cache
from typing import Any

import numpy as np

from ge_qubo.algorithms.language.named import is_default
from ge_qubo.algorithms.language.notation import Algorithm, parse
from ge_qubo.algorithms.result import Answer, Result
from ge_qubo.algorithms.runtime.budget import Budget, Exhausted
from ge_qubo.algorithms.runtime.feasible_listing import enumerate_declared, look_around
from ge_qubo.algorithms.runtime.judge import Judge, Judged
from ge_qubo.algorithms.runtime.listing import kept_by
from ge_qubo.algorithms.runtime.run import Run
from ge_qubo.algorithms.runtime.starts import OPEN, completed
from ge_qubo.algorithms.scored import Execution, search_briefly
from ge_qubo.algorithms.solution import Solution
from ge_qubo.problem.prepare import Prepared
from ge_qubo.resources import shipped
from ge_qubo.text import read_text
from ge_qubo.trace import Point

# What `default` runs here. Its own branches expect penalties that flips can cross.
DECLARED_DEFAULT = shipped("declared.alg")
_LISTING_WORK = 10**8  # after the search, to fill `keep`
_WORK_PER_KEPT = 10**6


def algorithm_for(prepared: Prepared, algorithm: Algorithm) -> Algorithm:
    """The one that runs when `algorithm` is asked for."""
    binds = prepared.expansion is not None and len(prepared.expansion.ranges.low) > 0
    return _constrained_default() if binds and is_default(algorithm) else algorithm


@cache
def _constrained_default() -> Algorithm:
    return parse(read_text(DECLARED_DEFAULT))


class DeclaredExecution(Execution):
    """Scores only guide this search. A `Judge` holds its best solutions and watches its target."""

    def __init__(
        self,
        prepared: Prepared,
        algorithm: Algorithm,
        *,
        target: float | None = None,
        **options: Any,
    ) -> None:
        super().__init__(prepared, algorithm_for(prepared, algorithm), **options)
        assert prepared.expansion is not None
        self.expansion, self._may_enumerate = prepared.expansion, is_default(algorithm)
        run = self.run
        self.judge = run.judge = Judge(self.expansion, self.budget, self.keep, target)
        slack_bits = prepared.problem.n + np.arange(run.n - len(self.expansion.free))
        run.variables = np.concatenate([self.expansion.free, slack_bits])
        run.has_target = target is not None
        run.on_record = lambda: self.judge.see(run.best.x)
        if self.start is not None:
            self.judge.begin_with((self.start == 1).astype(np.int8))
        self.judge.begin_with(self.expansion.to_problem(run.zero.x))
        self._told_records = len(self.judge.records)

    def search(self) -> None:
        run, algorithm = self.run, self._profiler.algorithm
        if self.exhaustive or self.reached_target:
            return
        with self.budget.running(), suppress(Exhausted):
            if self._may_enumerate and enumerate_declared(self.judge, self.budget, run.rng):
                self.exhaustive = True
            elif self.start is not None:
                self.judge.see(algorithm.improve(run, self._first_solution(self.start)).x)
            while not self.exhaustive:
                self.judge.see(algorithm.improve(run, run.random_solution()).x)
        self.seconds = self.budget.stopwatch.seconds()
        self._price_check.warn()

    @property
    def reached_target(self) -> bool:
        return self.judge.reached_target

    def result(self) -> Result:
        """The trace holds feasible solutions only, or else just the result."""
        judge, budget = self.judge, self.budget
        answer = self._as_answer(judge.best)
        return Result(
            **vars(answer),
            work=budget.spent,
            moves=int(budget.meter["moves"]),
            seconds=self.seconds,
            trace=tuple(judge.records) or (judge.latest,),
            optimal=self.exhaustive and not answer.violation and self._sums_are_exact(),
            profile=self._profiler.profile(),
            solutions=(answer,),
        )

    def solutions(self, threads: Sequence[Execution]) -> Iterator[Answer]:
        """Only feasible ones, unless there is none."""
        prepared, rng = self.prepared, np.random.default_rng(self._tie_seed)
        judge = Judge(self.expansion, Budget(0), self.keep)
        for each in threads:
            assert each.run.judge is not None
            for judged in each.run.judge.ranked:
                judge.see_whole(judged.x)
            for solution in kept_by(each.run) if each.run.n else ():
                judge.see(solution.x)
        if enumerate_declared(judge, judge.budget, rng):
            self.exhaustive = True
        else:
            judge.budget = Budget(self._tie_seed, _LISTING_WORK + _WORK_PER_KEPT * self.keep)
            run = Run(
                prepared.model,
                judge.budget,
                rng,
                removals=prepared.removals,
                landscape=lambda: prepared.landscape,
            )
            run.judge = judge
            look_around(run, judge)
        self.judge.see_whole(judge.best.x)
        listed = [each for each in judge.ranked if judge.best.violation or not each.violation]
        return map(self._as_answer, listed)

    def watch(self, on_record: Callable[[], None]) -> None:
        self.judge.on_record = on_record

    def improvements(self) -> list[Point]:
        points = self.judge.records[self._told_records :]
        self._told_records += len(points)
        return points

    def _first_solution(self, start: np.ndarray) -> Solution:
        """Slack bits are as open as the values that were left out."""
        x = self.prepared.to_model((start == 1).astype(np.int8))
        left_out = start[self.expansion.free] == OPEN
        is_open = np.pad(left_out, (0, len(x) - len(left_out)), constant_values=left_out.any())
        return completed(self.run, x & ~is_open, np.flatnonzero(is_open), search_briefly)

    def _as_answer(self, judged: Judged) -> Answer:
        problem = self.prepared.problem
        return Answer(
            value=judged.value,
            x=judged.x,
            sense=problem.sense,
            labels=problem.labels,
            feasible=not judged.violation,
            violation=judged.violation,
        )

    def _sums_are_exact(self) -> bool:
        """Enumeration adds in doubles, which may lose a unit of a large whole number."""
        cost = self.expansion.cost
        return bool(np.abs(cost.linear).sum() + np.abs(cost.weights).sum() < 2**53)
