"""What every solver of the benchmark is given, and what it hands back."""

from dataclasses import dataclass
from typing import NamedTuple, Protocol

import dimod
import numpy as np
from scipy import sparse

from ge_qubo.problem.problem import Problem


class Attempt(NamedTuple):
    x: np.ndarray  # positive where a variable is 1, in either domain
    seconds: float  # of search alone, as measured; a peer may overrun its clock
    moves: int | None = None  # tabu moves or annealing attempts, where they can be counted


class Solver(Protocol):
    """A solver for one problem. Its constructor loads the problem, and is never timed."""

    def run(self, seconds: float, seed: int) -> Attempt: ...


@dataclass(frozen=True)
class Entry:
    """One solver with one clock."""

    solver: str
    seconds: float

    def __str__(self) -> str:
        return f"{self.solver}, {self.seconds:g} s"


def value_of(problem: Problem, attempt: Attempt) -> int | float:
    """The value of the vector itself: no solver's own account of it is trusted."""
    low = -1 if problem.domain == "spin" else 0
    return problem.evaluate(np.where(attempt.x > 0, 1, low).astype(np.int8))


def as_bqm(problem: Problem) -> dimod.BinaryQuadraticModel:
    """A model whose energy falls as the problem's value improves."""
    sign = 1.0 if problem.sense == "min" else -1.0
    upper = sparse.triu(sparse.coo_array(problem.pairs), k=1)
    weights = upper.data.astype(np.float64) * (sign * problem.pair_factor)
    if problem.kind == "cut":  # an edge is cut when the product of its spins is -1
        weights = -weights
    return dimod.BinaryQuadraticModel.from_numpy_vectors(
        sign * problem.linear,
        (upper.row, upper.col, weights),
        0.0,
        dimod.BINARY if problem.kind == "qubo" else dimod.SPIN,
    )
