"""Folding away continuous variables: constants, slacks, and names for the objective."""

from __future__ import annotations

from collections.abc import Callable
from itertools import compress

import numpy as np
from scipy.sparse import csr_array

from ge_qubo.problem.bounds import column_ranges, term_ranges
from ge_qubo.problem.draft import Draft
from ge_qubo.problem.terms import NO_FACTOR, Terms, by_degree, of_degree, scaled

_REFUSAL = (
    "is continuous. Such a variable can be solved for only as a constant, as the slack of one "
    "constraint, or as a name for the objective"
)


def fold(draft: Draft) -> None:
    """Leaves only the whole variables. Raises InputError, by name, if one cannot be folded."""
    _fold_constants(draft)
    _fold_slacks(draft)
    kept = ~draft.continuous
    places = np.cumsum(kept, dtype=np.int32) - 1
    draft.terms = [block.chosen((draft.hard | draft.soft)[block.rows]) for block in draft.terms]
    _rewritten(draft, lambda block: block._replace(factors=places[block.factors]))
    draft.labels, draft.lower, draft.upper = (
        tuple(compress(draft.labels, kept)),
        draft.lower[kept],
        draft.upper[kept],
    )
    draft.spins, draft.continuous = draft.spins[kept], draft.continuous[kept]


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
    """A slack's bounds widen its row. A row that is then open on both sides is dropped."""
    linear, n = of_degree(draft.objective, 1), len(draft.lower)
    costs = np.bincount(linear.factors[:, 0], linear.weights, n)
    slacks = _slacks(draft, costs != 0)
    _rewritten(draft, lambda block: block.chosen(~draft.continuous[block.factors].any(axis=1)))
    has_cost = costs[slacks.factors] != 0
    _widen(draft, slacks.chosen(~has_cost))
    _move_costs(draft, slacks.chosen(has_cost), costs)
    _widen(draft, slacks.chosen(has_cost))
    draft.hard[slacks.rows] = (np.isfinite(draft.low) | np.isfinite(draft.high))[slacks.rows]


def _slacks(draft: Draft, has_cost: np.ndarray) -> Terms:
    """The linear term of each continuous variable in its one hard row. One in a row may cost."""
    linear, count = of_degree(draft.terms, 1), len(draft.low)
    linear = linear.chosen(draft.continuous[linear.factors[:, 0]])
    columns = csr_array(
        (linear.weights, (linear.factors[:, 0], linear.rows)), (len(has_cost), count)
    )
    columns.eliminate_zeros()
    (variables, rows), uses = columns.tocoo().coords, np.diff(columns.indptr)
    stuck = (uses > 1) | (uses == 0) & has_cost
    for block in (each for each in (*draft.objective, *draft.terms) if each.degree > 1):
        stuck[block.factors] = True
    is_shared = np.bincount(rows, has_cost[variables], count)[rows] > 1
    stuck[variables[~draft.hard[rows] | is_shared & has_cost[variables]]] = True
    draft.refuse(stuck & draft.continuous, _REFUSAL)
    return Terms(variables, columns.data, rows)


def _ranges(draft: Draft, slacks: Terms) -> np.ndarray:
    return np.sort(
        [slacks.weights * ends[slacks.factors] for ends in (draft.lower, draft.upper)], 0
    )


def _widen(draft: Draft, slacks: Terms) -> None:
    least, most = _ranges(draft, slacks)
    np.subtract.at(draft.low, slacks.rows, most)
    np.subtract.at(draft.high, slacks.rows, least)


def _move_costs(draft: Draft, slacks: Terms, costs: np.ndarray) -> None:
    """Its cost pushes a slack until the row is at one side, so the rest of the row sets its value.

    Unless the row is an equation, the slack's own bound must never stop it sooner.
    """
    rows, (least, most) = slacks.rows, _ranges(draft, slacks)
    rates = np.zeros(len(draft.low))  # the cost of a unit of each row that the slack takes up
    rates[rows] = costs[slacks.factors] / slacks.weights
    rises = (rates[rows] > 0) == (draft.sense == "max")
    sides = np.where(rises, draft.high[rows], draft.low[rows])
    declared = draft.declared(rates != 0)
    columns = column_ranges(*draft.inferred_bounds(), declared.monomials)
    loads = [declared.rows.per_row(np.add, ends) for ends in term_ranges(declared.rows, *columns)]
    lightest, heaviest = np.array(loads)[:, rows.argsort().argsort()] + draft.all_constants[rows]
    with np.errstate(invalid="ignore"):
        arrives = np.where(rises, sides - lightest <= most, sides - heaviest >= least)
    is_settled = (draft.low == draft.high)[rows] | arrives & np.isfinite(sides)
    draft.refuse(np.bincount(slacks.factors, ~is_settled) > 0, _REFUSAL)
    moved = [scaled(block, -rates[block.rows]) for block in draft.terms]
    constants = rates[rows] * (sides - draft.constants[rows])
    moved.append(Terms(np.zeros((len(rows), 0), np.int32), constants, rows))
    draft.objective = by_degree([*draft.objective, *(t._replace(rows=0 * t.rows) for t in moved)])
