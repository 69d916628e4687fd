"""A program on its way to a `Problem`."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from itertools import compress

import numpy as np
from scipy.sparse import coo_array

from ge_qubo.errors import InputError
from ge_qubo.problem.bounds import tightened
from ge_qubo.problem.declared import Declared
from ge_qubo.problem.problem import Sense
from ge_qubo.problem.terms import Terms, of_degree, without_powers
from ge_qubo.problem.tolerances import less_constants

_DIMOD_OPEN = 2**53 - 1  # as dimod writes that of an integer
_LOOSE = 2**20  # a larger bound of an integer gives way to one that the rows imply


@dataclass
class Draft:
    """A program while its bounds are inferred and its continuous variables are folded away."""

    labels: Sequence[Hashable]
    sense: Sense
    lower: np.ndarray
    upper: np.ndarray
    spins: np.ndarray
    continuous: np.ndarray
    objective: list[Terms]
    terms: list[Terms]
    names: Sequence[Hashable]
    low: np.ndarray
    high: np.ndarray
    constants: np.ndarray
    weights: np.ndarray
    squared: np.ndarray
    hard: np.ndarray  # a row that is neither hard nor soft was used up by folding
    soft: np.ndarray

    def refuse(self, variables: np.ndarray, cause: str) -> None:
        if variables.any():
            raise InputError(f"the variable {self.labels[int(variables.argmax())]!r:.60} {cause}")

    @property
    def all_constants(self) -> np.ndarray:
        """Each row's own, and its terms that have no factor."""
        terms = of_degree(self.terms, 0)
        return self.constants + np.bincount(terms.rows, terms.weights, len(self.constants))

    def declared(self, chosen: np.ndarray) -> Declared:
        """These rows, with a column for each variable, and then one for each distinct product."""
        numbers, names = np.cumsum(chosen) - 1, tuple(compress(self.names, chosen))
        blocks = [block.chosen(chosen[block.rows]) for block in self.terms]
        linear = of_degree(blocks, 1)
        entries, width = [(linear.weights, linear.rows, linear.factors[:, 0])], len(self.lower)
        monomials = []
        for block in (each for each in blocks if each.degree > 1 and len(each.rows)):
            distinct, columns = np.unique(block.factors, axis=0, return_inverse=True)
            entries.append((block.weights, block.rows, width + columns.ravel()))
            monomials.append(distinct)
            width += len(distinct)
        data, rows, columns = map(np.concatenate, zip(*entries, strict=True))
        matrix = coo_array((data.astype(np.float64), (numbers[rows], columns)), (len(names), width))
        given = Declared.checked(matrix, self.low[chosen], self.high[chosen], names).rows
        constants = self.all_constants
        return Declared(less_constants(given, constants[chosen]), names, monomials=tuple(monomials))

    def simplify(self) -> None:
        binary = (self.lower >= 0) & (self.upper <= 1) & ~self.continuous
        self.objective = without_powers(self.objective, binary, self.spins)
        self.terms = without_powers(self.terms, binary, self.spins)

    def inferred_bounds(self) -> tuple[np.ndarray, np.ndarray]:
        """The bounds, with what the rows imply in place of those that are open or huge."""
        sizes = np.maximum(-self.lower, self.upper)
        is_loose = (sizes > _LOOSE) & ~self.continuous
        if not is_loose.any():
            return self.lower, self.upper
        declared = self.declared(self.hard)
        lower = np.where(self.lower <= -_DIMOD_OPEN, -np.inf, self.lower)
        upper = np.where(self.upper >= _DIMOD_OPEN, np.inf, self.upper)
        lower, upper = tightened(declared.widest(), declared.monomials, lower, upper)
        return (
            np.where(is_loose & (self.lower < -_LOOSE), lower, self.lower),
            np.where(is_loose & (self.upper > _LOOSE), upper, self.upper),
        )
