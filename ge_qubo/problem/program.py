"""A problem that is no QUBO with linear rows: it has integers, higher orders or soft rows."""

from __future__ import annotations

import hashlib
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ge_qubo.errors import InputError
from ge_qubo.problem.coefficients import exact_dot
from ge_qubo.problem.declared import Declared
from ge_qubo.problem.pairs import upper_entries
from ge_qubo.problem.problem import Domain, Problem
from ge_qubo.problem.terms import Terms


class Soft(NamedTuple):
    """Constraints that may be broken, at the cost of a weight times the violation or its square."""

    declared: Declared
    weights: np.ndarray
    squared: np.ndarray

    def cost(self, x: np.ndarray) -> Fraction:
        violations = self.declared.violations(x)
        return exact_dot(self.weights, violations, np.where(self.squared, violations, 1))


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Program(Problem):
    """Whole variables within bounds. Its value is a polynomial, worsened by broken soft rows.

    `linear` and `pairs` are as in a QUBO, and `higher` holds squares and longer products. Build one
    with `Problem.from_program`.
    """

    lower: np.ndarray
    upper: np.ndarray
    spins: np.ndarray  # whether each variable is -1 or +1, and never 0
    higher: tuple[Terms, ...] = ()
    soft: Soft | None = None
    # If each value is the number of a case, as in dimod's DQM: the whole objective, as a QUBO with
    # a variable for each case and a one-hot row for each of the program's variables.
    cases: Problem | None = None

    @cached_property
    def domain(self) -> Domain:
        if self.spins.all():
            return "spin"
        return "binary" if (self.lower >= 0).all() and (self.upper <= 1).all() else "integer"

    @property
    def bits(self) -> int:
        if self.cases:
            return self.cases.n
        return int(np.frexp((self.upper - self.lower) >> self.spins)[1].sum())

    @cached_property
    def pair_count(self) -> int:
        return self.cases.pair_count if self.cases else super().pair_count

    @property
    def entries(self) -> int:
        soft = self.soft.declared.rows.matrix.nnz if self.soft else 0
        return super().entries + soft + sum(len(terms.weights) for terms in self.higher)

    def objective(self) -> Iterator[Terms]:
        """All its terms but the offset."""
        yield Terms(np.arange(self.n)[:, None], self.linear, np.zeros(self.n, np.int32))
        for first, second, weights in upper_entries(self.pairs):
            yield Terms(np.c_[first, second], weights, np.zeros_like(first))
        yield from self.higher

    def checked_values(self, values: np.ndarray, places: np.ndarray) -> np.ndarray:
        lower, upper, spins = self.lower[places], self.upper[places], self.spins[places]
        wrong = (values < lower) | (values > upper) | (values % 1 != 0) | spins & (values == 0)
        if wrong.any():
            k = int(wrong.argmax())
            allowed = f"a whole number from {lower[k]} to {upper[k]}"
            if upper[k] - lower[k] == 1 + spins[k]:
                allowed = f"{lower[k]} or {upper[k]}"
            label = self.labels[places[k]]
            raise InputError(f"variable {label!r} is {values[k]}; it must be {allowed}")
        return values.astype(np.int64 if self.domain == "integer" else np.int8)

    def evaluate(self, x: Any) -> int | float:
        x = self.as_vector(x)
        if self.cases:
            chosen = np.zeros(self.cases.n, np.int8)
            chosen[(self.upper + 1).cumsum() - self.upper - 1 + x] = 1
            return self.cases.evaluate(chosen)
        total = Fraction(self.offset)
        total += sum(exact_dot(terms.weights, *x[terms.factors.T]) for terms in self.objective())
        if self.soft:
            total += self.soft.cost(x) * (1 if self.sense == "min" else -1)
        return int(total) if self.is_whole and total.denominator == 1 else float(total)

    @cached_property
    def is_whole(self) -> bool:
        """Whether all its weights are integers."""
        table = self.cases or self
        parts = [table.linear, table.pairs, *(terms.weights for terms in self.higher)]
        parts += [self.soft.weights] if self.soft else []
        return isinstance(table.offset, int) and all(part.dtype.kind == "i" for part in parts)

    def digest(self) -> bytes:
        parts = [self.lower, self.upper, self.spins]
        parts += [part for terms in self.higher for part in terms[:2]]
        content = hashlib.sha256(super().digest() + (self.cases.digest() if self.cases else b""))
        if self.soft:
            parts += self.soft[1:]
            content.update(self.soft.declared.digest())
        for part in parts:
            wide = part.astype("<f8" if part.dtype.kind == "f" else "<i8")
            content.update(f"{part.shape}".encode() + wide.tobytes())
        return content.digest()
