"""Checks on what users' components give back, before kernels trust them."""

from collections.abc import Callable
from functools import wraps
from typing import TYPE_CHECKING, Any

import numpy as np

from ge_qubo.algorithms.solution import Solution
from ge_qubo.errors import InputError
from ge_qubo.kernels.layout import Rule
from ge_qubo.kernels.plugins import Call

if TYPE_CHECKING:
    from ge_qubo.algorithms.runtime.run import Run

_GIVING_A_SOLUTION = ("improve", "apply", "apply_among", "construct", "cross")


def guard(cls: Any, name: str) -> None:
    """Wrap each method of the component `name` that gives a solution or a rule."""
    checks: dict[str, Any] = dict.fromkeys(_GIVING_A_SOLUTION, _checked)
    if "rule" in getattr(cls.kind, "__abstractmethods__", ()):
        checks = {"rule": _checked_rule}
    for method, check in checks.items():
        given = getattr(cls, method, None)
        if callable(given) and not given.__module__.startswith("ge_qubo."):
            plain = getattr(given, "unguarded", given)
            setattr(cls, method, _guarded(plain, check, f"{name}.{method}"))


def _guarded(method: Callable[..., Any], check: Callable[..., Any], source: str) -> Any:
    @wraps(method)
    def guarded(self: Any, run: "Run", *arguments: Any, **keywords: Any) -> Any:
        return check(run, method(self, run, *arguments, **keywords), source)

    guarded.unguarded = method  # type: ignore[attr-defined]
    return guarded


def _checked_rule(run: "Run", rule: Any, source: str) -> Any:
    if not isinstance(rule, Call | Rule):
        raise InputError(f"{source} must return run.rule(kernel, ...), not {type(rule).__name__}.")
    return rule


def _checked(run: "Run", solution: Any, source: str) -> Solution:
    if not isinstance(solution, Solution):
        raise InputError(
            f"{source} must return a Solution, not {type(solution).__name__}. "
            "Make one with run.solution(x)."
        )
    x = np.asarray(solution.x)
    if x.shape != (run.n,):
        raise InputError(
            f"{source} returned a Solution of {x.size} values, but the run has {run.n} variables."
        )
    plain = x is solution.x and x.dtype == np.int8 and x.flags.c_contiguous
    if x.view(np.uint8).max() > 1 if plain else not np.isin(x, (0, 1)).all():
        raise InputError(f"{source} returned a Solution with values other than 0 and 1.")
    # A score above the run's best is not trusted. Scoring it afresh also records it in the run.
    return solution if plain and solution.score <= run.best.score else run.solution(x)
