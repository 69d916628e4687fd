"""One run: what a component may do to the instance, and what that costs."""

import math
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager
from typing import TYPE_CHECKING, Any

import numpy as np

from ge_qubo.algorithms.language.sizes import UNBOUNDED, Size
from ge_qubo.algorithms.runtime import plugged
from ge_qubo.algorithms.runtime.budget import Budget, Exhausted
from ge_qubo.algorithms.runtime.prices import NUMPY_CALL, PYTHON_STEP
from ge_qubo.algorithms.runtime.walking import Walking
from ge_qubo.algorithms.solution import Solution
from ge_qubo.errors import InputError
from ge_qubo.kernels.landscapes import Landscape
from ge_qubo.kernels.layout import NEVER, key_bias
from ge_qubo.problem.model import Model, with_budget

if TYPE_CHECKING:
    from scipy.sparse import csr_array

    from ge_qubo.algorithms.runtime.judge import Judge
    from ge_qubo.problem.presolve import Removals


class Run(Walking):
    """Components reach the instance only through this. Any call may end the run."""

    def __init__(
        self,
        model: Model,
        budget: Budget,
        rng: "np.random.Generator",
        target: int = NEVER,
        removals: "Removals | None" = None,
        landscape: Callable[[], Landscape | None] = lambda: None,
        keep: int = 0,
    ) -> None:
        super().__init__(model, budget, target, keep)
        # Each variable's place in the user's problem. A part of a model has none.
        self.variables = None if removals is None else removals.kept
        self.removals, self.landscape = removals, landscape
        self.judge: Judge | None = None  # if the user declared constraints
        self.feasible_score: int | None = None  # of the best that is known to keep the constraints
        self.rng = rng

    @property
    def features(self) -> dict[str, float]:
        """What `IF` can ask."""
        return with_budget(self.model.features, self.budget.nominal_size)

    def rounds(self, size: Size) -> Iterator[int]:
        for number in range(self.size(size)):
            self.charge(PYTHON_STEP)
            yield number

    def size(self, size: Size, low: int = 0, high: int = UNBOUNDED) -> int:
        """A size for this instance, rounded down and clamped."""
        value = self.real(size)
        return int(min(max(value, low), high))

    def real(self, size: Size) -> float:
        if size.is_random:
            self.charge(5 * NUMPY_CALL)
            value = float(size.values(self.n, self.rng.random))
        else:
            value = self.remember((Run.real, size), lambda: float(size.values(self.n)))
        return 0.0 if math.isnan(value) else value

    def random_solution(self) -> Solution:
        return self.solution(self.random_vector())

    def random_vector(self) -> np.ndarray:
        self.charge(4 * NUMPY_CALL + 0.4 * self.n)
        packed = np.frombuffer(self.rng.bytes(-(-self.n // 8)), np.uint8)
        return np.unpackbits(packed, count=self.n).view(np.int8)

    def solution(self, x: np.ndarray) -> Solution:
        """Score a vector of zeros and ones."""
        x = np.array(x, np.int8)
        self.check_length(x)
        if x.view(np.uint8).max(initial=0) > 1:
            raise InputError(f"a solution is {self.n} zeros and ones, but this has other values.")
        try:  # as in `rescuing`, without the cost of a context manager
            self.charge(3 * NUMPY_CALL)
            self.go_to(x)
        except Exhausted:
            self._rescue(x)
            raise
        return Solution(x, int(self.walker.tally["score"]))

    def rescuing(self, vector: Callable[[], np.ndarray]) -> AbstractContextManager[None]:
        """If the budget ends inside this, what `vector` then gives is scored and counts."""
        price = self.prices.blind_pass(self.model)
        return self.budget.rescuing(price, lambda: self._rescue(vector()))

    def _rescue(self, x: np.ndarray) -> None:
        x = np.array(x, np.int8)
        self.offer(Solution(x, self.model.score_and_gains(x)[0]))

    def flipped(self, solution: Solution, variables: Any) -> Solution:
        """`solution` with distinct `variables` flipped."""
        x = solution.x.copy()
        x[variables] ^= 1
        return self.solution(x)

    def gains(self, solution: Solution) -> np.ndarray:
        """What flipping each variable alone would add to the score."""
        self.go_to(solution.x)
        self.charge(2 * NUMPY_CALL + 0.5 * self.n)
        return self.walker.keys[: self.n].astype(np.int64) - key_bias(self.walker.keys.dtype)

    def couplings(self) -> "csr_array":
        """What x[i] x[j] adds to the score, at both (i, j) and (j, i). It must not be changed."""
        self.charge(NUMPY_CALL)
        return self.remember(Run.couplings, lambda: plugged.couplings(self))

    def distance(self, a: Solution, b: Solution) -> int:
        """How many variables differ. A mirror image that scores the same counts as the same."""
        self.charge(900 + 0.04 * self.n)
        self.check_length(a.x)
        self.check_length(b.x)
        differing = (a.bits ^ b.bits).bit_count()
        return min(differing, self.n - differing) if self.model.symmetric else differing

    def facing(self, solution: Solution, other: Solution) -> Solution:
        """`solution`, or its mirror image where that scores the same and is nearer to `other`."""
        self.charge(2 * NUMPY_CALL + 0.1 * self.n)
        if self.model.symmetric and 2 * np.count_nonzero(solution.x != other.x) > self.n:
            return Solution(solution.x ^ 1, solution.score)
        return solution
