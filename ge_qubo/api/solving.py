"""Solving one problem."""

import math
import numbers
import threading
import time as clock
from dataclasses import replace
from typing import Any

import numpy as np

from ge_qubo.algorithms.execution import Execution
from ge_qubo.algorithms.named import AlgorithmLike, resolve_algorithm
from ge_qubo.algorithms.result import Point, Result
from ge_qubo.errors import InputError
from ge_qubo.problem.prepare import prepare
from ge_qubo.problem.problem import Problem

MAX_THREADS = 1024
_GRACE = 0.3  # seconds, after Ctrl-C, for an anneal to descend from where it is


def solve(
    problem: Problem,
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

    With neither budget, the work suits the problem's size. The same work and seed give the same
    vector on any machine. Each thread is a run of its own with the whole budget, and the best
    wins. `start` is a solution to begin from. Ctrl-C gives the best so far, marked `interrupted`.
    """
    if not isinstance(problem, Problem):
        raise InputError(
            f"solve takes a Problem, not {type(problem).__name__}. "
            "Make one with load() or Problem.from_matrix()."
        )
    _check_arguments(time, work, target, seed, threads)
    search = resolve_algorithm(algorithm)
    start = None if start is None else problem.as_vector(start)
    if time is None and work is None:
        work = default_work(problem)
    prepared, first = prepare(problem), np.random.SeedSequence(seed)
    executions = [
        Execution(prepared, search, seed=each, work=work, time=time, target=target, start=start)
        for each in [first, *first.spawn(threads - 1)]
    ]
    interrupted = _run_all(executions)
    return replace(_best_of([each.result() for each in executions]), interrupted=interrupted)


def default_work(problem: Problem) -> int:
    """Milliseconds for tens of variables, about a second for a thousand, ten for millions."""
    n = problem.n
    return int(max(min(5e6 + 1e3 * n**2, 3e9), 5000 * n + 100 * problem.pair_count))


def _check_arguments(time: Any, work: Any, target: Any, seed: Any, threads: Any) -> None:
    if time is not None and work is not None:
        raise InputError("give time or work, not both.")
    for name, budget in (("time", time), ("work", work)):
        if budget is not None and not (
            isinstance(budget, numbers.Real) and 0 < float(budget) < math.inf
        ):
            raise InputError(f"{name} must be a positive number, not {budget!r}.")
    if target is not None and not (isinstance(target, numbers.Real) and math.isfinite(target)):
        raise InputError(f"target must be a finite number, not {target!r}.")
    if seed is not None and not (isinstance(seed, int | np.integer) and seed >= 0):
        raise InputError(f"seed must be a whole number from 0 up, not {seed!r}.")
    if not (isinstance(threads, int | np.integer) and 1 <= threads <= MAX_THREADS):
        raise InputError(f"threads must be from 1 to {MAX_THREADS}, not {threads!r}.")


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
        max(results, key=lambda result: sign * result.value),
        work=sum(result.work for result in results),
        moves=sum(result.moves for result in results),
        seconds=max(result.seconds for result in results),
        trace=tuple(trace),
    )
