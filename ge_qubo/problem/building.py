"""From variables, an objective and constraints, as any reader finds them, to a `Problem`."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import compress
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import coo_array

from ge_qubo.errors import InputError
from ge_qubo.problem.assembly import quadratic_parts
from ge_qubo.problem.bounds import column_ranges, term_ranges, tightened
from ge_qubo.problem.coefficients import as_numbers, widened
from ge_qubo.problem.declared import Declared, check_doubles, less_exactly
from ge_qubo.problem.limits import MAX_DEGREE, MAX_INTEGER, MAX_ROW_REACH, check_size
from ge_qubo.problem.problem import Problem, Sense
from ge_qubo.problem.program import Program, Soft
from ge_qubo.problem.rows import Rows
from ge_qubo.problem.terms import NO_FACTOR, Terms, by_degree, of_degree, scaled, without_powers
from ge_qubo.problem.tolerances import less_constants

_KINDS = ("binary", "spin", "integer", "continuous")
_OPEN = 1e20  # and beyond, as solvers write that a variable has no bound
_DIMOD_OPEN = 2**53 - 1  # as dimod writes that of an integer
_LOOSE = 2**20  # a larger bound of an integer gives way to one that the rows imply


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


@dataclass
class Draft:
    """A program while its bounds are inferred and its continuous variables are folded away."""

    labels: Sequence[Hashable]
    sense: Sense
    lower: np.ndarray
    upper: np.ndarray
    spins: np.ndarray
    continuous: np.ndarray
    objective: list[Terms]
    terms: list[Terms]
    names: Sequence[Hashable]
    low: np.ndarray
    high: np.ndarray
    constants: np.ndarray
    weights: np.ndarray
    squared: np.ndarray
    hard: np.ndarray  # a row that is neither hard nor soft was used up by folding
    soft: np.ndarray

    def refuse(self, variables: np.ndarray, cause: str) -> None:
        if variables.any():
            raise InputError(f"the variable {self.labels[int(variables.argmax())]!r:.60} {cause}")

    def declared(self, chosen: np.ndarray) -> Declared:
        """These rows, with a column for each variable, and then one for each distinct product."""
        numbers, names = np.cumsum(chosen) - 1, tuple(compress(self.names, chosen))
        blocks = [block.chosen(chosen[block.rows]) for block in self.terms]
        constant, linear = of_degree(blocks, 0), of_degree(blocks, 1)
        entries, width = [(linear.weights, linear.rows, linear.factors[:, 0])], len(self.lower)
        monomials = []
        for block in (each for each in blocks if each.degree > 1 and len(each.rows)):
            distinct, columns = np.unique(block.factors, axis=0, return_inverse=True)
            entries.append((block.weights, block.rows, width + columns.ravel()))
            monomials.append(distinct)
            width += len(distinct)
        data, rows, columns = map(np.concatenate, zip(*entries, strict=True))
        matrix = coo_array((data.astype(np.float64), (numbers[rows], columns)), (len(names), width))
        given = Declared.checked(matrix, self.low[chosen], self.high[chosen], names).rows
        constants = self.constants + np.bincount(constant.rows, constant.weights, len(chosen))
        return Declared(less_constants(given, constants[chosen]), names, monomials=tuple(monomials))

    def simplify(self) -> None:
        binary = (self.lower >= 0) & (self.upper <= 1) & ~self.continuous
        self.objective = without_powers(self.objective, binary, self.spins)
        self.terms = without_powers(self.terms, binary, self.spins)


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
        _fold_constants(draft)
        _fold_slacks(draft)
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


def _inferred(draft: Draft) -> tuple[np.ndarray, np.ndarray]:
    """The bounds, with what the rows imply in place of those that are open or huge."""
    sizes = np.maximum(-draft.lower, draft.upper)
    is_loose = (sizes > _LOOSE) & ~draft.continuous
    if not is_loose.any():
        return draft.lower, draft.upper
    declared = draft.declared(draft.hard)
    lower = np.where(draft.lower <= -_DIMOD_OPEN, -np.inf, draft.lower)
    upper = np.where(draft.upper >= _DIMOD_OPEN, np.inf, draft.upper)
    lower, upper = tightened(declared.widest(), declared.monomials, lower, upper)
    return (
        np.where(is_loose & (draft.lower < -_LOOSE), lower, draft.lower),
        np.where(is_loose & (draft.upper > _LOOSE), upper, draft.upper),
    )


def _infer_bounds(draft: Draft) -> None:
    lower, upper = _inferred(draft)
    for found, side in ((lower, "lower"), (upper, "upper")):
        cause = f"is an integer with no {side} bound, and the constraints imply none"
        draft.refuse(np.isinf(found), f"{cause}; state a bound that an optimum is sure to keep")
        cause = f"is an integer whose {side} bound is past the limit of {MAX_INTEGER:,} in size"
        draft.refuse(np.abs(found) > MAX_INTEGER, cause)
    draft.lower, draft.upper = lower, upper


def _rewritten(draft: Draft, rewrite: Callable[[Terms], Terms]) -> None:
    draft.objective = by_degree(map(rewrite, draft.objective))
    draft.terms = by_degree(map(rewrite, draft.terms))


def _fold_constants(draft: Draft) -> None:
    """Put in the value of each continuous variable that its bounds, or a row of its own, fix."""
    declared, values = draft.declared(draft.hard), np.full(len(draft.lower) + 1, np.nan)
    rows, numbers = declared.rows, np.flatnonzero(draft.hard)
    own = np.flatnonzero((rows.lengths == 1) & (rows.low == rows.high))
    for r, entry in zip(own, rows.matrix.indptr[own], strict=True):
        j, value = rows.matrix.indices[entry], rows.low[r] / rows.matrix.data[entry]
        is_open = j < len(draft.lower) and draft.continuous[j] and np.isnan(values[j])
        if is_open and draft.lower[j] <= value <= draft.upper[j]:
            values[j], draft.hard[numbers[r]] = value, False
    values[:-1] = np.where(
        draft.continuous & (draft.lower == draft.upper), draft.lower, values[:-1]
    )

    def with_values(block: Terms) -> Terms:
        factors = values[block.factors]
        block = scaled(block, np.nanprod(factors, axis=1))
        return block._replace(factors=np.where(np.isnan(factors), block.factors, NO_FACTOR))

    _rewritten(draft, with_values)


def _fold_slacks(draft: Draft) -> None:
    """Remove the continuous variables, each of which must be a linear term of one hard row.

    Its bounds widen that row. If it has a cost, it stands for the rest of the row in the objective.
    """
    n, continuous, linear = len(draft.lower), draft.continuous, of_degree(draft.terms, 1)
    slacks = linear.chosen(continuous[linear.factors[:, 0]])
    own = coo_array((slacks.weights, (slacks.factors[:, 0], slacks.rows)), (n, len(draft.low)))
    own = own.tocsr()
    own.eliminate_zeros()
    priced, uses, own = of_degree(draft.objective, 1), np.diff(own.indptr), own.tocoo()
    costs = np.bincount(priced.factors[:, 0], priced.weights, n)
    stuck = (uses > 1) | (uses == 0) & (costs != 0)
    for block in (each for each in (*draft.objective, *draft.terms) if each.degree > 1):
        stuck[block.factors] = True
    has_cost = costs[own.row] != 0
    shared = np.bincount(own.col, has_cost, len(draft.low))[own.col] > 1
    stuck[own.row[~draft.hard[own.col] | shared & has_cost]] = True
    cause = (
        "is continuous. Such a variable can be solved for only as a constant, as the slack of one "
        "constraint, or as a name for the objective"
    )
    draft.refuse(stuck & continuous, cause)

    def without_slacks(block: Terms) -> Terms:
        return block.chosen(~continuous[block.factors].any(axis=1))

    _rewritten(draft, without_slacks)
    least, most = np.sort([own.data * ends[own.row] for ends in (draft.lower, draft.upper)], axis=0)
    sides, gains = np.zeros((2, len(draft.low)))
    for chosen in (~has_cost, has_cost):
        rows = own.col[chosen]
        if chosen is has_cost:  # the cost pushes the slack until its row is at this side
            gains[rows] = costs[own.row[chosen]] / own.data[chosen]
            rises = (gains[rows] > 0) == (draft.sense == "max")
            sides[rows] = np.where(rises, draft.high[rows], draft.low[rows])
            is_equation = draft.low[rows] == draft.high[rows]
        np.subtract.at(draft.low, rows, most[chosen])
        np.subtract.at(draft.high, rows, least[chosen])
    declared = draft.declared(np.ones(len(sides), bool))
    loads = _load_ranges(declared, *_inferred(draft)) + draft.constants
    loads += np.bincount(*of_degree(draft.terms, 0)[:0:-1], len(sides))
    with np.errstate(invalid="ignore"):  # the slack's own bound must never stop it first
        reaches = np.where(
            rises,
            sides[rows] - loads[0, rows] <= most[has_cost],
            sides[rows] - loads[1, rows] >= least[has_cost],
        )
    stuck[own.row[has_cost]] = ~(is_equation | reaches & np.isfinite(sides[rows]))
    draft.refuse(stuck & continuous, cause)
    moved = [scaled(block, -gains[block.rows]) for block in draft.terms]
    moved.append(
        Terms(np.zeros((len(rows), 0), int), (gains * (sides - draft.constants))[rows], rows)
    )
    draft.objective = by_degree([*draft.objective, *(t._replace(rows=0 * t.rows) for t in moved)])
    draft.hard[own.col] &= np.isfinite(draft.low[own.col]) | np.isfinite(draft.high[own.col])
    draft.terms = [block.chosen((draft.hard | draft.soft)[block.rows]) for block in draft.terms]
    places = np.cumsum(~continuous, dtype=np.int32) - 1
    _rewritten(draft, lambda block: block._replace(factors=places[block.factors]))
    draft.labels = tuple(compress(draft.labels, ~continuous))
    for name in ("lower", "upper", "spins", "continuous"):
        setattr(draft, name, getattr(draft, name)[~continuous])


def _load_ranges(declared: Declared, lower: np.ndarray, upper: np.ndarray) -> np.ndarray:
    rows: Rows = declared.rows
    ranges = term_ranges(rows, *column_ranges(lower, upper, declared.monomials))
    return np.array([rows.per_row(np.add, ends) for ends in ranges])
