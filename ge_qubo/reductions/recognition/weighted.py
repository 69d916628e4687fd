"""Inequalities with slack bits, and equations with unequal coefficients.

The penalty W / 2 (a . x - b)^2 puts W a[i] a[j] on each pair. A variable that is in nothing else,
as a slack bit is, has a row that is a multiple of a. Two such rows give a and W, and their linear
terms give b.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from ge_qubo import kernels
from ge_qubo.kernels.constrained.layouts import TOLERANCE
from ge_qubo.model.quadratic import Quadratic
from ge_qubo.problem.rows import EQUATION, INEQUALITY, Rows
from ge_qubo.reductions.recognition.budgets import find_budgets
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


class _Encoding(NamedTuple):
    """Bits that only ever count as one whole number: a row's slack, or an integer of the user's."""

    sizes: np.ndarray  # of the bits, which are `square.slack`
    square: _Square  # the penalty, if they are slack
    is_exact: bool  # whether its coefficients and its centre are whole

    @property
    def is_evident(self) -> bool:
        """Two bits are little evidence. With three, weights may be real and slack may cost."""
        return self.is_exact or (len(self.sizes) >= 3 and self.sizes.max() > 1.5)


def find_weighted(q: Quadratic) -> tuple[Rows, np.ndarray, csr_array, Quadratic]:
    """The constraints, which variables are their slack bits, the integers, and the rest of `q`.

    Each integer is a row that holds the sizes of its bits.
    """
    found, slack = [], np.zeros(q.n, bool)
    encodings: list[_Encoding] = []
    for _ in range(_MOST_ROUNDS):  # taking some out may lay another bare
        squares, candidates, seen = _find_squares(q)
        encodings = encodings or seen  # what rounding has touched shows fewer
        squares += _true_slack(candidates, encodings, q.n)
        if squares:
            rows, bits = _as_rows(squares, q.n), np.concatenate([each.slack for each in squares])
        else:
            rows, bits = find_lone_slack(q)
            rows = rows if len(bits) else find_budgets(q)
        if not len(rows.kinds):
            break
        slack[bits] = True
        q = q.less_squares(rows.matrix, rows.weights, rows.centres)
        found.append(rows)
    q.linear[slack] = 0
    return Rows.joined(q.n, found), slack, _integers(encodings, slack), q


def _find_squares(q: Quadratic) -> tuple[list[_Square], list[_Encoding], list[_Encoding]]:
    """The equations that lie bare, the encodings that may be slack, and all encodings."""
    leaders, squares = np.full(q.n, -1), np.zeros(q.n)
    probes = np.sqrt(np.arange(2 * q.n) * 1e6 + 2).reshape(q.n, 2) % 1
    sums = np.column_stack([q.pairs @ probes, q.row_sizes()])
    kernels.patterns.find_multiples(q.storage, 8 * q.precision, probes, sums, leaders, squares)
    found, candidates, encodings = [], [], []
    for leader in np.flatnonzero(squares).tolist():
        neighbours, weights = q.row(leader)
        variables, weight = np.append(neighbours, leader), squares[leader]
        if not q.may_join(variables):
            continue
        coefficients, pure = np.append(weights / weight, 1), leaders[variables] == leader
        # Where the centre would be, if each variable's linear term were all penalty.
        centres = coefficients / 2 - q.linear[variables] / (weight * coefficients)
        guess = _Square(variables, coefficients, weight, 0, 0, 0, variables[:0])
        own = list(_encodings(guess, pure, centres, q.precision))
        encodings += own
        evident = [each for each in own if each.is_evident]
        best = max(evident, key=lambda each: (each.is_exact, each.sizes.sum()), default=None)
        if best and (best.is_exact or len(evident) == 1):
            candidates.append(best)
        elif square := _without(guess, pure, centres):
            found.append(square)
    return found, candidates, encodings


def _true_slack(candidates: list[_Encoding], encodings: list[_Encoding], n: int) -> list[_Square]:
    """The squares of the candidates that are slack, and not integers of the user's.

    In a quadratic cost, any integer looks like the slack of a row that holds its neighbours. But
    true slack is in no other's row. So of two that meet, at most an exact one is slack.
    """
    is_exact, is_encoded = np.zeros((2, n), bool)
    for each in candidates:
        is_exact[each.square.slack] = each.is_exact
    for each in encodings:
        is_encoded[each.square.slack] = each.sizes.max() > 1.5

    def is_slack(each: _Encoding) -> bool:
        others = np.setdiff1d(each.square.variables, each.square.slack, assume_unique=True)
        return not is_exact[others].any() and (each.is_exact or is_encoded[others].mean() < 0.5)

    return [each.square for each in candidates if is_slack(each)]


def _encodings(
    guess: _Square, pure: np.ndarray, centres: np.ndarray, precision: float
) -> Iterator[_Encoding]:
    """The bits of one agree on the centre, and their subsets add up to every number in a range."""
    places = np.flatnonzero(pure)[np.argsort(centres[pure], kind="stable")]
    gaps = np.diff(centres[places]) > 4 * precision * np.abs(guess.coefficients).sum()
    bounds = np.flatnonzero(np.concatenate([[True], gaps, [True]]))
    for k in np.flatnonzero(np.diff(bounds) >= 2):
        bits = places[bounds[k] : bounds[k + 1]]
        step = min(guess.coefficients[bits], key=abs)
        coefficients, centre = guess.coefficients / step, centres[bits[0]] / step
        sizes = np.sort(coefficients[bits])
        tolerance = max(TOLERANCE, 8 * precision * np.abs(coefficients).max())
        whole, exact = _is_whole(coefficients, tolerance), _is_whole(centre, tolerance)
        complete = (sizes > 0).all() and (sizes <= 1.5 + sizes.cumsum() - sizes).all()
        if complete and _is_whole(sizes, tolerance) and len(bits) < len(pure):
            high = round(centre) if whole else centre
            square = _Square(
                guess.variables,
                np.rint(coefficients) if whole else coefficients,
                guess.weight * step**2,
                high if exact else centre,
                high - round(sizes.sum()),
                high,
                guess.variables[bits],
            )
            yield _Encoding(np.rint(coefficients[bits]), square, whole and exact)


def _integers(encodings: list[_Encoding], slack: np.ndarray) -> csr_array:
    """Those that are not slack, and whose sizes are 1, 2, 4, ... and a last one that is capped."""
    kept = [e for e in encodings if not slack[e.square.slack].any() and _doubles(e.sizes)]
    # Two like items of a knapsack look like an integer from 0 to 2, but few items have a twin.
    if 3 * sum(len(each.sizes) for each in kept) < np.count_nonzero(~slack):
        kept = [each for each in kept if len(each.sizes) >= 3]
    starts = np.cumsum([0, *(len(each.sizes) for each in kept)])
    orders = [(each, _rising(each.sizes)) for each in kept]
    sizes = np.concatenate([np.zeros(0), *(each.sizes[order] for each, order in orders)])
    bits = np.concatenate([starts[:0], *(each.square.slack[order] for each, order in orders)])
    return csr_array((sizes.astype(np.int64), bits, starts), (len(kept), len(slack)))


def _rising(sizes: np.ndarray) -> np.ndarray:
    """The places of the powers of two in turn, and then that of the capped bit."""
    powers = [int(np.argmax(sizes == 2**k)) for k in range(len(sizes) - 1)]
    return np.r_[powers, np.setdiff1d(np.arange(len(sizes)), powers)]


def _doubles(sizes: np.ndarray) -> bool:
    return bool(np.isin(2.0 ** np.arange(len(sizes) - 1), sizes).all())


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
