"""The linear constraints that a user declared, in the user's own coefficients."""

from __future__ import annotations

import hashlib
import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from numbers import Real
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array, csr_array

from ge_qubo.errors import InputError
from ge_qubo.problem.coefficients import as_numbers
from ge_qubo.problem.labelled import Term
from ge_qubo.problem.limits import MAX_MAGNITUDE, check_expansion

ROUNDING = 1e-12  # of the total size of a row's coefficients: 0.1 + 0.2 is at most 0.3


class Constraint(NamedTuple):
    """low <= the sum of weight * variable <= high, where a term is (label, weight)."""

    name: Hashable
    terms: Iterable[tuple[Hashable, float]]
    low: float
    high: float


@dataclass(frozen=True, eq=False)
class Declared:
    """low <= matrix @ x <= high, for x of zeros and ones. An open side is infinite."""

    matrix: csr_array
    low: np.ndarray
    high: np.ndarray
    names: Sequence[Hashable]
    penalty: float | None = None  # the weight of a squared violation, if the user chose one

    @classmethod
    def from_constraints(
        cls,
        constraints: Sequence[Constraint],
        labels: Sequence[Hashable],
        penalty: float | None = None,
    ) -> Declared | None:
        """Of constraints over the variables with these labels; None if there are none."""
        if not constraints:
            return None
        index: Mapping[Hashable, int] = {label: k for k, label in enumerate(labels)}
        entries = [(r, index[u], w) for r, each in enumerate(constraints) for u, w in each.terms]
        rows, columns, weights = zip(*entries, strict=True) if entries else ((), (), ())
        names, _, low, high = zip(*constraints, strict=True)
        values = as_numbers(
            weights, lambda k: f"the weight of {labels[columns[k]]!r} in {names[rows[k]]!r}"
        )
        places = np.array(rows, np.int64), np.array(columns, np.int64)
        matrix = coo_array((values.astype(np.float64), places), (len(names), len(labels)))
        return cls.checked(matrix, np.array(low), np.array(high), names, penalty)

    @classmethod
    def checked(
        cls,
        entries: coo_array,
        low: np.ndarray,
        high: np.ndarray,
        names: Sequence[Hashable],
        penalty: float | None = None,
    ) -> Declared:
        """Raises InputError for a bound that is no number, and for rows too long to expand."""
        matrix = csr_array(entries, dtype=np.float64)
        matrix.sum_duplicates()
        matrix.eliminate_zeros()
        low, high = low.astype(np.float64), high.astype(np.float64)
        if (wrong := ~((low < math.inf) & (high > -math.inf))).any():
            raise InputError(
                f"the constraint {names[int(wrong.argmax())]!r} has a bound that no sum can meet"
            )
        least, most = load_range(matrix)
        binding = np.flatnonzero((low > least) | (high < most))
        sizes, used = np.diff(matrix.indptr)[binding], len(np.unique(matrix[binding].indices))
        check_expansion(sizes, used, lambda k: names[binding[k]])
        return cls(matrix, low, high, names, penalty)

    @cached_property
    def tolerances(self) -> np.ndarray:
        """By how much each load may pass its bounds. Whole numbers add up exactly."""
        matrix = self.matrix
        allowed = ROUNDING * abs(matrix).sum(axis=1)
        fractions = csr_array((matrix.data % 1, matrix.indices, matrix.indptr), matrix.shape)
        return np.where(fractions.sum(axis=1) > 0, allowed, np.minimum(allowed, 1e-6))

    def violations(self, x: np.ndarray) -> np.ndarray:
        """How far each constraint is outside its bounds; 0 for one that is kept."""
        loads = self.matrix @ x.astype(np.float64)
        outside = np.maximum(self.low - loads, loads - self.high)
        return np.where(outside > self.tolerances, outside, 0.0)

    def violation(self, x: np.ndarray) -> float:
        return float(self.violations(x).sum())

    def broken(self, x: np.ndarray) -> str:
        """The first few constraints that x breaks, for a message. Empty if there are none."""
        violations = self.violations(x)
        rows = np.flatnonzero(violations)
        named = ", ".join(f"{self.names[r]!r:.40} by {violations[r]:.6g}" for r in rows[:3])
        return named + (f" and {len(rows) - 3:,} more" if len(rows) > 3 else "")

    def digest(self) -> bytes:
        """A hash of all but the names."""
        matrix = self.matrix
        parts = (matrix.indptr, matrix.indices, matrix.data, self.low, self.high)
        content = b"".join((part.astype("<f8") + 0).tobytes() for part in parts)
        return hashlib.sha256(f"{len(self.low)} {self.penalty!r}".encode() + content).digest()


def bounds_constraint(label: Hashable, whole: bool, low: float, high: float) -> Constraint | None:
    """None for a variable that may be 0 or 1, and a constraint for one that is fixed at either.

    Raises InputError, with its name, for any other variable.
    """
    least, most = (np.ceil(low), np.floor(high)) if whole else (low, high)
    if least == most and least in (0, 1):
        return Constraint(f"the bounds of {label}", [(label, 1)], least, most)
    if whole and (least, most) == (0, 1):
        return None
    if not whole:
        cause = "is continuous; declare it binary, as only such variables can be solved"
    elif least > most:
        cause = "has no value within its bounds"
    else:
        cure = "bound it by 0 and 1, or write it as a sum of binary variables"
        cause = f"is an integer from {low:g} to {high:g}; {cure}"
    raise InputError(f"the variable {label!r:.60} {cause}")


def linear_terms(name: Hashable, terms: Iterable[Term]) -> list[tuple[Hashable, float]]:
    """The terms (u, v, weight) of a constraint, where x * x is x. Raises InputError for x * y."""
    linear = []
    for u, v, weight in terms:
        if u == v:
            linear.append((u, weight))
        elif weight:
            raise InputError(
                f"the constraint {name!r:.60} is quadratic, in {u!r:.40} and {v!r:.40}; only "
                "linear ones can be solved. For x * y, put a new binary z, with z - x <= 0, "
                "z - y <= 0 and x + y - z <= 1"
            )
    return linear


def checked_penalty(penalty: float | None) -> float | None:
    if penalty is None:
        return None
    if isinstance(penalty, bool) or not (isinstance(penalty, Real) and 0 < penalty < MAX_MAGNITUDE):
        raise InputError(f"penalty must be a positive number or None, not {penalty!r:.40}")
    return float(penalty)


def load_range(matrix: csr_array) -> tuple[np.ndarray, np.ndarray]:
    """The least and the most that each row can come to."""
    return matrix.minimum(0).sum(axis=1), matrix.maximum(0).sum(axis=1)
