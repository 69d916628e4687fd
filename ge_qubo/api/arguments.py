"""Checking the arguments of `solve`."""

import math
import numbers
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ge_qubo.errors import InputError, did_you_mean
from ge_qubo.model.substitution import OPEN
from ge_qubo.problem.frames import is_series, series_values
from ge_qubo.problem.problem import Problem
from ge_qubo.problem.program import Program

MAX_THREADS = 1024
MAX_KEPT = 100_000
MAX_KEPT_VALUES = 200_000_000  # in all the solutions together
_HUGE = 1e200  # beyond any budget and any value


def checked_budget(name: str, value: Any) -> float | None:
    """As a plain float: a numpy number may be too narrow, and a Python integer too large."""
    if value is None:
        return None
    if not (_is_finite(value) and value > 0):
        raise InputError(f"{name} must be a positive number, not {value!r:.40}.")
    return _clamped(value)


def checked_target(value: Any) -> float | None:
    if value is None:
        return None
    if not _is_finite(value):
        raise InputError(f"target must be a finite number, not {value!r:.40}.")
    clamped = _clamped(value)
    return int(value) if isinstance(value, numbers.Integral) and abs(clamped) < _HUGE else clamped


def checked_threads(threads: Any) -> int:
    if not (isinstance(threads, numbers.Integral) and 1 <= int(threads) <= MAX_THREADS):
        raise InputError(f"threads must be from 1 to {MAX_THREADS}, not {threads!r:.40}.")
    return int(threads)


def checked_keep(keep: Any, problem: Problem) -> int:
    """At most the number of solutions that there are."""
    n = problem.n
    if isinstance(keep, bool) or not (isinstance(keep, numbers.Integral) and int(keep) >= 1):
        raise InputError(f"keep must be a whole number from 1 up, not {keep!r:.40}.")
    count, most = (
        min(int(keep), 1 << min(problem.bits, 62)),
        min(MAX_KEPT, MAX_KEPT_VALUES // max(n, 1)),
    )
    if count > most:
        raise InputError(f"keep may be at most {most:,} for {n:,} variables, not {keep!r:.40}.")
    return count


def checked_start(start: Any, problem: Problem) -> np.ndarray | None:
    """As a vector, with OPEN for each value that is left out or None. None if all of them are.

    For a `Program`, in which OPEN may be a value, NaN takes its place.
    """
    if start is None:
        return None
    if is_series(start):
        start = series_values(start, problem.labels)
    if isinstance(start, Mapping):
        start = _in_order(start, problem)
    if not isinstance(start, Sequence) and getattr(start, "dtype", None) != np.dtype(object):
        return problem.as_vector(start)
    left_out = np.array([value is None for value in start], bool)
    is_program = isinstance(problem, Program)
    allowed = iter(problem.upper.tolist() if isinstance(problem, Program) else ())
    vector = problem.as_vector([_given(value, next(allowed, 1)) for value in start])
    gap = np.nan if is_program else np.int8(OPEN)
    return None if left_out.all() else np.where(left_out, gap, vector)


def _given(value: Any, otherwise: int) -> Any:
    return otherwise if value is None else value


def _in_order(start: Mapping[Any, Any], problem: Problem) -> list[Any]:
    """Extra names are harmless in a whole start. In a partial one, they are likely misspelt."""
    labels = set(problem.labels)
    if not all(label in start for label in labels):
        for name in start:
            if name not in labels and name not in problem.folded:
                hint = did_you_mean(str(name), map(repr, labels)) if len(labels) < 10_000 else ""
                raise InputError(f"the problem has no variable {name!r:.40} to start.{hint}")
    return [start.get(label) for label in problem.labels]


def _is_finite(value: Any) -> bool:
    return isinstance(value, numbers.Real) and value not in (math.inf, -math.inf) and value == value


def _clamped(value: Any) -> float:
    try:
        return max(-_HUGE, min(float(value), _HUGE))
    except OverflowError:
        return _HUGE if value > 0 else -_HUGE
