"""Soft rows over binary variables, as terms of the cost and hard rows with helpers.

Each side of a row that can be broken is t = load - high <= 0, and costs a weight times max(t, 0) or
its square. The first of these that suits it is exact:

- If t is never negative, or the row is a squared equation, the cost is t or t^2 as it stands.
- A clause is broken in one way only. One of up to two literals costs their product.
- If t is a multiple of a unit, as in any clause, a whole excess e pays, under t <= unit * e.
- Otherwise two rows make a bit b say whether t is positive, and the cost is b t or b t^2.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array, diags_array, hstack, vstack

from ge_qubo.model.encoding import Excesses
from ge_qubo.model.integers import bit_sizes
from ge_qubo.problem.limits import check_expansion
from ge_qubo.problem.rows import Rows
from ge_qubo.problem.terms import NO_FACTOR, Terms, multiplied, scaled


class Relaxation(NamedTuple):
    cost: list[Terms]  # to be minimised
    rows: Rows  # over the variables, and then the bits of the excesses
    excesses: Excesses


def relaxation(rows: Rows, tolerances: np.ndarray, squared: np.ndarray) -> Relaxation:
    """Of rows whose `weights` are those of their violations."""
    n, (least, most) = rows.matrix.shape[1], rows.load_range()
    is_square = squared & (rows.low == rows.high)
    upper = (rows.weights > 0) & ((most - rows.high > tolerances) | is_square)
    lower = (rows.weights > 0) & (rows.low - least > tolerances) & ~is_square
    owners = np.r_[np.flatnonzero(upper), np.flatnonzero(lower)]
    high = np.r_[rows.high[upper], -rows.low[lower]]
    matrix = vstack([rows.matrix[upper], -rows.matrix[lower]], "csr")
    sides = Rows.of(matrix, np.full(len(high), -np.inf), high)
    weights, squared = rows.weights[owners], squared[owners]
    least, most = (each - high for each in sides.load_range())

    sizes = np.abs(matrix.data)
    is_direct = is_square[owners] | (least >= 0)
    is_clause = ~is_direct & (most <= sides.per_row(np.minimum, sizes))
    is_short = is_clause & (sides.lengths <= 2)
    is_whole = sides.per_row(np.logical_and, sizes % 1 == 0) & (high % 1 == 0)
    is_whole &= most - least < 2**53
    is_signed = ~(is_direct | is_clause | is_whole)
    units, whole = most.copy(), np.flatnonzero(is_whole & ~is_clause & ~is_direct)
    parts = sides.chosen(is_whole & ~is_clause & ~is_direct)
    divisors = parts.per_row(np.gcd, parts.matrix.data.astype(np.int64))
    units[whole] = np.gcd(divisors, high[whole].astype(np.int64))
    helped = ~is_direct & ~is_short
    bits = bit_sizes(np.divide(most, units, out=np.zeros(len(high)), where=helped), n)
    width, paid = bits.shape[1], diags_array(units) @ bits
    loads = csr_array((matrix.data, matrix.indices, matrix.indptr), bits.shape)

    # The violation of each side, over the variables and a last column for its constant.
    as_given = is_direct | is_signed
    forms = diags_array(1.0 * as_given) @ loads + diags_array(1.0 * ~as_given) @ paid
    forms = hstack([forms, csr_array((-high * as_given)[:, None])], "csr")
    signs = np.full(len(high), NO_FACTOR)
    signs[is_signed] = bits[is_signed].indices
    cost = []
    for power, chosen in ((1, ~squared & ~is_short), (2, squared & ~is_short)):
        numbers = np.flatnonzero(chosen)
        check_expansion(np.diff(forms.indptr)[numbers].astype(np.float64) ** power)
        terms = multiplied(
            Terms(numbers[:, None].repeat(power, 1), weights[numbers], numbers), forms
        )
        cost.append(Terms(np.c_[terms.factors, signs[terms.rows]], terms.weights, 0 * terms.rows))
    cost.append(_short_clauses(sides.chosen(is_short), (weights * most ** (1 + squared))[is_short]))

    floors = loads[is_signed] + diags_array(least[is_signed]) @ bits[is_signed]
    ties = [
        sides._replace(matrix=loads - paid).chosen(helped),
        Rows.of(floors, (high + least)[is_signed], np.full(floors.shape[0], np.inf)),
    ]
    excesses = Excesses(loads[helped], high[helped], units[helped], bits[helped])
    return Relaxation(cost, Rows.joined(width, ties), excesses)


def _short_clauses(clauses: Rows, costs: np.ndarray) -> Terms:
    """Each cost, times x for each positive coefficient and 1 - x for each negative one."""
    matrix, n = clauses.matrix, clauses.matrix.shape[1]
    entries, signs = np.arange(matrix.nnz), np.sign(matrix.data)
    literals = csr_array((signs, (entries, matrix.indices)), (matrix.nnz, n))
    literals = hstack([literals, csr_array(1.0 * (signs < 0)[:, None])], "csr")
    ends = np.c_[matrix.indptr[:-1], matrix.indptr[1:] - 1]  # a lone literal is its own square
    ones = np.ones(len(costs), np.int64)
    return multiplied(scaled(Terms(ends, ones, 0 * ones), costs), literals)
