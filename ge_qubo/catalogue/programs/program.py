"""A program under construction, and the random parts that its families share."""

from collections.abc import Callable
from functools import wraps
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import coo_array

from ge_qubo.catalogue.graphs import stream
from ge_qubo.errors import InputError
from ge_qubo.problem.building import ProgramRows
from ge_qubo.problem.limits import check_size
from ge_qubo.problem.problem import Problem, Sense
from ge_qubo.problem.terms import Terms

Costs = Literal["none", "unit", "varied", "correlated"]
Structure = Literal["random", "geometric", "skewed"]
Term = tuple[ArrayLike, ArrayLike, ArrayLike]  # rows, variables and weights, broadcast together

LARGEST_FACTOR = 1_000_000  # of a parameter that scales coefficients, so that sums stay exact


class Program:
    """Variables are added with their planted values, and then the rows over them."""

    def __init__(self, n: int, entries: int, seed: int, sense: Sense = "min") -> None:
        """Raises InputError if n variables or that many non-zeros are past the limits."""
        check_size(n, entries)
        self.rng, self.sense = stream(seed), sense
        self.planted = np.zeros(0, np.int64)
        self.upper = np.zeros(0, np.int64)
        self._objective: list[Terms] = []
        self._terms: list[Terms] = []
        self._limits = np.zeros((2, 0))  # the low and the high of each row

    def draw(self, least: ArrayLike, most: ArrayLike, *shape: int) -> np.ndarray:
        """Whole numbers from least to most, both included."""
        return self.rng.randint(np.asarray(least), np.add(most, 1), shape, np.int64)

    def chance(self, per_cent: float, *shape: int) -> np.ndarray:
        return 100 * self.rng.random_sample(shape) < per_cent

    def costs(self, kind: Costs, sizes: np.ndarray) -> np.ndarray:
        """A cost for each variable. Correlated ones follow the sizes, so few are bargains."""
        if kind == "varied":
            return self.draw(1, 100, *sizes.shape)
        if kind == "correlated":
            return (
                1 + 100 * sizes * sizes.size // max(sizes.sum(), 1) + self.draw(0, 30, *sizes.shape)
            )
        return np.full(sizes.shape, int(kind == "unit"))

    def subsets(self, count: int, n: int, length: int, structure: Structure) -> coo_array:
        """A `count` by n matrix of 0 and 1, with `length` ones a row, give or take half."""
        spread = max(length - 2, 0) // 2
        longest = min(length + spread, n)
        if structure == "geometric":  # some of the columns that lie nearest to a random point
            points = self.rng.random_sample((n + count, 2))
            near = nearest(points[:n], points[n:], min(longest + 6, n))
            order = self.rng.random_sample(near.shape).argsort(axis=1, kind="stable")
            members = np.take_along_axis(near, order[:, :longest], axis=1)
        else:  # sorted draws, moved apart so that they differ
            draws = self.rng.random_sample((count, longest))
            draws = draws * draws if structure == "skewed" else draws
            members = np.sort(draws * (n - longest + 1)).astype(np.int64) + np.arange(longest)
            order = self.rng.random_sample(members.shape).argsort(axis=1, kind="stable")
            members = self.rng.permutation(n)[np.take_along_axis(members, order, axis=1)]
        kept = np.arange(longest) < self.draw(length - spread, length + spread, count, 1)
        ones = np.ones(kept.sum(), np.int64)
        return coo_array((ones, (kept.nonzero()[0], members[kept].astype(np.int64))), (count, n))

    def variables(
        self, planted: np.ndarray, costs: ArrayLike = 0, upper: ArrayLike = 1
    ) -> np.ndarray:
        """Add a variable for each planted value, and return their indices in the same shape."""
        indices = len(self.planted) + numbered(*planted.shape)
        self.planted = np.append(self.planted, planted)
        self.upper = np.append(self.upper, np.broadcast_to(upper, planted.shape))
        self.product_costs(side_by_side(indices), costs)
        return indices

    def pair_costs(self, u: ArrayLike, v: ArrayLike, costs: ArrayLike) -> None:
        self.product_costs(side_by_side(u, v), costs)

    def product_costs(self, factors: np.ndarray, costs: ArrayLike) -> None:
        """The factors of a product lie along the last axis."""
        self._objective.append(_flat(0, factors, costs))

    def rows(
        self,
        *terms: Term,
        products: Term | None = None,
        low: ArrayLike = -np.inf,
        high: ArrayLike = np.inf,
    ) -> None:
        """Add rows, numbered from 0 in the terms. A bound is a number, or one for each row."""
        count = max(int(np.max(rows, initial=-1)) + 1 for rows, _, _ in terms)
        blocks = [_flat(rows, side_by_side(x), weights) for rows, x, weights in terms]
        blocks += [_flat(*products)] if products else []
        self._terms += [each._replace(rows=each.rows + self._limits.shape[1]) for each in blocks]
        limits = np.broadcast_arrays(np.ravel(low), np.ravel(high), np.empty(count))[:2]
        self._limits = np.hstack([self._limits, limits])

    def sums(
        self,
        table: np.ndarray,
        weights: ArrayLike = 1,
        low: ArrayLike = -np.inf,
        high: ArrayLike = np.inf,
    ) -> None:
        """Add a row for each line of variables along the table's last axis."""
        self.rows((numbered(*table.shape[:-1], 1), table, weights), low=low, high=high)

    def implies(self, x: np.ndarray, y: np.ndarray) -> None:
        """Add the rows x <= y."""
        self.sums(side_by_side(x, y), [1, -1], high=0)

    def problem(self) -> Problem:
        rows = ProgramRows(range(self._limits.shape[1]), self._terms, *self._limits)
        labels = range(len(self.planted))
        return Problem.from_program(
            labels, self._objective, rows, kinds="integer", upper=self.upper, sense=self.sense
        )


