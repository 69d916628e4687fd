"""A problem as integer couplings and fields to maximise, so that the search never drifts."""

import math
from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from ge_qubo.problem.coefficients import integer_type, magnitude, row_sums
from ge_qubo.problem.pairs import Pairs, row_blocks
from ge_qubo.problem.problem import Problem

WIDE_BOUND = 2.0**57  # on the sum of all sizes; changes of variable multiply it by up to 8
NARROW_BOUND = 2.0**27  # on the sum of a row's sizes, for 32-bit gains
NARROW_FROM = 1000  # variables; a smaller dense problem is quick enough in 64 bits
_LONGEST_DECIMAL = 2.0**44


class Scale(NamedTuple):
    """How a problem's values become scores."""

    factor: float  # by which its coefficients were multiplied, to be rounded
    unit: float  # what a point of score is worth in the problem; negative when minimising
    exact: bool  # whether they were all whole then, as far as doubles of their largest size tell


class IntegerForm(NamedTuple):
    """Maximise (s'Js / 2 + h's) / 2 over spins s, with the couplings J and the fields h."""

    couplings: Pairs
    fields: np.ndarray
    scale: Scale


def integer_form(problem: Problem) -> IntegerForm:
    scale, exact = _choose_scale(problem)
    sign = 1 if problem.sense == "max" else -1
    linear, factor = sign * _rounded(problem.linear, scale).astype(np.int64), problem.pair_factor
    multiplier = -sign if problem.kind == "cut" else sign
    if problem.kind == "qubo":
        # x = (s + 1) / 2 turns each pair into a coupling and a share of two fields.
        fields, unit = 2 * linear // factor + sign * _row_sums(problem.pairs, scale), factor / 2
    elif problem.kind == "cut":
        fields, unit = linear, factor
    elif (linear % factor).any():
        fields, unit, multiplier = linear, 2, sign * factor
    else:
        fields, unit = linear // factor, 2 * factor
    divisor = _common_divisor(problem.pairs, scale, fields)
    couplings = _converted(problem.pairs, scale, multiplier, divisor)
    worth = sign * unit * divisor / scale
    return IntegerForm(couplings, fields // divisor, Scale(scale, worth, exact))


def rounding_is_harmless(problem: Problem, scale: Scale) -> bool:
    """Whether an optimum of the integer form is one of the problem.

    For whole coefficients that must be exact. For others, all the rounding together may come to
    a millionth of the smallest.
    """
    if problem.pairs.dtype.kind == problem.linear.dtype.kind == "i":
        return scale.exact
    error, smallest = 0.0, math.inf
    for part in chain([problem.linear], _blocks(problem.pairs)):
        sizes = np.abs(part[part != 0], dtype=np.float64) * scale.factor
        error += float(np.abs(sizes - np.rint(sizes)).sum())
        smallest = min(smallest, sizes.min(initial=math.inf))
        if part.dtype.kind == "i" and magnitude(part) > 2**53:  # doubles have lost some digits
            return False
    return error <= 1e-6 * smallest


def _blocks(pairs: Pairs) -> Iterator[np.ndarray]:
    if isinstance(pairs, np.ndarray):
        yield from (pairs[rows] for rows in row_blocks(len(pairs)))
    else:
        yield pairs.data


def _largest(pairs: Pairs) -> float:
    return max(map(magnitude, _blocks(pairs)), default=0)


def _rounded(values: np.ndarray, scale: float) -> np.ndarray:
    if scale == 1 and values.dtype.kind == "i":
        return values
    return np.rint(values.astype(np.float64) * scale).astype(np.int64)


def _choose_scale(problem: Problem) -> tuple[float, bool]:
    """What to multiply the coefficients by, and whether that leaves nothing to round."""
    pairs, linear = problem.pairs, problem.linear
    largest = max(_largest(pairs), magnitude(linear))
    whole = pairs.dtype.kind == linear.dtype.kind == "i"
    if largest == 0 or (whole and largest * (pairs.size + problem.n) < WIDE_BOUND):
        return 1, True
    sizes = np.abs(linear.astype(np.float64)) + _row_sizes(pairs)
    total = math.fsum(sizes)
    if whole and total < WIDE_BOUND:
        return 1, True
    digits = -math.floor(math.log10(largest))
    for power in range(digits, min(digits + 14, 308)):
        scale = 10.0**power
        fits = largest * scale < _LONGEST_DECIMAL and total * scale < WIDE_BOUND
        if fits and all(
            _is_whole(part, scale, largest) for part in chain([linear], _blocks(pairs))
        ):
            return scale, not whole or _all_divisible(problem, 10**-power)
    if isinstance(pairs, np.ndarray) and problem.n >= NARROW_FROM:
        narrow = _power_of_two_below(NARROW_BOUND, sizes.max())
        samples = [linear, *pairs[:: problem.n // 16]]
        if _survive(pairs, narrow) and all(_stay_distinct(sample, narrow) for sample in samples):
            return narrow, False
    return _power_of_two_below(WIDE_BOUND, total), False


def _power_of_two_below(bound: float, size: float) -> float:
    return 2.0 ** min(math.frexp(bound)[1] - 1 - math.frexp(size)[1], 1000)


def _is_whole(values: np.ndarray, scale: float, largest: float) -> bool:
    """Up to the rounding that a double as large as the largest has suffered."""
    scaled = values.astype(np.float64) * scale
    rounded = np.rint(scaled)
    vanished = np.count_nonzero(rounded) < np.count_nonzero(values)
    return not vanished and magnitude(scaled - rounded) <= largest * scale * 2.0**-51


def _all_divisible(problem: Problem, divisor: int) -> bool:
    """Whole numbers have suffered no rounding, so every digit of theirs counts."""
    parts = chain([problem.linear], _blocks(problem.pairs))
    return not any((part % np.int64(divisor)).any() for part in parts)


def _survive(pairs: Pairs, scale: float) -> bool:
    """Whether nearly all non-zeros keep several bits. A few huge entries would prevent that."""
    sizes = (np.abs(block) * scale for block in _blocks(pairs))
    faint, present = np.sum([(((s > 0) & (s < 16)).sum(), (s > 0).sum()) for s in sizes], axis=0)
    return bool(faint <= 0.01 * present)


def _stay_distinct(values: np.ndarray, scale: float) -> bool:
    """Rounding merges many values where small costs ride on large penalties, and few otherwise."""
    sample = np.unique(values[:: max(1, len(values) // 256)])
    return len(np.unique(_rounded(sample, scale))) >= 0.95 * len(sample)


def _row_sizes(pairs: Pairs) -> np.ndarray:
    if isinstance(pairs, np.ndarray):
        return np.concatenate([np.abs(b, dtype=np.float64).sum(axis=1) for b in _blocks(pairs)])
    return abs(pairs.astype(np.float64)).sum(axis=1)


def _row_sums(pairs: Pairs, scale: float) -> np.ndarray:
    if isinstance(pairs, np.ndarray):
        sums = [_rounded(block, scale).sum(axis=1, dtype=np.int64) for block in _blocks(pairs)]
        return np.concatenate([np.zeros(0, np.int64), *sums])
    return row_sums(_rounded(pairs.data, scale), pairs.indptr)


def _common_divisor(pairs: Pairs, scale: float, fields: np.ndarray) -> int:
    """Dividing by it often brings weights into a narrower, faster type."""
    divisor = int(np.gcd.reduce(fields))
    for block in _blocks(pairs):
        if divisor == 1:
            break
        divisor = math.gcd(divisor, int(np.gcd.reduce(_rounded(block, scale), axis=None)))
    return divisor or 1


def _converted(pairs: Pairs, scale: float, multiplier: int, divisor: int) -> Pairs:
    if (scale, multiplier, divisor) == (1, 1, 1) and pairs.dtype.kind == "i":
        return pairs

    def convert(block: np.ndarray) -> np.ndarray:
        return _rounded(block, scale).astype(np.int64) // divisor * multiplier

    dtype = integer_type(magnitude(convert(np.array([_largest(pairs)]))))
    if isinstance(pairs, np.ndarray):
        converted = np.empty(pairs.shape, dtype)
        for rows in row_blocks(len(pairs)):
            converted[rows] = convert(pairs[rows])
        return converted
    arrays = convert(pairs.data).astype(dtype), pairs.indices.copy(), pairs.indptr.copy()
    graph = csr_array(arrays, shape=pairs.shape)
    graph.eliminate_zeros()
    return graph
