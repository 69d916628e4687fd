"""Whether a declared row is kept: its load, added up accurately, and how far that may be out.

A row of whole numbers is exact at any size. Any other may pass a bound by the rounding of the terms
that are in play and of the bound, and by 1e-6 besides, but never by half of a coefficient.
"""

import numpy as np
from scipy.sparse import csr_array, vstack

from ge_qubo.problem.rows import Rows

_ABSOLUTE = 1e-6  # as in integer programming solvers
_OF_SMALLEST = 1e-3  # takes its place in a row whose coefficients are tiny
_DOUBLE = 1e-14  # the relative error of a double that came out of a few sums
_SINGLE = 2.0**-23
# Of a row's smallest coefficient. Its constant may take as much again, which stays under a half.
_MOST_SHARE = 0.24


class Gauge:
    """Measures rows against their bounds. `in_play` is the whole value of each entry's column.

    `reach` is the largest size of that value.
    """

    def __init__(self, rows: Rows, reach: np.ndarray | int = 1) -> None:
        self._rows, data = rows, rows.matrix.data
        errors = rounding_of(data)
        of_bounds = np.maximum(rounding_of(rows.low), rounding_of(rows.high))
        whole = rows.per_row(np.add, errors) + of_bounds == 0
        smallest = smallest_coefficients(rows)
        allowed = of_bounds + np.minimum(_ABSOLUTE, _OF_SMALLEST * smallest)
        self._allowed, self.most = np.where(whole, 0, allowed), _MOST_SHARE * smallest
        parts = [errors, *_limbs(rows, reach, whole, np.minimum(allowed, self.most))]
        entries = np.arange(len(data), dtype=rows.matrix.indptr.dtype)
        self._count, shape = len(parts), (len(rows.low), len(data))
        self._parts = vstack([csr_array((p, entries, rows.matrix.indptr), shape) for p in parts])
        self._parts.eliminate_zeros()

    def measure(self, in_play: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """How far each load is under its low bound and over its high one, and its tolerance."""
        rows = self._rows
        errors, *limbs = (self._parts @ in_play).reshape(self._count, len(rows.low))
        if in_play.min(initial=0) < 0:
            errors = (self._parts @ np.abs(in_play))[: len(rows.low)]
        under, over = rows.low, -rows.high
        for limb in limbs:  # the largest first, so that it cancels the bound without error
            under, over = under - limb, over + limb
        return under, over, np.minimum(self._allowed + errors, self.most)


def rounding_of(values: np.ndarray) -> np.ndarray:
    """How far each may be from the number that was meant. A whole or infinite one is exact."""
    sizes = np.abs(np.where(values == np.rint(values), 0, values))
    # A fraction that fits into 24 bits and is no short one, as 0.5 is, was once a float32.
    was_single = (sizes == sizes.astype(np.float32)) & (sizes * 1024 % 1 != 0)
    return sizes * np.where(was_single, _SINGLE, _DOUBLE)


def smallest_coefficients(rows: Rows) -> np.ndarray:
    """Leaving out what is left of terms that cancelled, as in 0.1 x + 0.2 x - 0.3 x."""
    sizes = np.abs(rows.matrix.data)
    noise = rows.per_row(np.maximum, np.where(sizes % 1, sizes, 0)) * 2.0**-48
    return rows.per_row(np.minimum, np.where(sizes > rows.per_entry(noise), sizes, np.inf), np.inf)


def less_constants(rows: Rows, constants: np.ndarray) -> Rows:
    """For low <= load + constant <= high. The bounds widen by the rounding of the difference."""
    errors = np.max([rounding_of(each) for each in (constants, rows.low, rows.high)], axis=0)
    errors = np.minimum(errors, _MOST_SHARE * smallest_coefficients(rows)) * (constants != 0)
    return rows._replace(low=rows.low - constants - errors, high=rows.high - constants + errors)


def _limbs(
    rows: Rows, reach: np.ndarray | int, whole: np.ndarray, tolerances: np.ndarray
) -> list[np.ndarray]:
    """The coefficients as a sum of arrays, each of which doubles can add up well enough.

    One will do unless a row's terms differ hugely in size. Then its leading bits are split off,
    few enough that their sums are exact.
    """
    limbs, rest = list[np.ndarray](), rows.matrix.data
    while True:
        totals = rows.per_row(np.add, np.abs(rest) * reach)
        safe = np.where(whole, totals < 2.0**53, rows.lengths * totals * 2.0**-49 <= tolerances)
        if safe.all():
            return [*limbs, rest]
        units = rows.per_entry(np.ldexp(1.0, np.maximum(np.frexp(totals)[1] - 52, -1074)))
        limbs.append(
            np.where(rows.per_entry(safe) | (reach == 0), rest, np.trunc(rest / units) * units)
        )
        rest = rest - limbs[-1]
