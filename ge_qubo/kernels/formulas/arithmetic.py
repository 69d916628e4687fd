"""The operations of formulas, written once for numpy's arrays and for the numbers of a kernel.

The libraries' logarithms and powers differ in their last digit between processors, which would
change a run. These use only what IEEE 754 defines exactly. An undefined result is NaN.
"""

from typing import Any

import numpy as np

_LN2 = 0.6931471805599453
_ROOT_OF_A_HALF = 0x3FE6A09E667F3BCD  # as the bits of a double
_SMALLEST, _LARGEST, _LARGEST_EXPONENT = 1e-300, 1e300, 690.0
_SPLITTER = 2.0**13 + 1


def where(condition: Any, then: Any, otherwise: Any) -> Any:
    return np.where(condition, then, otherwise)


def least(a: Any, b: Any) -> Any:
    """Adding 0 turns -0 into 0: processors disagree on which of the two is less."""
    return np.minimum(a, b) + 0.0


def most(a: Any, b: Any) -> Any:
    return np.maximum(a, b) + 0.0


def drawn(k: Any, uniform: Any) -> Any:
    """A whole number from 1 to k, given a random one below 1."""
    return 1 + np.floor(uniform * np.maximum(1.0, np.floor(k)))


def log(x: Any) -> Any:
    """With x = m 2^e and m near 1, this is e ln 2 plus a series for 2 artanh((m - 1)/(m + 1))."""
    bits = np.float64(where(x > _SMALLEST, x, _SMALLEST)).view(np.int64)
    exponent = (bits - _ROOT_OF_A_HALF) >> 52
    m = np.int64(bits - (exponent << 52)).view(np.float64)
    s = (m - 1) / (m + 1)
    z = s * s
    tail = 1 / 11 + z * (1 / 13 + z * (1 / 15 + z * (1 / 17 + z * (1 / 19))))
    series = 1 + z * (1 / 3 + z * (1 / 5 + z * (1 / 7 + z * (1 / 9 + z * tail))))
    value = where(x < np.inf, exponent * _LN2 + 2 * s * series, x)
    return where(x > 0, value, where(x == 0, -np.inf, np.nan))


def exp(x: Any) -> Any:
    """With x = k ln 2 + r and r near 0, this is 2^k times Taylor's series in r."""
    is_in_range = np.abs(x) < _LARGEST_EXPONENT
    k = np.floor(where(is_in_range, x, 0.0) * (1 / _LN2) + 0.5)
    r = x - k * _LN2
    tail = 1 / 362880 + r * (1 / 3628800 + r * (1 / 39916800 + r * (1 / 479001600)))
    tail = 1 / 120 + r * (1 / 720 + r * (1 / 5040 + r * (1 / 40320 + r * tail)))
    series = 1 + r * (1 + r * (1 / 2 + r * (1 / 6 + r * (1 / 24 + r * tail))))
    value = series * np.int64((np.int64(k) + 1023) << 52).view(np.float64)
    return where(is_in_range, value, where(x < 0, 0.0, x * np.inf))


def power(x: Any, y: Any) -> Any:
    """Rounded to 40 bits by Veltkamp's splitting, so that 2^3 is 8 and not a hair less."""
    size = exp(y * log(np.abs(x)))
    split = size * _SPLITTER
    size = where(size < _LARGEST, split - (split - size), size)
    parity = y - 2 * np.floor(y / 2)
    signed = where((x >= 0) | (parity == 0), size, where(parity == 1, -size, np.nan))
    return where((y == 0) | (x == 1), 1.0, signed)
