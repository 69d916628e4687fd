"""Arrays of coefficients: checking them, choosing their type, and summing them exactly."""

import math
import numbers
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from ge_qubo.errors import InputError
from ge_qubo.problem.limits import MAX_MAGNITUDE

INTEGER_BOUND = 2**62  # whole numbers below this stay integers: two of them add up in int64
_PLAIN_TYPES = {int, float, np.int64, np.float64}  # which numpy converts as the loop below would


def as_numbers(values: Any, describe: Callable[[int], str]) -> np.ndarray:
    """Finite real values as an array, of signed integers if all are whole. May share memory.

    `describe` names the entry at a flat position, for the message about a bad one.
    """
    array = _real_array(values, describe)
    largest = magnitude(array)
    if not largest <= MAX_MAGNITUDE:
        position = int(np.argmin(np.abs(array.astype(np.float64)) <= MAX_MAGNITUDE))
        raise InputError(
            f"{describe(position)} is {str(array.flat[position]).replace('nan', 'NaN')}; "
            f"coefficients must be finite and at most {MAX_MAGNITUDE:g} in size"
        )
    if largest >= INTEGER_BOUND:
        return array.astype(np.float64, copy=False)
    if array.dtype.kind == "i":
        return array
    if array.dtype.kind != "f" or np.array_equal(array, np.trunc(array)):
        return array.astype(integer_type(largest))
    return array.astype(np.float32 if array.itemsize <= 4 else np.float64, copy=False)


def as_number(value: Any, what: str) -> int | float:
    if isinstance(value, int | float) and abs(value) < 2**53:  # the usual case, without numpy
        return int(value) if value == int(value) else float(value)
    return as_numbers([value], lambda _: what).item()


def _real_array(values: Any, describe: Callable[[int], str]) -> np.ndarray:
    if not isinstance(values, np.ndarray):
        values = np.array(values) if set(map(type, values)) <= _PLAIN_TYPES else values
    elif values.dtype == object and set(map(type, values.flat)) <= _PLAIN_TYPES:
        values = np.array(values.tolist())
    if isinstance(values, np.ndarray) and values.dtype.kind in "biuf":
        return np.asarray(values)
    reals: list[int | float] = []
    for position, value in enumerate(values.flat if isinstance(values, np.ndarray) else values):
        if not isinstance(value, numbers.Real | Decimal | np.bool_):
            raise InputError(f"{describe(position)} is {value!r:.40}, not a real number")
        exact = isinstance(value, numbers.Integral) and abs(int(value)) < INTEGER_BOUND
        try:
            reals.append(int(value) if exact else float(value))  # type: ignore[arg-type]
        except OverflowError:
            reals.append(math.inf)
    return np.array(reals).reshape(getattr(values, "shape", -1))


def magnitude(array: np.ndarray) -> int | float:
    """The largest absolute value, or NaN if there is one. Safe for the most negative integer."""
    return max(array.max().item(), -array.min().item()) if array.size else 0


def integer_type(largest: float) -> np.dtype:
    """The narrowest signed type that holds `largest` and its negative."""
    return np.min_scalar_type(-int(largest) - 1)


def narrowed(array: np.ndarray) -> np.ndarray:
    if array.dtype.kind == "f":
        return array
    return array.astype(integer_type(magnitude(array)), copy=False)


def widened(array: np.ndarray) -> np.ndarray:
    """A copy in int64 or float64."""
    return array.astype(np.float64 if array.dtype.kind == "f" else np.int64)


def row_sums(weights: np.ndarray, starts: np.ndarray) -> np.ndarray:
    """Of whole weights in compressed rows. `np.add.reduceat` would get empty rows wrong."""
    return np.diff(np.concatenate([[0], weights.cumsum(dtype=np.int64)])[starts])


def exact_sum(array: np.ndarray) -> Fraction:
    """The sum, with no overflow and no rounding."""
    if array.dtype.kind != "f":
        if array.itemsize < 8:
            return Fraction(int(array.sum(dtype=np.int64)))
        return Fraction((int((array >> 32).sum()) << 32) + int((array & 0xFFFFFFFF).sum()))
    # Peel off the leading bits of every value, few enough that doubles add them exactly.
    total, rest = Fraction(0), array.astype(np.float64)
    bits = 53 - rest.size.bit_length()
    while largest := magnitude(rest):
        unit = max(math.ldexp(1.0, math.frexp(largest)[1] - bits), math.ulp(0.0))
        leading = np.trunc(rest / unit)
        total += int(leading.sum()) * Fraction(unit)
        rest -= leading * unit
    return total


def exact_dot(*arrays: np.ndarray) -> Fraction:
    """The sum of the products of parallel arrays, with no overflow and no rounding."""
    present = np.logical_and.reduce([array != 0 for array in arrays])
    weights, *factors = (array[present] for array in arrays)
    if all((np.abs(factor) == 1).all() for factor in factors):
        return exact_sum(widened(weights) * np.prod(factors, axis=0, dtype=np.int8))
    product, exponent = np.ones(len(weights), object), 0  # Python's integers, times a power of two
    for array in (weights, *factors):
        if array.dtype.kind == "f":
            fractions, exponents = np.frexp(array.astype(np.float64))
            product <<= (exponents - exponents.min()).astype(object)
            array, exponent = (
                np.ldexp(fractions, 53).astype(np.int64),
                exponent + exponents.min() - 53,
            )
        product *= array.astype(object)
    return product.sum() * Fraction(2) ** int(exponent)
