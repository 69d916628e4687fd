"""From variables, an objective and constraints, as any reader finds them, to a `Problem`."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from itertools import compress
from typing import Any, NamedTuple

import numpy as np

from ge_qubo.errors import InputError
from ge_qubo.problem.assembly import quadratic_parts
from ge_qubo.problem.bounds import column_ranges
from ge_qubo.problem.coefficients import as_numbers, widened
from ge_qubo.problem.declared import Declared, check_doubles, less_exactly
from ge_qubo.problem.draft import Draft
from ge_qubo.problem.folding import fold
from ge_qubo.problem.limits import MAX_DEGREE, MAX_INTEGER, MAX_ROW_REACH, check_size
from ge_qubo.problem.problem import Problem, Sense
from ge_qubo.problem.program import Program, Soft
from ge_qubo.problem.terms import NO_FACTOR, Terms, by_degree, of_degree

_KINDS = ("binary", "spin", "integer", "continuous")
_OPEN = 1e20  # and beyond, as solvers write that a variable has no bound


class ProgramRows(NamedTuple):
    """Constraints low <= constant + the sum of a row's terms <= high. An open side is infinite.

    Each field after `terms` is one value for all rows, or one for each. A row of finite weight is
    soft: it may be broken, which worsens the value by the weight times the violation, or times the
    violation's square where `squared`.
    """

    names: Sequence[Hashable] = ()
    terms: Iterable[Terms] = ()
    low: Any = -np.inf
    high: Any = np.inf
    constants: Any = 0
    weights: Any = np.inf
    squared: Any = False


def drafted(
    labels: Sequence[Hashable],
    kinds: Any,
    bounds: tuple[Any, Any],
    objective: Iterable[Terms],
    rows: ProgramRows,
    sense: Sense,
) -> Draft:
    """What `Problem.from_program` was given, checked and in arrays."""
    n, names, count = len(labels), rows.names, len(rows.names)
    check_size(n)
    kinds = np.broadcast_to(np.asarray(kinds, str), n)
    if unknown := set(np.unique(kinds).tolist()) - set(_KINDS):
        raise InputError(f"a variable's kind is one of {', '.join(_KINDS)}, not {unknown.pop()!r}")
    binary, spins, continuous = kinds == "binary", kinds == "spin", kinds == "continuous"
    lower, upper = (np.broadcast_to(np.asarray(each, np.float64), n) for each in bounds)
    lower = np.where(binary, np.maximum(lower, 0), np.where(lower <= -_OPEN, -np.inf, lower))
    upper = np.where(binary, np.minimum(upper, 1), np.where(upper >= _OPEN, np.inf, upper))
    lower = np.where(spins, -1, np.where(continuous, lower, np.ceil(lower)))
    upper = np.where(spins, 1, np.where(continuous, upper, np.floor(upper)))

    def each_row(values: Any) -> Any:
        return np.broadcast_to(values, count) if np.isscalar(values) else values

    low, high, constants, weights, squared = map(each_row, rows[2:])
    constants = as_numbers(constants, lambda r: f"the constant of {names[r]!r}")
    for side in (low, high):
        large = np.flatnonzero(np.abs(np.array(side, np.float64) - constants) >= 2**53).tolist()
        exact = [less_exactly(side[r], constants[r]) for r in large if abs(side[r]) != np.inf]
        check_doubles(exact, [names[r] for r in large if abs(side[r]) != np.inf].__getitem__)
    soft = np.array(weights, np.float64) != np.inf
    weights = np.where(soft, np.array(weights, object), 0).tolist() if soft.any() else soft
    weights = as_numbers(weights, lambda r: f"the weight of the constraint {names[r]!r}")
    if (weights < 0).any():
        raise InputError(
            f"the constraint {names[int(weights.argmin())]!r:.60} has a negative weight"
        )
    draft = Draft(
        *(labels, sense, lower, upper, spins, continuous),
        [_checked(each, labels, None) for each in objective],
        [_checked(each, labels, names) for each in rows.terms],
        names,
        *(np.array(low, np.float64), np.array(high, np.float64), constants.astype(np.float64)),
        *(widened(weights), np.array(squared, bool), ~soft, soft),
    )
    empty = ~(lower <= upper) | (lower == np.inf) | (upper == -np.inf)
    draft.refuse(empty, "has no value within its bounds")
    draft.simplify()
    return draft


def _checked(terms: Terms, labels: Sequence[Hashable], names: Sequence[Hashable] | None) -> Terms:
    count = len(terms.weights)
    check_size(0, count)
    factors = np.asarray(terms.factors, np.int32)
    factors = factors[:, None] if factors.ndim == 1 else factors
    rows = np.zeros(count, np.int32) if names is None else np.asarray(terms.rows, np.int32)
    if factors.shape[1] > MAX_DEGREE:
        raise InputError(
            f"a term of {factors.shape[1]:,} factors is past the degree limit of {MAX_DEGREE}"
        )
    fits = (factors >= NO_FACTOR).all() and (factors < len(labels)).all()
    if not fits or (names is not None and ((rows < 0) | (rows >= len(names))).any()):
        raise InputError("a term names a variable or a constraint that does not exist")

    def describe(k: int) -> str:
        term = " * ".join(repr(labels[j]) for j in factors[k] if j != NO_FACTOR) or "the constant"
        return f"the weight of {term}" + ("" if names is None else f" in {names[rows[k]]!r}")

    weights = widened(as_numbers(terms.weights, describe))
    if names is not None:
        check_doubles(terms.weights, lambda k: names[rows[k]])
    return Terms(factors, weights, rows)


def finished(draft: Draft, offset: float, penalty: float | None) -> Problem:
    """The simplest kind of problem that holds the draft."""
    fixed = (draft.lower == draft.upper) & ~draft.continuous
    labels, folded = draft.labels, tuple(compress(draft.labels, draft.continuous))
    if folded:
        fixed = fixed[~draft.continuous]
        fold(draft)
        labels = draft.labels
    _infer_bounds(draft)
    draft.simplify()
    n, binary = len(labels), (draft.lower >= 0).all() and (draft.upper <= 1).all()
    pairs = of_degree(draft.objective, 2)
    squares = pairs.factors[:, 0] == pairs.factors[:, 1]
    higher = by_degree([pairs.chosen(squares), *(t for t in draft.objective if t.degree > 2)])
    simple = [pairs.chosen(~squares), *(t for t in draft.objective if t.degree < 2)]
    linear, couplings, offset = quadratic_parts(n, simple, offset)
    common = (draft.sense, linear, couplings, 1, offset, labels)

    is_plain = not (higher or draft.soft.any() or any(t.degree > 1 for t in draft.terms))
    if is_plain and n and draft.spins.all() and not draft.hard.any():
        return Problem("ising", *common, None, folded)
    if is_plain and binary:
        _add_fixings(draft, np.flatnonzero(fixed))
        rows = replace(draft.declared(draft.hard), penalty=penalty) if draft.hard.any() else None
        return Problem("qubo", *common, rows, folded)
    hard, soft = _measured(draft, draft.hard), _measured(draft, draft.soft)
    return Program(
        *("program", *common, hard and replace(hard, penalty=penalty), folded),
        lower=draft.lower.astype(np.int64),
        upper=draft.upper.astype(np.int64),
        spins=draft.spins,
        higher=tuple(higher),
        soft=Soft(soft, draft.weights[draft.soft], draft.squared[draft.soft]) if soft else None,
    )


def _measured(draft: Draft, chosen: np.ndarray) -> Declared | None:
    """These rows, with the size that each of their columns can reach."""
    if not chosen.any():
        return None
    declared = draft.declared(chosen)
    reach = np.abs(column_ranges(draft.lower, draft.upper, declared.monomials)).max(axis=0)
    totals = declared.rows.per_row(np.add, reach[declared.rows.matrix.indices])
    if totals.max() > MAX_ROW_REACH:
        name = declared.names[int(totals.argmax())]
        raise InputError(
            f"the variables and products in the constraint {name!r:.60} "
            f"can add up to {totals.max():.3g}, which is past the limit of {MAX_ROW_REACH:.3g}"
        )
    return replace(declared, reach=reach)


def _add_fixings(draft: Draft, fixed: np.ndarray) -> None:
    """A binary variable has no bounds of its own, so a row holds it at its value."""
    ones, rows = np.ones(len(fixed), np.int64), len(draft.names) + np.arange(len(fixed))
    draft.terms = by_degree([*draft.terms, Terms(fixed[:, None], ones, rows)])
    draft.names = [*draft.names, *(f"the bounds of {draft.labels[k]}" for k in fixed)]
    draft.low, draft.high = (np.r_[side, draft.lower[fixed]] for side in (draft.low, draft.high))
    draft.constants, draft.hard = np.r_[draft.constants, 0 * ones], np.r_[draft.hard, ones > 0]


def _infer_bounds(draft: Draft) -> None:
    lower, upper = draft.inferred_bounds()
    for found, side in ((lower, "lower"), (upper, "upper")):
        cause = f"is an integer with no {side} bound, and the constraints imply none"
        draft.refuse(np.isinf(found), f"{cause}; state a bound that an optimum is sure to keep")
        cause = f"is an integer whose {side} bound is past the limit of {MAX_INTEGER:,} in size"
        draft.refuse(np.abs(found) > MAX_INTEGER, cause)
    draft.lower, draft.upper = lower, upper
