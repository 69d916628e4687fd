"""Inequalities with slack bits, and equations with unequal coefficients.

The penalty W / 2 (a . x - b)^2 puts W a[i] a[j] on each pair. A variable that is in nothing else,
as a slack bit is, has a row that is a multiple of a. Two such rows give a and W, and their linear
terms give b.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from ge_qubo import kernels
from ge_qubo.kernels.constrained.layouts import TOLERANCE
from ge_qubo.model.quadratic import Quadratic
from ge_qubo.problem.rows import EQUATION, INEQUALITY, Rows
from ge_qubo.reductions.recognition.lone_slack import find_lone_slack

_LARGEST_UNIT = 1000  # the least coefficient of an equation without slack is at most this
_MOST_ROUNDS = 3


class _Square(NamedTuple):
    """weight / 2 * (coefficients . x[variables] - centre)^2, on a load from `low` to `high`."""

    variables: np.ndarray
    coefficients: np.ndarray
    weight: float
    centre: float
    low: float
    high: float
    slack: np.ndarray


def find_weighted(q: Quadratic) -> tuple[Rows, np.ndarray, Quadratic]:
    """The constraints, which variables are their slack bits, and what is left of `q`."""
    found, slack = [], np.zeros(q.n, bool)
    for _ in range(_MOST_ROUNDS):  # taking some out may lay another bare
        if squares := _find_squares(q):
            rows, bits = _as_rows(squares, q.n), np.concatenate([each.slack for each in squares])
        else:
            rows, bits = find_lone_slack(q)
        if not len(rows.kinds):
            break
        slack[bits] = True
        q = q.less_squares(rows.matrix, rows.weights, rows.centres)
        found.append(rows)
    q.linear[slack] = 0
    return Rows.joined(q.n, found), slack, q


def _find_squares(q: Quadratic) -> list[_Square]:
    leaders, squares = np.full(q.n, -1), np.zeros(q.n)
    probes = np.sqrt(np.arange(2 * q.n) * 1e6 + 2).reshape(q.n, 2) % 1
    sums = np.column_stack([q.pairs @ probes, q.row_sizes()])
    kernels.patterns.find_multiples(q.storage, 8 * q.precision, probes, sums, leaders, squares)
    found = []
    for leader in np.flatnonzero(squares).tolist():
        neighbours, weights = q.row(leader)
        variables, weight = np.append(neighbours, leader), squares[leader]
        if not q.may_join(variables):
            continue
        coefficients, pure = np.append(weights / weight, 1), leaders[variables] == leader
        # Where the centre would be, if each variable's linear term were all penalty.
        centres = coefficients / 2 - q.linear[variables] / (weight * coefficients)
        guess = _Square(variables, coefficients, weight, 0, 0, 0, variables[:0])
        if square := _with_slack(guess, pure, centres, q.precision) or _without(
            guess, pure, centres
        ):
            found.append(square)
    return found


def _with_slack(
    guess: _Square, pure: np.ndarray, centres: np.ndarray, precision: float
) -> _Square | None:
    """Slack bits agree on the centre, and their subsets add up to every number in a range."""
    places = np.flatnonzero(pure)[np.argsort(centres[pure], kind="stable")]
    gaps = np.diff(centres[places]) > 4 * precision * np.abs(guess.coefficients).sum()
    bounds = np.flatnonzero(np.concatenate([[True], gaps, [True]]))
    best, best_rank = None, (False, 0.0)
    for k in np.flatnonzero(np.diff(bounds) >= 2):
        bits = places[bounds[k] : bounds[k + 1]]
        step = min(guess.coefficients[bits], key=abs)
        coefficients, centre = guess.coefficients / step, centres[bits[0]] / step
        sizes = np.sort(coefficients[bits])
        tolerance = max(TOLERANCE, 8 * precision * np.abs(coefficients).max())
        whole, exact = _is_whole(coefficients, tolerance), _is_whole(centre, tolerance)
        complete = (sizes > 0).all() and (sizes <= 1.5 + sizes.cumsum() - sizes).all()
        # Two bits are little evidence. With three, weights may be real and slack may have a cost.
        evident = (whole and exact) or (len(bits) >= 3 and sizes[-1] > 1.5)
        rank = exact, sizes.sum()
        if complete and _is_whole(sizes, tolerance) and evident and rank > best_rank:
            high = round(centre) if whole else centre
            best_rank, best = (
                rank,
                _Square(
                    guess.variables,
                    np.rint(coefficients) if whole else coefficients,
                    guess.weight * step**2,
                    high if exact else centre,
                    high - round(sizes.sum()),
                    high,
                    guess.variables[bits],
                ),
            )
    return best


def _without(guess: _Square, pure: np.ndarray, centres: np.ndarray) -> _Square | None:
    """An equation in whole numbers, whose penalty outweighs most of the linear costs."""
    if pure.sum() < max(4, len(pure) / 2):
        return None
    least = np.abs(guess.coefficients).min()
    for unit in range(1, _LARGEST_UNIT + 1):
        scale = unit / least
        if _is_whole(scale * guess.coefficients, TOLERANCE):
            total = round(np.median(scale * centres[pure]))
            if np.mean(np.abs(scale * centres[pure] - total) < 0.49) < 0.75:
                return None
            coefficients, weight = np.rint(scale * guess.coefficients), guess.weight / scale**2
            return _Square(guess.variables, coefficients, weight, total, total, total, guess.slack)
    return None


def _is_whole(values: np.ndarray, tolerance: float) -> bool:
    return bool(np.abs(values - np.rint(values)).max() <= tolerance)


def _as_rows(squares: list[_Square], n: int) -> Rows:
    variables, coefficients, *numbers, slack = zip(*squares, strict=True)
    starts = np.cumsum([0, *map(len, variables)])
    parts = np.concatenate(coefficients), np.concatenate(variables), starts
    kinds = np.array([INEQUALITY if len(bits) else EQUATION for bits in slack])
    weights, centres, low, high = np.array(numbers, np.float64)
    return Rows(csr_array(parts, shape=(len(squares), n)), weights, centres, low, high, kinds)
