"""Finding all the constraints of a problem, from its coefficients alone."""

from dataclasses import replace

import numpy as np

from ge_qubo.model.constraints import Constraints
from ge_qubo.model.quadratic import Quadratic
from ge_qubo.problem.pairs import stored_arrays
from ge_qubo.problem.problem import Problem
from ge_qubo.problem.rows import Rows
from ge_qubo.reductions.grids import with_grid, with_sequence
from ge_qubo.reductions.recognition.groups import find_conflicts, find_groups
from ge_qubo.reductions.recognition.lone_slack import with_at_most_ones
from ge_qubo.reductions.recognition.products import find_products, less_products
from ge_qubo.reductions.recognition.weighted import find_weighted

MOST_ENTRIES = 2**26  # recognition holds up to three copies of them, as doubles
_SCREENED_FROM = 200  # variables of a dense problem
_SAMPLED_ROWS = 16


def recognise(problem: Problem, symmetric: bool) -> Constraints | None:
    """The constraints that the problem's penalties stand for, or None if there are none.

    `symmetric` says that x and 1 - x always have the same value.
    """
    if not _worth_a_look(problem, symmetric):
        return None
    # Slack bits come first: their penalties cover the pairs of all the others.
    weighted, slack, q = find_weighted(Quadratic.of(problem))
    q, complemented, (products, product_weights) = _oriented(q)
    if complemented:
        weighted = weighted.complemented()
    q = less_products(q, products, product_weights)
    groups = find_groups(q, np.bincount(weighted.matrix.indices, minlength=q.n) > 0)
    if symmetric:  # any clique of a Max-Cut graph looks like a count of half its vertices
        groups = groups.chosen(np.diff(groups.matrix.indptr) == q.n)
    rows = Rows.joined(q.n, [with_at_most_ones(weighted), groups])
    if not len(rows.kinds) and not len(products):
        return None
    found = Constraints(rows, slack, products, product_weights, complemented)
    found = replace(found, precision=q.precision, noise=q.noise)
    found = with_sequence(with_grid(found), q)
    return found if found.grid.size else replace(found, conflicts=find_conflicts(q, groups))


def _oriented(q: Quadratic) -> tuple[Quadratic, bool, tuple[np.ndarray, np.ndarray]]:
    """`q` or its complement, whichever has ones where things are chosen, and its products."""
    other = q.complemented()
    own, others = find_products(q), find_products(other)
    if len(own[0]) != len(others[0]):
        complemented = len(others[0]) > len(own[0])
    else:  # choosing few of a group takes smaller linear terms than choosing all but a few
        complemented = np.abs(other.linear).sum() < 0.8 * np.abs(q.linear).sum()
    return (other, True, others) if complemented else (q, False, own)


def _worth_a_look(problem: Problem, symmetric: bool) -> bool:
    """A quick test that spares most problems without penalties the full search."""
    pairs, n = problem.pairs, problem.n
    entries = stored_arrays(pairs)["weights"].size
    # The only symmetric constraints split all the variables in two, and so couple every pair.
    if n < 3 or not 0 < entries <= MOST_ENTRIES or (symmetric and entries < n * (n - 1)):
        return False
    if not isinstance(pairs, np.ndarray) or n < _SCREENED_FROM:
        return True
    largest = np.argsort(np.abs(problem.linear), kind="stable")[-_SAMPLED_ROWS:]
    return any(_looks_penalised(pairs, i) for i in [*range(0, n, n // _SAMPLED_ROWS), *largest])


def _looks_penalised(pairs: np.ndarray, i: int) -> bool:
    """Whether a row has a few outstanding pairs, or resembles its heaviest neighbour's."""
    mine = pairs[i].astype(np.float64)
    heaviest = np.abs(mine).argmax()
    if mine[heaviest] == 0:
        return False
    mine, theirs = (row / np.abs(row).max() for row in (mine, pairs[heaviest].astype(np.float64)))
    typical = np.sqrt(np.mean(mine**2))
    # Both would be five standard deviations in rows of random numbers.
    return bool(typical < 1 / 6 or abs(mine @ theirs) > 5 * typical * np.linalg.norm(theirs))
