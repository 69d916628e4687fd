"""Solving one problem."""

import logging
from dataclasses import replace
from os import PathLike
from typing import Any

import numpy as np

from ge_qubo.algorithms.components.combinators import leaf_for
from ge_qubo.algorithms.execution import Execution
from ge_qubo.algorithms.language.named import AlgorithmLike, resolve_algorithm
from ge_qubo.algorithms.language.notation import Algorithm
from ge_qubo.algorithms.profiler import summed
from ge_qubo.algorithms.result import Result
from ge_qubo.api.arguments import (
    checked_budget,
    checked_keep,
    checked_start,
    checked_target,
    checked_threads,
)
from ge_qubo.api.budgets import default_work, work_of_a_read
from ge_qubo.api.cautions import broken_constraints, small_budget
from ge_qubo.api.searching import Callback, Searches, Watcher
from ge_qubo.errors import InputError
from ge_qubo.formats.readers.objects import as_problem
from ge_qubo.model.features import with_budget
from ge_qubo.problem.problem import Problem
from ge_qubo.reductions.prepare import Prepared, prepare
from ge_qubo.trace import Point

log = logging.getLogger(__name__)


def solve(
    problem: Any,
    algorithm: AlgorithmLike = "default",
    *,
    time: float | None = None,
    work: float | None = None,
    target: float | None = None,
    seed: int | None = 0,
    threads: int = 1,
    start: Any = None,
    keep: int = 1,
    on_improvement: Callback | None = None,
) -> Result:
    """Search for `time` seconds or `work` units, or until a value as good as `target`.

    `problem` is a Problem, or any model in memory that `load` takes, such as a dimod BQM.
    `algorithm` is a name, algorithm text, a file of it, or a campaign folder.
    With neither budget, the work suits the problem's size, and an easy problem ends sooner. The
    same work and seed give the same vector on any machine. Each thread is a run of its own with
    the whole budget, and the best wins.

    `start` is a solution to begin from; the search chooses any values that it leaves out.
    `on_improvement(value, work, seconds)` is called in this thread for each new best value, and
    ends the run by returning True.

    Returns a Result: the best solution as `x` and `sample`, its `value`, whether it is `feasible`
    and proven `optimal`, and up to `keep` distinct `solutions`, best first. Ctrl-C gives the best
    so far, marked `interrupted`.

    Raises InputError, a ValueError, for a problem, an algorithm or an option that cannot be used,
    and passes on whatever `on_improvement` raises.
    """
    if isinstance(problem, str | PathLike):
        raise InputError("solve takes a Problem or a model. Read a file or a name with load().")
    solver = Solver(
        as_problem(problem),
        algorithm,
        time=time,
        work=work,
        target=target,
        threads=threads,
        keep=keep,
    )
    return solver.solve(seed, start, on_improvement)


class Solver:
    """A problem that is prepared once, to be solved with one seed after another.

    With neither budget, the work suits the problem and the number of `reads` that will be made.
    """

    def __init__(
        self,
        problem: Problem,
        algorithm: AlgorithmLike,
        *,
        time: float | None = None,
        work: float | None = None,
        target: float | None = None,
        threads: int = 1,
        keep: int = 1,
        reads: int = 1,
    ) -> None:
        if time is not None and work is not None:
            raise InputError("give time or work, not both.")
        self.time, self.work = checked_budget("time", time), checked_budget("work", work)
        self.target, self.threads = checked_target(target), checked_threads(threads)
        self.keep = checked_keep(keep, problem)
        self.algorithm = resolve_algorithm(algorithm)
        self.prepared = prepare(problem)
        is_unbudgeted = time is None and work is None
        if is_unbudgeted:
            self.work = work_of_a_read(self.prepared, reads)
        # Agreement on the best says nothing of a target that it misses, nor of the runners-up.
        self.may_end_early = is_unbudgeted and target is None and self.keep == 1
        self._warned = False

    def solve(
        self,
        seed: int | None,
        start: Any = None,
        on_improvement: Callback | None = None,
        in_step: bool = True,
    ) -> Result:
        """Unless `in_step`, the search never waits for the callback. That suits a display."""
        if not (on_improvement is None or callable(on_improvement)):
            raise InputError(
                "on_improvement must be a function of value, work and seconds, "
                f"not {on_improvement!r:.40}."
            )
        problem, watcher = self.prepared.problem, None
        executions = self._executions(seed, checked_start(start, problem))
        if on_improvement is not None:
            watcher = Watcher(on_improvement, problem.sense, in_step)
        from ge_qubo.workers.understudy import understudy  # late, as it imports numba

        with understudy(self.prepared, executions[0].branch):
            interrupted, others = Searches(executions, watcher).run(), []
        try:
            for answer in executions[0].solutions(executions) if self.keep > 1 else ():
                others.append(answer)
        except KeyboardInterrupt:  # a long list takes seconds
            interrupted = True
        result = _best_of([each.result() for each in executions]).with_solutions(others, self.keep)
        if watcher and not interrupted:
            watcher.finish(executions, result)
        if not (interrupted or self._warned):
            warning = None if watcher and watcher.stopped else small_budget(executions)
            if warning := warning or broken_constraints(executions, result):
                self._warned = True
                log.warning(warning)
        return replace(result, interrupted=interrupted)

    def _executions(self, seed: int | None, start: np.ndarray | None) -> list[Execution]:
        """One for each thread."""
        if seed is not None and not (isinstance(seed, int | np.integer) and seed >= 0):
            raise InputError(f"seed must be a whole number from 0 up, not {seed!r}.")
        first = np.random.SeedSequence(seed)
        return [
            Execution(
                self.prepared,
                self.algorithm,
                seed=each,
                work=self.work,
                time=self.time,
                target=self.target,
                start=start,
                keep=self.keep,
                may_end_early=self.may_end_early,
            )
            for each in [first, *first.spawn(self.threads - 1)]
        ]


def branch_taken(prepared: Prepared, algorithm: Algorithm, work: float | None = None) -> Algorithm:
    """What `solve` would run of an algorithm's outermost IFs."""
    work = checked_budget("work", work) or default_work(prepared.problem)
    features = with_budget(prepared.model.features, work)
    return leaf_for(algorithm, features)


def _best_of(results: list[Result]) -> Result:
    if len(results) == 1:
        return results[0]
    sign = 1 if results[0].sense == "max" else -1
    trace: list[Point] = []
    best = min(results, key=lambda result: result.rank)
    alike = [result for result in results if result.violation == best.violation]
    for point in sorted(point for result in alike for point in result.trace):
        if not trace or sign * point.value > sign * trace[-1].value:
            trace.append(point)
    return replace(
        best,
        work=sum(result.work for result in results),
        moves=sum(result.moves for result in results),
        seconds=max(result.seconds for result in results),
        trace=tuple(trace),
        optimal=any(result.optimal for result in results),
        profile=summed([result.profile for result in results]),
    )
