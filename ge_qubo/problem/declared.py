"""The linear constraints that a user declared, in the user's own coefficients."""

from __future__ import annotations

import hashlib
import math
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from numbers import Integral, Real
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array, csr_array

from ge_qubo.errors import InputError
from ge_qubo.problem.coefficients import as_numbers
from ge_qubo.problem.labelled import Term
from ge_qubo.problem.limits import MAX_MAGNITUDE
from ge_qubo.problem.rows import Rows
from ge_qubo.problem.tolerances import Gauge, less_constants


class Constraint(NamedTuple):
    """low <= constant + the sum of weight * variable <= high, where a term is (label, weight)."""

    name: Hashable
    terms: Iterable[tuple[Hashable, float]]
    low: float
    high: float
    constant: float = 0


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
        names, _, low, high, constants = zip(*constraints, strict=True)
        values = as_numbers(
            weights, lambda k: f"the weight of {labels[columns[k]]!r} in {names[rows[k]]!r}"
        )
        check_doubles(weights, lambda k: names[rows[k]])
        for bounds in (low, high):
            exact = [
                less_exactly(bound, each) for bound, each in zip(bounds, constants, strict=True)
            ]
            check_doubles(exact, names.__getitem__)
        places = np.array(rows, np.int64), np.array(columns, np.int64)
        matrix = coo_array((values.astype(np.float64), places), (len(names), len(labels)))
        given = cls.checked(matrix, np.array(low), np.array(high), names).rows
        shifts = as_numbers(constants, lambda k: f"the constant of {names[k]!r}")
        return cls(less_constants(given, shifts.astype(np.float64)), names, penalty)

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
