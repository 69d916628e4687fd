"""Finding all the constraints of a problem, from its coefficients alone."""

from dataclasses import replace

import numpy as np

from ge_qubo.model.constraints import Constraints
from ge_qubo.model.quadratic import Quadratic
from ge_qubo.problem.problem import Problem
from ge_qubo.problem.rows import AT_MOST_ONE, CARDINALITY, Rows
from ge_qubo.reductions.grids import with_grid, with_sequence
from ge_qubo.reductions.recognition.cliques import beyond_chance
from ge_qubo.reductions.recognition.equations import find_pinned, find_signed
from ge_qubo.reductions.recognition.groups import find_conflicts, find_groups
from ge_qubo.reductions.recognition.lone_slack import with_at_most_ones
from ge_qubo.reductions.recognition.pairwise import find_exclusions, find_implications
from ge_qubo.reductions.recognition.products import find_products, less_products
from ge_qubo.reductions.recognition.screening import is_all_cost, is_worth_a_look
from ge_qubo.reductions.recognition.weighted import find_weighted

_MILD = 4  # a penalty up to this many times what a variable gains
_UNEXPLAINED = 0.05  # heavy pairs outside the rows, as a share of those inside


def recognise(problem: Problem, symmetric: bool) -> Constraints | None:
    """The constraints that the problem's penalties stand for, or None if there are none.

    `symmetric` says that x and 1 - x always have the same value.
    """
    if not is_worth_a_look(problem, symmetric) or is_all_cost(q := Quadratic.of(problem)):
        return None
    # Slack bits come first: their penalties cover the pairs of all the others.
    weighted, slack, integers, q = find_weighted(q)
    q, complemented, (products, product_weights) = _oriented(q)
    if complemented:
        weighted = weighted.complemented()
    q = less_products(q, products, product_weights)
    others = np.r_[weighted.weights, product_weights]
    signed = Rows.joined(q.n, []) if symmetric else _with_either_sign(q, others)
    q, rows = _less(q, signed), Rows.joined(q.n, [with_at_most_ones(weighted), signed])
    groups = find_groups(q, np.bincount(weighted.matrix.indices, minlength=q.n) > 0)
    # The like bits of many integers may have like pairs, but no rule counts those bits alone.
    groups = groups.chosen(groups.matrix @ (integers.sum(axis=0) > 1) == 0)
    if symmetric:  # any clique of a Max-Cut graph looks like a count of half its vertices
        groups = groups.chosen(np.diff(groups.matrix.indptr) == q.n)
    rows = Rows.joined(q.n, [rows, groups])
    found = Constraints(rows, slack, products, product_weights, complemented)
    found = replace(found, integers=integers, precision=q.precision, noise=q.noise)
    found = with_sequence(with_grid(found), q)
    if not found.grid.size and not symmetric:
        found = _with_short_rows(found, q, groups)
    if len(products) or len(weighted.low):
        return found
    rows = found.rows
    return None if not len(rows.low) or _is_plain_graph(rows, q) or _is_chance(rows, q) else found


def _with_either_sign(q: Quadratic, others: np.ndarray) -> Rows:
    """Flows, or else implications. They go before the groups, whose linear terms they may hide."""
    equations = find_signed(q)
    return equations if len(equations.low) else find_implications(q, others)


def _is_plain_graph(rows: Rows, q: Quadratic) -> bool:
    """Whether it is an unweighted independent set with a mild penalty, which flips serve better."""
    if (rows.kinds != AT_MOST_ONE).any():
        return False
    weights, gains = q.weights[q.weights != 0], -q.linear
    is_even = max(np.ptp(weights), np.ptp(gains)) <= q.n * q.noise
    return bool(is_even and weights[0] <= _MILD * gains[0])


def _is_chance(rows: Rows, q: Quadratic) -> bool:
    """Whether these are the small cliques of an antiferromagnet, whose other pairs weigh as much.

    Its local optima hold about half of each clique, which looks like a count.
    """
    is_count = rows.kinds == CARDINALITY
    if is_count.mean() < 1 / 4 or np.median(rows.lengths[is_count]) >= beyond_chance(q.n):
        return False
    rest = _less(q, rows)
    heavy = np.count_nonzero(rest.weights >= 0.75 * np.median(rows.weights))
    return bool(heavy > _UNEXPLAINED * (rows.lengths @ (rows.lengths - 1)))


def _with_short_rows(found: Constraints, q: Quadratic, groups: Rows) -> Constraints:
    """With the constraints on one or two variables that show once `groups` are out of `q`."""
    if len(conflicts := find_conflicts(q, groups)):
        return replace(found, conflicts=conflicts)
    q, rows = _less(q, groups), found.rows
    if len(rows.low):
        implications = find_implications(q, np.r_[rows.weights, found.product_weights])
        q, rows = _less(q, implications), Rows.joined(q.n, [rows, implications])
    exclusions = find_exclusions(q, np.r_[rows.weights, found.product_weights])
    pinned = find_pinned(_less(q, exclusions), rows)
    return replace(found, rows=Rows.joined(q.n, [rows, exclusions, pinned]))


def _less(q: Quadratic, rows: Rows) -> Quadratic:
    return q.less_squares(rows.matrix, rows.weights, rows.centres) if len(rows.low) else q


def _oriented(q: Quadratic) -> tuple[Quadratic, bool, tuple[np.ndarray, np.ndarray]]:
    """`q` or its complement, whichever has ones where things are chosen, and its products."""
    other = q.complemented()
    own, others = find_products(q), find_products(other)
    if len(own[0]) != len(others[0]):
        complemented = len(others[0]) > len(own[0])
    else:  # choosing few of a group takes smaller linear terms than choosing all but a few
        complemented = np.abs(other.linear).sum() < 0.8 * np.abs(q.linear).sum()
    return (other, True, others) if complemented else (q, False, own)
