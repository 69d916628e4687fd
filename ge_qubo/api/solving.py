"""Solving one problem."""

import logging
import math
import numbers
import threading
import time as clock
from dataclasses import replace
from os import PathLike
from typing import Any

import numpy as np

from ge_qubo.algorithms.execution import Execution
from ge_qubo.algorithms.language.named import AlgorithmLike, resolve_algorithm
from ge_qubo.algorithms.result import Result
from ge_qubo.algorithms.runtime.profiler import summed
from ge_qubo.api.cautions import broken_constraints, small_budget
from ge_qubo.errors import InputError
from ge_qubo.formats.readers.objects import as_problem
from ge_qubo.problem.prepare import prepare
from ge_qubo.problem.problem import Problem
from ge_qubo.trace import Point

log = logging.getLogger(__name__)

MAX_THREADS = 1024
_HUGE = 1e200  # beyond any budget and any value
_GRACE = 0.3  # seconds, after Ctrl-C, for an anneal to descend from where it is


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
) -> Result:
    """Search for `time` seconds or `work` units, or until a value as good as `target`.

    `problem` is a Problem, or any model in memory that `load` takes, such as a dimod BQM.
    With neither budget, the work suits the problem's size. The same work and seed give the same
    vector on any machine. Each thread is a run of its own with the whole budget, and the best
    wins. `start` is a solution to begin from. Ctrl-C gives the best so far, marked `interrupted`.
    """
    if isinstance(problem, str | PathLike):
        raise InputError("solve takes a Problem or a model. Read a file or a name with load().")
    solver = Solver(
        as_problem(problem), algorithm, time=time, work=work, target=target, threads=threads
    )
    return solver.solve(seed, start)


class Solver:
    """A problem that is prepared once, to be solved with one seed after another."""

    def __init__(
        self,
        problem: Problem,
        algorithm: AlgorithmLike,
        *,
        time: float | None = None,
        work: float | None = None,
        target: float | None = None,
        threads: int = 1,
    ) -> None:
        if time is not None and work is not None:
            raise InputError("give time or work, not both.")
        if not (isinstance(threads, int | np.integer) and 1 <= threads <= MAX_THREADS):
            raise InputError(f"threads must be from 1 to {MAX_THREADS}, not {threads!r}.")
        self.time, self.work = _budget("time", time), _budget("work", work)
        if time is None and work is None:
            self.work = default_work(problem)
        self.target, self.threads = _target(target), threads
        self.algorithm = resolve_algorithm(algorithm)
        self.prepared = prepare(problem)
        self._warned = False

    def solve(self, seed: int | None, start: Any = None) -> Result:
        if seed is not None and not (isinstance(seed, int | np.integer) and seed >= 0):
            raise InputError(f"seed must be a whole number from 0 up, not {seed!r}.")
        first = np.random.SeedSequence(seed)
        executions = [
            Execution(
                self.prepared,
                self.algorithm,
                seed=each,
                work=self.work,
                time=self.time,
                target=self.target,
                start=None if start is None else self.prepared.problem.as_vector(start),
            )
            for each in [first, *first.spawn(self.threads - 1)]
        ]
        interrupted = _run_all(executions)
        result = _best_of([each.result() for each in executions])
        if not (interrupted or self._warned):
            warning = small_budget(executions) or broken_constraints(executions, result)
            if warning:
                self._warned = True
                log.warning(warning)
        return replace(result, interrupted=interrupted)


def default_work(problem: Problem) -> int:
    """Milliseconds for tens of variables, about a second for a thousand, ten for millions."""
    n = problem.n
    return int(max(min(5e6 + 1e3 * n**2, 3e9), 5000 * n + 100 * problem.pair_count))


def _budget(name: str, value: Any) -> float | None:
    """As a plain float: a numpy number may be too narrow, and a Python integer too large."""
    if value is None:
        return None
    if not (_is_finite(value) and value > 0):
        raise InputError(f"{name} must be a positive number, not {value!r:.40}.")
    return _clamped(value)


def _target(value: Any) -> float | None:
    if value is None:
        return None
    if not _is_finite(value):
        raise InputError(f"target must be a finite number, not {value!r:.40}.")
    clamped = _clamped(value)
    return int(value) if isinstance(value, numbers.Integral) and abs(clamped) < _HUGE else clamped


def _is_finite(value: Any) -> bool:
    return isinstance(value, numbers.Real) and value not in (math.inf, -math.inf) and value == value


def _clamped(value: Any) -> float:
    try:
        return max(-_HUGE, min(float(value), _HUGE))
    except OverflowError:
        return _HUGE if value > 0 else -_HUGE


def _run_all(executions: list[Execution]) -> bool:
    """Search in threads, as compiled code cannot hear Ctrl-C. Says whether that was pressed."""
    errors: list[BaseException] = []

    def halt_all() -> None:
        for execution in executions:
            execution.budget.halt()

    def search(execution: Execution, done: threading.Event) -> None:
        try:
            execution.search()
        except BaseException as error:
            errors.append(error)
        if errors or execution.reached_target:
            halt_all()
        done.set()

    def wait(seconds: float) -> None:
        deadline = clock.monotonic() + seconds
        for done in finished:
            while not done.wait(0.05) and clock.monotonic() < deadline:
                pass

    finished = [threading.Event() for _ in executions]
    try:
        for arguments in zip(executions, finished, strict=True):
            threading.Thread(target=search, args=arguments, daemon=True).start()
        wait(math.inf)
    except KeyboardInterrupt:
        for execution in executions:
            execution.budget.closing = True
        try:
            wait(_GRACE)
        finally:
            halt_all()
        wait(_GRACE / 2)  # a thread that is still compiling is left behind
        return True
    except RuntimeError as error:  # the system refused a thread
        halt_all()
        raise InputError(f"this machine cannot start {len(executions)} threads.") from error
    if errors:
        raise errors[0]
    return False


def _best_of(results: list[Result]) -> Result:
    sign = 1 if results[0].sense == "max" else -1
    trace: list[Point] = []
    for point in sorted(point for result in results for point in result.trace):
        if not trace or sign * point.value > sign * trace[-1].value:
            trace.append(point)
    return replace(
        max(results, key=lambda result: (sign * result.value, bool(result.feasible))),
        work=sum(result.work for result in results),
        moves=sum(result.moves for result in results),
        seconds=max(result.seconds for result in results),
        trace=tuple(trace),
        optimal=any(result.optimal for result in results),
        profile=summed([result.profile for result in results]),
    )
