"""Palubeckis's generator of dense instances, which rebuilds p3000.1 to p7000.3 exactly.

The original makes one draw at a time from s <- 16807 s mod (2^31 - 1): a row's diagonal
coefficient, then for each later column a test against the density and, if it passes, a coefficient.
Here a row's draws are made at once, from the powers of 16807.
"""

from bisect import bisect_right

import numpy as np

from ge_qubo.errors import InputError
from ge_qubo.problem.assembly import mirror_upper
from ge_qubo.problem.limits import check_dense_size
from ge_qubo.problem.problem import Problem

MODULUS = 2**31 - 1
MULTIPLIER = 16807


def palubeckis(n: int, density: float = 100, seed: int = 1) -> Problem:
    """A dense QUBO with coefficients from -100 to 100; density is in per cent."""
    diagonal, pairs, _ = draw_matrix(n, density, seed)
    return Problem("qubo", "max", diagonal, pairs, pair_factor=2)


def draw_matrix(n: int, density: float, seed: int) -> tuple[np.ndarray, np.ndarray, int]:
    """The diagonal, the rest of the matrix, and the generator's last state."""
    check_dense_size(n)
    if density > 100:
        raise InputError(f"density is in per cent, from 0 to 100, not {density}")
    if seed % MODULUS == 0:
        raise InputError(f"Palubeckis's generator never leaves the seed {seed}; start from 1")
    # The test is in single precision; in double, five of the standard instances differ.
    passing = bisect_right(
        range(MODULUS), density, key=lambda s: float(np.float32(100 * s / 2**31))
    )
    powers = np.array([pow(MULTIPLIER, k + 1, MODULUS) for k in range(2 * n)], np.uint64)

    diagonal, pairs = np.empty(n, np.int64), np.zeros((n, n), np.int8)
    state = seed % MODULUS
    for i in range(n):
        length = n - 1 - i
        if passing == MODULUS:  # every test passes, so every second draw is a coefficient
            draws = _draws(powers[: 2 * length + 1 : 2], state)
            pairs[i, i + 1 :], last = _coefficients(draws[1:]), -1
        else:
            draws = _draws(powers[: 2 * length + 1], state)
            passes = draws[1:] < passing
            tests = np.flatnonzero(_are_tests(passes))[:length]
            passed = passes[tests]
            pairs[i, i + 1 :] = _coefficients(draws[tests + 2]) * passed
            last = length + int(np.count_nonzero(passed))
        diagonal[i], state = _coefficients(draws[:1])[0], int(draws[last])
    mirror_upper(pairs)
    return diagonal, pairs, state


def _draws(powers: np.ndarray, state: int) -> np.ndarray:
    products = powers * np.uint64(state)
    folded = (products >> 31).astype(np.uint32) + (products.astype(np.uint32) & MODULUS)
    return np.minimum(folded, folded - MODULUS)  # the difference wraps round if it is negative


def _coefficients(draws: np.ndarray) -> np.ndarray:
    return (draws.astype(np.int64) * 201 >> 31) - 100


def _are_tests(passes: np.ndarray) -> np.ndarray:
    """Which draws are tests, given which would pass as one.

    After a draw that would fail comes a test, whatever that draw was. From there, tests and
    coefficients alternate for as long as the draws would pass.
    """
    positions = np.arange(len(passes), dtype=np.int32)
    restarts = positions.copy()
    restarts[1:] *= ~passes[:-1]
    return (positions - np.maximum.accumulate(restarts)) & 1 == 0