def generator(build: Callable[..., Program]) -> Callable[..., Problem]:
    """Make a generator with the parameters of `build`, which stays at hand as `__wrapped__`."""
    return wraps(build)(lambda *values, **named: build(*values, **named).problem())


def check_range(least: float, most: float, /, **values: float) -> None:
    for name, value in values.items():
        if not least <= value <= most:
            bound = f"at least {least:,}" if value < least else f"at most {most:,}"
            raise InputError(f"{name} must be {bound}, not {value}")


def numbered(*shape: int) -> np.ndarray:
    return np.arange(np.prod(shape), dtype=np.int64).reshape(shape)


def side_by_side(*arrays: ArrayLike) -> np.ndarray:
    """The arrays, broadcast together, along a new last axis."""
    return np.stack(np.broadcast_arrays(*arrays), axis=-1)


def one_hot(choices: np.ndarray, size: int) -> np.ndarray:
    return choices[..., None] == np.arange(size)


def nearest(points: np.ndarray, origins: np.ndarray, count: int) -> np.ndarray:
    """For each origin, the indices of that many points, nearest first."""
    from scipy.spatial import KDTree

    return KDTree(points).query(origins, count)[1].reshape(len(origins), count).astype(np.int64)


def distances(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """Whole distances from 1 between points of the unit square, whose side counts 100."""
    return 1 + (100 * np.sqrt(np.square(a - b).sum(axis=-1))).astype(np.int64)


def _flat(rows: ArrayLike, factors: ArrayLike, weights: ArrayLike) -> Terms:
    """Rows and weights are broadcast with all but the last axis of the factors."""
    parts = np.broadcast_arrays(rows, weights, *np.moveaxis(np.asarray(factors), -1, 0))
    row, weight, *columns = (part.astype(np.int64).ravel() for part in parts)
    return Terms(np.column_stack(columns), weight, row)
