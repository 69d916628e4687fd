"""Linear equations over binary variables, and the QUBO that penalises breaking them."""

import math
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from ge_qubo.errors import InputError
from ge_qubo.problem.coefficients import INTEGER_BOUND, magnitude
from ge_qubo.problem.problem import Problem, Sense


class Equations(NamedTuple):
    """rows @ x == totals, in whole numbers. Columns after those of the cost are slack bits."""

    rows: sparse.coo_array
    totals: np.ndarray


def exactly(count: int, groups: np.ndarray) -> Equations:
    """Of the variables in each row of `groups`, `count` are 1."""
    number, size = groups.shape
    places = (np.arange(number, dtype=np.int32).repeat(size), groups.ravel())
    rows = sparse.coo_array((np.ones(groups.size, np.int64), places))
    return Equations(rows, np.full(number, count))


def at_most(weights: Any, capacities: np.ndarray) -> Equations:
    """weights @ x <= capacities, made into equations by slack bits that follow x."""
    slack = binary_digits(capacities)
    return Equations(sparse.hstack([sparse.coo_array(weights), slack], "coo"), capacities)


def binary_digits(limits: np.ndarray) -> sparse.coo_array:
    """A row for each limit, with columns of its own: powers of two and a remainder.

    The subsets of a row add up to each of 0 to its limit.
    """
    limits = np.asarray(limits, np.int64)
    counts = np.maximum(np.frexp(limits)[1], 1)
    rows, columns = np.arange(len(limits)).repeat(counts), np.arange(counts.sum())
    powers = 2 ** (columns - (counts.cumsum() - counts)[rows])
    digits = np.minimum(powers, limits[rows] - powers + 1)
    return sparse.coo_array((digits, (rows, columns)), (len(limits), len(columns)))


def penalty_weight(sufficient: int, strength: float) -> int:
    """`strength` times a penalty that is known to suffice, rounded up to a whole number."""
    if not 0 < strength <= 1e9:
        raise InputError(f"strength must be above 0 and at most 1e9, not {strength:g}")
    return math.ceil(strength * int(sufficient))


def share(per_cent: float, name: str) -> float:
    if per_cent > 100:
        raise InputError(f"{name} is in per cent, so it is at most 100, not {per_cent:g}")
    return per_cent / 100


def penalised(cost: Any, equations: list[Equations], penalty: int, sense: Sense = "min") -> Problem:
    """x' cost x, made worse by `penalty` times the squared error of each equation."""
    n = max(cost.shape[0], *(each.rows.shape[1] for each in equations))
    rows = sparse.vstack([_padded(each.rows, len(each.totals), n) for each in equations], "csr")
    totals = np.concatenate([each.totals for each in equations]).astype(np.int64)

    # For binary x, (a.x - b)^2 = 2 sum_{i<j} a_i a_j x_i x_j + sum_i (a_i - 2b) a_i x_i + b^2.
    products = rows.T @ rows
    linear = products.diagonal() - 2 * (totals @ rows)
    squares = 2 * sparse.triu(products, 1) + sparse.diags_array(linear, dtype=np.int64)
    constant = sum(total**2 for total in totals.tolist())
    if 2 * penalty * max(magnitude(squares.data), constant) >= INTEGER_BOUND:
        raise InputError("the penalties would pass the limit of 2^62; lower the size or strength")
    signed = penalty if sense == "min" else -penalty
    matrix = _padded(cost, n, n) + signed * squares
    return Problem.from_matrix(matrix, sense=sense, offset=signed * constant)


def _padded(matrix: Any, height: int, width: int) -> sparse.coo_array:
    entries = sparse.coo_array(matrix)
    return sparse.coo_array((entries.data, entries.coords), shape=(height, width))
