"""The linear constraints that a user declared, in the user's own coefficients."""

from __future__ import annotations

import hashlib
import math
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property
from numbers import Integral, Real

import numpy as np
from scipy.sparse import coo_array, csr_array

from ge_qubo.errors import InputError
from ge_qubo.problem.limits import MAX_MAGNITUDE
from ge_qubo.problem.rows import Rows
from ge_qubo.problem.tolerances import Gauge


@dataclass(frozen=True, eq=False)
class Declared:
    """Rows over the variables, where an open side is infinite. They say what is feasible."""

    rows: Rows
    names: Sequence[Hashable]
    penalty: float | None = None  # the weight of a squared violation, if the user chose one
    # The least and the most that each row's tolerance may be, if the user chose them.
    tolerance_range: tuple[np.ndarray, np.ndarray] | None = None
    # In a `Program`: the factors of the products that have columns after those of the variables,
    # in one array for each degree, and the largest size of each column's value.
    monomials: tuple[np.ndarray, ...] = ()
    reach: np.ndarray | None = None

    @classmethod
    def checked(
        cls, entries: coo_array, low: np.ndarray, high: np.ndarray, names: Sequence[Hashable]
    ) -> Declared:
        """Of a matrix and its bounds. Raises InputError for a bound that is no number."""
        matrix = csr_array(entries, dtype=np.float64)
        matrix.sum_duplicates()
        matrix.eliminate_zeros()
        low, high = low.astype(np.float64), high.astype(np.float64)
        if (wrong := ~((low < math.inf) & (high > -math.inf))).any():
            raise InputError(
                f"the constraint {names[int(wrong.argmax())]!r} has a bound that no sum can meet"
            )
        return cls(Rows.of(matrix, low, high), names)

    def measure(self, in_play: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """How far each load is under its low bound and over its high one, and its tolerance.

        `in_play` is the value of each entry's column.
        """
        under, over, tolerances = self._gauge.measure(in_play)
        if self.tolerance_range:
            tolerances = np.clip(tolerances, *self.tolerance_range)
        return under, over, tolerances

    @cached_property
    def tolerances(self) -> np.ndarray:
        """The most by which each load may pass its bounds, whatever is in play."""
        return self.measure(self._entry_reach)[2]

    @property
    def _entry_reach(self) -> np.ndarray:
        columns = self.rows.matrix.indices
        return np.ones(len(columns)) if self.reach is None else self.reach[columns]

    def widest(self) -> Rows:
        """The rows with bounds that hold every load that is within its tolerance, at any reach."""
        rows = self.rows
        margins = np.where(self.tolerances > 0, np.maximum(self._gauge.most, self.tolerances), 0)
        margins[rows.lengths == 0] = 0
        return rows._replace(low=rows.low - margins, high=rows.high + margins)

    def violations(self, x: np.ndarray) -> np.ndarray:
        """How far each constraint is outside its bounds; 0 for one that is kept."""
        if self.monomials:
            x = np.concatenate([x, *(x[factors].prod(axis=1) for factors in self.monomials)])
        under, over, tolerances = self.measure(x.take(self.rows.matrix.indices))
        outside = np.maximum(under, over)
        return np.where(outside > tolerances, outside, 0.0)

    def violation(self, x: np.ndarray) -> float:
        return float(self.violations(x).sum())

    def broken(self, x: np.ndarray) -> str:
        """The first few constraints that x breaks, for a message. Empty if there are none."""
        violations = self.violations(x)
        rows = np.flatnonzero(violations)
        named = ", ".join(f"{self.names[r]!r:.40} by {violations[r]:.6g}" for r in rows[:3])
        return named + (f" and {len(rows) - 3:,} more" if len(rows) > 3 else "")

    def digest(self) -> bytes:
        """A hash of the rows and the penalty."""
        matrix = self.rows.matrix
        parts = [matrix.indptr, matrix.indices, matrix.data, self.rows.low, self.rows.high]
        parts += self.monomials
        content = b"".join((part.astype("<f8") + 0).tobytes() for part in parts)
        return hashlib.sha256(f"{len(self.names)} {self.penalty!r}".encode() + content).digest()

    @cached_property
    def _gauge(self) -> Gauge:
        return Gauge(self.rows, self._entry_reach)


def less_exactly(bound: float, constant: float) -> float:
    """Without rounding, if both are whole."""
    whole = all(math.isfinite(each) and each == int(each) for each in (bound, constant))
    return int(bound) - int(constant) if whole else bound - constant


def check_doubles(values: Sequence[float], name: Callable[[int], Hashable]) -> None:
    """Rows are held in doubles, which would silently round a whole number beyond 2^53."""
    for k in np.flatnonzero(np.abs(np.array(values, np.float64)) >= 2**53).tolist():
        if isinstance(values[k], Integral) and int(values[k]) != float(values[k]):
            raise InputError(
                f"the constraint {name(k)!r:.60} needs the number {values[k]}, which has more "
                "digits than a double holds; write it in a larger unit"
            )


def checked_penalty(penalty: float | None) -> float | None:
    if penalty is None:
        return None
    if isinstance(penalty, bool) or not (isinstance(penalty, Real) and 0 < penalty < MAX_MAGNITUDE):
        raise InputError(f"penalty must be a positive number or None, not {penalty!r:.40}")
    return float(penalty)
