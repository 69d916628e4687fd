"""Quick tests that spare most problems without penalties the full search for them."""

import numpy as np

from ge_qubo.model.quadratic import Quadratic
from ge_qubo.problem.coefficients import magnitude
from ge_qubo.problem.pairs import stored_arrays
from ge_qubo.problem.problem import Problem
from ge_qubo.reductions.recognition.pairwise import implication_penalty

MOST_ENTRIES = 2**26  # recognition holds up to three copies of them, as doubles
_SAMPLED_FROM = 200  # variables of a dense problem
_SAMPLED_ROWS = 16
_FEWEST_PAIRS = 30  # for their distribution to say anything
_OUTSTANDING = 6  # times the root mean square of the weights, which normal ones never reach
_LOPSIDED = 0.3  # the lead of one sign, as a share of the total size


def is_worth_a_look(problem: Problem, symmetric: bool) -> bool:
    """A test that copies nothing. `symmetric` says that x and 1 - x always have the same value."""
    pairs, n = problem.pairs, problem.n
    if n < 3 or not 0 < stored_arrays(pairs)["weights"].size <= MOST_ENTRIES:
        return False
    if isinstance(pairs, np.ndarray) and n >= _SAMPLED_FROM:
        largest = np.argsort(np.abs(problem.linear), kind="stable")[-_SAMPLED_ROWS:]
        if not any(
            _looks_penalised(pairs, i) for i in [*range(0, n, n // _SAMPLED_ROWS), *largest]
        ):
            return False
    # The only symmetric constraints split all the variables in two, and so couple every pair.
    return not symmetric or 2 * problem.pair_count >= 0.9 * n * (n - 1)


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


def is_all_cost(q: Quadratic) -> bool:
    """Whether it plainly holds no penalty: nothing gains, or the pairs are like a spin glass's.

    Penalties outweigh costs, so they stand out or make one sign prevail. The exceptions are rows
    with both signs, which show in their triangles, and implications among exclusions.
    """
    if q.linear.min() >= 0 and q.weights.min() >= 0:
        return True
    if isinstance(q.pairs, np.ndarray) and q.n >= _SAMPLED_FROM:
        return False  # its rows have already looked penalised
    weights = q.weights[q.weights != 0]
    if len(weights) < 2 * _FEWEST_PAIRS:
        return False
    weights /= (largest := magnitude(weights))
    squares = np.square(weights)
    if _OUTSTANDING**2 * squares.sum() < len(weights):
        return False
    # The cubes speak for the heavy pairs, and the weights themselves for the many.
    if any(
        abs(each.sum()) > _LOPSIDED * np.abs(each).sum() for each in (weights, squares * weights)
    ):
        return False
    return not (_has_positive_triangles(q, largest) or _may_imply(q))


def _has_positive_triangles(q: Quadratic, largest: float) -> bool:
    """The pairs W a[i] a[j] of a squared row have a positive product around every triangle."""
    pairs = q.pairs / largest
    rows = pairs[:: max(1, q.n // (4 * _SAMPLED_ROWS))]
    sizes = abs(rows)
    signed, total = (rows @ pairs * rows).sum(), (sizes @ abs(pairs) * sizes).sum()
    # A sparse graph has a few triangles by chance, far fewer than it has pairs.
    return bool(signed > 0.2 * total + 0.1 * (stored_arrays(sizes)["weights"] ** 3).sum())


def _may_imply(q: Quadratic) -> bool:
    """Whether the negative pairs are alike, and each has an end whose linear term may pay."""
    if not (penalty := implication_penalty(q)):
        return False
    unpaid = q.linear <= -penalty
    return not (unpaid & ((q.pairs < -0.75 * penalty) @ unpaid)).any()
